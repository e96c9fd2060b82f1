"""The administrator's overview, lists, mail page and log."""

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from certification.accounts import outbox
from certification.accounts.account_mail import send_test_mail
from certification.accounts.accreditations import needing_renewal
from certification.accounts.policy import set_policy
from certification.forms.administration import PolicyForm, SearchForm
from certification.models import AccountEvent, Organisation, OutgoingMail, SignInPolicy, User
from certification.views.accounts.common import administrator_only, posted
from certification.views.common import page_of, signed_in

SHOWN_ON_OVERVIEW = 25


@administrator_only
def overview(request: HttpRequest) -> HttpResponse:
    policy = SignInPolicy.current()
    initial = {"two_factor": policy.two_factor, "sign_up_is_open": policy.sign_up_is_open}
    form = PolicyForm(posted(request), initial=initial)
    if form.is_valid():
        set_policy(actor=signed_in(request), **form.cleaned_data)
        messages.success(request, "The sign-in rules are saved.")
        return redirect("administration")
    examiners = User.objects.filter(memberships__is_examiner=True).distinct().order_by("name")
    renewals = needing_renewal()
    context = {
        "form": form,
        "mail": outbox.mail_status(),
        # Latest expiry first, so that those long lapsed cannot crowd out those about to.
        "renewals": renewals.reverse()[:SHOWN_ON_OVERVIEW],
        "more_renewals": max(renewals.count() - SHOWN_ON_OVERVIEW, 0),
        "unaccredited": examiners.filter(accreditations=None),
    }
    return render(request, "accounts/administration.html", context)


@administrator_only
def people(request: HttpRequest) -> HttpResponse:
    found = User.objects.order_by("-is_active", "name", "pk")
    for word in SearchForm(request.GET).words():
        matching = User.objects.filter(
            Q(name__icontains=word)
            | Q(email__icontains=word)
            | Q(accreditations__ave_number__icontains=word)
            | Q(memberships__organisation__name__icontains=word)
        )
        found = found.filter(pk__in=matching)
    page = page_of(request, found.prefetch_related("memberships__organisation"))
    return render(request, "accounts/administration_people.html", {"page": page})


@administrator_only
def organisations(request: HttpRequest) -> HttpResponse:
    found = Organisation.objects.annotate(members=Count("memberships")).order_by("name", "pk")
    for word in SearchForm(request.GET).words():
        found = found.filter(Q(name__icontains=word) | Q(abn__icontains=word))
    page = page_of(request, found)
    return render(request, "accounts/administration_organisations.html", {"page": page})


@administrator_only
def mail(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        if "test" in request.POST:
            send_test_mail(person=signed_in(request))
        outbox.retry_now()
        messages.info(request, "Sending now. Reload this page to see how it went.")
        return redirect("administration-mail")
    # Never the body: it can hold someone else's sign-in link.
    page = page_of(request, OutgoingMail.objects.defer("body").order_by("-pk"))
    context = {"mail": outbox.mail_status(), "page": page}
    return render(request, "accounts/administration_mail.html", context)


@administrator_only
def log(request: HttpRequest) -> HttpResponse:
    found = AccountEvent.objects.all()
    for word in SearchForm(request.GET).words():
        found = found.filter(Q(summary__icontains=word) | Q(actor_name__icontains=word))
    return render(request, "accounts/administration_log.html", {"page": page_of(request, found)})
