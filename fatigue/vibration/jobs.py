"""Vibration's background work. SciPy's signal tools are imported only when one of these runs."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.errors import InputError
from core.jobs.kinds import job
from core.jobs.run import Run
from fatigue.vibration.models import Analysis, Result, SpringFit, Sweep, Task


@job(_("Analysing the acceleration"), study=True)
def analyse(run: Run, row: int) -> None:
    from fatigue.vibration.results import of_analysis

    _work(run, Analysis, row, of_analysis)


@job(_("Fitting the support springs"), study=True)
def fit(run: Run, row: int) -> None:
    from fatigue.vibration.results import of_fit

    _work(run, SpringFit, row, of_fit)


@job(_("Sweeping the speeds"), study=True)
def sweep(run: Run, row: int) -> None:
    from fatigue.vibration.results import of_sweep

    _work(run, Sweep, row, of_sweep)


def _work(run: Run, model: type[Task], pk: int, compute: Callable[[Any, Any], Result]) -> None:
    # A row that is edited meanwhile points to a later job, and takes nothing from this one.
    own = model.objects.filter(pk=pk, job=run.job)
    row = own.first()
    if row is None:
        return
    try:
        result = compute(row, run.progress)
    except InputError as error:
        own.update(error=str(error))
        raise
    with run.saving():
        own.update(result=result)
