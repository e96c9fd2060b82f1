"""The pages for a practice's letterhead and its copies of standards."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from certification.accounts import practices
from certification.forms.practices import LetterheadForm, StandardCopyForm
from certification.models import Letterhead
from certification.views.accounts.common import posted, refusal_on
from certification.views.accounts.organisations import managed_organisation
from certification.views.common import signed_in


@login_required
def edit_letterhead(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    organisation = managed_organisation(user, pk)
    letterhead = Letterhead.objects.filter(organisation=organisation).first() or Letterhead()
    initial = {name: getattr(letterhead, name) for name in ("phone", "email", "website")}
    form = LetterheadForm(posted(request), request.FILES or None, initial=initial)
    if not letterhead.logo_jpeg:
        del form.fields["remove_logo"]
    if form.is_valid():
        with refusal_on(form):
            practices.save_letterhead(actor=user, organisation=organisation, **form.cleaned_data)
            messages.success(request, "Saved. Records already issued do not change.")
            return redirect("organisation-detail", pk)
    context = {"organisation": organisation, "form": form}
    return render(request, "accounts/organisation_letterhead.html", context)


@login_required
def standards(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    organisation = managed_organisation(user, pk)
    if "remove" in request.POST:
        for copy in organisation.standard_copies.all():
            if str(copy.pk) == request.POST["remove"]:
                practices.remove_standard(actor=user, copy=copy)
                messages.success(request, "Removed. Records already issued keep their copy.")
        return redirect("organisation-standards", pk)
    form = StandardCopyForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusal_on(form):
            practices.keep_standard(actor=user, organisation=organisation, **form.cleaned_data)
            messages.success(request, "It will be kept with each record that it applies to.")
            return redirect("organisation-standards", pk)
    context = {"organisation": organisation, "form": form}
    return render(request, "accounts/organisation_standards.html", context)
