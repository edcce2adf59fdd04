from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class FramesConfig(AppConfig):
    name = "fatigue.frames"
    verbose_name = _("Studies of structural models")
