"""One request to an analysis's page, on a job or off it: what the form holds, and the result."""

import json
from collections.abc import Mapping
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse

from calculations.analysis_report import Figure, Report
from calculations.errors import InputError
from calculations.web.analyses.forms import OutlineForm, typed_from_data, with_rows_changed
from calculations.web.analyses.tool import Data, Example, Tool
from calculations.web.downloads import download

_COLUMN_PX, _FORM_PX, _PHONE_PX = 660, 340, 310


class ToolPage:
    """A GET shows `start`, or the example that it names. A POST does what its `action` says."""

    def __init__(self, request: HttpRequest, tool: Tool, start: Data | None = None) -> None:
        self.tool = tool
        self.report: Report | None = None
        self.example: Example | None = None
        self.file_errors: list[str] = []
        self.action = ""
        if request.method == "POST":
            self.action = (
                "" if "draft_restore" in request.POST else request.POST.get("action", "run")
            )
            typed = with_rows_changed(tool.outline, request.POST.dict(), self.action)
            self.carried = _read_carried(tool, request.POST.get("carried", ""))
            if isinstance(upload := request.FILES.get("file"), UploadedFile):
                typed = self._with_file(upload, typed)
        else:
            self.example = tool.examples.get(request.GET.get("example", ""))
            data = self.example.data() if self.example else {**tool.blank, **(start or {})}
            typed = typed_from_data(tool.outline, data)
            self.carried = {key: data[key] for key in tool.carried if key in data}
        self.form = OutlineForm(tool.outline, typed)
        self.form.focus_after(self.action)
        if not self.file_errors:
            self._calculate()
        if self.file_errors or not self.is_finished:
            self.form.forget_errors()

    @property
    def is_finished(self) -> bool:
        """Whether the user has asked for a result, and so should hear what stands in its way."""
        return bool(self.action) and not self.action.startswith(("add:", "remove:"))

    def download(self) -> HttpResponse | None:
        if not (self.action == "download" and self.report and self.tool.file):
            return None
        file = self.tool.file
        text = file.write(self.report.inputs)
        return download(text, name=file.download_name, media_type=file.media_type)

    def context(self) -> dict[str, Any]:
        report = self.report
        return {
            "page": self,
            "tool": self.tool,
            "form": self.form,
            "carried": json.dumps(self.carried) if self.carried else "",
            "guide": self.tool.guide and self.tool.guide.draw(_FORM_PX),
            "report": report,
            "figures": [_drawn(figure) for figure in report.figures] if report else [],
        }

    def _with_file(self, upload: UploadedFile, typed: dict[str, Any]) -> dict[str, Any]:
        tool = self.tool
        if tool.file is None:
            return typed
        try:
            # The reader refuses what is over its limit, so one byte more is enough.
            data = tool.file.read(upload.read(tool.file.most_bytes + 1), upload.name or "")
        except InputError as error:
            self.file_errors = [str(problem) for problem in error.problems]
            return typed
        if not tool.carried:
            return typed_from_data(tool.outline, data)
        self.carried = data
        return typed

    def _calculate(self) -> None:
        if self.tool.carried and not self.carried:
            self.file_errors = ["Choose a file."] if self.is_finished else []
        elif self.form.is_valid():
            try:
                self.report = self.tool.calculate(self.form.nested_data() | self.carried)
            except InputError as error:
                self.form.add_problems(error)


def _read_carried(tool: Tool, text: str) -> Data:
    """The tool checks these values again, as it does every other."""
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return (
        {key: data[key] for key in tool.carried if key in data} if isinstance(data, Mapping) else {}
    )


def _drawn(figure: Figure) -> dict[str, str]:
    return {"title": figure.title, "svg": figure.draw(_COLUMN_PX), "narrow": figure.draw(_PHONE_PX)}
