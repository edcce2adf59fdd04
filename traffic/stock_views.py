"""The catalogue's pages, and the builder of vehicles and trains."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy

from bridges.views import KeptDeleteView
from core import views
from core.errors import InputError
from core.scoping import may_change, require_change, visible
from mechanics.timeline import DAYS_PER_YEAR
from mechanics.traffic import Mix, Train
from traffic import catalogue, drawing
from traffic.models import CustomTrain, CustomVehicle, Stock
from traffic.stock_forms import TrainForm, VehicleForm
from traffic.wim.models import DataSet


def _drawn(train: Train | None) -> dict[str, Any]:
    if train is None:
        return {}
    return {"train": train, "sketches": drawing.sketches(train), "profile": drawing.profile(train)}


def train_list(request: HttpRequest) -> HttpResponse:
    stock, words = Stock(), request.GET.get("q", "").casefold().split()

    def found(entries: Any) -> list[Any]:
        texts = ((e, f"{e.name} {e.key} {e.origin.standard}".casefold()) for e in entries)
        return [entry for entry, text in texts if all(word in text for word in words)]

    standard = found(catalogue.trains().values())
    lists = {
        "own_trains": [t for t in found(stock.own_trains()) if t.key not in stock.own_vehicles],
        "own_vehicles": found(map(Train.alone, stock.own_vehicles.values())),
        "mixes": found(catalogue.mixes().values()),
        "rail": [train for train in standard if train.mode == "rail"],
        "road": [train for train in standard if train.mode == "road"],
        "stock": found(map(Train.alone, catalogue.vehicles().values())),
    }
    page = {"any_found": any(lists.values()), "may_build": may_change(request.user, CustomTrain())}
    return render(request, "traffic/train_list.html", lists | page)


def train_page(request: HttpRequest, key: str) -> HttpResponse:
    """Show a mix, a train or a vehicle."""
    if mix := catalogue.mixes().get(key):
        return _mix_page(request, mix)
    if data_set := visible(DataSet.named(key), request.user).first():
        return redirect(data_set)
    try:
        train = Stock().train(key)
    except InputError:
        raise Http404 from None
    kind, _colon, pk = key.partition(":")
    axles = zip(train.axles.positions, train.axles.loads, train.empty_axles.loads, strict=True)
    context = _drawn(train) | {"axles": [tuple(map(float, axle)) for axle in axles]}
    if may_change(request.user, CustomTrain()):
        if kind in ("train", "vehicle"):
            context["edit_url"] = reverse(f"{kind}-edit", args=[pk])
        if _as_parts(train):
            context["copy_url"] = f"{reverse('train-create')}?like={key}"
    return render(request, "traffic/train.html", context)


def _mix_page(request: HttpRequest, mix: Mix) -> HttpResponse:
    a_day = (mix.per_year or 0) / DAYS_PER_YEAR
    rows = [{"train": train, "share": share, "a_day": share * a_day} for train, share in mix.shares]
    millions = mix.gross * (mix.per_year or 0) / 1e6
    context = {"mix": mix, "rows": rows, "a_day": a_day, "millions": millions}
    return render(request, "traffic/mix.html", context)


def _as_parts(train: Train) -> list[dict[str, Any]]:
    """Return a train as rows of the builder.

    There are none if the builder lacks one of its vehicles.
    """
    known, parts = {vehicle.key: vehicle for vehicle in Stock().vehicles()}, []
    for vehicle, count in train.parts:
        if (listed := known.get(vehicle.key)) is None:
            return []
        payload = None if vehicle.payload == listed.payload else round(vehicle.payload, 6)
        turned = vehicle != (listed if payload is None else listed.carrying(payload))
        parts.append({"vehicle": vehicle.key, "count": count, "payload": payload, "turned": turned})
    return parts


class _BuilderMixin:
    """Give a builder its live preview.

    As the form is typed, htmx posts it to get the drawing or more rows. That saves nothing.
    """

    request: Any
    template_name: str | None = "traffic/builder.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)  # type: ignore[misc]
        return context | _drawn(context["form"].preview())

    def form_valid(self, form: Any) -> HttpResponse:
        if self.request.htmx:
            return self.form_invalid(form)  # type: ignore[attr-defined]
        return super().form_valid(form)  # type: ignore[misc]


class _StockCreate(_BuilderMixin, views.CreateView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        require_change(self.request.user, self.model())
        return super().get_context_data(cancel_url=reverse("train-list"), **kwargs)


class VehicleCreate(_StockCreate):
    model, form_class = CustomVehicle, VehicleForm


class VehicleEdit(_BuilderMixin, views.EditView):
    model, form_class, delete_url_name = CustomVehicle, VehicleForm, "vehicle-delete"


class TrainCreate(_StockCreate):
    model, form_class = CustomTrain, TrainForm

    def get_initial(self) -> dict[str, Any]:
        try:
            like = Stock().train(self.request.GET.get("like", ""))
        except InputError:
            return {}
        return {"parts": _as_parts(like), "speed": like.speed}


class TrainEdit(_BuilderMixin, views.EditView):
    model, form_class, delete_url_name = CustomTrain, TrainForm, "train-delete"


class StockDelete(KeptDeleteView):
    success_url = reverse_lazy("train-list")
