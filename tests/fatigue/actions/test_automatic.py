"""Actions follow the results. The dates are those of docs/reference/actions.md."""

from datetime import timedelta

import pytest
from django.utils import timezone

from bridges.bin.models import BinEntry
from bridges.bin.restoring import restore
from bridges.models import Repair
from fatigue.actions import editing, jobs
from fatigue.actions.adding import add_action
from fatigue.actions.models import Action
from fatigue.planning import reviews
from fatigue.planning.models import BridgeInterval, ClassReview, NextInspection
from fatigue.planning.rules import add_months
from fatigue.screening.models import Screening
from monitoring.models import Logger
from tests.helpers import factories
from tests.helpers.inspection_samples import SAFE, YEARLY, ago, find, inspect, load, repair


def again(action):
    return Action.objects.get(pk=action.pk)


def test_a_renewal_doubles_nothing_and_keeps_the_assignee(detail, unclosed, wait, engineer):
    load(detail, YEARLY)
    find(detail, ago(100), length=5)
    first = unclosed()
    assert first.keys() == {"inspect", "measure", "crack", "worn"}
    assert first["inspect"].due == NextInspection.objects.get().due == ago(-30)
    assert first["measure"].due == first["crack"].due == add_months(ago(100), 12)
    assert first["worn"].due == add_months(ago(0), 24)
    editing.assign(Action.objects.all(), engineer, engineer)
    wait(40)
    assert unclosed() == first
    assert [action.assignee for action in Action.objects.all()] == [engineer] * 4
    assert again(first["inspect"]).overdue


def test_an_inspection_closes_its_action_and_the_next_one_follows(bridge, detail, unclosed):
    load(detail, YEARLY)
    first = unclosed()["inspect"]
    inspection = inspect(bridge, ago(0))
    assert unclosed()["inspect"].due == add_months(ago(0), 12)
    assert (again(first).state, again(first).inspection) == ("done", inspection)
    inspection.delete()
    assert unclosed()["inspect"].due == ago(-30)
    assert again(first).record_deleted


def test_an_inspection_that_brings_the_next_one_forward_closes_it_too(bridge, detail, unclosed):
    load(detail, SAFE)
    inspect(bridge, ago(100))
    routine = unclosed()["inspect"]
    load(detail, YEARLY)
    inspect(bridge, ago(0))
    assert unclosed()["inspect"].due < routine.due
    assert again(routine).state == "done"


def test_what_the_plan_does_not_count_closes_nothing(bridge, detail, unclosed):
    load(detail, YEARLY)
    first = unclosed()["inspect"]
    inspect(bridge, ago(400))
    find(factories.make_detail(bridge), ago(0), "clear")
    assert unclosed()["inspect"] == first


def test_a_longer_interval_moves_an_overdue_date_and_says_so(bridge, unclosed):
    inspect(bridge, add_months(ago(0), -73))
    first = unclosed()["inspect"]
    BridgeInterval.objects.create(bridge=bridge, months=120)
    assert unclosed()["inspect"] == first
    assert f"moved from {first.due}" in first.comments.get().text


def test_a_newer_date_in_the_inventory_closes_the_routine_inspection(bridge, unclosed):
    first = unclosed()["inspect"]
    bridge.last_inspected = ago(10)
    bridge.save()
    assert "comes from the inventory" in unclosed()["inspect"].reason
    assert again(first).state == "done"


def test_the_plan_says_which_inspection_counts(bridge, detail, unclosed):
    load(detail, SAFE)
    inspect(bridge, ago(60))
    find(detail, ago(30), "clear")
    reason = unclosed()["inspect"].reason
    assert f"after the inspection of {ago(60)}" in reason
    assert f"That of {ago(30)} covered only some details" in reason


def test_a_crack_is_measured_only_by_a_length_and_repaired_only_in_fact(detail, unclosed):
    crack = find(detail, ago(100), length=5).crack
    first = unclosed()
    find(detail, ago(50), crack=crack)
    assert unclosed()["measure"] == first["measure"]
    measured = find(detail, ago(10), crack=crack, length=6).inspection
    planned = repair(detail, ago(1), "crack_repair", planned=True)
    second = unclosed()
    assert (again(first["measure"]).inspection, second["crack"]) == (measured, first["crack"])
    planned.planned = False
    planned.save()
    assert not unclosed().keys() & {"measure", "crack"}
    assert (again(first["crack"]).state, again(first["crack"]).repair) == ("done", planned)
    assert again(second["measure"]).state == "lapsed"


@pytest.mark.parametrize(("factor", "closes"), [(0.99, True), (0.8, True), (1.2, False)])
def test_a_member_that_stays_worn_keeps_an_action(detail, unclosed, factor, closes):
    load(detail, YEARLY)
    worn = unclosed()["worn"]
    repair(detail, ago(0), "strengthening", stress_factor=factor)
    following = unclosed()["worn"]
    assert again(worn).state == ("done" if closes else "open")
    assert (following != worn, "Replace it." in following.reason) == (closes, closes)
    assert following.due == worn.due
    detail.save()
    assert unclosed()["worn"] == following
    replaced = repair(detail, ago(0))
    assert "worn" not in unclosed()
    assert again(following).repair == replaced


def test_a_milder_class_is_an_action_until_it_is_accepted(detail, unclosed, engineer):
    load(detail, YEARLY)
    first = unclosed()
    load(detail, SAFE)
    review = unclosed()["review"]
    assert again(first["worn"]).state == "lapsed"
    assert again(first["inspect"]).due == first["inspect"].due
    reviews.accept(ClassReview.objects.all(), engineer, "The spectrum was wrong.")
    assert "review" not in unclosed()
    assert again(review).state == "done"


def test_a_crack_that_is_edited_shorter_is_to_be_reviewed(detail, unclosed):
    finding = find(detail, ago(10), length=20)
    unclosed()
    finding.length = 2
    finding.save()
    assert "class or crack became milder" in unclosed()["review"].reason


def test_worse_results_reopen_a_dismissed_action(detail, unclosed, engineer):
    load(detail, SAFE)
    first = unclosed()["inspect"]
    editing.apply(first, {"state": "dismissed"}, engineer, "To be closed.")
    detail.save()
    assert unclosed()["inspect"].state == "dismissed"
    load(detail, YEARLY)
    assert (unclosed()["inspect"], again(first).state) == (first, "open")


def test_a_bridge_that_screened_high_is_to_be_modelled(bridge, unclosed):
    vars(bridge).update(carries="rail", material="steel", longest_span=8, length=8, spans=1)
    bridge.opened, bridge.passages_per_day = bridge.opened.replace(year=1905), 300
    bridge.save()
    action = unclosed()["assess"]
    assert Screening.objects.get().band == "high"
    Screening.objects.update(band="low")
    jobs.periodic()
    assert again(action).state == "lapsed"
    Screening.objects.update(band="high")
    jobs.periodic()
    action = unclosed()["assess"]
    load(factories.make_detail(bridge), SAFE)
    assert "assess" not in unclosed()
    assert again(action).state == "done"


def test_a_logger_is_to_be_mended_after_a_day_of_silence(bridge, unclosed):
    Logger.objects.create(bridge=bridge, name="North")

    def after_silence(hours):
        Logger.objects.update(last_data=timezone.now() - timedelta(hours=hours))
        jobs.periodic()
        return unclosed().get("logger")

    assert after_silence(2) is None
    action = after_silence(30)
    assert (after_silence(31), action.due) == (action, ago(-7))
    assert after_silence(0) is None
    assert again(action).state == "done"


def test_an_added_inspection_is_closed_only_by_a_later_record_of_its_time(bridge, unclosed):
    inspect(bridge, ago(1))
    soon, later = (add_action(bridge, "inspect", ago(-days), "") for days in (20, 800))
    unclosed()
    assert again(soon).state == "open"
    inspect(bridge, ago(0))
    unclosed()
    assert (again(soon).state, again(later).state) == ("done", "open")


def test_a_planned_repair_closes_its_action_once_confirmed(bridge, detail, unclosed):
    planned = repair(detail, ago(-400))
    fields = {"key": "own", "member": detail.member, "repair": planned, "not_before": ago(-300)}
    action = add_action(bridge, "repair", ago(-400), "", **fields)
    assert add_action(bridge, "repair", ago(-400), "", **fields) == action
    unclosed()
    assert again(action).state == "open"
    planned.date, planned.planned = ago(0), False
    planned.save()
    unclosed()
    assert (again(action).state, again(action).repair) == ("done", Repair.objects.get())


def test_one_routine_detail_does_not_close_the_call_for_a_model(bridge, unclosed):
    vars(bridge).update(carries="rail", material="steel", longest_span=8, length=8, spans=1)
    bridge.opened, bridge.passages_per_day = bridge.opened.replace(year=1905), 300
    bridge.save()
    action, own = unclosed()["assess"], add_action(bridge, "assess", ago(-9), "")
    mild, unknown = factories.make_detail(bridge), factories.make_detail(bridge)
    load(mild, SAFE)
    assert unclosed()["assess"] == action
    load(mild, YEARLY)
    assert "assess" not in unclosed()
    assert (again(action).state, again(own).state) == ("done", "open")
    load(unknown, SAFE)
    unclosed()
    assert again(own).state == "done"


def test_an_added_action_is_overdue_again_when_its_record_goes(bridge, detail, unclosed):
    visit = add_action(bridge, "inspect", ago(3), "")
    mend = add_action(bridge, "repair", ago(3), "", detail=detail)
    inspection, done = inspect(bridge, ago(0)), repair(detail, ago(0), "crack_repair")
    unclosed()
    assert (again(visit).state, again(mend).state) == ("done", "done")
    inspection.delete()
    done.planned = True
    done.save()
    unclosed()
    assert (again(visit).overdue, again(mend).overdue) == (True, True)
    inspect(bridge, ago(1))
    unclosed()
    assert (again(visit).state, again(mend).state) == ("done", "open")


@pytest.mark.parametrize("part", ["bridge", "member"])
def test_the_bin_and_back_moves_no_date(detail, unclosed, wait, work, engineer, part):
    load(detail, YEARLY)
    before = {name: action.due for name, action in unclosed().items()}
    wait(40)
    work()
    row = getattr(detail, part)
    type(row).objects.get(pk=row.pk).delete()
    work()
    restore(BinEntry.objects.get(), engineer)
    after = {name: action.due for name, action in unclosed().items()}
    assert before.items() <= after.items()
