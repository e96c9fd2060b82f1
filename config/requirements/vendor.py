"""Refreshes the files with which a phone works with no signal: `make vendor`. Needs npm.

Pydantic and what it needs are taken at the versions pinned for the server. Licence files that
the packages do not carry are left as they are.
"""

import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from zipfile import ZipFile

PYODIDE = "pyodide@314.0.8"
# These two must be that Pyodide's own: see "info" in its pyodide-lock.json.
PYTHON_VERSION = "3.14"
PLATFORM = "pyemscripten_2026_0_wasm32"
IDB = "idb@8.0.4"

PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
)
PINS = Path(__file__).with_name("runtime.txt")
VENDOR = Path(__file__).parents[2] / "static/vendor"


def copy_from_npm(package: str, files: dict[str, Path]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["npm", "pack", "--silent", package], cwd=folder, check=True)
        with tarfile.open(next(Path(folder).iterdir())) as archive:
            for name, target in files.items():
                source = archive.extractfile(f"package/{name}")
                assert source is not None
                target.write_bytes(source.read())


def copy_wheels(target: Path) -> None:
    pins = re.findall(r"^[\w-]+==[\w.]+(?= \\$)", PINS.read_text(), re.MULTILINE)
    with tempfile.TemporaryDirectory() as folder:
        constraints = Path(folder, "pins.txt")
        constraints.write_text("\n".join(pins))
        download = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary=:all:"]
        wanted = ["--platform", PLATFORM, "--python-version", PYTHON_VERSION, "pydantic"]
        subprocess.run([*download, "-c", constraints, "-d", folder, *wanted], check=True)
        for old in target.glob("*.whl"):
            old.unlink()
        for wheel in Path(folder).glob("*.whl"):
            shutil.copy(wheel, target)
            with ZipFile(wheel) as archive:
                licence = next(name for name in archive.namelist() if name.endswith("/LICENSE"))
                package = wheel.name.partition("-")[0]
                (target / f"LICENSE-{package}").write_bytes(archive.read(licence))


def main() -> None:
    copy_from_npm(IDB, {"build/index.js": VENDOR / "idb/idb.js", "LICENSE": VENDOR / "idb/LICENSE"})
    copy_from_npm(PYODIDE, {name: VENDOR / "pyodide" / name for name in PYODIDE_FILES})
    copy_wheels(VENDOR / "pyodide")


if __name__ == "__main__":
    main()
