"""Restore an entry of the bin, completely or not at all."""

from collections import defaultdict
from typing import Any

from django.db import IntegrityError, models, transaction
from django.http import Http404
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from bridges.bin.models import BinEntry
from bridges.bin.packing import GoesToBin, key_in
from bridges.bin.upgrading import Row, Upgrade
from bridges.inputs import bridges_of, mark_stale
from bridges.inspections.models import Crack
from bridges.models import Bridge, Line
from core import raw_rows
from core.deletion import rows_of
from core.errors import InputError
from core.history import Tracked, record_in_bulk
from core.models import Job, User
from core.scoping import require_change


class IncompleteError(InputError):
    """Something that the entry needs was deleted meanwhile. `losses` has a sentence for each."""

    def __init__(self, losses: list[str]) -> None:
        super().__init__(" ".join([_("It cannot be restored exactly as it was."), *losses]))
        self.losses = losses


def restore(
    entry: BinEntry, user: User, *, rename: str = "", accept_losses: bool = False
) -> tuple[Any, list[str]]:
    """Restore a deleted row with its id and its child rows, and assess its bridge again.

    Parameters
    ----------
    rename : str
        Another code for a line or bridge, or another name for a member or detail.
    accept_losses : bool
        Whether to restore it although something that it used was deleted meanwhile.

    Returns
    -------
    The row, and a sentence for each loss.

    Raises
    ------
    InputError
        If its parent or a detail's curve is missing, or its code is taken. IncompleteError if there
        are losses that were not accepted. Nothing is changed then.
    """
    require_change(user, entry)
    try:
        with transaction.atomic():
            if not BinEntry.objects.select_for_update().filter(pk=entry.pk).first():
                raise Http404  # another request restored it, or it was purged
            if reason := missing_parent(entry):
                raise InputError(reason)
            # Locked first, as in a deletion, so that the bridge cannot go meanwhile.
            mark_stale(Bridge.objects.filter(pk=entry.bridge_id or 0))
            losses = _Unpacker(entry, user, rename).run()
            if losses and not accept_losses:
                raise IncompleteError(losses)
            row = entry.model.objects.get(pk=entry.object_id)
            if isinstance(row, Bridge):
                _hand_back_parts(row)
            if isinstance(row, Bridge | Line):
                mark_stale(bridges_of(row))
            entry.files.update(file="")  # the files belong to their rows again, and must stay
            BinEntry.objects.filter(pk=entry.pk).delete()
    except IntegrityError:
        text = _(
            "It conflicts with data that was entered after its deletion. Nothing was restored."
        )
        raise InputError(text) from None
    return row, losses


def missing_parent(entry: BinEntry) -> str:
    """Say why the entry's parent no longer exists, or return "" if it does."""
    if entry.parent_id is None:
        return ""
    model = entry.model.parent_model(entry.model.parents[0])
    if model.objects.filter(pk=entry.parent_id).exists():
        return ""
    binned = BinEntry.objects.filter(kind=model._meta.model_name, object_id=entry.parent_id).first()
    if binned is None and entry.kind == BinEntry.Kind.DETAIL and entry.bridge_id is None:
        return _("Its bridge was deleted too. Restore the bridge first.")
    if binned is None:
        return _("It cannot be restored, because what it belonged to no longer exists.")
    return _("It belongs to “%s”, which is in the bin too. Restore that first.") % binned


def _hand_back_parts(bridge: Bridge) -> None:
    """Tie the entries of a restored bridge's members and details to it again."""
    parts = BinEntry.objects.filter(kind=BinEntry.Kind.MEMBER, parent_id=bridge.pk)
    members = [*bridge.members.values_list("pk", flat=True)]
    members += parts.values_list("object_id", flat=True)
    parts |= BinEntry.objects.filter(kind=BinEntry.Kind.DETAIL, parent_id__in=members)
    parts.update(bridge=bridge)


class _Unpacker:
    def __init__(self, entry: BinEntry, user: User, rename: str) -> None:
        self._entry, self._user, self._rename = entry, user, rename
        self._upgrade = Upgrade.of(entry)
        # By foreign key, the ids that did not exist when the rows that name them were inserted.
        self._absent: dict[Any, set[Any]] = defaultdict(set)
        # By key and model, the ids of the rows that name a curve, train or data set.
        self._users: dict[str, dict[Any, set[Any]]] = defaultdict(lambda: defaultdict(set))

    def run(self) -> list[str]:
        """Insert the rows and set the links. Gives a sentence for each loss."""
        self._upgrade.check()
        # Backwards, so that parents come before their children, and the links last.
        for pk in list(self._entry.chunks.order_by("-pk").values_list("pk", flat=True)):
            chunk = self._entry.chunks.get(pk=pk)
            rows = chunk.read()
            if model := self._upgrade.apply(chunk.label, rows, whole=not chunk.is_links):
                (self._link if chunk.is_links else self._insert)(model, rows)
        losses = [*self._drop_orphans(), *self._lost_keys()]
        if self._entry.bridge_id:  # a crack goes with its last finding
            Crack.objects.filter(
                detail__member__bridge=self._entry.bridge_id, findings=None
            ).delete()
        return losses

    def _insert(self, model: Any, rows: list[Row]) -> None:
        fields, key = model._meta.local_concrete_fields, model._meta.pk.name
        if {field.name for field in fields} != set(rows[0]):
            text = _("It cannot be restored, because the table %s has changed.")
            raise InputError(text % model._meta.label_lower)
        if model is self._entry.model:
            self._identify(rows[0])
        raw_rows.insert(model, fields, ([row[field.name] for field in fields] for row in rows))
        for field in fields:
            self._note_absent(field, rows)
        if issubclass(model, Tracked):
            self._note_keys(model, rows)
            restored = rows_of(model).filter(pk__in=[row[key] for row in rows])
            record_in_bulk(model, restored, "created", self._user, "Restored from the bin")

    def _identify(self, row: Row) -> None:
        """Give the deleted row its new code or name, if any, and check that this is free."""
        model, name = self._entry.model, self._entry.identifier
        if self._rename:
            row[name] = model._meta.get_field(name).clean(self._rename, None)
        if name == "code":
            twins = model.objects.filter(code=row[name])
            text = _("The code “%s” is in use again. Restore it with another code.")
        else:
            twins = model.objects.filter(name=row[name], **{p: row[p] for p in model.parents})
            text = _("The name “%s” is in use again. Restore it with another name.")
        if twins.exists():
            raise InputError(text % row[name])

    def _link(self, model: Any, rows: list[Row]) -> None:
        """Set the links again, except where one was pointed elsewhere meanwhile."""
        key = model._meta.pk.name
        for name in set(rows[0]) - {key}:
            for row in rows:
                unlinked = rows_of(model).filter(pk=row[key], **{name: None})
                unlinked.update(**{name: row[name]})

    def _note_absent(self, field: Any, rows: list[Row]) -> None:
        if field.is_relation and field.db_constraint:
            wanted = {row[field.name] for row in rows} - {None}
            self._absent[field] |= wanted - _existing(field, wanted)

    def _drop_orphans(self) -> list[str]:
        """Apply to the restored rows the deletions of the rows that they refer to."""
        losses = []
        for field, wanted in self._absent.items():
            orphans = [
                rows_of(field.model).filter(**{field.name: pk})
                for pk in wanted
                if not _existing(field, {pk})
            ]
            count = sum(rows.count() for rows in orphans)
            clears = field.remote_field.on_delete is models.SET_NULL
            # Computed results are made again, and old jobs and users do not affect any result.
            if (
                count
                and issubclass(field.model, Tracked)
                and field.related_model not in (Job, User)
            ):
                losses.append(_describe_loss(field, count, clears))
            for rows in orphans:
                if clears:
                    rows.update(**{field.name: None})
                else:
                    rows.delete()
        return losses

    def _note_keys(self, model: Any, rows: list[Row]) -> None:
        for row in rows:
            for value in row.values():
                if isinstance(value, str) and (key := key_in(value, self._entry.keys)):
                    self._users[key][model].add(row[model._meta.pk.name])

    def _lost_keys(self) -> list[str]:
        """Deal with the curves, trains and data sets that were deleted meanwhile."""
        losses = []
        for key, (label, pk, name) in self._entry.keys.items():
            keyed = self._upgrade.apply(label, [])
            if keyed is None or rows_of(keyed).filter(pk=pk).exists():
                continue
            facts = {"kind": keyed._meta.verbose_name, "name": name}
            if any(row.key == key for row in rows_of(keyed)):
                text = _("It uses the %(kind)s “%(name)s”, which was deleted and made anew.")
                losses.append(text % facts)
                continue
            losses.append(_("It uses the %(kind)s “%(name)s”, which was deleted.") % facts)
            for model, ids in self._users[key].items():
                if issubclass(model, GoesToBin):  # a detail cannot exist without its curve
                    text = _(
                        "It uses the %(kind)s “%(name)s”, which was deleted. Make one with the "
                        "key %(key)s again, and then restore it."
                    )
                    raise InputError(text % {**facts, "key": key})
                rows_of(model).filter(pk__in=ids).delete()
                text = _("%(rows)s that are left out for that reason: %(count)d.")
                plural = capfirst(str(model._meta.verbose_name_plural))
                losses[-1] += " " + text % {"rows": plural, "count": len(ids)}
        return losses


def _existing(field: Any, ids: set[Any]) -> set[Any]:
    return set(rows_of(field.related_model).filter(pk__in=ids).values_list("pk", flat=True))


def _describe_loss(field: Any, count: int, clears: bool) -> str:
    facts = {
        "rows": capfirst(str(field.model._meta.verbose_name_plural)),
        "count": count,
        "target": field.related_model._meta.verbose_name,
    }
    if clears:
        return _("%(rows)s that lose their %(target)s, which was deleted: %(count)d.") % facts
    return _("%(rows)s that are left out because their %(target)s was deleted: %(count)d.") % facts
