"""Base serializers that check the user's access to lines and run the model's validation."""

import copy
import math
from collections.abc import Mapping
from typing import Any

from django.db import models
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.fields import empty

from core import notices
from core.scoping import Scoped, require_change, visible
from core.single_line import validate_single_line


class FloatField(serializers.FloatField):
    """A number field that refuses NaN and infinity, which would pass every range check."""

    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if not math.isfinite(value):
            self.fail("invalid")
        return value


class BooleanField(serializers.BooleanField):
    """A boolean field that keeps its default when a multipart request leaves it out."""

    default_empty_html = empty


class CharField(serializers.CharField):
    """One line of text. A row that is stored with a line break may be sent back as it is."""

    def to_internal_value(self, data: Any) -> str:
        text = super().to_internal_value(data)
        if text != getattr(getattr(self.parent, "instance", None), str(self.source), None):
            validate_single_line(text)
        return text


class RelatedField(serializers.PrimaryKeyRelatedField[Any]):
    """A field that takes the id of a row that the user may see."""

    def get_queryset(self) -> Any:
        rows: Any = super().get_queryset()
        if "request" in self.context and issubclass(rows.model, Scoped):
            return visible(rows, self.context["request"].user)
        return rows


class Serializer(serializers.Serializer[Any]):
    """A serializer that refuses unknown fields, so that a misspelt factor is not ignored."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            unknown = sorted(set(data) - set(self.fields) - {"csrfmiddlewaretoken"})
            if unknown:
                message = _("There is no such field.")
                raise serializers.ValidationError({name: [message] for name in unknown})
        return super().to_internal_value(data)


class ModelSerializer(Serializer, serializers.ModelSerializer[Any]):
    """A serializer that also runs the model's `clean`, so the API and the forms check alike."""

    serializer_related_field = RelatedField
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.CharField: CharField,
        models.FloatField: FloatField,
        models.BooleanField: BooleanField,
    }
    # The parents that an existing row may exchange for another.
    movable: tuple[str, ...] = ()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.parent is not None:  # nested: the row that it belongs to may not exist yet
            return attrs
        model = self.Meta.model
        row = copy.copy(self.instance) if self.instance else model()
        given = [field.name for field in model._meta.concrete_fields if field.name in attrs]
        for name in given:
            self._check_not_moved(name, attrs[name])
            setattr(row, name, attrs[name])
        row.clean()
        attrs.update({name: getattr(row, name) for name in given})
        if isinstance(row, Scoped) and "request" in self.context:
            require_change(self.context["request"].user, row)
        return attrs

    def _check_not_moved(self, name: str, value: Any) -> None:
        fixed = name in getattr(self.instance, "parents", ()) and name not in self.movable
        if fixed and getattr(self.instance, name) != value:
            raise serializers.ValidationError({name: _("This cannot be changed.")})


class NoticeSerializer(serializers.Serializer[Any]):
    """A warning with its code. Programs should decide by the code, since the text may change."""

    code = serializers.CharField(help_text="The manual lists the codes, under Reference.")
    severity = serializers.CharField(help_text="`info`, `warning` or `error`.")
    values = serializers.DictField(help_text="The numbers and names that the text holds.")
    text = serializers.CharField(help_text="In the language of the request.")

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return notices.described([instance])[0]


def notices_field(source: str = "warnings") -> Any:
    """Return the field `notices`, which gives the codes of a list that is also given as texts."""
    return NoticeSerializer(many=True, read_only=True, source=source)


class FieldChangeSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    old = serializers.CharField(allow_blank=True, help_text="As text; empty for no value.")
    new = serializers.CharField(allow_blank=True)


class ChangeSerializer(serializers.Serializer[Any]):
    time = serializers.DateTimeField()
    user = serializers.CharField(allow_blank=True, help_text="A user name; empty for a command.")
    action = serializers.ChoiceField(["created", "changed", "deleted"])
    kind = serializers.CharField(help_text="What was changed, such as `detail` or `stress_model`.")
    object_id = serializers.IntegerField()
    name = serializers.CharField(allow_blank=True, help_text="Its own, or else its parent’s.")
    changes = FieldChangeSerializer(many=True, source="fields")
