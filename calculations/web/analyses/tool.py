"""What sets one analysis's page apart from another's."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from calculations.analysis_report import Figure, Report
from calculations.decoding import MAX_FILE_BYTES
from calculations.reading import read_json
from calculations.web.analyses.outline import Outline
from calculations.web.downloads import JSON, json_text

Data = dict[str, Any]


@dataclass(frozen=True)
class Example:
    label: str
    remark: str
    data: Callable[[], Data]


@dataclass(frozen=True)
class FileFormat:
    """The file that a page opens and downloads, which is also the one that its command reads.

    `read` takes a file's content and name, and `write` a report's inputs.
    """

    label: str
    hint: str
    accept: str
    download_name: str
    media_type: str
    read: Callable[[bytes, str], Data]
    write: Callable[[Data], str]
    most_bytes: int = MAX_FILE_BYTES
    takes_sound: bool = False


def json_file(
    label: str, name: str, *, checked: Callable[[Any], Data], saved: Callable[[Data], Data] = dict
) -> FileFormat:
    """`checked` validates what a file holds, and `saved` picks the inputs that go into one."""
    return FileFormat(
        label=label,
        hint="JSON, as downloaded from this page. It replaces what is in the form.",
        accept=f".json,{JSON}",
        download_name=name,
        media_type=JSON,
        read=lambda content, _: checked(read_json(content)),
        write=lambda inputs: json_text(saved(inputs)),
    )


@dataclass(frozen=True, kw_only=True)
class Tool:
    """`calculate` takes the form's nested data, and the report's `inputs` can refill the form.

    `carried` keys come from the file alone, and travel with the form without being shown.
    """

    kind: str
    title: str
    purpose: str
    outline: Outline
    calculate: Callable[[Data], Report]
    blank: Data = field(default_factory=dict)
    examples: Mapping[str, Example] = field(default_factory=dict)
    file: FileFormat | None = None
    carried: tuple[str, ...] = ()
    guide: Figure | None = None
