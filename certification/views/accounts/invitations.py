"""Inviting someone, and the page where the sender finds the link."""

from allauth.core import ratelimit
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from certification import permissions
from certification.accounts import invitations
from certification.accounts.links import link_to, open_invitations, still_stands
from certification.forms.organisations import InviteForm, InviteMemberForm
from certification.models import Invitation
from certification.views.accounts.common import posted, refusal_on
from certification.views.accounts.organisations import managed_organisation
from certification.views.common import signed_in


@login_required
def invite_member(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    organisation = managed_organisation(user, pk)
    form = InviteMemberForm(posted(request), initial={"modifier": True})
    if _may_send(request, form):
        with refusal_on(form, "email"):
            return redirect(
                invitations.invite_to_organisation(
                    actor=user, organisation=organisation, **form.cleaned_data
                )
            )
    context = {"organisation": organisation, "form": form}
    return render(request, "accounts/invite_member.html", context)


@login_required
def invite_to_job(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    job = permissions.get_job(user, pk)
    form = InviteForm(posted(request))
    if _may_send(request, form):
        with refusal_on(form):
            return redirect(invitations.invite_to_job(actor=user, job=job, **form.cleaned_data))
    context = {
        "job": job,
        "form": form,
        "vacancy": invitations.vacancy(job),
        "invitations": [each for each in open_invitations().filter(job=job) if still_stands(each)],
    }
    return render(request, "accounts/invite_to_job.html", context)


def _may_send(request: HttpRequest, form: BaseForm) -> bool:
    if form.is_valid() and not ratelimit.consume(request, action="invite"):
        form.add_error(None, "That is a lot of invitations for one hour. Try again later.")
    return form.is_valid()


@never_cache
@login_required
def invitation_detail(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    invitation = get_object_or_404(Invitation, pk=pk)
    if not permissions.may_see_invitation(user, invitation):
        raise Http404
    if request.method == "POST":
        if "cancel" in request.POST:
            invitations.cancel(actor=user, invitation=invitation)
            messages.success(request, "The invitation is cancelled, and its link no longer works.")
        elif "show" in request.POST:
            invitations.show_link(actor=user, invitation=invitation)
        return redirect(invitation)
    is_open = open_invitations().filter(pk=pk).exists() and still_stands(invitation)
    is_sender = invitation.invited_by == user
    context = {
        "invitation": invitation,
        "is_open": is_open,
        "is_sender": is_sender,
        "link": link_to(invitation) if is_open and is_sender and invitation.link_was_shown else "",
    }
    return render(request, "accounts/invitation_detail.html", context)
