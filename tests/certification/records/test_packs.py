"""Audit packs: what they hold, what they keep back, and what `verify` finds in an altered one."""

import hashlib
import io
import itertools
import json
import re
import struct
import subprocess
import zipfile
from types import SimpleNamespace

import pytest
from django.core.files.storage import storages
from django.core.management import call_command
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from certification.models import LedgerEntry
from certification.records import afterwards, keys, ledger
from certification.records.packs import directory
from certification.records.packs.verification import verify_pack
from config.cli import main
from tests.certification.records.helpers import (
    flip_a_bit,
    flipped,
    pack_of,
    path_of,
    photo,
    seal,
    unzipped,
    zipped,
)
from tests.servers import run_tailshaft

FOLDER = "records/3-C-1"


@pytest.fixture
def pack(world):
    """One withdrawn record, with another's entries on both sides of it in the ledger."""
    other = seal(world, number="SECRET-7", vehicle={"operator": "Secret"}, photos=[photo("blue")])
    record = seal(world, number="C/1", photos=[photo(name="../<b>é.jpg")])
    afterwards.withdraw(record=record, actor=world.examiner, reason="Shaft <i>replaced</i>")
    afterwards.place_hold(record=other, actor=world.regulator, reason="Secret inquiry")
    content = pack_of(record, user=world.regulator)
    return SimpleNamespace(content=content, files=unzipped(content), record=record, other=other)


def problems(files):
    return "\n".join(verify_pack(io.BytesIO(zipped(files))).problems)


def summed_again(files, key=None):
    """SHA256SUMS brought in line with the files, and signed if there is a key."""
    listed = {name: file for name, file in files.items() if not name.startswith("SHA256SUMS")}
    sums = "".join(f"{hashlib.sha256(file).hexdigest()}  {name}\n" for name, file in listed.items())
    signature = key.sign(sums.encode()) if key else files["SHA256SUMS.sig"]
    return listed | {"SHA256SUMS": sums.encode(), "SHA256SUMS.sig": signature}


def test_a_pack_verifies_with_no_installation_and_names_its_key(pack, tmp_path):
    (tmp_path / "pack.zip").write_bytes(pack.content)
    nowhere = tmp_path / "nowhere"
    done = run_tailshaft(
        "verify", tmp_path / "pack.zip", environment={"TAILSHAFT_DATA_DIR": str(nowhere)}
    )

    assert done.returncode == 0 and not nowhere.exists(), done.stderr
    assert ledger.current_fingerprint() in done.stdout
    assert "Record 3 has been withdrawn." in done.stdout and "Verifying files" in done.stderr


def test_ordinary_tools_accept_it_by_the_commands_in_its_index(pack, tmp_path):
    folder = tmp_path / "pack"
    zipfile.ZipFile(io.BytesIO(pack.content)).extractall(folder)
    index = pack.files["index.html"].decode()
    commands = re.search("<pre.*?>(.*)</pre>", index, re.DOTALL)[1].replace("&gt;", ">")
    done = subprocess.run(["sh", "-ec", commands], cwd=folder, capture_output=True, text=True)

    assert done.returncode == 0 and "Verified OK" in done.stdout, done.stderr
    assert ledger.current_fingerprint() in done.stdout.replace(":", "").lower()
    assert done.stdout.count(": OK") == len(pack.files) - 2
    for link in re.findall('href="(.*?)"', index):
        assert (folder / link).is_file()
    assert "Booked the inspection" in index
    assert "Withdrawn" in index and "&lt;i&gt;replaced" in index and "<b>" not in index
    assert pack.files[f"{FOLDER}/evidence/01-b-e.jpg"] == photo().content


def test_a_pack_discloses_nothing_of_other_records(pack):
    everything = b"\n".join([*map(str.encode, pack.files), *pack.files.values()])
    other = pack.other
    hashes = other.files.values_list("sha256", flat=True)

    assert b"secret" not in everything.lower()
    for private in (other.vin, other.plate_number, other.roadside_token, *hashes):
        assert private.encode() not in everything
    lines = map(json.loads, pack.files["ledger.jsonl"].splitlines())
    assert [list(line) for line in lines] == [["body"], ["digest"], ["body"], ["body"], ["digest"]]
    assert b"PRIVATE KEY" not in everything


def test_each_altered_or_missing_file_is_named(pack):
    assert len(pack.files) == 14 and problems(pack.files) == ""
    for name, content in pack.files.items():
        assert name in problems(pack.files | {name: flipped(content)})
        without = {each: file for each, file in pack.files.items() if each != name}
        assert f"{name} is missing" in problems(without)


def test_added_doubled_and_truncated_packs_fail(pack):
    assert "../extra.pdf has been added" in problems(pack.files | {"../extra.pdf": b"%PDF"})
    doubled = io.BytesIO(pack.content)
    with zipfile.ZipFile(doubled, "a") as archive, pytest.warns(UserWarning):
        archive.writestr(f"{FOLDER}/report.pdf", b"%PDF")
    assert f"more than one {FOLDER}/report.pdf" in verify_pack(doubled).problems[0]
    assert "cut short" in verify_pack(io.BytesIO(pack.content[:-30])).problems[0]


def test_new_sums_do_not_hide_a_change(pack):
    forged = pack.files | {f"{FOLDER}/certificate.pdf": b"%PDF forged"}
    named = f"{FOLDER}/certificate.pdf is not the file that was sealed"

    assert "SHA256SUMS.sig is not this key's signature" in problems(summed_again(forged))
    # Even the real key cannot slip a file past the ledger.
    assert named in problems(summed_again(forged, ledger.current_key()))
    extra = summed_again(pack.files | {"records/9-X/report.pdf": b""}, ledger.current_key())
    assert "records/9-X/report.pdf is not part of any record" in problems(extra)


def test_a_withdrawal_cannot_be_hidden_or_the_ledger_edited(pack):
    lines = pack.files["ledger.jsonl"].splitlines(keepends=True)
    veiled = json.dumps({"digest": LedgerEntry.objects.get(pk=4).digest}).encode() + b"\n"
    hidden = pack.files | {"ledger.jsonl": b"".join([*lines[:3], veiled, lines[4]])}
    assert "SHA256SUMS.sig" in problems(summed_again(hidden))

    for order in ((0, 1, 2, 4), (0, 4, 2, 3, 1), (0, 1, 2)):
        edited = pack.files | {"ledger.jsonl": b"".join(lines[each] for each in order)}
        assert "does not lead to the signed checkpoint" in problems(
            summed_again(edited, ledger.current_key())
        )


def test_a_pack_signed_again_by_someone_else_can_be_told_apart(pack, other_key, tmp_path, capsys):
    genuine = ledger.current_fingerprint()
    swapped = pack.files | {"signing-certificate.pem": other_key.public.pem.encode()}
    assert "signed again" in problems(summed_again(swapped, other_key))

    # A thorough forger extends the ledger with their own key, but lacks the genuine one.
    storages["keys"].delete(ledger.key_file_name(genuine))
    keys.adopt_key(key=other_key)
    path = tmp_path / "pack.zip"
    path.write_bytes(pack_of(pack.record))
    assert main(["verify", str(path), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["fingerprint"] == other_key.public.fingerprint != genuine
    assert main(["verify", str(path), "--fingerprint", genuine]) == 1
    assert "not the one expected" in capsys.readouterr().out

    path.write_bytes(pack.content)
    as_openssl_prints_it = "sha256 Fingerprint=" + ":".join(re.findall("..", genuine.upper()))
    assert main(["verify", str(path), "--fingerprint", as_openssl_prints_it]) == 0


def test_a_pack_that_was_unpacked_and_zipped_again_verifies(pack):
    again = {f"audit pack/{name}": file for name, file in reversed(pack.files.items())}
    clutter = {"audit pack/": b"", "__MACOSX/._x": b"x", "audit pack/.DS_Store": b"x"}
    assert problems(again | clutter) == ""


def test_a_pack_beyond_the_old_zip_limits_verifies(pack, monkeypatch):
    # As one of over 2 GB or 65,535 files is written.
    monkeypatch.setattr(zipfile, "ZIP_FILECOUNT_LIMIT", 3)
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", max(map(len, pack.files.values())) + 1000)
    content = pack_of(pack.record)

    assert b"PK\6\6" in content and b"\xff\xff\xff\xff" + b"SHA256SUMS.sig" in content
    assert verify_pack(io.BytesIO(content)).problems == []


def test_no_changed_byte_of_the_zips_directory_reads_differently_from_zipfile():
    def described(members):
        fields = ("filename", "header_offset", "file_size", "compress_size", "CRC", "flag_bits")
        return [[getattr(member, field) for field in fields] for member in members]

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.comment, first = b"A comment", zipfile.ZipInfo("é/one")
        first.extra = b"UT\1\0\0"
        archive.writestr(first, b"1")
        archive.writestr("two", b"22")
    sound = content.getvalue()
    assert [each.filename for each in directory.entries(content)] == ["é/one", "two"]

    for place, byte in itertools.product(range(sound.index(b"PK\1\2"), len(sound)), (0, 1, 255)):
        file = io.BytesIO(sound[:place] + bytes([byte]) + sound[place + 1 :])
        try:
            ours = described(directory.entries(file))
        except (zipfile.BadZipFile, ValueError, struct.error):
            continue
        assert ours == described(zipfile.ZipFile(file).infolist()), place


def test_damage_in_the_store_shows_in_its_pack(pack):
    flip_a_bit(path_of(pack.record, "document", "report"))
    path_of(pack.record, "evidence").unlink()

    assert problems(unzipped(pack_of(pack.record))).splitlines() == [
        f"{FOLDER}/report.pdf has been altered.",
        f"{FOLDER}/evidence/01-b-e.jpg is missing.",
    ]


def test_the_command_exports_a_search(pack, tmp_path):
    call_command("export_pack", tmp_path / "pack.zip", search="secret 7", stdout=io.StringIO())

    with (tmp_path / "pack.zip").open("rb") as file:
        report = verify_pack(file)
    assert (report.is_intact, report.records) == (True, 1)
    assert pack.other.accesses.get().kind == "exported"


@pytest.mark.parametrize("content", [b"", b"%PDF-1.7", zipped({"notes.txt": b"x"})])
def test_what_is_no_pack_is_bad_input(content, tmp_path, capsys):
    (tmp_path / "pack.zip").write_bytes(content)
    assert main(["verify", str(tmp_path / "pack.zip")]) == 2
    assert "audit pack" in capsys.readouterr().err


def test_a_zip_bomb_is_refused_unread(pack):
    assert "far more than any real pack" in problems(pack.files | {"index.html": bytes(40 * 10**6)})


SEEDED = settings(max_examples=150, suppress_health_check=list(HealthCheck))
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


@SEEDED
@given(data=st.data())
def test_any_damage_gives_a_report_or_a_clear_error_and_never_a_false_pass(pack, data):
    content = bytearray(pack.content)
    # The ZIP's directory, at its end, is where damage most confuses a reader.
    places = st.integers(0, len(content) - 1) | st.integers(len(content) - 1200, len(content) - 1)
    for place, byte in data.draw(st.lists(st.tuples(places, st.integers(0, 255)), max_size=4)):
        content[place] = byte
    content = bytes(content[: data.draw(st.none() | places)])
    try:
        report = verify_pack(io.BytesIO(content))
    except InputError as error:
        assert str(error)
    else:
        assert not report.is_intact or unzipped(content) == pack.files


@SEEDED
@given(data=st.data())
def test_any_json_in_a_signed_pack_gives_a_report_or_a_clear_error(pack, data):
    def spoil(value):
        if isinstance(value, dict) and value and data.draw(st.integers(0, 4)):
            key = data.draw(st.sampled_from(sorted(value)))
            if key == "body":
                return {key: json.dumps(spoil(json.loads(value[key])))}
            return value | {key: spoil(value[key])}
        return data.draw(JSON.filter(lambda other: other != value))

    name = data.draw(st.sampled_from(["ledger.jsonl", "checkpoint.json"]))
    lines = pack.files[name].splitlines() if name == "ledger.jsonl" else [pack.files[name]]
    place = data.draw(st.integers(0, len(lines) - 1))
    lines[place] = json.dumps(spoil(json.loads(lines[place]))).encode()
    files = summed_again(pack.files | {name: b"\n".join(lines) + b"\n"}, ledger.current_key())

    found = problems(files)
    assert found and found.replace("\n", "").isprintable()
