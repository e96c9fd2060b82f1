"""One signed-in user's connection, for the load benchmark.

It shares the machine with the server, so it uses the lightest client that Python has.
"""

import select
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit


class Response(NamedTuple):
    status_code: int
    text: str


class Browser:
    def __init__(self, url, session):
        self.connection = HTTPConnection(urlsplit(url).netloc, timeout=120)
        self.cookies = {"sessionid": session}

    def get(self, path):
        return self._send("GET", path, None, {})

    def post(self, path, fields):
        body = urlencode({**fields, "csrfmiddlewaretoken": self.cookies["csrftoken"]}).encode()
        return self._send("POST", path, body, {"Content-Type": "application/x-www-form-urlencoded"})

    def _send(self, method, path, body, headers):
        if self.connection.sock and select.select([self.connection.sock], [], [], 0)[0]:
            self.connection.close()  # The server has hung up on an idle connection.
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items() if value)
        try:
            self.connection.request(method, path, body, {**headers, "Cookie": cookies})
            response = self.connection.getresponse()
            text = response.read().decode()
        except BaseException:
            self.connection.close()
            raise
        for line in response.headers.get_all("Set-Cookie", ()):
            self.cookies |= {name: each.coded_value for name, each in SimpleCookie(line).items()}
        return Response(response.status, text)
