"""A word in a record of the first release is mended without making up what it never asked."""

import json
import shutil
from pathlib import Path

from tests.servers import run_tailshaft

ROOT = Path(__file__).parents[3]
CORRECT = """
import json
from django.db import transaction
from certification.models import Accreditation, Record
from certification.procedure import cross_checks
from certification.procedure.correcting import correct_details
from certification.procedure.dossier import Dossier
from certification.procedure.inspecting import record_inspection
from certification.procedure.issuing import Particulars, issue
from certification.procedure.transitions import blockers, move
from certification.records.reading import read_snapshot

Accreditation.objects.update(expires_on="2099-12-31")
job = Record.objects.current().get().modification
asked = {"job": job, "actor": job.examiner, "seen_version": None}
found = {}


def note(name):
    left = blockers(Dossier(job), job.examiner, "issue")
    found[name] = [[each.code, each.subject] for each in left]


move(**asked, name="correct", note="Sample")
correct_details(**asked, vehicle={"model": "Mended"}, details={}, codes={})
note("a word")
with transaction.atomic():
    correct_details(**asked, vehicle={"vin": "6F5000000MA999999"}, details={}, codes={})
    note("another VIN")
    transaction.set_rollback(True)
with transaction.atomic():
    record_inspection(**asked, values={"phasing_1_1": "no"})
    note("found out of phase")
    transaction.set_rollback(True)
job.refresh_from_db()

dossier = Dossier(job)
cautions = cross_checks.cautions(dossier)
reasons = {each.key: dossier.reason_for(each) or "Sample reason" for each in cautions}
record_inspection(**asked, values={"caution_reasons": dossier.accepting(reasons, cautions)})
move(**asked, name="pass_inspection")
particulars = Particulars(job.certificate_number, job.plate_number, job.plate_position)
sealed = read_snapshot(issue(**asked | {"seen_version": job.version}, particulars=particulars))
found["sealed"] = [sealed.vehicle.model, sealed.work.balanced, *{s.phasing for s in sealed.shafts}]
print(json.dumps(found))
"""


def test_what_was_never_observed_stays_unrecorded_unless_the_vehicle_changes(tmp_path):
    data = shutil.copytree(ROOT / "tests/certification/records/format-1/data", tmp_path / "data")
    for words in (["migrate"], ["shell", "-v0", "-c", CORRECT]):
        done = run_tailshaft("manage", *words, environment={"TAILSHAFT_DATA_DIR": str(data)})
        assert done.returncode == 0, done.stdout + done.stderr
    found = json.loads(done.stdout)
    # Today's cautions are judged at a desk, so they are still asked.
    assert {code for code, _ in found["a word"]} <= {"caution_unaccepted"}
    for subject in ("phasing_1_1", "balanced"):
        assert ["observation_missing", subject] in found["another VIN"]
    assert ["observation_adverse", "phasing_1_1"] in found["found out of phase"]
    assert found["sealed"] == ["Mended", "", ""]
