"""Backing up and restoring. A restore needs its own process, so those tests run the command."""

import contextlib
import fcntl
import hashlib
import io
import json
import tarfile
import threading
from pathlib import Path

import pytest
from django.db import connections, transaction
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from certification.models import Organisation, Record
from certification.records import files
from certification.records.backups import archive, restoring, tables, writing
from certification.records.backups.archive import DamagedBackupError
from certification.records.packs.verification import verify_pack
from certification.records.verification import verify_store
from config.cli import main
from tests.certification.records.helpers import (
    flip_a_bit,
    flipped,
    pack_of,
    path_of,
    photo,
    ready_job,
    seal,
    sign,
)
from tests.servers import run_tailshaft

FROM_SQLITE = Path(__file__).with_name("format-1") / "backup.tar"


def members_of(path):
    """As the standard library's own reader sees them."""
    with tarfile.open(path) as tar:
        return {member.name: tar.extractfile(member).read() for member in tar}


def ended(content):
    """With a correct last line, as someone altering a backup on purpose would give it."""
    return content + archive.trailer(hashlib.sha256(content).hexdigest())


def archived(members):
    content = io.BytesIO()
    writer = archive.ArchiveWriter(content)
    for name, member in members.items():
        writer.add(name, io.BytesIO(member))
    writer.finish()
    return content.getvalue()


@pytest.mark.django_db(transaction=True)
def test_a_backup_taken_during_issuing_restores_whole(
    world, tmp_path, installation_environment, monkeypatch
):
    record, later = seal(world, photos=[photo()]), ready_job(world)
    files.write_whole(files.KEYS, "secret-key", io.BytesIO(b"the sessions' key"))
    dump = tables.dump

    def issue_elsewhere():
        sign(later)
        connections.close_all()

    def dump_and_meanwhile_issue(model, target):
        dump(model, target)
        if model._meta.model_name == "ledgerentry":
            writer = threading.Thread(target=issue_elsewhere)
            writer.start()
            writer.join()

    monkeypatch.setattr(tables, "dump", dump_and_meanwhile_issue)
    assert main(["backup", str(tmp_path / "backup")]) == 0
    assert Record.objects.count() == 2 and (tmp_path / "backup").stat().st_mode & 0o077 == 0

    done = run_tailshaft("restore", tmp_path / "backup", environment=installation_environment)
    assert done.returncode == 0 and "Verified: 1 record, 6 files" in done.stdout, done.stderr
    folder = Path(installation_environment["TAILSHAFT_DATA_DIR"])
    assert (folder / "keys/secret-key").read_bytes() == b"the sessions' key"
    assert next(folder.rglob(record.snapshot_sha256)).is_file()

    assert "The backup was made on" in done.stdout and "may be missing" in done.stdout

    # Every row comes back as it was: a second backup differs only by the restore's own entry.
    run_tailshaft("backup", tmp_path / "again", environment=installation_environment)
    first, again = members_of(tmp_path / "backup"), members_of(tmp_path / "again")
    entries, head = (f"tables/certification_ledger{name}.jsonl" for name in ("entry", "head"))
    [added] = again[entries].removeprefix(first[entries]).splitlines()
    assert json.loads(added)[:2] == [3, "restored"]
    changed = dict.fromkeys((archive.ABOUT, entries, head))
    assert first | changed == again | changed


def test_a_backup_from_sqlite_restores_on_this_runs_database_and_into_a_bucket(
    installation_environment, s3_environment
):
    environment = installation_environment | s3_environment
    done = run_tailshaft("restore", FROM_SQLITE, environment=environment)
    assert done.returncode == 0 and "Verified: 3 records" in done.stdout, done.stderr

    carry_on = """
from certification.models import *
from certification.records import afterwards, ledger, search, verification
from django.utils import timezone
ledger.confirm_clock(today=timezone.localdate(), actor=None)  # The backup may be years old.
Organisation.objects.create(name="After the move")
record = search.Search(text="000001").narrow(Record.objects.all()).get()
afterwards.place_hold(record=record, actor=User.objects.first(), reason="After the move")
print(verification.verify_store().problems)"""
    done = run_tailshaft("manage", "shell", "-v0", "-c", carry_on, environment=environment)
    assert done.stdout == "[]\n", done.stderr
    assert not list(Path(environment["TAILSHAFT_DATA_DIR"]).glob("[fk]*"))


def test_records_altered_inside_a_backup_are_refused_and_nothing_is_left(
    tmp_path, installation_environment
):
    members = members_of(FROM_SQLITE)
    table = "tables/certification_record.jsonl"
    members[table] = members[table].replace(b"SMPL01", b"FORGED")
    (tmp_path / "backup").write_bytes(archived(members))
    words = ("restore", tmp_path / "backup")

    done = run_tailshaft(*words, environment=installation_environment)
    assert done.returncode == 1 and "the column registration reads 'FORGED'" in done.stdout
    assert not Path(installation_environment["TAILSHAFT_DATA_DIR"]).exists()
    # It goes only into an empty database, so this also shows that none of the first try stayed.
    done = run_tailshaft(*words, "--accept-damage", environment=installation_environment)
    assert done.returncode == 1 and "Restored into" in done.stdout, done.stderr


@pytest.mark.parametrize(
    ("damage", "status", "words"),
    [
        (lambda whole: whole[:-1], 1, "truncated"),
        (lambda whole: whole[: len(whole) // 1024 * 512], 1, "truncated"),
        (lambda whole: whole + b"\n", 1, "truncated"),
        (flipped, 1, "altered"),
        (lambda whole: flipped(whole, 0), 1, "altered"),
        (lambda whole: flipped(whole, len(whole) - 100), 1, "altered"),
        (lambda whole: b"", 2, "not a Tailshaft backup"),
    ],
)
def test_a_truncated_or_altered_archive_is_refused(
    tmp_path, monkeypatch, capsys, damage, status, words
):
    monkeypatch.setenv("TAILSHAFT_DATA_DIR", str(tmp_path / "data"))
    (tmp_path / "backup").write_bytes(damage(FROM_SQLITE.read_bytes()))

    assert main(["restore", str(tmp_path / "backup")]) == status
    assert words in capsys.readouterr().err and not (tmp_path / "data").exists()


def test_restoring_never_replaces_anything(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("TAILSHAFT_DATA_DIR", str(tmp_path))
    (tmp_path / "precious").write_text("x")

    assert main(["restore", str(FROM_SQLITE)]) == 2
    assert "is not empty" in capsys.readouterr().err
    assert [each.name for each in tmp_path.iterdir()] == ["precious"]


def test_a_backup_never_replaces_another_file_or_a_sound_backup_with_a_damaged_one(
    world, tmp_path, capsys, monkeypatch
):
    record = seal(world)
    notes, backup = tmp_path / "notes", tmp_path / "backup"
    notes.write_text("precious")
    for path in (notes, tmp_path, tmp_path / "absent/backup"):
        assert main(["backup", str(path)]) == 2
    assert main(["backup", str(backup)]) == 0
    sound = backup.read_bytes()

    flip_a_bit(path_of(record, "document", "report"))
    assert main(["backup", str(backup)]) == 1
    assert "report.pdf has been altered" in capsys.readouterr().out

    def fill_the_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing, "_copy_files", fill_the_disk)
    assert main(["backup", str(backup)]) == 2 and "No space left" in capsys.readouterr().err
    assert sorted(each.name for each in tmp_path.iterdir()) == ["backup", "backup.damaged", "notes"]
    assert (notes.read_text(), backup.read_bytes()) == ("precious", sound)


def test_what_a_killed_backup_left_is_cleared_and_nothing_else(world, tmp_path):
    whole = FROM_SQLITE.read_bytes()
    left = {".monday.abcd1234.tailshaft-partial": b"", ".monday.abcd1234": whole[:5000]}
    kept = {".notes.abcd1234": b"precious", ".old.complete": whole, ".now.tailshaft-partial": b""}
    for name, content in (left | kept).items():
        (tmp_path / name).write_bytes(content)
    with (tmp_path / ".now.tailshaft-partial").open("rb") as being_written:
        fcntl.flock(being_written, fcntl.LOCK_EX)
        writing.write_backup(path=tmp_path / "tuesday")
    assert {each.name for each in tmp_path.iterdir()} == {*kept, "tuesday"}


def test_a_backup_never_replaces_one_with_entries_that_it_lacks(world, tmp_path, capsys):
    seal(world)
    (tmp_path / "backup").write_bytes(FROM_SQLITE.read_bytes())
    assert main(["backup", str(tmp_path / "backup")]) == 2
    assert "left alone" in capsys.readouterr().err
    assert (tmp_path / "backup").read_bytes() == FROM_SQLITE.read_bytes()


def test_sealing_export_and_backup_work_from_a_bucket(world, s3_storage, tmp_path, settings):
    record = seal(world, photos=[photo()])
    backup = writing.write_backup(path=tmp_path / "backup")

    assert backup.report.is_intact and verify_pack(io.BytesIO(pack_of(record))).is_intact
    stored = [name for name in members_of(backup.path) if name.startswith(("files/", "keys/"))]
    assert len(stored) == 7 and not list(settings.DATA_DIR.iterdir())
    files.storages["default"].delete(files.stored_name(record.snapshot_sha256))
    assert "snapshot.json is missing" in verify_store().problems[0]


@pytest.mark.parametrize("change", [{"format": 2}, {"migrations": [["certification", "9999_x"]]}])
def test_a_later_versions_backup_asks_for_an_upgrade(db, change):
    about = json.loads(members_of(FROM_SQLITE)[archive.ABOUT]) | change
    with pytest.raises(InputError, match="later version"):
        file = io.BytesIO(archived({archive.ABOUT: json.dumps(about).encode()}))
        tables.migrate_to(restoring.read_migrations(file))


SEEDED = settings(max_examples=150, suppress_health_check=list(HealthCheck))
NAMES = st.lists(
    st.sampled_from(["keys", "files", "ab", "a" * 64, "..", ".", "", "a\\..", "~", "x\n", "é"]),
    min_size=1,
    max_size=4,
).map("/".join)
KINDS = [tarfile.REGTYPE] * 5 + [tarfile.SYMTYPE, tarfile.LNKTYPE, tarfile.XHDTYPE, b"L", b"S"]
HEADERS = st.tuples(NAMES, st.sampled_from(KINDS), st.sampled_from([3] * 5 + [0, -512, 2**60]))


@SEEDED
@given(headers=st.lists(HEADERS, max_size=4), noise=st.binary(max_size=600))
@example(headers=[("keys/../../escaped", tarfile.REGTYPE, 3)], noise=b"")
@example(headers=[("keys/link", tarfile.SYMTYPE, 0), ("keys/link", tarfile.REGTYPE, 3)], noise=b"")
@example(headers=[("keys/fine", tarfile.REGTYPE, 3)], noise=b"")
def test_any_archive_unpacks_inside_its_folder_or_is_refused(settings, headers, noise):
    content = b""
    for name, kind, size in headers:
        member = tarfile.TarInfo(name)
        member.type, member.size, member.linkname = kind, size, "../../escaped"
        content += member.tobuf(tarfile.GNU_FORMAT) + b"abc".ljust(512, b"\0")
    file = io.BytesIO(ended(content + noise + bytes(1024)))
    beside = set(settings.DATA_DIR.parent.iterdir())

    archive.check_whole(file)
    with contextlib.suppress(DamagedBackupError, InputError):
        for name, member in archive.members(file):
            restoring.store_member(*name.split("/", 1), member, written=io.StringIO())
    assert set(settings.DATA_DIR.parent.iterdir()) == beside
    for path in settings.DATA_DIR.rglob("*"):
        assert path.relative_to(settings.DATA_DIR).parts[0] in ("files", "keys")
        assert not path.is_symlink() and path.stat().st_size <= 4096


CELLS = (
    st.none()
    | st.integers()
    | st.floats()
    | st.text(max_size=4)
    | st.just([{}])
    | st.just("\ud800")
)


@SEEDED
@given(
    row=st.dictionaries(st.integers(0, 9), CELLS, max_size=2),
    tail=st.binary(max_size=4) | st.just(b"[" * 9999),
)
def test_any_table_loads_or_is_refused_by_name(db, row, tail):
    sound = io.BytesIO()
    with transaction.atomic():
        Organisation.objects.create(name="Sample")
        tables.dump(Organisation, sound)
        Organisation.objects.all().delete()
    header, cells = map(json.loads, sound.getvalue().splitlines())
    cells = [row.get(place, cell) for place, cell in enumerate(cells)]
    source = io.BytesIO(f"{json.dumps(header)}\n{json.dumps(cells)}\n".encode() + tail)

    try:
        with transaction.atomic():
            tables.load(Organisation, source)
            assert Organisation.objects.count() == 1
            transaction.set_rollback(True)
    except DamagedBackupError as error:
        assert "certification_organisation" in str(error) and (row or tail)
