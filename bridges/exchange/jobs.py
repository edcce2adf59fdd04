"""The jobs that preview and import an inventory. They run as studies, so uploads do not wait."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext, gettext_lazy

from bridges.exchange.importing import Report
from bridges.exchange.orders import ImportOrder
from bridges.exchange.preview import MOST_PROBLEMS_LISTED, preview_of
from core.errors import InputError
from core.jobs.kinds import job
from core.jobs.queueing import enqueue
from core.jobs.run import Run
from core.models import Job
from core.tables import Column, Question, stored_uploads

KINDS = ("exchange.preview_import", "exchange.import_inventory")

_PROBLEMS_IN_MESSAGE = 20
_PROGRESS_WHEN_READ, _PROGRESS_WHEN_PLANNED = 0.1, 0.6


def queue(order: ImportOrder, user: Any, form: dict[str, str] | None = None) -> Job:
    """`form` is what the page's form held, so that the page can show it again with the result."""
    return enqueue(KINDS[not order.dry_run], user=user, order=vars(order), form=form)


@job(gettext_lazy("Checking an inventory"), study=True)
def preview_import(run: Run, order: dict[str, Any], form: Any) -> dict[str, Any]:
    return _work(run, ImportOrder(**order), for_page=form is not None)


@job(gettext_lazy("Importing an inventory"), study=True)
def import_inventory(run: Run, order: dict[str, Any], form: Any) -> dict[str, Any]:
    return _work(run, ImportOrder(**order), for_page=form is not None)


def periodic() -> None:
    stored_uploads.sweep()


def _work(run: Run, order: ImportOrder, for_page: bool) -> dict[str, Any]:
    page: dict[str, Any] = {}

    def note_headings(_: Sequence[Column], headings: Sequence[str], found: dict[str, str]) -> None:
        page.update(headings=list(headings), found=found)

    def result_of(report: Report) -> dict[str, Any]:
        result = report.as_json(MOST_PROBLEMS_LISTED)
        return result | {"page": page | {"preview": preview_of(report)}} if for_page else result

    def finish(report: Report) -> None:
        # The job ends in the import's transaction, so a written import is never shown as
        # cancelled and never runs again.
        ended = {"status": Job.Status.DONE, "progress": 1, "finished": timezone.now()}
        run.update(result=result_of(report), **ended)

    def progress(share: float) -> None:
        run.progress(_PROGRESS_WHEN_READ + share * (_PROGRESS_WHEN_PLANNED - _PROGRESS_WHEN_READ))

    user = run.job.created_by
    with translation.override(order.language):
        try:
            inventory = order.read(user, note_headings)
        except InputError as error:
            if for_page:
                question = vars(error) if isinstance(error, Question) else None
                run.update(result={"page": page | {"question": question}})
            raise
        report = order.carry_out(inventory, user, progress=progress, before_commit=finish)
        if report.refused and not for_page:
            run.update(result=result_of(report))
            text = gettext("Nothing was imported. Bad rows: %d.") % report.rejected
            raise InputError("\n".join([text, *map(str, report.causes[:_PROBLEMS_IN_MESSAGE])]))
        return result_of(report)
