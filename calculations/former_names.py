"""Keeps released names importable from where they were, after they move.

It lives in the lowest layer, and the table is only text, so no layer imports a higher one.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Former → present. "module" stands for all of a module's names, and "module:name" for one.
FORMER_NAMES: dict[str, str] = {
    "calculations.vibration.resonance.response:read_response": (
        "calculations.vibration.resonance.files"
    ),
    "calculations.web.analyses.page:MAX_FILE_BYTES": "calculations.decoding",
    "certification.accounts.notifications": "certification.procedure.notifications",
    "certification.accounts.joining:accept": "certification.procedure.accepting",
    "certification.accounts.joining:accept_as_newcomer": "certification.procedure.accepting",
    "calculations.solver.limits": "calculations.solver.run_limits",
    "certification.forms.steps.inspection:MOST_CLEARANCE_MM": (
        "certification.forms.steps.shaft_fields"
    ),
    "config.commands:start_django": "config.startup",
    "calculations.web.designer.actions": "calculations.design.form.actions",
    "calculations.web.designer.entry": "calculations.design.form.entry",
    "calculations.web.designer.filling": "calculations.design.form.filling",
    "calculations.web.designer.findings": "calculations.design.form.findings",
    "calculations.web.designer.host": "calculations.design.form.host",
    "calculations.web.designer.interpret": "calculations.design.form.interpret",
    "calculations.web.designer.page:figures": "calculations.design.form.listing",
    "calculations.web.designer.points_file": "calculations.design.form.points_file",
    "calculations.web.designer.positions": "calculations.design.form.positions",
    "calculations.web.designer.reader": "calculations.design.form.reader",
    "calculations.web.designer.restructuring": "calculations.design.form.restructuring",
    "calculations.web.designer.samples": "calculations.design.form.samples",
    "calculations.web.designer.sketches": "calculations.design.form.sketches",
    "calculations.web.designer.specs": "calculations.design.form.specs",
    "certification.analyses": "certification.procedure.attaching",
    "certification.analyses:known_from_job": "certification.views.analyses",
    "certification.analyses:tool_for": "certification.views.analyses",
    "certification.documents.wording:Snapshot": "certification.documents.snapshot:Json",
    "certification.records.backups.restoring:restore_backup": (
        "certification.procedure.recovering.restoring"
    ),
    "certification.records.disposal:dispose": "certification.procedure.disposing",
    "certification.records.recalculation": "certification.procedure.recalculation",
    "certification.records.snapshot": "certification.procedure.snapshot",
}

_FORMER_MODULES = {former.partition(":")[0] for former in FORMER_NAMES}


def _look_up(module: str, name: str) -> object:
    present = FORMER_NAMES.get(f"{module}:{name}") or FORMER_NAMES.get(module)
    if present is None or name.startswith("__"):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    home, _, new_name = present.partition(":")
    return getattr(import_module(home), new_name or name)


class _Loader:
    """Loads a module as usual, if it still exists, and lets it answer for its former names."""

    def __init__(self, usual: Any) -> None:
        self._usual = usual

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self._usual:
            self._usual.exec_module(module)
        vars(module).setdefault("__getattr__", lambda name: _look_up(module.__name__, name))


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _FORMER_MODULES:
            return None
        found = (each.find_spec(name, path, target) for each in sys.meta_path if each is not self)
        spec = next(filter(None, found), None) or ModuleSpec(name, None, is_package=True)
        loader: Any = _Loader(spec.loader)
        spec.loader = loader
        return spec


sys.meta_path.insert(0, _Finder())
