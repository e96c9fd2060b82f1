"""A user without a browser, who fills in the real server's forms over HTTP."""

from html.parser import HTMLParser

import requests


class Visitor:
    def __init__(self, url, *, through_proxy_for=None):
        self.url = url
        self.session = requests.Session()
        self.session.trust_env = False  # Loopback is never reached through a proxy.
        if host := through_proxy_for:
            # What a proxy that ends HTTPS for that host would pass on.
            self.session.headers.update(
                {"Host": host, "Origin": f"https://{host}", "X-Forwarded-Proto": "https"}
            )
            self.session.auth = self._send_secure_cookies

    def _send_secure_cookies(self, request):
        cookies = self.session.cookies.items()
        request.headers["Cookie"] = "; ".join(f"{name}={value}" for name, value in cookies)
        return request

    def get(self, path, **options):
        return self.session.get(self.url + path, timeout=120, **options)

    def post(self, path, data, **options):
        """Does not follow a redirect, which is how a form says that it was saved."""
        token = {"csrfmiddlewaretoken": self.session.cookies.get("csrftoken")}
        return self.session.post(
            self.url + path, {**data, **token}, timeout=120, allow_redirects=False, **options
        )

    def submit(self, path, **changes):
        """Opens a page and sends its form back with these changes."""
        return self.post(path, {**form_values(self.get(path).text), **changes})

    def sign_in(self, email, password):
        response = self.submit("/accounts/sign-in/", login=email, password=password)
        assert response.status_code == 302, response.text
        return self


def form_values(page):
    """What the page's forms would send, untouched."""
    reader = _FormReader()
    reader.feed(page)
    return reader.values


class _FormReader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values = {}
        self._select = self._textarea = None

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        name, kind, value = (attributes.get(key) for key in ("name", "type", "value"))
        if tag == "select":
            self._select = name
        elif tag == "option" and self._select:
            if "selected" in attributes or self._select not in self.values:
                self.values[self._select] = value or ""
        elif tag == "textarea":
            self._textarea = name
            self.values[name] = ""
        elif tag == "input" and name and kind not in {"file", "submit"}:
            if kind not in {"checkbox", "radio"}:
                self.values[name] = value or ""
            elif "checked" in attributes:
                self.values[name] = value or "on"

    def handle_data(self, data):
        if self._textarea:
            self.values[self._textarea] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in {"select", "textarea"}:
            self._select = self._textarea = None
