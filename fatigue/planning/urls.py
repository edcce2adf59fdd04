from django.urls import path
from rest_framework.routers import SimpleRouter

from core.views import DeleteView
from fatigue.planning import api, review_api, review_views, views
from fatigue.planning.models import BridgeInterval, LineInterval

urlpatterns = [
    path("plan/", views.plan_page, name="plan"),
    path("plan/export/", views.export, name="plan-export"),
    path("plan/reviews/", review_views.review_list, name="class-reviews"),
    path("plan/feeds/", views.feeds, name="calendar-feeds"),
    path("plan/feeds/<int:pk>/revoke/", views.revoke_feed, name="calendar-feed-revoke"),
    path("calendar/<slug:secret>.ics", views.calendar, name="calendar"),
    path("alerts/", views.subscriptions, name="subscriptions"),
    path("alerts/stop/", views.unsubscribe, name="unsubscribe"),
    path("lines/<int:pk>/interval/", views.LineIntervalEdit.as_view(), name="line-interval"),
    path("bridges/<int:pk>/interval/", views.BridgeIntervalEdit.as_view(), name="bridge-interval"),
    path(
        "line-intervals/<int:pk>/delete/",
        DeleteView.as_view(model=LineInterval),
        name="line-interval-delete",
    ),
    path(
        "bridge-intervals/<int:pk>/delete/",
        DeleteView.as_view(model=BridgeInterval),
        name="bridge-interval-delete",
    ),
]

_router = SimpleRouter()
_router.register("plan", api.PlanViewSet, basename="plan")
_router.register("class-reviews", review_api.ClassReviewViewSet)
_router.register("line-intervals", api.LineIntervalViewSet)
_router.register("bridge-intervals", api.BridgeIntervalViewSet)
_router.register("calendar-feeds", api.CalendarFeedViewSet)
api_urlpatterns = [
    *_router.urls,
    path("subscription/", api.SubscriptionView.as_view(), name="subscription"),
]
