"""Write reports as files.

A list is read in batches and written to disk, so memory stays bounded.
"""

import json
import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import IO, Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _
from rest_framework.utils.encoders import JSONEncoder

from bridges.models import Bridge, Line
from core.tables import safe_file_name
from core.tables.writer import CONTENT_TYPES, write_csv, write_xlsx
from fatigue.filters import NetworkFilter, with_results
from fatigue.models import Approval
from fatigue.presentation import calculation_steps, report_data
from fatigue.reports import sheets
from fatigue.reports.pdf import bridge as bridge_pdf
from fatigue.reports.pdf import summary
from fatigue.reports.records import SIGNED, AssessmentRecord
from fatigue.reports.sheets import Report

FORMATS = {
    "pdf": "application/pdf",
    "xlsx": CONTENT_TYPES["xlsx"],
    "csv": CONTENT_TYPES["csv"],
    "json": "application/json",
    "geojson": "application/geo+json",
}

_BRIDGES_AT_ONCE = 100
_OF_BRIDGE = ("km", "latitude", "longitude", *sheets.INVENTORY)


def of_record(record: AssessmentRecord, extension: str) -> FileResponse:
    """Export one assessment, current or past."""

    def write(file: IO[bytes]) -> None:
        if extension == "pdf":
            file.write(bridge_pdf.document(record))
            return
        place = {name: record.bridge.get(name) for name in _OF_BRIDGE}
        whole = record.report | place | {"line_code": record.bridge.get("line")}
        if extension == "json":
            file.write(_json(whole | _working(record)))
        elif extension == "xlsx":
            write_xlsx(file, _tables([whole], [whole]) | sheets.working(record))
        else:
            _write_rows(file, extension, [whole])

    day = f"{record.assessment.as_of:%Y-%m-%d}"
    return _attachment(write, f"{record.bridge['code'][:60]}-{day}", extension)


def of_line(line: Line, extension: str) -> FileResponse:
    scope = " · ".join(filter(None, [line.code, line.operator]))
    bridges = with_results(line.bridges.all())
    return _of_list(bridges, extension, f"{line.code}-results", line.name, scope)


def of_filtered(chosen: NetworkFilter, extension: str) -> FileResponse:
    """Export the bridges of a valid filter, in its order. The PDF names the filter."""
    given = {
        name: item
        for name, item in chosen.form.cleaned_data.items()
        if item not in (None, "", []) and name != "ordering"
    }
    scope = "; ".join(_filter_text(chosen, name, item) for name, item in given.items())
    title = given["line"].name if "line" in given else _("Network")
    return _of_list(chosen.qs, extension, "results", title, scope)


def _filter_text(chosen: NetworkFilter, name: str, item: Any) -> str:
    field = chosen.form.fields[name]
    choices = dict(getattr(field, "choices", ())) if isinstance(item, str) else {}
    return f"{field.label}: {choices.get(item, item)}"


def _of_list(
    bridges: QuerySet[Bridge], extension: str, stem: str, title: str, scope: str
) -> FileResponse:
    def write(file: IO[bytes]) -> None:
        if extension == "pdf":
            file.write(summary.document(bridges, title, scope))
        else:
            _write_rows(file, extension, _reports(bridges))

    return _attachment(write, stem, extension)


def _working(record: AssessmentRecord) -> dict[str, Any]:
    details = [
        entry
        | {"inputs": detail.inputs, "steps": [vars(s) for s in calculation_steps.steps(detail)]}
        for entry, detail in zip(record.report["details"], record.details, strict=True)
    ]
    return {"inputs": record.assessment.inputs, "details": details}


def _reports(bridges: QuerySet[Bridge]) -> Iterator[Report]:
    ids = list(bridges.values_list("pk", flat=True))
    for start in range(0, len(ids), _BRIDGES_AT_ONCE):
        wanted = ids[start : start + _BRIDGES_AT_ONCE]
        rows = Bridge.objects.select_related("line").in_bulk(wanted)
        batch = [rows[pk] for pk in wanted if pk in rows]
        signed = Approval.objects.filter(assessment__current_for__in=wanted)
        approvals = {row.pop("assessment"): row for row in signed.values("assessment", *SIGNED)}
        for bridge, found in zip(batch, report_data.current(batch, years=False), strict=True):
            yield found | {
                "line_code": bridge.line and bridge.line.code,
                **{name: getattr(bridge, name) for name in _OF_BRIDGE},
                "approval": approvals.get(found["assessment"]),
            }


def _write_rows(file: IO[bytes], extension: str, reports: Iterable[Report]) -> None:
    if extension == "csv":
        write_csv(file, *sheets.details(reports))
    elif extension == "json":
        _write_array(file, b'{"results":[', reports)
    elif extension == "geojson":
        _write_array(file, b'{"type":"FeatureCollection","features":[', map(_feature, reports))
    else:
        # Both sheets come from one reading, so they agree even while bridges are reassessed.
        with tempfile.TemporaryFile() as kept:
            write_xlsx(file, _tables(_keeping(reports, kept), _again(kept)))


def _tables(first: Iterable[Report], second: Iterable[Report]) -> dict[str, sheets.Sheet]:
    return {"Bridges": sheets.bridges(first), "Details": sheets.details(second)}


def _keeping(reports: Iterable[Report], kept: IO[bytes]) -> Iterator[Report]:
    for each in reports:
        pickle.dump(each, kept)
        yield each


def _again(kept: IO[bytes]) -> Iterator[Report]:
    end = kept.tell()
    kept.seek(0)
    while kept.tell() < end:
        yield pickle.load(kept)


def _feature(found: Report) -> dict[str, Any]:
    properties = sheets.flat(found)
    point = [properties.pop("longitude"), properties.pop("latitude")]
    geometry = None if None in point else {"type": "Point", "coordinates": point}
    return {
        "type": "Feature",
        "id": found["bridge"],
        "geometry": geometry,
        "properties": properties,
    }


def _write_array(file: IO[bytes], opening: bytes, items: Iterable[Any]) -> None:
    file.write(opening)
    for number, item in enumerate(items):
        file.write((b",\n" if number else b"\n") + _json(item))
    file.write(b"\n]}\n")


def _json(value: Any) -> bytes:
    text = json.dumps(value, cls=JSONEncoder, ensure_ascii=False, allow_nan=False)
    return text.encode(errors="replace")


def _attachment(write: Callable[[IO[bytes]], None], stem: str, extension: str) -> FileResponse:
    """Write a file completely and then send it, so that a fault never gives half a file."""
    with ExitStack() as on_fault:
        file = on_fault.enter_context(tempfile.TemporaryFile())
        write(file)
        on_fault.pop_all()
    file.seek(0)
    name = safe_file_name(stem, extension)
    return FileResponse(file, as_attachment=True, filename=name, content_type=FORMATS[extension])
