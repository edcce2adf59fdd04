"""The jobs that study vibration. They import SciPy's signal tools only when they run."""

from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.errors import InputError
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
        with transaction.atomic():
            if queued := renewal.renew(row.kind, bridge=row.bridge, row=row.pk):
                older.filter(pk=row.pk).update(job=queued)


def _compute_and_store(
    run: Run, model: type[Task], pk: int, compute: Callable[[Any, Any], Result]
) -> None:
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
        own.update(result=result, error="", software_version=VERSION)
