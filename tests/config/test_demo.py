import re

import pytest
from django.contrib.auth import authenticate

from certification.models import Modification, Record, User
from config.cli import main
from config.commands import demo

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def prepared(monkeypatch):
    monkeypatch.setattr(demo, "prepare_installation", lambda: None)


def test_demo_adds_labelled_samples_once_and_prints_working_sign_ins(capsys):
    assert main(["demo"]) == 0
    capsys.readouterr()
    assert main(["demo"]) == 0
    sign_ins = re.findall(r"(\S+@\S+) +password: (\S+)", capsys.readouterr().out)
    assert len(sign_ins) == 4
    for email, password in sign_ins:
        assert authenticate(username=email, password=password).name.startswith("Sample")
    assert Record.objects.count() == 3
    assert all(job.vehicle.make == "Sample" for job in Modification.objects.all())


def test_demo_refuses_beside_real_data(capsys):
    User.objects.create_user("someone@example.com", name="Someone")
    assert main(["demo"]) == 1
    assert "real data" in capsys.readouterr().err
    assert User.objects.count() == 1
