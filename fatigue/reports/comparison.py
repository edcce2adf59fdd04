"""Compare two assessments of a bridge: which inputs changed, and how the results changed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core import notices
from core.errors import InputError
from core.i18n import in_every_language
from core.notices import Notice
from core.numbers import level, significant
from fatigue.models import Assessment, DetailAssessment
from fatigue.presentation import display
from fatigue.reports import inputs, wording
from fatigue.reports.inputs import InputEntry, InputGroup


@dataclass(frozen=True)
class InputChange:
    """One difference between the inputs of two assessments.

    `action` is "changed", "added" or "removed". Only a changed input has a `field`.
    """

    subject: str
    action: str
    field: str = ""
    old: str = ""
    new: str = ""


@dataclass(frozen=True)
class Figure:
    label: str
    old: str
    new: str


@dataclass(frozen=True)
class ComparedPart:
    """The differences in one detail or, with no `detail`, in the bridge as a whole."""

    detail: int | None
    title: str
    inputs: list[InputChange]
    results: list[Figure]
    notes: list[str]


@dataclass(frozen=True)
class AssessmentComparison:
    """The differences between two assessments.

    `parts` has the bridge, then the details in which something differs.
    """

    older: Assessment
    newer: Assessment
    summary: str
    parts: list[ComparedPart]


def compare(one: Assessment, other: Assessment) -> AssessmentComparison:
    """Compare two assessments, given in either order.

    Raises InputError unless they are of one bridge.
    """
    if one.bridge_id != other.bridge_id or one.pk == other.pk:
        raise InputError(_("Choose two different assessments of the same bridge."))
    older, newer = sorted((one, other), key=lambda each: (each.as_of, each.pk))
    whole = _changes(inputs.describe(older.inputs), inputs.describe(newer.inputs))
    if older.software_version != newer.software_version:
        versions = older.software_version, newer.software_version
        whole.append(InputChange("Spanlife", "changed", _("Version"), *versions))
    figures = _figures(_results(older, older), _results(newer, newer))
    before = {detail.detail_id: detail for detail in older.details.all()}
    after = {detail.detail_id: detail for detail in newer.details.all()}
    details = [_detail(before.get(pk), after.get(pk), older, newer) for pk in after | before]
    parts = [
        ComparedPart(None, _("The whole bridge"), whole, figures, []),
        *(part for part in details if part.inputs or part.results or part.notes),
    ]
    return AssessmentComparison(older, newer, _summary(older, newer, parts), parts)


def _summary(older: Assessment, newer: Assessment, parts: list[ComparedPart]) -> str:
    changes = [change for part in parts for change in part.inputs]
    if len(changes) == 1 and changes[0].field:
        cause = _("One input changed: “%(field)s” went from %(old)s to %(new)s.") % vars(changes[0])
    elif changes:
        text = ngettext("%d input changed.", "%d inputs changed.", len(changes))
        cause = text % len(changes)
    elif older.revision != newer.revision:
        cause = _("Data were saved in between, but none of the recorded inputs differs.")
    else:
        cause = _("No input changed; only time has passed.")
    effects = [_effect(figure) for figure in parts[0].results]
    if older.inspection_class == newer.inspection_class:
        effects.insert(0, _("The class is still “%s”.") % newer.get_inspection_class_display())
    return " ".join([cause, *effects])


def _effect(figure: Figure) -> str:
    words = {"label": figure.label, "old": figure.old.lower(), "new": figure.new.lower()}
    if figure.old == display.NOTHING:
        return _("%(label)s was not known, and is now %(new)s.") % words
    if figure.new == display.NOTHING:
        return _("%(label)s was %(old)s, and is no longer known.") % words
    return _("%(label)s went from %(old)s to %(new)s.") % words


def _detail(
    old: DetailAssessment | None, new: DetailAssessment | None, older: Assessment, newer: Assessment
) -> ComparedPart:
    figures = _figures(_results(old, older) if old else {}, _results(new, newer) if new else {})
    if old and new:
        changes = _changes(*_comparable(old, new))
        if str(old) != str(new):
            changes.insert(0, InputChange(_("Detail"), "changed", _("Name"), str(old), str(new)))
        return ComparedPart(new.detail_id, str(new), changes, figures, list(_notes(old, new)))
    only = old or new
    assert only is not None
    change = InputChange(_("Detail"), "removed" if old else "added")
    return ComparedPart(only.detail_id, str(only), [change], figures, [])


def _comparable(
    old: DetailAssessment, new: DetailAssessment
) -> tuple[list[InputGroup], list[InputGroup]]:
    """Give the inputs that can be compared.

    The curve's constants are recorded only with a result, so their absence is not a change.
    """
    skipped = {"ledger"} if None in (old.damage, new.damage) else set()
    before, after = (
        inputs.describe({name: part for name, part in each.inputs.items() if name not in skipped})
        for each in (old, new)
    )
    return before, after


def _results(result: Assessment | DetailAssessment, assessment: Assessment) -> dict[str, str]:
    found = {
        _("Class"): f"“{result.get_inspection_class_display()}”",
        _("Life used"): display.life_used(result),
        _("Damage"): display.at_least(result, result.damage),
        _("DS 805 index"): display.at_least(result, result.ds805_index),
        _("End of the life"): display.life(result, assessment.horizon_year),
    }
    if isinstance(result, Assessment):
        found[_("Number of details not assessed")] = str(result.details_not_assessed)
    return found


def _figures(old: dict[str, str], new: dict[str, str]) -> list[Figure]:
    every = (
        Figure(label, old.get(label, display.NOTHING), new.get(label, display.NOTHING))
        for label in new | old
    )
    return [figure for figure in every if figure.old != figure.new]


def _notes(old: DetailAssessment, new: DetailAssessment) -> Iterator[str]:
    expected = _forecast_damage(old, new.life.now if new.life else None)
    if expected and new.damage is not None and abs(new.damage / expected - 1) >= 0.005:
        text = _(
            "With time alone the damage would be %(expected)s. The changes make it %(ratio)s "
            "times that."
        )
        yield text % {"expected": level(expected), "ratio": significant(new.damage / expected)}
    yield from (_("New warning: %s") % w for w in _lacking(new.warnings, old.warnings))
    yield from (_("No longer warned: %s") % w for w in _lacking(old.warnings, new.warnings))


def _lacking(warnings: list[Notice], others: list[Notice]) -> list[Notice]:
    """Give the warnings that `others` lack. Those of release 1.0.0 have only their words."""
    if not any(each.kind is notices.TEXT for each in (*warnings, *others)):
        return [each for each in warnings if each not in others]
    said = {text for each in others for text in in_every_language(each)}
    return [each for each in warnings if not said & in_every_language(each)]


def _forecast_damage(old: DetailAssessment, year: float | None) -> float | None:
    """Return the damage that the older assessment forecast for that moment, if it has one."""
    life = old.life
    if year is None or life is None:
        return None
    if year > life.forecast_ends or any(life.now < y <= year for y in life.replaced):
        return None
    return float(np.interp(year, life.edges[1:], life.damage))


def _changes(before: list[InputGroup], after: list[InputGroup]) -> list[InputChange]:
    changes = []
    for old, new in _pairs(before, after):
        if old and new:
            changes += _field_changes(old, new)
        elif new:
            changes.append(InputChange(new.title, "added", new=new.summary))
        elif old and not _may_be_unlisted(old, after):
            changes.append(InputChange(old.title, "removed", old=old.summary))
    return changes


def _may_be_unlisted(group: InputGroup, others: list[InputGroup]) -> bool:
    """Tell whether a recording may be counted but not listed, since only the latest are listed."""
    totals = next((each for each in others if each.kind == "recordings"), None)
    if group.kind != "recording" or totals is None:
        return False
    return totals.entries["recording_count"].stored > sum(g.kind == "recording" for g in others)


def _pairs(
    before: list[InputGroup], after: list[InputGroup]
) -> Iterator[tuple[InputGroup | None, InputGroup | None]]:
    """Pair the groups of two assessments by id, or else with the most similar of their kind."""
    keyed = {(group.kind, group.key): group for group in before if group.key}
    loose, altered = [group for group in before if not group.key], []
    for group in after:
        if group.key:
            yield keyed.pop((group.kind, group.key), None), group
        elif group in loose:
            loose.remove(group)
        else:
            altered.append(group)
    candidates = [(old, new) for old in loose for new in altered if old.kind == new.kind]
    for old, new in sorted(candidates, key=lambda pair: len(_field_changes(*pair))):
        if old in loose and new in altered:
            loose.remove(old)
            altered.remove(new)
            yield old, new
    yield from ((None, group) for group in altered)
    yield from ((group, None) for group in (*keyed.values(), *loose))


def _field_changes(old: InputGroup, new: InputGroup) -> list[InputChange]:
    changes = []
    for name, either in (new.entries | old.entries).items():
        before, after = old.entries.get(name), new.entries.get(name)
        if before and after:
            differs = before.stored != after.stored
        else:  # settings that are saved for the first time bring their defaults with them
            differs = not either.is_default and either.stored not in wording.EMPTY
        if differs:
            changes.append(
                InputChange(new.title, "changed", either.label, _text(before), _text(after))
            )
    return changes


def _text(entry: InputEntry | None) -> str:
    return entry.text if entry else display.NOTHING
