"""Write the calculation from influence line to cycles in steps that an engineer can check."""

from collections.abc import Iterable, Iterator, Sequence

from core.i18n import gettext as _
from core.names import local_name
from core.notices import Notice, NoticeKind, gettext_noop
from core.numbers import format_message, percent, significant
from fatigue.common.contributions import Step
from fatigue.computed import lines
from fatigue.computed.models import StressModel, TrainSpectrum
from fatigue.computed.response import Response
from mechanics.polyline import Polyline
from traffic.flows import Flow, Traffic

_COUNTING = "ASTM E1049; Afonso (2007), 6.2.1"

_TRACKS_ALIKE = NoticeKind(
    "model.tracks_alike",
    gettext_noop(
        "Tracks %s are taken to stress the detail alike. Give each its own share or line."
    ),
)


def quantity(value: float | None, unit: str) -> str:
    return f"{significant(value)} {unit}".strip()


def of_model(
    model: StressModel, response: Response, flows: Sequence[Flow], traffic: Traffic
) -> Iterator[Step]:
    yield from of_lines(model, response)
    factor = response.dynamic_factor
    length = quantity(response.conditions.length, "m")
    yield Step(
        _("Dynamic factor: %s") % local_name(factor),
        _spread(response.factor(flow) for flow in flows),
        f"{factor.formula}; L = {length}" if factor.uses_length else factor.formula,
        factor.source,
    )
    yield Step(
        _("Largest range of a passage"),
        _spread((response.cycles(flow).max_range for flow in flows), "MPa"),
        _("σ(s) = factor · Σ P·η(s − a), exact at each vertex; rainflow with the residue closed"),
        _COUNTING,
    )
    if fleets := {flow.label for flow in flows if flow.fleet}:
        yield Step(
            _("Classes of weighed vehicles"),
            str(len(fleets)),
            _("Every vehicle crosses with its own axles; a passage is the mean of its class"),
        )
    if traffic.meeting_share and traffic.tracks > 1:
        yield Step(
            _("Trains that meet"),
            percent(traffic.meeting_share),
            _("Their stresses add peak upon peak, or follow in turn if that is more severe"),
        )


def of_lines(model: StressModel, response: Response) -> Iterator[Step]:
    """Return the steps that need no traffic."""
    forces = lines.forces(model)
    titles = {
        "moment": (_("Influence line of the moment"), "m"),
        "axial": (_("Influence line of the axial force"), ""),
        "shear": (_("Influence line of the shear force"), ""),
        "stress": (_("Influence line of the stress"), "MPa/kN"),
        "shear_stress": (_("Influence line of the shear stress"), "MPa/kN"),
    }
    if _is_reaction(model):
        yield from _of_reaction(model, forces)
    else:
        for name, force in forces.items():
            yield Step(titles[name][0], _extremes(force, titles[name][1]), describe(model))
    shares = _("share %s") % significant(model.load_share)
    if model.stress_ratio != 1:
        shares += ", " + _("measured over computed %s") % significant(model.stress_ratio)
    for title, line, formula in (
        (_("Direct stress for 1 kN"), response.lines.direct, _direct_formula(model, forces)),
        (_("Shear stress for 1 kN"), response.lines.shear, _shear_formula(model, forces)),
    ):
        if line:
            yield Step(
                title, _extremes(line, "MPa"), f"{formula}; {shares}", "Afonso (2007), 6.2.1"
            )
    for track, own in sorted(response.tracks.items()):
        if own != response.lines:
            yield Step(_("Stress for 1 kN on track %d") % track, _extremes(own.main, "MPa"))


def _is_reaction(model: StressModel) -> bool:
    return model.beam is not None and model.effect == model.Effect.REACTION


def _of_reaction(model: StressModel, forces: lines.Forces) -> Iterator[Step]:
    arm = model.lever_arm
    reaction = forces["moment"].scaled(1 / arm) if arm else forces["axial"]
    yield Step(
        _("Influence line of the support reaction"), _extremes(reaction, ""), describe(model)
    )
    if arm:
        yield Step(
            _("Moment in the cross girder for 1 kN"),
            _extremes(forces["moment"], "kN·m"),
            f"M = R·e, e = {quantity(arm, 'm')}",
        )


def of_spectra(spectra: Iterable[TrainSpectrum]) -> Iterator[Step]:
    for spectrum in spectra:
        cycles = spectrum.given.cycles
        value = _("%(count)s cycles, ranges up to %(largest)s") % {
            "count": significant(cycles.total),
            "largest": quantity(cycles.max_range, "MPa"),
        }
        facts = [
            spectrum.get_per_display(),
            spectrum.get_state_display(),
            spectrum.get_passage_display(),
        ]
        if spectrum.measure == spectrum.Measure.AMPLITUDE:
            facts.append(_("range = 2 × amplitude"))
        shown = value if cycles.total else _("No cycles")
        yield Step(str(spectrum), shown, "; ".join(facts).capitalize(), spectrum.note)


def track_warnings(response: Response, flows: Sequence[Flow]) -> list[Notice]:
    """Warn if more than one track uses the model's own influence line."""
    plain = sorted({flow.track for flow in flows} - set(response.tracks))
    if len(plain) < 2:
        return []
    return [_TRACKS_ALIKE(tracks=plain)]


def describe(model: StressModel) -> str:
    beam = model.beam
    if model.frame:
        return format_message(
            _("%(frame)s, member %(member)s at %(position)g of its length; %(fibre)s"),
            {
                "frame": model.frame,
                "member": model.frame_member,
                "position": model.frame_position,
                "fibre": model.get_frame_fibre_display().lower(),
            },
        )
    # `get_structure_display` would translate every choice to find one.
    structure = str(model.Structure(model.structure).label)
    if beam is None:
        return structure
    return format_message(
        _("%(structure)s, %(spans)s m long; reaction of the support at %(position)g m")
        if _is_reaction(model)
        else _("%(structure)s, %(spans)s m long; section at %(position)g m"),
        {
            "structure": structure,
            "spans": " + ".join(format_message("%g", span) for span in beam.spans),
            "position": lines.section_position(model, beam),
        },
    )


def _direct_formula(model: StressModel, forces: lines.Forces) -> str:
    if model.frame:
        return f"σ = N/A ± M/W; {describe(model)}"
    terms, values = [], []
    if "axial" in forces:
        terms.append("R/A" if _is_reaction(model) else "N/A")
        values.append(f"A = {quantity(model.area, 'm²')}")
    if "moment" in forces:
        terms.append("− M/W" if model.fibre == model.Fibre.TOP else "+ M/W")
        values.append(f"W = {quantity(model.section_modulus, 'm³')}")
    return ", ".join([f"σ = {' '.join(terms).removeprefix('+ ') or 'η'}", *values])


def _shear_formula(model: StressModel, forces: lines.Forces) -> str:
    if "shear" not in forces:
        return "τ = V·Q/(I·t)" if model.frame else "τ = η"
    return (
        f"τ = V·Q/(I·t), Q = {quantity(model.first_moment, 'm³')}, "
        f"I = {quantity(model.inertia, 'm⁴')}, t = {quantity(model.thickness, 'mm')}"
    )


def _extremes(line: Polyline, unit: str) -> str:
    return _spread((min(line.y.min(), 0.0), max(line.y.max(), 0.0)), unit)


def _spread(values: Iterable[float], unit: str = "") -> str:
    listed = list(values)
    low, high = significant(min(listed)), significant(max(listed))
    text = high if low == high else _("%(low)s to %(high)s") % {"low": low, "high": high}
    return f"{text} {unit}".strip()
