"""The real routes, and beside them a few small views that exercise the middleware."""

from django.contrib.auth import get_user_model
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template import RequestContext, Template
from django.urls import path

from calculations.web.limits import public_calculator, rate_limited
from config import urls

saved = {}

NOTES = """{% extends "base.html" %}{% block content %}<h1>Notes</h1>
{% if error %}<p>{{ error }}</p>{% endif %}
<form method="post" data-draft data-draft-rebuild="/sample/notes/">{% csrf_token %}
<input type="hidden" name="rows" value="{{ rows|length }}" data-draft-keep>
<label>Title <input name="title" value="{{ values.title }}"></label>
<label>Detail <textarea name="detail">{{ values.detail }}</textarea></label>
<label>Guard <input type="checkbox" name="guard" {% if values.guard %}checked{% endif %}></label>
<label>Slip <select name="slip"><option>none</option>
<option {% if values.slip == "inboard" %}selected{% endif %}>inboard</option></select></label>
<label>Password <input type="password" name="password"></label>
<label>Code <input name="code" autocomplete="one-time-code"></label>
<label>Skipped <input name="skipped" data-draft-skip></label>
{% for row in rows %}
<label>Row {{ forloop.counter }} <input name="row-{{ forloop.counter0 }}" value="{{ row }}"></label>
{% endfor %}
<button>Save</button>
<button type="button" data-add>Add a row</button>
</form>{% endblock %}"""


@login_required
def notes(request):
    values, error = request.POST.dict() or saved, ""
    if request.POST and not {"add", "draft_restore"} & values.keys():
        if values["title"]:
            saved.update(values)
            return redirect("/sample/notes/")
        error = "Give a title."
    count = int(values.get("rows", 0)) + ("add" in values)
    rows = [values.get(f"row-{index}", "") for index in range(count)]
    context = RequestContext(request, {"values": values, "rows": rows, "error": error})
    return HttpResponse(Template(NOTES).render(context))


def caller(request):
    return JsonResponse({"address": request.META["REMOTE_ADDR"], "secure": request.is_secure()})


def lookup(request):
    found = get_user_model().objects.filter(name=request.GET["name"]).exists()
    return JsonResponse({"found": found})


def forbidden(request, token=""):
    raise PermissionDenied


def broken(request, token=""):
    raise RuntimeError(f"Nothing matches {token}")


handler400 = urls.handler400
urlpatterns = [
    path("sample/notes/", notes),
    path("sample/caller/", caller),
    path("sample/lookup/", lookup),
    path("sample/check/", public_calculator(caller)),
    path("sample/solve/", public_calculator(cost=4)(caller)),
    path("sample/roadside/", rate_limited("sample", per_minute=2)(caller)),
    path("sample/forbidden/", forbidden),
    path("sample/forbidden/<str:token>/", forbidden),
    path("sample/broken/", broken),
    path("sample/broken/<str:token>/", broken),
    *urls.urlpatterns,
]
