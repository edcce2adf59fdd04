"""The columns of an inventory table: one row for a bridge, or for a member or detail of it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import TextChoices

from bridges.design_loads import DesignLoad
from bridges.models import Bridge, Detail, Line, Member
from core.tables import Column, Kind
from core.units import MPA_PER_KSI

_METRES = {"m": 1, "metres": 1, "meters": 1, "km": 1000, "cm": 0.01, "mm": 0.001}
_METRES |= {"ft": 0.3048, "feet": 0.3048}
_KILOMETRES = {"km": 1, "m": 0.001, "mi": 1.609344, "miles": 1.609344}
_DEGREES = dict.fromkeys(("°", "deg", "degrees", "decimal degrees", "decimal", "DD", "WGS84"), 1)
_DEGREES |= {"graus": 1, "graus decimais": 1, "Grad": 1}
_MPA = {"MPa": 1, "N/mm2": 1, "ksi": MPA_PER_KSI, "psi": MPA_PER_KSI / 1000}
# These only describe a bridge, so an owner's own wording need not stop an import.
_DESCRIPTIVE = ("material", "structure_type")
_PERCENT = {"%": 1, "% a year": 1, "%/year": 1, "%/a": 1}


def _column(name: str, aliases: str = "", kind: Kind = Kind.TEXT, **more: Any) -> Column:
    return Column(name, kind, tuple(aliases.split(", ")), **more)


def _number(name: str, aliases: str, units: Mapping[str, float] | None = None) -> Column:
    return _column(name, aliases, Kind.NUMBER, units=units or {})


def _choice(name: str, aliases: str, known: type[TextChoices], **spellings: str) -> Column:
    """Make a column that takes each value, its label in the pages, and its other `spellings`."""
    choices = {str(label): value for value, label in known.choices}
    for value, words in spellings.items():
        choices |= dict.fromkeys(words.split(", "), known(value).value)
    return _column(name, aliases, choices=choices, lenient=name in _DESCRIPTIVE)


def inventory_columns() -> list[Column]:
    return [*_bridge_columns(), *_line_columns(), *_member_columns(), *_detail_columns()]


def _bridge_columns() -> list[Column]:
    return [
        _column(
            "code",
            "bridge code, bridge id, bridge number, bridge no, bridge ref, structure number, "
            "structure no, structure id, asset id, asset number, código, código da ponte, "
            "bridge num, structure num, struct no, struct num, struct id, NBI number, NBI no, "
            "Bauwerksnummer, Bauwerksnr, BW-Nr, Brückennummer, Kennung, id, ref, reference, "
            "number, no, número, Nummer, Nr, bridge, ponte, Brücke, feature id",
            required=True,
        ),
        _column(
            "name",
            "bridge name, structure name, nome, nome da ponte, denominação, Bauwerksname, "
            "Brückenname, Bezeichnung, bridge nam",
        ),
        _column(
            "opened",
            "opening date, date opened, year opened, opening year, opening, year built, built, "
            "date built, construction year, year of construction, commissioned, inauguração, "
            "data de inauguração, ano de inauguração, ano de construção, Inbetriebnahme, "
            "Eröffnung, Baujahr, yr built, built year, build year, year constructed, constructed, "
            "year const, date const, construction date, data de construção, year, ano, Jahr",
            Kind.PERIOD,  # `opening_years` makes dates of the texts
        ),
        _number("km", "km along the line, kilometre, kilometer, chainage, quilômetro", _KILOMETRES),
        _number("latitude", "lat, Breitengrad, geografische Breite", _DEGREES),
        _number("longitude", "lon, long, lng, Längengrad, geografische Länge", _DEGREES),
        _choice(
            "carries",
            "traffic type, mode, modal, tráfego, Verkehrsart",
            Bridge.Carries,
            rail="railway, railroad, train, ferrovia, ferroviária, Bahn, Eisenbahn, Schiene",
            road="highway, motorway, rodovia, rodoviária, Straße, Autobahn",
        ),
        _choice(
            "material",
            "bridge material, Baustoff, Werkstoff",
            Bridge.Material,
            steel="riveted steel, welded steel, aço, metálica, Stahl",
            iron="wrought iron, cast iron, ferro, Eisen, Gusseisen, Schweißeisen",
            composite="steel-concrete, mista, misto, Verbund, Stahlverbund",
            reinforced_concrete="concrete, RC, concreto, concreto armado, betão armado, "
            "Beton, Stahlbeton",
            prestressed_concrete="prestressed, concreto protendido, Spannbeton",
            masonry="stone, brick, alvenaria, pedra, Mauerwerk, Stein",
            timber="wood, madeira, Holz",
            other="outro, sonstige",
        ),
        _choice(
            "structure_type",
            "bridge type, type, tipo, tipo de estrutura, Bauart, Bauwerksart, Typ",
            Bridge.StructureType,
            girder="beam, plate girder, stringer, viga, alma cheia, Balken, Plattenbalken",
            box_girder="box, caixão, viga caixão, Hohlkasten",
            truss="through truss, deck truss, treliça, Fachwerk",
            slab="laje, Platte",
            frame="pórtico, Rahmen",
            arch="tied arch, arco, Bogen, Gewölbe",
            cable="suspension, cable-stayed, pênsil, estaiada, Hängebrücke, Schrägseilbrücke",
            movable="bascule, swing, lift, móvel, beweglich",
            culvert="bueiro, Durchlass",
            other="outro, sonstige",
        ),
        _column("spans", "number of spans, vãos, número de vãos, Felder, Feldanzahl", Kind.INTEGER),
        _number(
            "longest_span",
            "max span, maximum span, main span, span, span length, maior vão, vão, Stützweite, "
            "Spannweite",
            _METRES,
        ),
        _number(
            "length",
            "total length, bridge length, structure length, comprimento, extensão, Gesamtlänge, "
            "Länge",
            _METRES,
        ),
        _number(
            "passages_per_day",
            "passages a day, trains per day, lorries per day, trucks per day, ADTT, "
            "trens por dia, Züge pro Tag",
        ),
        _number("traffic_growth", "growth, crescimento, Verkehrszuwachs", _PERCENT),
        _choice("growth_law", "growth is", Bridge.Growth, compound="exponential, composto"),
        _column("synthetic", kind=Kind.BOOLEAN),
        _column("notes", "bridge notes, remarks, comments, notas, observações, Bemerkungen"),
        _column("opened_assumed", "year assumed", Kind.BOOLEAN),
        *_optional_facts(),
    ]


def _optional_facts() -> list[Column]:
    """Give the facts for screening and planning. A bad cell in them does not refuse its row."""
    return [_lenient_within_limits(column) for column in _fact_columns()]


def _lenient_within_limits(column: Column) -> Column:
    validators = Bridge._meta.get_field(column.name).validators  # type: ignore[union-attr]
    lows = [each.limit_value for each in validators if isinstance(each, MinValueValidator)]
    highs = [each.limit_value for each in validators if isinstance(each, MaxValueValidator)]
    least, most = max(lows, default=None), min(highs, default=None)
    return replace(column, lenient=True, minimum=least, maximum=most)


def _fact_columns() -> list[Column]:
    return [
        _column("country", "country code, país, Staat"),
        _choice(
            "construction",
            "steel construction, connections, ligações, Verbindung",
            Bridge.Construction,
            riveted="rivetted, rivets, rebitada, rebitado, rebites, genietet",
            bolted="bolts, parafusada, parafusado, geschraubt",
            welded="welds, soldada, soldado, geschweißt",
            rolled="laminada, laminado, gewalzt, Walzträger",
        ),
        _column("continuous", "continuous spans, contínua, durchlaufend", Kind.BOOLEAN),
        _column("floor_beams", "floorbeams, transversinas, Querträger", Kind.BOOLEAN),
        _column("fracture_critical", "NSTM, non-redundant", Kind.BOOLEAN),
        _column(
            "girder_count",
            "girders, number of girders, number of main girders, número de vigas, Hauptträger",
            Kind.INTEGER,
        ),
        _column(
            "lane_count",
            "lanes, tracks, number of lanes, number of tracks, lanes on, faixas, número de faixas, "
            "vias, Fahrstreifen, Gleise",
            Kind.INTEGER,
        ),
        _number("deck_width", "width, overall width, largura, Breite, Gesamtbreite", _METRES),
        _number("roadway_width", "carriageway width, largura da pista, Fahrbahnbreite", _METRES),
        _choice(
            "design_load",
            "design loading, load model, trem-tipo, Lastenzug, Lastmodell",
            DesignLoad,
            h15="H15-44, M13.5",
            h20="H20-44, M18",
            hs15="HS15-44, MS13.5",
            hs20="HS20-44, MS18",
            hs20_modified="HS20M, HS20+Mod, MS18+Mod",
            hs25="HS20Plus, MS22.5",
            class36="classe 36, class 36, TB-36",
            class45="classe 45, class 45, TB-45, TB-450",
            class30="classe 30, class 30, TB-30, TB-300",
            class24="classe 24, class 24, TB-24",
            class12="classe 12, class 12, TB-12",
            lm71="UIC 71, RU",
        ),
        _choice(
            "rating_method",
            "inventory rating method, load rating method",
            Bridge.RatingMethod,
            allowable_stress="ASR, ASD, working stress",
            load_factor="LFR, LFD",
            judgement="judgment",
        ),
        _number("rating_factor", "inventory rating factor, inventory RF, RF"),
        _number("operating_rating_factor", "operating RF"),
        _column("condition", "superstructure condition, superstructure rating", Kind.INTEGER),
        _column(
            "reconstructed",
            "year reconstructed, year of reconstruction, year rebuilt, ano de reconstrução",
            Kind.INTEGER,
        ),
        _column(
            "last_inspected",
            "last inspection, last inspection date, last routine inspection, inspection date, "
            "date of last inspection, última inspeção, data da última inspeção, letzte Prüfung",
            Kind.DATE,
            year_alone=True,
        ),
        _column("inspection_months", "routine interval in months", Kind.INTEGER),
        _number("vehicles_per_day", "vehicles a day, ADT, AADT, average daily traffic, VMD, DTV"),
        _number("detour", "detour length, desvio, Umleitung", _KILOMETRES),
    ]


def _line_columns() -> list[Column]:
    return [
        _column("line", "line code, route, linha, trecho, Strecke, Streckennummer, Linie"),
        _column("line_name", "nome da linha, Streckenname"),
        _column("line_operator", "operator, operadora, concessionária, Betreiber"),
        _column("line_notes"),
    ]


def _member_columns() -> list[Column]:
    return [
        _column("member", "member name, element, component, elemento, barra, Bauteil"),
        _column("installed", "in service since, instalação, Einbau", Kind.DATE, year_alone=True),
        _column("member_notes"),
    ]


def _detail_columns() -> list[Column]:
    return [
        _column("detail", "detail name, detalhe, Kerbdetail"),
        _column("curve", "S-N curve, detail category, curva, curva S-N, Wöhlerlinie, Kerbfall"),
        _choice("below_knee", "ranges below the knee", Detail.BelowKnee),
        _number("mean_ratio", "mean over design strength"),
        _number("load_factor", "partial factor on load, gamma Ff, γFf"),
        _number("strength_factor", "partial factor on strength, gamma Mf, γMf"),
        _choice("mean_stress", "mean-stress correction", Detail.MeanStress),
        _number("dead_load_stress", "dead load, tensão permanente, ständige Spannung", _MPA),
        _column("detail_material", "steel grade, grade, Stahlsorte"),
        _number("yield_strength", "yield, fy, tensão de escoamento, Streckgrenze", _MPA),
        _number(
            "ultimate_strength", "tensile strength, fu, tensão de ruptura, Zugfestigkeit", _MPA
        ),
        _column("detail_notes"),
        _column("assumed", "values still assumed"),
    ]


def _fields(columns: list[Column], prefix: str, key: str) -> dict[str, str]:
    """Give a model's fields by column. The column named after the model holds its `key`."""
    names = [column.name for column in columns]
    return {name: key if name == prefix else name.removeprefix(f"{prefix}_") for name in names}


OPTIONAL_FACTS = frozenset(column.name for column in _fact_columns())
# For each model, the field that each of its columns fills.
FIELDS: dict[Any, dict[str, str]] = {
    Bridge: _fields(_bridge_columns(), "bridge", "code"),
    Line: _fields(_line_columns(), "line", "code"),
    Member: _fields(_member_columns(), "member", "name"),
    Detail: _fields(_detail_columns(), "detail", "name"),
}
