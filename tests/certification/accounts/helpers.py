"""Sample people, and the small tools that the account tests share."""

import base64
import hmac
import re
import socketserver
import threading
import time
from contextlib import contextmanager
from datetime import date, timedelta
from email import message_from_bytes, policy
from urllib.parse import urlsplit

from allauth.mfa.totp.internal.auth import TOTP
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from certification.models import (
    Accreditation,
    Membership,
    Modification,
    Organisation,
    User,
    Vehicle,
)

PASSWORD = "yoke flange spline"
NEW_PASSWORD = "another long phrase"
TOTP_SECRET = base64.b32encode(b"12345678901234567890").decode()
ACCREDITATION = {"ave_number": "V-77", "scheme": "VIC", "codes": "C1", "expires_on": "30/06/2040"}


def person(label, organisation=None, roles=(), **fields):
    name = f"Sample {label.title()}"
    user = User.objects.create_user(f"{label}@example.com", PASSWORD, name=name, **fields)
    if organisation:
        held = {f"is_{role}": True for role in roles}
        Membership.objects.create(user=user, organisation=organisation, **held)
    return user


class Cast:
    """A shop and a practice that share a job, an administrator, a regulator and an outsider."""

    def __init__(self):
        self.shop = Organisation.objects.create(name="Sample Shop")
        self.practice = Organisation.objects.create(name="Sample Practice")
        rival = Organisation.objects.create(name="Sample Rival")
        self.administrator = person("administrator", is_administrator=True)
        self.regulator = person("regulator", is_regulator=True)
        self.manager = person("manager", self.shop, ["modifier", "manager"])
        self.modifier = person("modifier", self.shop, ["modifier"])
        self.examiner = person("examiner", self.practice, ["examiner", "manager"])
        self.outsider = person("outsider", rival, ["modifier", "manager"])
        self.accreditation = Accreditation.objects.create(
            user=self.examiner,
            ave_number="SAMPLE-1",
            scheme="VIC",
            codes=["C1"],
            expires_on=timezone.localdate() + timedelta(days=400),
        )
        self.job = self.new_job(modifier=self.shop, practice=self.practice, examiner=self.examiner)

    def new_job(self, **fields):
        vehicle = Vehicle.objects.create(
            owner=fields.get("modifier") or fields["practice"],
            make="Sample",
            model="Tipper",
            manufactured=date(2020, 1, 1),
            chassis_number="SAMPLE1",
            gvm_kg=22500,
            adr_category="NC",
            dangerous_goods=False,
            guards_originally_fitted=False,
        )
        return Modification.objects.create(vehicle=vehicle, **fields)


def url(name, *rows):
    return reverse(name, args=[getattr(row, "pk", row) for row in rows])


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


def try_sign_in(client, email, password=PASSWORD, **extra):
    return client.post(url("account_login"), {"login": email, "password": password}, **extra)


def is_signed_in(client):
    return client.get(url("profile")).status_code == 200


def link_in(text):
    """The path of the one secret link in a page or a message."""
    (link,) = re.findall(
        r"https?://[^/\s]+/(?:invitation|accounts/password/reset/key)/[^\s<]+", text
    )
    return urlsplit(link).path


def turn_on_two_factor(user):
    TOTP.activate(user, TOTP_SECRET)


def current_code(secret=TOTP_SECRET, *, steps_ahead=0):
    """RFC 6238, written apart from the library that checks it."""
    counter = int(time.time()) // 30 + steps_ahead
    digest = hmac.digest(base64.b32decode(secret), counter.to_bytes(8, "big"), "sha1")
    start = digest[-1] % 16
    return f"{int.from_bytes(digest[start : start + 4], 'big') % 2**31 % 10**6:06d}"


class _SmtpSession(socketserver.StreamRequestHandler):
    def handle(self):
        self.say("421 Closed for maintenance" if self.server.is_down else "220 Ready")
        for line in self.rfile if not self.server.is_down else ():
            verb = line[:4].upper()
            if verb == b"DATA":
                self.say("354 Go on")
                content = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.received.append(message_from_bytes(content, policy=policy.default))
                self.say("250 Taken")
            elif verb == b"QUIT":
                self.say("221 Bye")
                return
            elif verb == b"RCPT" and self.server.refusal:
                self.say(self.server.refusal)
            else:
                self.say("550 No such mailbox" if b"<nobody@" in line else "250 Fine")

    def say(self, words):
        self.wfile.write(f"{words}\r\n".encode())


@contextmanager
def smtp_server():
    """A mail server on loopback that can be taken down, and knows no `nobody@`."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _SmtpSession) as server:
        server.is_down, server.received, server.port = False, [], server.server_address[1]
        server.refusal = ""  # Its answer to every recipient, if not blank.
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
