"""The live loads that bridges were designed for, by the key that a bridge stores."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class DesignLoad(models.TextChoices):
    # Roads in the United States (AASHTO).
    H10 = "h10", "H10"
    H15 = "h15", "H15"
    H20 = "h20", "H20"
    HS15 = "hs15", "HS15"
    HS20 = "hs20", "HS20"
    HS20_MODIFIED = "hs20_modified", _("HS20 with the military load")
    HS25 = "hs25", _("HS25, or more than HS20")
    HL93 = "hl93", "HL-93"
    HL93_PLUS = "hl93_plus", _("More than HL-93")
    # Roads in Brazil (NB-6 and NBR 7188).
    NB6_1943 = "nb6_1943", _("NB-6 before 1960 (rollers)")
    CLASS12 = "class12", _("Brazilian road class 12")
    CLASS24 = "class24", _("Brazilian road class 24")
    CLASS30 = "class30", _("Brazilian road class 30")
    CLASS36 = "class36", _("Brazilian road class 36")
    CLASS45 = "class45", _("Brazilian road class 45 (TB-450)")
    # Roads in Europe (EN 1991-2).
    LM1 = "lm1", _("Eurocode Load Model 1")
    # Railways in North America (AREA and AREMA).
    E40 = "e40", "Cooper E40"
    E50 = "e50", "Cooper E50"
    E60 = "e60", "Cooper E60"
    E72 = "e72", "Cooper E72"
    E80 = "e80", "Cooper E80"
    # Railways in Brazil (NB-7 of 1943, then NBR 7189).
    TB16 = "tb16", "TB-16"
    TB20 = "tb20", "TB-20"
    TB27 = "tb27", "TB-27"
    TB32 = "tb32", "TB-32"
    TB170 = "tb170", "TB-170"
    TB240 = "tb240", "TB-240"
    TB270 = "tb270", "TB-270"
    TB360 = "tb360", "TB-360"
    # Railways in Europe.
    PRUSSIAN_A = "prussian_a", _("Prussian train A (1901)")
    PRUSSIAN_B = "prussian_b", _("Prussian train B")
    GERMAN_N = "german_n", _("German train N (1922)")
    LM71 = "lm71", "LM71 (UIC 71, RU)"
    RA1 = "ra1", "RA 1"
    RA2 = "ra2", "RA 2"
    RA3 = "ra3", "RA 3"
    RA4 = "ra4", "RA 4"
    RA5 = "ra5", "RA 5"
    RA6 = "ra6", "RA 6"
    RA7 = "ra7", "RA 7"
    RA8 = "ra8", "RA 8"
    RA9 = "ra9", "RA 9"
    RA10 = "ra10", "RA 10"
    OTHER = "other", _("Other")
