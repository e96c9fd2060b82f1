"""Facts about accounts that pages outside the account views also show."""

from typing import Any
from urllib.parse import urlsplit

from django import template
from django.utils import timezone
from django.utils.safestring import SafeString

from certification import permissions
from certification.accounts import accreditations, outbox, policy, setup
from certification.models import Accreditation, SignInPolicy
from certification.records.keys import key_status
from certification.templatetags.ui import status

register = template.Library()
register.simple_tag(setup.needs_setup)
register.simple_tag(policy.must_use_two_factor)


@register.simple_tag
def sign_up_is_open() -> bool:
    return SignInPolicy.current().sign_up_is_open


@register.filter
def is_on_this_computer(link: str) -> bool:
    return urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1")


@register.simple_tag
def accreditation_status(accreditation: Accreditation) -> SafeString:
    days_left = (accreditation.expires_on - timezone.localdate()).days
    if days_left < 0:
        return status("fail", "Expired")
    if permissions.CODE not in accreditation.codes:
        return status("missing", f"No {permissions.CODE}")
    if days_left <= accreditations.WARNING_DAYS:
        return status("caution", "Expires soon")
    return status("pass", "Current")


@register.inclusion_tag("accounts/_notices.html", takes_context=True)
def account_notices(context: template.Context) -> dict[str, Any]:
    user = context["user"]
    is_examiner = permissions.is_examiner(user)
    has_role = user.is_administrator or user.is_regulator or user.memberships.exists()
    renewals = accreditations.needing_renewal().filter(user=user)
    return {
        "user": user,
        "cannot_sign": is_examiner and not permissions.current_accreditations(user),
        "expiring": renewals.filter(expires_on__gte=timezone.localdate()) if is_examiner else [],
        "mail": outbox.mail_status() if user.is_administrator else None,
        "key": key_status(look_in_store=False) if is_examiner or user.is_administrator else None,
        "has_no_role": not has_role,
    }
