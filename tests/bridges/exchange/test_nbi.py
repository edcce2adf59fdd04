"""Records are invented, apart from FHWA's 2019 file. Degrees are D + M/60 + S/3600."""

import io
from datetime import date

import pytest

from bridges.exchange.importing import import_inventory
from bridges.exchange.reading import read_inventory
from bridges.models import Bridge
from core.tables import Options

pytestmark = pytest.mark.django_db

HEADINGS = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,FEATURES_DESC_006A,FACILITY_CARRIED_007,"
    "LAT_016,LONG_017,YEAR_BUILT_027,ADT_029,SERVICE_ON_042A,STRUCTURE_KIND_043A,"
    "STRUCTURE_TYPE_043B,MAIN_UNIT_SPANS_045,APPR_SPANS_046,MAX_SPAN_LEN_MT_048,"
    "STRUCTURE_LEN_MT_049,PERCENT_ADT_TRUCK_109\n"
)
RECORD = (
    "06,  0042 ,1,'O'HARE CREEK, N','A &amp; B',38303600,121150900,"
    "1937,2000,1,3,10,2,1,52.4,121.5,5\n"
)


def fixed_record():
    """Positions from FHWA's NBI Record Format."""
    record = [" "] * 445
    items = {1: "069", 4: "           0042", 19: "1", 38: "O'HARE CREEK, N", 63: "A & B"}
    items |= {130: "38303600", 138: "121150900", 157: "1937", 165: "002000", 200: "1", 202: "310"}
    items |= {208: "002", 211: "0001", 218: "00524", 223: "001215", 370: "05"}
    items |= {147: "016", 161: "03", 175: "5", 235: "01070136", 260: "6", 264: "15628405"}
    items |= {287: "021812Y24", 362: "1983"}
    for first, text in items.items():
        record[first - 1 : first - 1 + len(text)] = text
    return "".join(record) + "\r\n"


def load(source):
    return import_inventory(read_inventory(source, Options()))


@pytest.mark.parametrize("text", [HEADINGS + RECORD, fixed_record()], ids=["delimited", "fixed"])
def test_a_record(text):
    assert load(text).problems == []
    bridge = Bridge.objects.get()
    assert (bridge.code, bridge.name) == ("06-0042", "A & B over O'HARE CREEK, N")
    assert (bridge.latitude, bridge.longitude) == (38.51, -121.2525)
    assert (bridge.opened, bridge.carries) == (date(1937, 1, 1), "road")
    assert (bridge.material, bridge.structure_type, bridge.spans) == ("steel", "truss", 3)
    assert (bridge.longest_span, bridge.length, bridge.passages_per_day) == (52.4, 121.5, 100)


FACTS = {
    **{"DETOUR_KILOS_019": "16", "TRAFFIC_LANES_ON_028A": "3", "DESIGN_LOAD_031": "5"},
    **{"ROADWAY_WIDTH_MT_051": "10.7", "DECK_WIDTH_MT_052": "13.6", "FRACTURE_092A": "Y24"},
    **{"SUPERSTRUCTURE_COND_059": "6", "OPR_RATING_METH_063": "1", "OPERATING_RATING_064": "56.2"},
    **{"INV_RATING_METH_065": "8", "INVENTORY_RATING_066": "40.5", "DATE_OF_INSPECT_090": "218"},
    **{"INSPECT_FREQ_MONTHS_091": "12", "YEAR_RECONSTRUCTED_106": "1983"},
}


def with_facts(facts):
    return f"{HEADINGS.strip()},{','.join(facts)}\n{RECORD.strip()},{','.join(facts.values())}\n"


@pytest.mark.parametrize("text", [with_facts(FACTS), fixed_record()], ids=["delimited", "fixed"])
def test_the_facts_for_screening_and_planning(text):
    load(text)
    expected = {
        **{"country": "US", "detour": 16, "lane_count": 3, "design_load": "hs20", "condition": 6},
        **{"roadway_width": 10.7, "deck_width": 13.6, "fracture_critical": True},
        **{"last_inspected": date(2018, 2, 1), "inspection_months": 12, "reconstructed": 1983},
        **{"continuous": False, "floor_beams": True, "vehicles_per_day": 2000},
        # 40.5 t / 32.4 t, and 56.2 t / 32.67 t.
        **{"rating_method": "lrfr", "rating_factor": 1.25, "operating_rating_factor": 1.72},
    }
    assert Bridge.objects.values(*expected).get() == expected


def test_codes_for_no_value_leave_the_facts_empty():
    facts = dict.fromkeys(FACTS, "N") | {"INVENTORY_RATING_066": "99.9", "DESIGN_LOAD_031": "0"}
    facts |= {"OPR_RATING_METH_063": "5", "OPERATING_RATING_064": "32", "DATE_OF_INSPECT_090": "0"}
    assert load(with_facts(facts)).problems == []
    empty = ("rating_factor", "operating_rating_factor", "condition", "last_inspected", "detour")
    assert set(Bridge.objects.values_list(*empty).get()) == {None}
    assert Bridge.objects.get().design_load == ""


@pytest.mark.parametrize(
    ("state", "code"), [("395", "39-0042"), ("069", "06-0042"), ("6", "06-0042")]
)
def test_the_region_is_no_part_of_the_state(state, code):
    load(HEADINGS + state + RECORD.removeprefix("06"))
    assert Bridge.objects.get().code == code


def test_a_fixed_record_that_is_cut_short_is_a_bad_row():
    assert [problem.line for problem in load(fixed_record() + fixed_record()[:225]).problems] == [2]


def test_an_open_apostrophe_does_not_slip_the_items():
    load(HEADINGS + RECORD.replace("'O'HARE CREEK, N'", "'CREEK"))
    assert Bridge.objects.values_list("name", "length").get() == ("A & B over CREEK", 121.5)


def test_states_hemispheres_and_routes_under_a_structure():
    guam = RECORD.replace("06,", "66,").replace("38303600,121150900", "13303600,144450000")
    samoa = RECORD.replace("06,", "60,").replace("38303600,121150900", "14180000,170420000")
    under = RECORD.replace(",1,'O'HARE", ",2,'OTHER")
    assert "Line 5: Routes under" in load(HEADINGS + RECORD + samoa + guam + under).notes[-1]
    assert list(Bridge.objects.values_list("latitude", "longitude")) == [
        (38.51, -121.2525),
        (-14.3, -170.7),
        (13.51, 144.75),
    ]


def test_the_district_of_columbia(real_file):
    file = io.BytesIO(real_file("nbi_DC19.txt").read_bytes())
    file.name = "DC19.txt"
    report = load(file)
    assert (Bridge.objects.count(), report.problems) == (244, [])
    assert Bridge.objects.filter(material="steel").count() == 121 + 44
    assert not Bridge.objects.filter(last_inspected=None).exists()
    # Counted in the file: 26 have Y in item 92A, and 177 have 5 in item 31.
    assert Bridge.objects.filter(fracture_critical=True).count() == 26
    assert Bridge.objects.filter(design_load="hs20").count() == 177
    chain = Bridge.objects.get(code="11-0001")
    expected = (38 + 55 / 60 + 46.36 / 3600, -(77 + 7 / 60 + 2.28 / 3600))
    assert (chain.latitude, chain.longitude) == pytest.approx(expected, abs=1e-7)
    # The file has 00385444 for 38°54'44" and 770301400 for 77°03'01.4".
    assert Bridge.objects.get(code="11-0027").latitude == pytest.approx(38.912222, abs=1e-6)
    assert Bridge.objects.get(code="11-1205").longitude == pytest.approx(-77.050389, abs=1e-6)
    within = Bridge.objects.filter(latitude__range=(38.79, 39), longitude__range=(-77.12, -76.9))
    # The file puts one bridge at latitude 00348700, on the equator.
    assert within.count() == 243
    assert Bridge.objects.filter(latitude=None).count() == 1
    assert any("outside the United States" in note for note in report.notes)
