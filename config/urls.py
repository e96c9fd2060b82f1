from importlib.util import find_spec

from django.urls import include, path

urlpatterns = [
    path(prefix, include(module))
    for prefix, module in [("calculator/", "calculations.web.urls"), ("", "certification.urls")]
    if find_spec(module)
]

handler400 = "config.error_pages.bad_request"
