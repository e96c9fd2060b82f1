"""The administrator's rules for signing up and signing in."""

from certification import permissions
from certification.accounts.changes import as_administrator, log
from certification.models import SignInPolicy, User
from certification.prepared import Prepared

TwoFactor = SignInPolicy.TwoFactor

_two_factor = Prepared(lambda: SignInPolicy.objects.order_by("pk").values_list("two_factor")[:1])


def must_use_two_factor(user: User) -> bool:
    rule = next((rule for (rule,) in _two_factor.rows()), None)
    if rule == TwoFactor.PRIVILEGED:
        return user.is_administrator or user.is_regulator or permissions.is_examiner(user)
    return rule == TwoFactor.EVERYONE


def set_policy(*, actor: User, two_factor: str, sign_up_is_open: bool) -> None:
    with as_administrator(actor):
        policy = SignInPolicy.current()
        if two_factor != policy.two_factor:
            summary = f"Set who must use two-factor sign-in. {TwoFactor(two_factor).label}."
            log(actor=actor, action="policy", summary=summary)
        if sign_up_is_open != policy.sign_up_is_open:
            summary = f"{'Opened' if sign_up_is_open else 'Closed'} sign-up."
            log(actor=actor, action="policy", summary=summary)
        policy.two_factor, policy.sign_up_is_open = two_factor, sign_up_is_open
        policy.save()
