"""Tailshaft installed away from its checkout does the same job."""

import html
import io
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from packaging.utils import canonicalize_name

from tests.calculations.design import truck
from tests.factories import PASSWORD
from tests.servers import run_tailshaft, running_server
from tests.visitors import Visitor, form_values

CHECKOUT = Path(__file__).parents[2]
SOURCE = ["calculations", "certification", "config", "static", "templates"]
PIP_INSTALL = ["-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation"]
ONLY_FOR_BUILDING = ["editables", "hatchling"]
SAME_PARTS = {"r0-same_parts_and_torque_as_original": "yes"}
START = f"""
from django.conf import settings
from certification.samples.people import add_people
from certification.samples.walk import Walk
examiner = add_people().examiner
examiner.user.set_password({PASSWORD!r})
examiner.user.save()
Walk.start(by=examiner, examiner=examiner, serial=1, proposed=None)
print(settings.STATICFILES_DIRS[0])
"""
INSPECT = """
from certification.samples.walk import Walk
examiner = Membership.objects.get(is_examiner=True)
Walk(Modification.objects.get(), modifier=examiner.user, examiner=examiner).to("issue")
"""


def run(*command, cwd):
    outcome = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr


@pytest.fixture
def source(tmp_path):
    copy = tmp_path / "source"
    for name in SOURCE:
        shutil.copytree(CHECKOUT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ["pyproject.toml", "README.md", ".gitignore"]:
        shutil.copy(CHECKOUT / name, copy)
    return copy


def as_wheel(source):
    """By way of the source distribution, so that it is shown to be whole too."""
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    return next((source / "dist").glob("*.whl"))


def as_git_url(source):
    git = ["git", "-c", "user.name=Sample", "-c", "user.email=sample@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "All"]):
        run(*git, *words, cwd=source)
    return f"git+{source.as_uri()}"


def install(requirement, folder):
    """Into a new environment that cannot see the checkout, nor what only developers install."""
    venv.create(folder, symlinks=True)
    packages = next(folder.glob("lib/python*/site-packages"))
    borrowed, ours = folder / "borrowed", Path(sysconfig.get_path("purelib"))
    (packages / "dependencies.pth").write_text(str(ours))
    run(folder / "bin/python", *PIP_INSTALL, "--ignore-installed", requirement, cwd=folder)
    borrowed.mkdir()
    for name in runtime_files(ours):
        (borrowed / name).symlink_to(ours / name)
    (packages / "dependencies.pth").write_text(str(borrowed))
    return packages, (folder / "bin/python", folder / "bin/tailshaft")


def runtime_files(packages):
    pins = (CHECKOUT / "config/requirements/runtime.txt").read_text()
    pinned = set(re.findall(r"^([\w.-]+)==", pins, re.MULTILINE)) - set(ONLY_FOR_BUILDING)
    return {
        file.parts[0]
        for each in metadata.distributions(path=[str(packages)])
        if canonicalize_name(each.name) in pinned
        for file in each.files
    } - {".."}


def assert_every_file_is_installed(source, packages):
    for name in SOURCE:
        installed = packages / ("config" if name in {"static", "templates"} else "") / name
        files = (path for path in (source / name).rglob("*") if path.is_file())
        wanted = [path.relative_to(source / name) for path in files]
        absent = {path.parts[0] for path in wanted if not (installed / path).exists()}
        assert absent <= {"requirements"}


def assert_served_whole(visitor, *paths):
    pages = [visitor.get(path) for path in paths]
    found = (re.findall(r'"(/static/[^"\\]+[^"/\\])"', page.text) for page in pages)
    assets = {html.unescape(name) for names in found for name in names}
    for response in [*pages, *map(visitor.get, assets)]:
        assert response.status_code == 200 and response.content, response.url
    return assets


def assert_a_phone_gets_its_files(examiner):
    kept = ["/service-worker.js", "/phone/", "/phone/engine.js", "/phone/manifest.json"]
    assets = assert_served_whole(examiner, *kept, "/phone/pages/", "/phone/pages/1/")
    assert {".wasm", ".whl", ".woff2", ".png"} <= {Path(urlsplit(a).path).suffix for a in assets}
    with zipfile.ZipFile(io.BytesIO(examiner.get("/phone/rules.zip").content)) as rules:
        assert "calculations/phone.py" in rules.namelist()


@pytest.mark.parametrize("packed", [as_wheel, as_git_url])
def test_an_installed_copy_takes_a_job_from_measuring_to_signed_pdfs(packed, source, tmp_path):
    packages, command = install(packed(source), tmp_path / "environment")
    assert_every_file_is_installed(source, packages)
    shutil.rmtree(source)
    environment = {"TAILSHAFT_DATA_DIR": str(tmp_path / "data"), "PYTHONPATH": ""}

    def tailshaft(*words):
        outcome = run_tailshaft(*words, environment=environment, command=command)
        assert outcome.returncode == 0, outcome.stdout + outcome.stderr
        return outcome.stdout

    with running_server(environment=environment, command=command) as server:
        assert_served_whole(Visitor(server.url), re.search(r"/setup/\w+/", server.output())[0])
        assert Path(tailshaft("manage", "shell", "-v0", "-c", START)).is_relative_to(packages)
        examiner = Visitor(server.url).sign_in("examiner@sample.invalid", PASSWORD)
        for role in ("before", "proposed"):
            address = f"/jobs/1/layout/{role}/"
            page = examiner.get(f"{address}?guided").text
            choice = {"axles": "2", "action": "driveline:2"}
            page = examiner.post(address, form_values(page) | choice).text
            measured = form_values(page) | truck.FIELDS | SAME_PARTS | {"action": "finish"}
            assert examiner.post(address, measured).is_redirect
        assert_a_phone_gets_its_files(examiner)
        tailshaft("manage", "shell", "-v0", "-c", INSPECT)
        issued = examiner.submit(
            "/jobs/1/issue/", action="issue", plate_position="Door pillar", secret=PASSWORD
        )
        record = issued.headers["Location"]
        for name in ("checklist", "report", "certificate"):
            (tmp_path / "signed.pdf").write_bytes(
                examiner.get(f"{record}documents/{name}/").content
            )
            said = subprocess.run(["pdfsig", tmp_path / "signed.pdf"], capture_output=True).stdout
            assert b"Signature is Valid" in said and b"Total document signed" in said
        pages = ["/", "/calculator/", "/calculator/analyses/", "/jobs/1/inspect/", record]
        assert "/static/js/drafts.js" in assert_served_whole(examiner, *pages)
        assert "Traceback" not in server.output()
    assert "Verified: 1 record" in tailshaft("verify")
