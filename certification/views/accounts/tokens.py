"""The pages where a person makes and revokes tokens for their programs."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from certification.accounts import tokens
from certification.forms.tokens import TokenForm
from certification.views.accounts.common import posted, refusal_on
from certification.views.common import signed_in


@login_required
def token_list(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    own = tokens.tokens_of(user)
    if request.method == "POST":
        chosen = [each.pk for each in own if str(each.pk) == request.POST.get("revoke")]
        if tokens.revoke(own.filter(pk__in=chosen), actor=user):
            messages.success(request, "The token is revoked.")
        return redirect("tokens")
    rows = [(each, tokens.lacks_two_factor(each)) for each in own.select_related("user")]
    return render(request, "accounts/tokens.html", {"rows": rows})


@sensitive_post_parameters()
@never_cache
@login_required
def new_token(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = TokenForm(posted(request), request=request, user=user)
    if form.is_valid():
        given = {name: form.cleaned_data[name] for name in ("name", "scopes", "days")}
        with refusal_on(form):
            # No redirect: that would have to carry the token in a session or a cookie.
            context = {"secret": tokens.make_token(user=user, **given), "name": given["name"]}
            return render(request, "accounts/token_made.html", context)
    return render(request, "accounts/token_new.html", {"form": form})
