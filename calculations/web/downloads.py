"""Hand a form's contents back as the file that its command reads."""

import json
from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header

JSON = "application/json"


def json_text(data: Mapping[str, Any]) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


def download(text: str, *, name: str, media_type: str = JSON) -> HttpResponse:
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(text, content_type=media_type, headers={"Content-Disposition": disposition})
