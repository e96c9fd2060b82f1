"""Search, the review lists and the spreadsheet, through the regulator's pages."""

import csv
import io
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from certification.models import Membership, Record, State
from certification.records import afterwards, search
from certification.records.packs.verification import verify_pack
from certification.samples import layouts
from tests.certification.records.helpers import seal
from tests.factories import member
from tests.queries import assert_queries_do_not_grow


@pytest.fixture
def found(world, client):
    client.force_login(world.regulator)

    def find(**query):
        page = client.get(reverse("record-search"), query).context["page"]
        return page and page.records

    return find


def test_any_part_of_any_number_or_name_finds_a_record(world, found):
    truck = {"vin": "6F5A0123BKA987654", "registration": "XQ-12 AB"}
    first = seal(world, number="VIC/2026/17", plate="P 55231", vehicle=truck)
    practice = member("Müller", examiner=True, scheme="QLD")
    second = seal(
        world,
        by=practice,
        examiner=practice,
        modifier_name="O’Sample & Sons",
        vehicle={"vin": "", "chassis_number": "CH_77%3"},
        number="Q7",
        plate="Q2",
    )
    today = timezone.localdate()

    for text in (
        "6F5A0123BKA987654",
        "987654",
        "3bka",
        " 6f5 aO123 ",
        "xq12ab",
        "2026/17",
        "55231",
    ):
        assert found(q=text) == [first], text
    for text in ("ch 773", "muller", "o'sample", "Q7"):
        assert found(q=text) == [second], text
    for text in ("%", "_", '" OR *', "987654XQ", "987655", "漢字漢"):
        assert found(q=text) == [], text
    assert found(examiner="sample-001") == found(modifier="driveline") == [first]
    assert found(examiner="driveline") == found(q="987654", state="QLD") == []
    assert found(state="QLD") == [second]
    assert found(issued_from=f"{today:%d/%m/%Y}", issued_to=f"{today:%d %b %Y}") == [second, first]
    assert found(issued_from=f"{today + timedelta(1):%d/%m/%Y}") == []
    assert found(issued_to=f"{today - timedelta(1):%d/%m/%Y}") == []


def test_a_quick_search_opens_its_only_match(world, client, found):
    first, _ = seal(world), seal(world)
    address = reverse("record-search")

    assert client.get(address, {"q": first.vin, "open": 1}).url == first.get_absolute_url()
    assert len(found(q="sample", open=1)) == 2 and found(q="nothing", open=1) == []


def test_bad_queries_get_a_message_and_keep_what_was_typed(world, client, found):
    seal(world)
    page = client.get(reverse("record-search"), {"q": "kept", "issued_from": "31/2/2026"})
    assert 'value="kept"' in page.text and page.context["form"].errors.keys() == {"issued_from"}
    for query in ({"review": "x"}, {"state": "\0"}, {"q": "x" * 999}):
        assert found(**query) is None
        for export in ("record-search-csv", "record-search-pack"):
            assert client.get(reverse(export), query).status_code == 302
    for query in ({"q": "\0"}, {"page": "9" * 30}, {"page": "-1"}, {"page": "٣"}, {"page": "0"}):
        assert len(found(**query)) == 1


def test_each_review_list_holds_its_own(world, found):
    # The standard's example has two cautions; with its bearing raised, joint C is at 3.97° of 4°.
    cautious = world.record(proposed=layouts.two_shafts(joint_b_mm=335))
    thin, roomy = world.record(), world.record(proposed=layouts.five_shafts())
    Membership.objects.create(user=world.examiner, organisation=world.shop, is_modifier=True)
    own = seal(world)
    afterwards.withdraw(record=roomy, actor=world.examiner, reason="Shaft replaced")
    afterwards.lodge(record=thin, actor=world.examiner, lodged_on=thin.issued_on, reference="L1")

    assert found(review="cautions") == [cautious] and cautious.accepted_cautions == 2
    assert thin in found(review="thin") and not {roomy, own} & set(found(review="thin"))
    assert thin.least_margin_percent == pytest.approx(100 * (4 - 3.97) / 4)
    assert found(review="self-certified") == [own]
    assert found(review="withdrawn") == [roomy]
    assert found(review="not-lodged") == [own, cautious]


def test_pages_cover_every_record_once_with_no_query_per_row(world, client, found, monkeypatch):
    assert_queries_do_not_grow(client, reverse("record-search"), lambda: seal(world))
    seal(world)
    monkeypatch.setattr(search, "ROWS_PER_PAGE", 2)
    monkeypatch.setattr(search, "COUNT_AHEAD", 3)

    assert [r for page in (1, 2, 3) for r in found(page=page)] == list(Record.objects.all())
    pages = [
        " ".join(client.get(reverse("record-search"), {"page": n}).text.split()) for n in (1, 3)
    ]
    assert "1 to 2 of more than 3 records" in pages[0] and "Older" in pages[0]
    assert "5 to 5 of 5 records" in pages[1] and "Older" not in pages[1]


def test_a_cell_that_could_be_a_formula_stays_text(world, client, found):
    risky = {"registration": "+61", "make": "=cmd|'/c calc'!A1;=1", "chassis_number": "-2+3"}
    record = seal(world, plate="@SUM(A1)", vehicle=risky)
    seal(world)
    response = client.get(reverse("record-search-csv"), {"q": record.vin})
    content = b"".join(response.streaming_content)

    assert content.startswith(b"\xef\xbb\xbf")
    [row] = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    assert (row["Registration"], row["Chassis number"]) == ("'+61", "'-2+3")
    assert (row["Plate number"], row["VIN"]) == ("'@SUM(A1)", record.vin)
    assert row["Vehicle"].startswith("'=cmd") and row["Keep until"] == "indefinitely"
    assert record.accesses.get().kind == "listed"


def test_an_examiner_finds_and_exports_all_their_own_records_and_no_others(world, client):
    own = [seal(world), seal(world, alone=True)]
    rival = member("rival", examiner=True)
    other = seal(world, by=rival, examiner=rival, number="R1", plate="R2")
    world.job(State.WORK)
    client.force_login(world.examiner)

    assert client.get(reverse("record-search")).context["page"].records == own[::-1]
    assert client.get(reverse("record-search"), {"q": other.vin}).context["page"].records == []
    pack, sheet = (
        b"".join(client.get(reverse(name)).streaming_content)
        for name in ("record-search-pack", "record-search-csv")
    )
    report = verify_pack(io.BytesIO(pack))
    assert (report.is_intact, report.records) == (True, 2)
    assert other.vin.encode() not in sheet and not other.accesses.exists()
