"""Keep the actions up to date after other jobs, and as time passes."""

from collections.abc import Sequence

from fatigue.actions import editing, from_network, from_plan, mail, overdue_alerts
from fatigue.planning.schedule import PlanUpdate


def after_planning(plan: PlanUpdate) -> None:
    from_plan.update_actions(plan)


def after_screening(bridge_ids: Sequence[int]) -> None:
    from_network.follow_screenings(bridge_ids)


def periodic() -> None:
    from_network.follow_missed_screenings()
    from_network.follow_loggers()
    editing.end_deferrals()
    overdue_alerts.update_alerts()
    mail.tell_assignees()
