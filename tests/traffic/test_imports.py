import io
from datetime import date, datetime

import pytest
import xlsxwriter
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.tables import csv_bytes, read_table, xlsx_bytes
from tests.traffic.support import AFONSO, in_year, make_history, make_period
from traffic import dates, imports
from traffic.flows import for_bridge
from traffic.imports import export
from traffic.models import TrafficHistory


@pytest.fixture
def history(bridge):
    return TrafficHistory.of(bridge.line)


def load(history, source, replace=False, **answers):
    table = read_table(source, imports.COLUMNS, check=False)
    defaults = imports.Defaults(**{"makeup": "afonso:standard", **answers})
    return imports.save(history, imports.read(history, table, defaults, replace), replace)


def test_the_km11_tonnage_imports_as_it_is_and_gives_afonsos_table_5_7(bridge, shared_file):
    bridge.opened = date(1957, 1, 1)
    history = make_history(bridge.line, whole_trains=True)
    imported = load(history, shared_file("km11_net_tonnes.csv"))
    assert len(imported.periods) == 18
    assert "read as yearly" in " ".join(imported.notes)
    loaded = for_bridge(bridge, 2007.0).flows[0].rate
    printed = {1957: 651, 1989: 651, 1990: 710, 1997: 372, 2004: 995, 2006: 254}
    assert {year: in_year(loaded, year) for year in printed} == printed


@pytest.mark.parametrize(
    ("table", "unit", "amount"),
    [
        ("Year,Net tonnes\n1990,1500000", "net_tonnes_per_year", 1.5e6),
        ("Ano;Toneladas brutas\n1990;1.500.000,50", "gross_tonnes_per_year", 1_500_000.5),
        ("year\tgross tonnage (Mt)\n1990\t2.5", "gross_tonnes_per_year", 2.5e6),
        ("Year,Million gross tonnes\n1990,2.5", "gross_tonnes_per_year", 2.5e6),
        ("Year,million_net_tonnes_per_year\n1990,2.5", "net_tonnes_per_year", 2.5e6),
        ("Year,Gross tonnes (millions)\n1990,2.5", "gross_tonnes_per_year", 2.5e6),
        ("Year,MGT\n1990,2.5", "gross_tonnes_per_year", 2.5e6),
        ("Ano;Mil toneladas úteis\n1990;250", "net_tonnes_per_year", 2.5e5),
        ("Year,Tonnes (net)\n1990,50000", "net_tonnes_per_year", 5e4),
        ("From,To,Trains per day\n1990,1990,12", "trains_per_day", 12),
        ("From;Until;Trains a day\n01.01.1990;31.12.1990;12", "trains_per_day", 12),
        ("Year,Trains/year\n1990,700", "trains_per_year", 700),
    ],
)
def test_headings_give_the_unit(history, table, unit, amount):
    (period,) = load(history, table).periods
    assert (period.interval, period.unit, period.amount) == ((1990, 1991), unit, amount)


@pytest.mark.parametrize(
    ("table", "options", "field", "words"),
    [
        ("Year,Tonnes\n1990,50000", {}, "unit", "net .* or gross"),
        ("Year,Million tonnes\n1990,5", {}, "unit", "net .* or gross"),
        ("Year,Trains\n1990,50", {}, "unit", "in what time"),
        ("Year,Net tonnes,Gross tonnes\n1990,50000,90000", {}, "unit", "which to use"),
        ("Month,Net tonnes\n1990-01,50000", {}, "unit", "under a year"),
        ("Ano;TU\n1990;50000", {"unit": "gross_tonnes_per_year"}, "unit", "contradicts"),
        ("Year,Trains a day\n1990,50", {"makeup": ""}, "makeup", "does not name a train"),
        ("Ano;TU\n1990;50000", {"makeup": "en1991:train-1"}, "makeup", "empty axle loads"),
        ("Ano;TU\n1990;50000", {"speed": -1}, "speed", "greater than"),
    ],
)
def test_what_the_table_does_not_say_is_asked(history, table, options, field, words):
    with pytest.raises(ValidationError, match=words) as caught:
        load(history, table, **options)
    assert list(caught.value.message_dict) == [field]


@pytest.mark.parametrize(("chosen", "runs"), [("", "mix:by-era"), ("mix:standard", "mix:standard")])
def test_the_example_on_the_page_imports(history, chosen, runs):
    table = "Year,Net tonnes\n1960-1989,1200000\n1990,1350000"
    assert [period.makeup for period in load(history, table, makeup=chosen).periods] == [runs] * 2


def test_tons_that_may_be_short_tons_are_noted(history):
    assert "metric tonnes" in " ".join(load(history, "Year,MGT\n1990,2.5").notes)


def test_the_answer_picks_the_column_and_its_meaning(history):
    table = "Month,Net tonnes,Gross tonnes\n1990-01,31000,90000"
    (period,) = load(history, table, unit="net_tonnes_in_all").periods
    assert period.amount / (period.interval[1] - period.interval[0]) == pytest.approx(365_000)


def test_every_bad_row_is_named_and_nothing_is_lost(bridge):
    history = make_history(bridge.line)
    kept = make_period(history)
    table = "Year,Net tonnes\n1980-1990,50000\n1985,50000\n1995,-5\n"
    table += "199O,50000\n1999-1997,50000\n2000,2.5"
    with pytest.raises(InputError) as caught:
        load(history, table, replace=True)
    faults = {error.line: error.message for error in caught.value.errors}
    assert list(faults) == [3, 4, 5, 6, 7]
    assert "overlaps" in faults[3]
    assert "not millions" in faults[7]
    assert history.stated() == [kept]


def test_a_second_import_overlaps_unless_it_replaces(history):
    table = "Year,Net tonnes\n1990,50000\n1991,\n1992-,60000"
    assert "left as gaps: 3." in " ".join(load(history, table).notes)
    with pytest.raises(InputError, match="overlaps"):
        load(history, table)
    load(history, table, replace=True)
    assert [str(period) for period in history.stated()] == ["1990", "1992 onwards"]


def test_a_workbook_with_years_as_numbers_and_dates_as_dates(history):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet, day = book.add_worksheet(), book.add_format({"num_format": "dd/mm/yyyy"})
        sheet.write_row(0, 0, ["From", "Until", "Train", "Trains a day", "Speed (mph)"])
        sheet.write_row(1, 0, [1990, None, "EN standard mix", 40, 50])
        sheet.write_datetime(1, 1, datetime.fromisoformat("1995-06-30"), day)
    (period,) = load(history, file.getvalue()).periods
    assert (str(period), period.makeup) == ("1990 to 1995-06-30", "mix:standard")
    assert period.speed == pytest.approx(80.4672)


@pytest.mark.parametrize("write", [csv_bytes, lambda *table: xlsx_bytes({"traffic": table})])
def test_an_export_imports_again_unchanged(bridge, write):
    history = make_history(bridge, tracks=2)
    make_period(history, None, 1979, makeup="mix:light", unit="standard", amount=None)
    make_period(history, 1980, 1980, makeup="", unit="closed", amount=None, notes="Flood")
    make_period(history, 1981, amount=1234567.125, speed=40, track=1, return_track=2, **AFONSO)
    before = export(history)
    load(history, write(*before), replace=True, makeup="")
    assert export(history) == before


@given(st.dates(date(1800, 1, 1), date(2300, 12, 31)), st.booleans(), st.sampled_from("-–/"))
def test_a_date_reads_back_as_it_is_shown(day, last, dash):
    assert dates.parse(dates.show(day, last=last), last=last) == day
    assert dates.parse_range(f"{day}{dash}{day.year}") == (day, date(day.year, 12, 31))


@pytest.mark.parametrize(
    "text", ["", "90", "1990-91", "1990-02-30", "1990.5", "01/02/1990", "9999"]
)
def test_what_is_not_clearly_a_date_is_refused(text):
    with pytest.raises(InputError, match="is not a year"):
        dates.parse_range(text)


def test_a_cause_is_reported_once_with_its_count_and_first_rows(history):
    years = range(1900, 2000)
    with pytest.raises(InputError) as refused:
        load(history, "Year,Net tonnes\n" + "".join(f"{year},x{year}\n" for year in years))
    (message,) = str(refused.value).splitlines()
    assert "100 rows have this fault: 2, 3, 4" in message
    gaps = "".join(f"{year},\n" for year in years)
    notes = load(history, f"Year,Net tonnes\n{gaps}2000,5000").notes
    assert "10, 11 and more (100 in all)" in " ".join(notes)
