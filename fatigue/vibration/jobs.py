"""The jobs that study vibration. They import SciPy's signal tools only when they run."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.errors import InputError
from core.freshness import lock_if_unchanged
from core.jobs import renewal
from core.jobs.kinds import job
from core.jobs.run import Run
from core.version import VERSION
from fatigue.vibration.models import Analysis, Result, SpringFit, Sweep, Task


@job(_("Analysing the acceleration"), study=True)
def analyse(run: Run, row: int) -> None:
    from fatigue.vibration.results import of_analysis

    _compute_and_store(run, Analysis, row, of_analysis)


@job(_("Fitting the support springs"), study=True)
def fit(run: Run, row: int) -> None:
    from fatigue.vibration.results import of_fit

    _compute_and_store(run, SpringFit, row, of_fit)


@job(_("Sweeping the speeds"), study=True)
def sweep(run: Run, row: int) -> None:
    from fatigue.vibration.results import of_sweep

    _compute_and_store(run, Sweep, row, of_sweep)


def periodic() -> None:
    """Run the sweeps again that another version computed. Each keeps its result until then."""
    older = Sweep.objects.filter(result__isnull=False, error="").exclude(software_version=VERSION)
    for row in older.defer("result"):
        renewal.renew(row.kind, bridge=row.bridge, row=row.pk)


def _compute_and_store(
    run: Run, model: type[Task], pk: int, compute: Callable[[Any, Any], Result]
) -> None:
    # An edit queues a later job, and the row then takes nothing from this one.
    row = model.objects.filter(pk=pk).first()
    if row is None or row.job != run.job:
        return

    def store(**fields: Any) -> None:
        with run.saving():
            if lock_if_unchanged(row, attrgetter("job")):
                model.objects.filter(pk=pk).update(**fields)

    try:
        result = compute(row, run.progress)
    except InputError as error:
        store(error=str(error))
        raise
    store(result=result, error="", software_version=VERSION)
