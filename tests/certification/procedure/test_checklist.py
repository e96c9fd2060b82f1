import pytest

from certification.models import State
from certification.procedure import checklist
from certification.procedure.dossier import Dossier
from certification.samples import layouts
from tests.factories import World
from tests.jobs import altered

pytestmark = pytest.mark.django_db


def items(**options):
    job = World().job(State.INSPECT, **options)
    return {item.question.key: item.support for item in checklist.items(Dossier(job))}


def test_groups_and_numbers_follow_the_standard():
    assert [(each.group, each.number) for each in checklist.QUESTIONS] == [
        ("Advanced braking", 1),
        ("Modification criteria", 1),
        *(("Installation", number) for number in range(1, 7)),
        *(("Compliance", number) for number in range(1, 4)),
    ]


def test_only_what_was_calculated_or_declared_is_suggested():
    suggested = {key: each.suggestion for key, each in items().items() if each.suggestion}
    assert suggested == {
        "advanced-braking-1": "na",
        "modification-criteria-1": "no",
        **{f"installation-{number}": "yes" for number in (1, 2, 3, 5)},
        "compliance-1": "yes",
    }


def test_a_caution_is_shown_and_left_to_the_examiner():
    shown = items(proposed=layouts.two_shafts(joint_b_mm=335))
    angles = shown["installation-3"]
    cautions = " ".join(line.text for line in angles.evidence if line.status == "caution")
    assert "0.18°" in cautions
    assert "4.42°" in cautions
    assert angles.suggestion is None
    assert shown["compliance-1"].suggestion is None


@pytest.mark.parametrize(("rating_nm", "suggestion"), [(5000, "no"), (None, None)])
def test_a_weak_or_unrated_part_is_never_a_yes(rating_nm, suggestion):
    def rate(data):
        data["runs"][0]["joints"][0]["torque_rating_nm"] = rating_nm

    shown = items(proposed=altered(layouts.two_shafts(), rate))
    assert shown["installation-2"].suggestion == shown["compliance-1"].suggestion == suggestion


def test_nothing_calculable_is_suggested_without_a_layout():
    shown = items(proposed=None, within_manufacturer_specification=True, manufacturer_document="G")
    assert [key for key, each in shown.items() if each.suggestion == "yes"] == [
        "modification-criteria-1"
    ]
