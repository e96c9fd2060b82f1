from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.template import Context, Template
from django.utils import timezone

from certification.accounts import outbox
from certification.accounts.account_mail import remind_of_expiring_accreditations
from certification.models import OutgoingMail, State
from certification.procedure.notifications import notify_move
from certification.procedure.transitions import move
from tests.certification.accounts.helpers import client_of, person, url


def queue(to="someone@example.com", subject="Hello", **options):
    outbox.queue_mail(to=to, subject=subject, template="test", context={}, **options)


def notices(user):
    return Template("{% load accounts %}{% account_notices %}").render(Context({"user": user}))


def test_nothing_is_queued_without_a_mail_server(db):
    queue()
    assert not OutgoingMail.objects.exists()


def test_mail_goes_only_if_its_transaction_commits(transactional_db, deliver, mailoutbox):
    outbox.mail_queued.clear()
    with transaction.atomic():
        queue(subject="Rolled back")
        transaction.set_rollback(True)
    with transaction.atomic():
        queue(subject="Committed,\r\nBcc: on one line")
        assert not outbox.mail_queued.is_set() and not mailoutbox

    assert outbox.mail_queued.is_set()
    assert [mail.subject for mail in deliver()] == ["Committed, Bcc: on one line"]
    assert deliver() == [] and OutgoingMail.objects.get().body == ""


def test_an_outage_loses_no_work_and_shows_to_the_administrator(cast, smtp):
    smtp.is_down = True
    invited = {"email": "new@example.com", "modifier": "on"}
    client_of(cast.manager).post(url("organisation-invite", cast.shop), invited)
    assert outbox.send_due_mail() == 0

    admin = client_of(cast.administrator)
    page = admin.get(url("administration-mail")).text
    assert "421 Closed for maintenance" in page and "/invitation/" not in page
    assert "Mail is not getting through" in notices(cast.administrator)
    assert "Mail" not in notices(cast.manager)

    smtp.is_down = False
    assert outbox.send_due_mail() == 0  # not due again yet
    admin.post(url("administration-mail"), {"retry": ""})
    assert outbox.send_due_mail() == 1
    assert [mail["To"] for mail in smtp.received] == ["new@example.com"]
    assert "Mail" not in notices(cast.administrator)


def test_retries_slow_down_to_one_an_hour(db, smtp):
    smtp.is_down = True
    queue()
    waits_min = []
    for _ in range(8):
        outbox.retry_now()
        outbox.send_due_mail()
        wait = OutgoingMail.objects.get().next_attempt_at - timezone.now()
        waits_min.append(round(wait / timedelta(minutes=1)))

    assert waits_min == [1, 2, 4, 8, 16, 32, 60, 60]


def test_a_refused_or_stale_message_holds_up_no_other(db, smtp):
    queue("nobody@example.com")
    queue("late@example.com", lifetime=timedelta(0))
    queue("somebody@example.com")
    outbox.send_due_mail()

    states = OutgoingMail.objects.order_by("pk").values_list("state", flat=True)
    assert list(states) == ["refused", "expired", "sent"]
    assert (outbox.mail_status().undelivered, outbox.mail_status().held_up) == (2, 0)


@pytest.mark.parametrize(
    "answer",
    [
        "554 Relay access denied",
        "554 5.7.1 <someone@example.com>: Relay access denied",
        "550 relay not permitted",
        "550 5.7.64 TenantAttribution; Relay Access Denied",
        "530 5.7.0 Authentication required",
        "553 5.7.1 Sender address rejected: not owned by user",
        "550 5.1.1 Sender address rejected: User unknown",
        "554 Client host blocked using a list",
        "552 5.2.2 Mailbox full",
        "550 5.4.5 Daily sending quota exceeded",
        "550 Something new",
        "450 4.1.1 User unknown, for now",
    ],
)
def test_a_refusal_that_can_be_put_right_keeps_the_message(db, smtp, answer):
    smtp.refusal = answer
    queue()
    assert outbox.send_due_mail() == 0 and outbox.mail_status().held_up == 1

    smtp.refusal = ""
    outbox.retry_now()
    assert outbox.send_due_mail() == 1 and smtp.received[0].get_content().strip()


@pytest.mark.parametrize(
    "answer",
    ["550 5.1.1 User unknown in relay recipient table", "556 5.1.10 Null MX", "550 Unknown user"],
)
def test_a_mailbox_that_does_not_exist_is_not_tried_again(db, smtp, answer):
    smtp.refusal = answer
    queue()
    outbox.send_due_mail()
    assert OutgoingMail.objects.get().state == "refused"


def test_a_message_that_a_dead_process_claimed_is_seen_and_then_sent(db, deliver):
    queue()
    now = timezone.now()
    hour = timedelta(hours=1)
    OutgoingMail.objects.update(created_at=now - hour, claimed_until=now + hour)
    assert deliver() == [] and outbox.mail_status().held_up == 1

    OutgoingMail.objects.update(claimed_until=now)
    assert len(deliver()) == 1


def test_senders_working_together_send_each_message_once(transactional_db, smtp):
    subjects = [f"Message {n:02d}" for n in range(12)]
    for subject in subjects:
        queue(subject=subject)

    def work(_):
        try:
            return outbox.send_due_mail()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(work, range(4))) == 12
    assert sorted(mail["Subject"] for mail in smtp.received) == subjects


@pytest.mark.parametrize(
    ("state", "actor", "told"),
    [
        (State.ADVICE, "modifier", ["examiner"]),
        (State.INSPECT, "modifier", ["examiner"]),
        (State.CONSULT, "examiner", ["manager", "modifier"]),
        (State.ISSUED, "examiner", ["manager", "modifier"]),
        (State.CANCELLED, "modifier", ["examiner"]),
        (State.WORK, "modifier", []),
        (State.ISSUE, "examiner", []),
    ],
)
def test_a_move_is_mailed_to_the_other_side(cast, deliver, state, actor, told):
    person("colleague", cast.practice, ["examiner"])
    person("clerk", cast.shop, ["manager"])
    cast.job.state = state
    notify_move(job=cast.job, actor=getattr(cast, actor))

    assert [mail.to for mail in deliver()] == [[f"{name}@example.com"] for name in told]


def test_the_practice_is_told_when_the_named_examiner_has_left(cast, deliver):
    colleague = person("colleague", cast.practice, ["examiner"])
    cast.examiner.memberships.all().delete()
    cast.job.state = State.INSPECT
    notify_move(job=cast.job, actor=cast.modifier)

    assert [mail.to for mail in deliver()] == [[colleague.email]]


def test_the_procedure_mails_the_examiner_s_words_as_typed(cast, deliver):
    cast.job.state = State.ADVICE
    cast.job.save()
    note = 'Use a 4" tube & keep B < 4°'
    move(job=cast.job, actor=cast.examiner, name="ask_changes", seen_version=None, note=note)

    mail = deliver()[0]
    assert mail.subject == f"Your move: {cast.job.reference}, Sample Tipper"
    assert note in mail.body
    assert f"https://tailshaft.example.com{url('job', cast.job)}" in mail.body


def test_reminders_come_once_each_at_60_14_and_1_days(cast, deliver, monkeypatch):
    reminded = []
    for days_left in (61, 60, 59, 15, 14, 13, 2, 1, 0, -1):
        today = cast.accreditation.expires_on - timedelta(days=days_left)
        monkeypatch.setattr(timezone, "localdate", lambda today=today, **_: today)
        remind_of_expiring_accreditations()
        remind_of_expiring_accreditations()
        reminded += [days_left for mail in deliver() if mail.to == [cast.examiner.email]]
        assert ("expires on" in notices(cast.examiner)) == (0 <= days_left <= 60)
        assert ("cannot issue" in notices(cast.examiner)) == (days_left < 0)

    assert reminded == [60, 14, 1]


def test_no_reminder_once_a_later_accreditation_is_recorded(cast, deliver):
    soon = timezone.localdate() + timedelta(days=5)
    cast.examiner.accreditations.create(ave_number="OLD", scheme="VIC", expires_on=soon)
    remind_of_expiring_accreditations()
    assert deliver() == []
