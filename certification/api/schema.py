"""The OpenAPI schema and its page: django-ninja's, completed with inputs, scopes and errors."""

from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from ninja import NinjaAPI
from ninja.openapi.docs import DocsBase
from ninja.openapi.schema import OpenAPISchema
from ninja.operation import Operation

from calculations.layout import Layout
from calculations.schemas import definitions_of
from certification.api.access import Token
from certification.api.errors import CODES_BY_STATUS
from certification.api.job_shapes import NewJob

_COMPONENT = "#/components/schemas/{model}"


class SchemaPage(DocsBase):
    def render_page(self, request: HttpRequest, api: NinjaAPI, **kwargs: Any) -> HttpResponse:
        return render(request, "api/docs.html")


class _Schema(OpenAPISchema):
    def operation_details(self, operation: Operation) -> dict[str, Any]:
        details = super().operation_details(operation)
        [token] = operation.auth_callbacks
        assert isinstance(token, Token)
        if token.scope:
            needs = "A token is optional. It needs" if token.admits_visitors else "Needs"
            said = details.get("description", "")
            details["description"] = f"{said}\n\n{needs} the scope `{token.scope}`.".strip()
        if token.admits_visitors:
            details["security"].append({})
        for parameter in details["parameters"]:
            if parameter["name"] == "If-Match":  # Optional to ninja, so that its absence is a 428.
                parameter["required"] = True
                del parameter["schema"]["default"]
        statuses = {*details["responses"], 400, 401, 403, 429, 503}
        statuses |= {404} if "{" in operation.path else set()
        statuses |= {413, 422} if "requestBody" in details else set()
        statuses |= {422} if details["parameters"] else set()
        for status in sorted(statuses & CODES_BY_STATUS.keys()):
            details["responses"].pop(status, None)
            details["responses"][status] = {"$ref": f"#/components/responses/{status}"}
        return details

    def get_components(self) -> dict[str, Any]:
        self.schemas.update(definitions_of([Layout, NewJob], ref_template=_COMPONENT))
        error = {"application/json": {"schema": {"$ref": _COMPONENT.format(model="Error")}}}
        responses = {
            status: {"description": ", ".join(f"`{code}`" for code in codes), "content": error}
            for status, codes in CODES_BY_STATUS.items()
        }
        return super().get_components() | {"responses": responses}


@cache
def _built(api: NinjaAPI, prefix: str, *, is_public: bool) -> OpenAPISchema:
    """Anyone may ask for it, and it costs as much as a solve."""
    return _Schema(api, prefix)


class Api(NinjaAPI):
    def get_openapi_schema(self, **options: Any) -> OpenAPISchema:
        return _built(self, self.get_root_path({}), is_public=settings.PUBLIC_CALCULATOR)

    def get_openapi_operation_id(self, operation: Operation) -> str:
        return operation.view_func.__name__
