from datetime import date

from fatigue.alerts.models import Alert, Webhook
from fatigue.planning import mail
from fatigue.planning.models import ClassReview, Notice, Subscription
from tests.helpers import factories
from tests.helpers.inspection_samples import SAFE, YEARLY, ago, find, inspect, load, repair

LONG_AGO = date(2010, 5, 4)


def subscribe(user, **fields):
    return Subscription.objects.create(user=user, address="owner@example.org", **fields)


def test_what_release_1_0_0_has_mailed_is_not_mailed_again(
    engineer, detail, work, check, mailoutbox
):
    load(detail, YEARLY)
    inspect(detail.bridge, LONG_AGO)
    work()
    own = {"subscription": subscribe(engineer), "bridge": detail.bridge}
    Notice.objects.create(**own)
    Notice.objects.create(**own, class_since=detail.bridge.assessments.first().class_since)
    check(), check()
    assert sorted(Alert.objects.values_list("kind", flat=True)) == ["class_change", "overdue"]
    assert not mailoutbox


def test_many_overdue_bridges_are_one_mail_and_one_post(
    engineer, check, mailoutbox, receiver, monkeypatch
):
    monkeypatch.setattr(mail, "_LISTED", 5)
    subscribe(engineer)
    Webhook.objects.create(user=engineer, name="Desk", url=receiver.url)
    for _ in range(12):
        factories.make_bridge(last_inspected=LONG_AGO)
    check(), check()
    assert [message["data"]["count"] for message in receiver.messages] == [12]
    assert ["7 more in the plan" in message.body for message in mailoutbox] == [True]


def test_a_crack_and_a_date_are_told_and_then_resolved(engineer, detail, check, mailoutbox):
    subscribe(engineer, class_change=False, cracks=True, resolved=True)
    load(detail, SAFE)
    inspect(detail.bridge, LONG_AGO)
    find(detail, ago(20), length=5)
    check()
    repair(detail, ago(2))
    inspect(detail.bridge, ago(1))
    check(), check()
    raised, resolved = mailoutbox
    assert all(words in raised.body for words in ("open crack", "OVERDUE"))
    assert resolved.subject == "Spanlife: 2 alerts are resolved"


def test_a_milder_class_clears_its_alert_only_when_accepted(
    api, engineer, detail, check, mailoutbox
):
    subscribe(engineer, overdue=False, resolved=True)
    for cycles in (YEARLY, SAFE):
        load(detail, cycles)
        check()
    alerts = Alert.objects.filter(kind="class_change")
    assert (alerts.get().resolved, len(mailoutbox)) == (None, 1)
    ClassReview.objects.update(status="accepted")
    check(), check()
    assert (alerts.get().outcome, len(mailoutbox)) == ("cleared", 2)


def test_old_news_of_a_class_is_not_called_cleared(engineer, detail, check, later, mailoutbox):
    subscribe(engineer, overdue=False, resolved=True)
    load(detail, YEARLY)
    check()
    later(days=31)
    check()
    assert (Alert.objects.get(kind="class_change").outcome, len(mailoutbox)) == ("lapsed", 1)
