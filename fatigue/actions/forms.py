"""The forms that add, change, assign and comment on actions."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge, Detail
from core.forms import Form, ModelForm, Section
from core.models import User
from core.scoping import visible
from fatigue.actions import editing
from fatigue.actions.models import LONGEST_TEXT, Action, ActionState


class _ActionFields(ModelForm):
    wide = ("title",)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        # An assignee who has since been deactivated stays until somebody chooses another.
        known = Q(pk__in=editing.assignees(self.user)) | Q(pk=self.instance.assignee_id)
        fields["assignee"].queryset = User.objects.filter(known)
        fields["assignee"].empty_label = _("Nobody")
        details = Detail.objects.filter(member__bridge=self.instance.bridge_id)
        fields["detail"].queryset = details.select_related("member")
        fields["detail"].label_from_instance = lambda detail: f"{detail.member}: {detail}"
        fields["detail"].empty_label = _("The whole bridge")


class NewActionForm(_ActionFields):
    class Meta:
        model = Action
        fields = ["title", "kind", "detail", "due", "assignee", "cost", "reason"]

    def clean(self) -> None:
        bridge = Bridge.objects.filter(pk=self.instance.bridge_id)
        editing.check_assignee(self.cleaned_data.get("assignee"), bridge)


class ActionForm(_ActionFields):
    """Change an action. Give it a copy, because a form writes to its instance before it saves."""

    comment = forms.CharField(
        label=_("Comment"),
        required=False,
        max_length=LONGEST_TEXT,
        widget=forms.Textarea,
        help_text=_("Deferring or dismissing needs a reason here."),
    )
    sections = (Section(_("Description and date"), editing.DESCRIPTION, folded=True),)
    shown_when = {"deferred_until": ("state", (ActionState.DEFERRED,))}

    class Meta:
        model = Action
        fields = ["assignee", "state", "deferred_until", "cost", *editing.DESCRIPTION]

    def __init__(self, *args: Any, stored: Action, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._stored = stored
        state: Any = self.fields["state"]
        state.choices = [each for each in ActionState.choices if each[0] != ActionState.LAPSED]
        fixed = editing.DESCRIPTION if stored.automatic else ()
        for name in (*fixed, *(("state", "deferred_until") if stored.is_final else ())):
            del self.fields[name]

    @property
    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "comment"}

    def clean(self) -> None:
        if not self.errors:
            editing.check(self._stored, self.values, self.cleaned_data["comment"])


class ActionCommentForm(Form):
    text = forms.CharField(label=_("Comment"), max_length=LONGEST_TEXT, widget=forms.Textarea)


class AssignmentForm(Form):
    assignee = forms.ModelChoiceField(
        User.objects.none(), label=_("Assign to"), required=False, empty_label=_("Nobody")
    )
    actions = forms.ModelMultipleChoiceField(Action.objects.all(), required=False)
    whole_list = forms.BooleanField(required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        assignee: Any = self.fields["assignee"]
        assignee.queryset = editing.assignees(self.user)

    def clean(self) -> None:
        if not (self.errors or self.cleaned_data["actions"] or self.cleaned_data["whole_list"]):
            raise forms.ValidationError(_("Tick at least one action."))

    def chosen(self, listed: QuerySet[Action]) -> QuerySet[Action]:
        return listed if self.cleaned_data["whole_list"] else self.cleaned_data["actions"]


class BridgeCodeForm(Form):
    """Find a bridge by its code or name, because a list of thousands would be of no use."""

    bridge = forms.CharField(
        label=_("Bridge"), max_length=200, help_text=_("Its code or its name.")
    )

    def clean_bridge(self) -> Bridge:
        text, bridges = self.cleaned_data["bridge"], visible(Bridge, self.user)
        found = list(bridges.filter(code=text)) or list(
            bridges.filter(Q(code__iexact=text) | Q(name__icontains=text))[:5]
        )
        if not found:
            raise forms.ValidationError(_("No bridge has this code or name."))
        if len(found) > 1:
            examples = ", ".join(f"{bridge.code} ({bridge.name})" for bridge in found)
            raise forms.ValidationError(_("Several bridges match. Give a code: %s.") % examples)
        return found[0]
