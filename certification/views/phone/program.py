"""The program that a phone keeps: its manifest, its two workers, and the engine's source."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.http import require_safe

import calculations

_RUNTIME = "vendor/pyodide"
_NOT_FOR_PAGES = (_RUNTIME, "vendor/dejavu", "vendor/icons", "documents")
# A worker has a policy of its own, so no page needs leave to compile WebAssembly.
_ENGINE_POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'"


@dataclass(frozen=True)
class Download:
    address: str  # ends in its content's hash, so that a phone fetches only what has changed
    size_bytes: int


def _hash(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


def _static_files(*suffixes: str) -> dict[str, Path]:
    root = Path(settings.STATICFILES_DIRS[0])
    found = sorted(path for path in root.rglob("*") if path.suffix in suffixes)
    return {path.relative_to(root).as_posix(): path for path in found}


def _page_files() -> dict[str, Path]:
    files = _static_files(".css", ".js", ".svg", ".png", ".woff2")
    return {name: path for name, path in files.items() if not name.startswith(_NOT_FOR_PAGES)}


def _engine_sources() -> dict[str, bytes]:
    package = Path(calculations.__file__).parent
    return {
        path.relative_to(package.parent).as_posix(): path.read_bytes()
        for path in sorted(package.rglob("*.py"))
        if not path.is_relative_to(package / "web")
    }


@cache
def rules_version() -> str:
    """Changes with any line of the engine, whether or not a rule's number was raised."""
    return _hash(_engine_sources().values())


@cache
def program_version() -> str:
    return _hash([rules_version().encode(), *map(Path.read_bytes, _page_files().values())])


@cache
def _rules_archive() -> bytes:
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, source in _engine_sources().items():
            archive.writestr(name, source)
    return content.getvalue()


@cache
def engine_downloads() -> list[Download]:
    runtime = [
        Download(f"{static(name)}?{_hash([path.read_bytes()])}", path.stat().st_size)
        for name, path in _static_files(".mjs", ".wasm", ".json", ".zip", ".whl").items()
        if name.startswith(_RUNTIME)
    ]
    rules = Download(f"{reverse('phone-rules')}?{rules_version()}", len(_rules_archive()))
    return [*runtime, rules]


@login_required
@require_safe
def rules(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_rules_archive(), content_type="application/zip")


def _script(module: str, **options: object) -> HttpResponse:
    source = f'import {{ start }} from "{static(module)}";\nstart({json.dumps(options)});\n'
    return HttpResponse(source, content_type="text/javascript")


@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    """Served from the root, which gives it the whole site."""
    files = [*map(static, _page_files()), reverse("phone-engine"), reverse("phone-manifest")]
    return _script("phone/service-worker.js", version=program_version(), files=files)


@require_safe
def engine_worker(request: HttpRequest) -> HttpResponse:
    response = _script("phone/engine-worker.js", runtime=static(f"{_RUNTIME}/"))
    response["Content-Security-Policy"] = _ENGINE_POLICY
    return response


@require_safe
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"phone/icon-{px}.png"), "sizes": f"{px}x{px}", "purpose": "any maskable"}
        for px in (192, 512)
    ]
    description = {
        "name": "Tailshaft",
        "lang": "en-AU",
        "start_url": reverse("home"),
        "display": "standalone",
        "background_color": "#f4f6f8",
        "theme_color": "#10293b",
        "icons": icons,
    }
    return JsonResponse(description, content_type="application/manifest+json")
