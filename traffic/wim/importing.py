"""Import an uploaded file of weigh-in-motion records as a data set."""

import io
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from pathlib import PurePath
from typing import IO, Any

from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from core.errors import InputError
from core.jobs.queueing import enqueue
from core.jobs.run import Run
from core.models import User
from core.tables import Options, Question, open_table
from core.tables.reader import file_named_in_errors
from traffic.wim import fixed_width
from traffic.wim.building import Builder
from traffic.wim.models import DataSet
from traffic.wim.records import Rejected, VehicleRecord
from traffic.wim.vehicle_table import Opener, VehicleTable

UNITS = ("load_unit", "length_unit")
_REPORT_EVERY = 2000


def check_first_rows(source: str | IO[bytes], opener: Opener, units: dict[str, str]) -> None:
    """Reads the first rows, so that questions are asked at once and not by a failed job."""
    with file_named_in_errors(_file_name(source)):
        if fixed_width.recognises(_as_file(source)):
            return
    layout = VehicleTable(opener, **units)
    with opener(layout.columns) as reader:
        try:
            next(layout.records(reader), None)
        except Question as question:
            if question.option != "units" or question.column == "speed":
                raise
            advice = _(
                "Choose the units of the loads and the lengths, or add them to the headings."
            )
            raise InputError(str(question).removesuffix(question.advice) + advice) from None


def queue(
    data_set: DataSet,
    source: str | IO[bytes],
    options: Options,
    units: dict[str, str],
    user: User | None = None,
) -> None:
    """Keeps the file, saves the set and queues its reading."""
    data_set.file_name = _file_name(source)
    data_set.options = {"table": asdict(options), "units": units}
    file = _as_file(source)
    file.seek(0)
    data_set.file.save("records", File(file), save=False)
    start(data_set, "wim.read", user)


@transaction.atomic
def start(data_set: DataSet, kind: str, user: User | None) -> None:
    """Saves a new set, with the job that fills it."""
    data_set.save()
    owner: dict[str, Any] = {"line": data_set.line, "bridge": data_set.bridge}
    data_set.job = enqueue(kind, **owner, user=user, data_set=data_set.pk)
    DataSet.objects.filter(pk=data_set.pk).update(job=data_set.job)


def read(data_set: DataSet, run: Run) -> None:
    builder, name, size = Builder(data_set, run.saving), data_set.file_name, data_set.file.size

    def reporting(
        items: Iterator[VehicleRecord | Rejected],
    ) -> Iterator[VehicleRecord | Rejected]:
        for number, item in enumerate(items):
            if not number % _REPORT_EVERY:
                run.progress(0.9 * file.tell() / size)
            yield item

    with data_set.file.open("rb") as kept, file_named_in_errors(name):
        file = kept.file
        if fixed_width.recognises(file):
            builder.add(reporting(fixed_width.read(file)))
            builder.finish([fixed_width.note(file)])
            return
        opener = partial(open_table, file, options=Options(**data_set.options["table"]), name=name)
        layout = VehicleTable(opener, **data_set.options["units"])
        with opener(layout.columns) as reader:
            builder.add(reporting(layout.records(reader)))
        builder.finish(reader.notes)


def _file_name(source: str | IO[bytes]) -> str:
    given = _("Pasted text") if isinstance(source, str) else str(getattr(source, "name", ""))
    return "".join(filter(str.isprintable, PurePath(given).name))[-255:]


def _as_file(source: str | IO[bytes]) -> IO[bytes]:
    return io.BytesIO(source.encode("utf-8-sig", "replace")) if isinstance(source, str) else source
