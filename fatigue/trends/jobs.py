from django.utils.translation import gettext_lazy as _

from bridges.models import Detail
from core.jobs.kinds import job
from core.jobs.run import Run
from fatigue.trends import daily_damage


@job(_("Summing the damage of each day"), study=True)
def sum_days(run: Run, detail: int) -> None:
    if row := Detail.objects.filter(pk=detail).first():
        daily_damage.bring_up_to_date(row, run)
