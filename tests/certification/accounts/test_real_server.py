"""Two real servers on one data folder, with a real mail server and nothing else running."""

import re
import time
from http.cookiejar import CookieJar
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from tests.certification.accounts.helpers import PASSWORD, link_in, smtp_server
from tests.servers import running_server


class Visitor:
    def __init__(self, server):
        self.server = server
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))

    def read(self, path, body=None):
        with self.opener.open(self.server.url + path, body) as response:
            return response.read().decode()

    def submit(self, path, **typed):
        token = re.search(r'csrfmiddlewaretoken" value="(\w+)', self.read(path))[1]
        return self.read(path, urlencode({"csrfmiddlewaretoken": token, **typed}).encode())


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def test_the_printed_link_mail_and_throttling_across_processes(tmp_path):
    with smtp_server() as smtp:
        environment = {"TAILSHAFT_EMAIL_URL": f"smtp://127.0.0.1:{smtp.port}"}
        with (
            running_server(tmp_path, environment=environment) as first,
            running_server(tmp_path, environment=environment) as second,
        ):
            setup = urlsplit(re.search(r"http\S+/setup/\w+/", first.output())[0]).path
            owner = Visitor(second)
            typed = {"name": "Sample Owner", "email": "owner@example.com", "password": PASSWORD}
            assert "Add a person" in owner.submit(setup, role="administrator", **typed)

            smtp.is_down = True
            invited = {"name": "Sample New", "email": "new@example.com", "role": "regulator"}
            owner.submit("/administration/people/new/", **invited)
            wait_until(lambda: "Not getting through" in owner.read("/administration/"))
            smtp.is_down = False
            owner.submit("/administration/mail/", retry="")
            wait_until(lambda: smtp.received)
            link = link_in(smtp.received[0].get_content())
            assert "invites you" in Visitor(first).read(link)

            def sign_in(server, password):
                typed = {"login": "owner@example.com", "password": password}
                return Visitor(server).submit("/accounts/sign-in/", **typed)

            for server in (first, second, first, second, first):
                assert "do not match" in sign_in(server, "wrong")
            assert "Too many wrong attempts" in sign_in(second, PASSWORD)
            assert len(smtp.received) == 1
