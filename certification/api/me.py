"""`GET /me`: whose token this is, and its scopes."""

from datetime import datetime

from django.http import HttpRequest
from ninja import Router
from pydantic import BaseModel, Field

from certification import permissions
from certification.api.access import Token, token_of
from certification.models import Scope

router = Router(tags=["Token"], auth=Token(None))


class Workplace(BaseModel):
    id: int
    name: str
    is_modifier: bool
    is_examiner: bool


class Me(BaseModel):
    name: str
    is_regulator: bool
    organisations: list[Workplace] = Field(description="Where they may start a job.")
    scopes: list[Scope]
    expires_at: datetime


@router.get("/me", response=Me, url_name="me", summary="See whose token this is")
def get_me(request: HttpRequest) -> Me:
    token = token_of(request)
    return Me(
        name=token.user.name,
        is_regulator=token.user.is_regulator,
        organisations=[
            Workplace(
                id=each.organisation_id,
                name=each.organisation.name,
                is_modifier=each.is_modifier,
                is_examiner=each.is_examiner,
            )
            for each in permissions.working_memberships(token.user)
        ],
        scopes=token.scopes,
        expires_at=token.expires_at,
    )
