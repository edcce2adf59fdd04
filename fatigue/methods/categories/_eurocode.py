"""Common details of EN 1993-1-9 (2005), from secondary sources. The standard's drawings decide."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fatigue.methods.categories._category import Category
from fatigue.methods.categories._groups import ATTACHED, BOLTED, BUTT, HOT_SPOT, LOADED, LONG, PLAIN


def _detail(
    place: str, category: int | str, group: StrOrPromise, text: StrOrPromise, **more: Any
) -> Category:
    """Make an entry of the catalogue.

    `place` is table/detail, and after a space what tells two rows of one category apart.
    """
    table, number = place.split()[0].split("/")
    key = f"en-{place}-{category}".replace("/", "-").replace(" ", "-")
    return Category(
        key,
        f"en1993:{category}",
        group,
        text,
        f"EN 1993-1-9, table {table}, detail {number}",
        **more,
    )


# fmt: off
EUROCODE = (
    _detail("8.1/1-3", 160, PLAIN,
        _("Rolled plate, flat or section, with sharp edges and rolling flaws ground off")),
    _detail("8.1/5", 125, PLAIN, _("Plate with a machine flame-cut edge")),
    _detail("8.1/8", 112, BOLTED,
        _("Splice with two cover plates and preloaded bolts; gross section")),
    _detail("8.1/10", 90, BOLTED,
        _("Splice with one cover plate and preloaded bolts; gross section")),
    _detail("8.1/11", 90, BOLTED, _("Member with a drilled hole; net section"), checked=False),
    _detail("8.1/12", 80, BOLTED, _("Splice with one cover plate and fitted bolts; net section")),
    _detail("8.1/13", 50, BOLTED, _("Splice with plain bolts in clearance holes; net section")),
    _detail("8.1/14", 50, BOLTED,
        _("Bolt or threaded rod in tension; stress area"), size_effect="bolt"),
    _detail("8.2/1-2", 125, LONG,
        _("Continuous machine weld along the stress, as between web and flange, with no "
          "restarts")),
    _detail("8.2/3", 112, LONG, _("Continuous machine weld along the stress, with restarts")),
    _detail("8.2/5-6", 100, LONG, _("Hand-made fillet or butt weld along the stress")),
    _detail("8.2/8", 80, LONG, _("Intermittent (stitch) fillet weld along the stress")),
    _detail("8.2/9", 71, LONG, _("Weld along the stress at a cope hole up to 60 mm high")),
    _detail("8.3/1-4", 112, BUTT,
        _("Splice welded from both sides, ground flush and tested; tapers up to 1 in 4"),
        size_effect="plate"),
    _detail("8.3/5-7", 90, BUTT,
        _("Splice welded from both sides and tested, with a cap no higher than a tenth of its "
          "width"), size_effect="plate"),
    _detail("8.3/9", 80, BUTT,
        _("Splice welded from both sides and tested, with a cap no higher than a fifth of its "
          "width"), size_effect="plate"),
    _detail("8.3/12", 63, BUTT,
        _("Rolled section spliced right through, welded from both sides, not tested")),
    _detail("8.3/13", 71, BUTT,
        _("Splice welded from one side without backing, its root proven by testing"),
        size_effect="plate"),
    _detail("8.3/13", 36, BUTT,
        _("Splice welded from one side without backing, its root not proven")),
    _detail("8.3/14", 71, BUTT,
        _("Splice on a backing strip whose welds stop 10 mm or more from the plate's edge"),
        size_effect="plate"),
    _detail("8.3/16", 50, BUTT,
        _("Splice on a backing strip whose welds come closer to the edge, or whose fit is "
          "doubtful"), size_effect="plate"),
    _detail("8.4/1", 80, ATTACHED, _("Longitudinal attachment up to 50 mm long")),
    _detail("8.4/1", 71, ATTACHED, _("Longitudinal attachment over 50 and up to 80 mm long")),
    _detail("8.4/1", 63, ATTACHED, _("Longitudinal attachment over 80 and up to 100 mm long")),
    _detail("8.4/1", 56, ATTACHED, _("Longitudinal attachment over 100 mm long")),
    _detail("8.4/2", 71, ATTACHED,
        _("Longitudinal attachment over 100 mm long, its ends sloped at under 45°")),
    _detail("8.4/3", 80, ATTACHED,
        _("Longitudinal gusset on a plate's face, with a ground radius over 150 mm")),
    _detail("8.4/4", 90, ATTACHED,
        _("Gusset on a flange's edge, with a ground radius over 150 mm or at least a third of "
          "its length")),
    _detail("8.4/4", 71, ATTACHED,
        _("Gusset on a flange's edge, with a ground radius from a sixth to a third of its "
          "length")),
    _detail("8.4/4", 50, ATTACHED,
        _("Gusset on a flange's edge, with a ground radius under a sixth of its length")),
    _detail("8.4/5", 40, ATTACHED, _("Gusset on a flange's edge, with a square end")),
    _detail("8.4/6-8", 80, ATTACHED,
        _("Transverse stiffener or diaphragm, up to 50 mm from toe to toe")),
    _detail("8.4/6-8", 71, ATTACHED,
        _("Transverse stiffener or diaphragm, over 50 and up to 80 mm from toe to toe")),
    _detail("8.4/9", 80, ATTACHED, _("Plate or flange that carries a welded shear stud")),
    _detail("8.5/1", 80, LOADED,
        _("Cruciform or T joint, crack at the toe; from toe to toe up to 50 mm")),
    _detail("8.5/1", 71, LOADED,
        _("Cruciform or T joint, crack at the toe; from toe to toe over 50 and up to 80 mm")),
    _detail("8.5/1", 63, LOADED,
        _("Cruciform or T joint, crack at the toe; from toe to toe over 80 and up to 100 mm")),
    _detail("8.5/1", 56, LOADED,
        _("Cruciform or T joint, crack at the toe; from toe to toe over 100 and up to 120 mm, "
          "or longer in a plate up to 20 mm thick")),
    _detail("8.5/1", 50, LOADED,
        _("Cruciform or T joint, crack at the toe; from toe to toe over 120 and up to 200 mm, "
          "or longer in a plate up to 30 mm thick")),
    _detail("8.5/1", 45, LOADED,
        _("Cruciform or T joint, crack at the toe; from toe to toe over 200 and up to 300 mm, "
          "or longer in a plate up to 50 mm thick")),
    _detail("8.5/1", 40, LOADED,
        _("Cruciform or T joint, crack at the toe; from toe to toe over 300 mm in a plate over "
          "50 mm thick")),
    _detail("8.5/3", 36, LOADED,
        _("Fillet or part-penetration joint, crack from the root; throat stress. Check shear "
          "too, as category 80")),
    _detail("8.5/5", 45, LOADED, _("Fillet-welded lap joint, in the lapping plates")),
    _detail("8.5/6", 56, LOADED,
        _("End of a cover plate thinner than the flange; flange up to 20 mm thick")),
    _detail("8.5/6", 50, LOADED,
        _("End of a cover plate thinner than the flange; flange over 20 and up to 30 mm thick")),
    _detail("8.5/6", 45, LOADED,
        _("End of a cover plate thinner than the flange; flange over 30 and up to 50 mm thick")),
    _detail("8.5/6", 40, LOADED,
        _("End of a cover plate thinner than the flange; flange over 50 mm thick")),
    _detail("8.5/6 thick", 50, LOADED,
        _("End of a cover plate at least as thick as the flange; flange up to 20 mm thick")),
    _detail("8.5/6 thick", 45, LOADED,
        _("End of a cover plate at least as thick as the flange; flange over 20 and up to 30 mm "
          "thick")),
    _detail("8.5/6 thick", 40, LOADED,
        _("End of a cover plate at least as thick as the flange; flange over 30 and up to 50 mm "
          "thick")),
    _detail("8.5/6 thick", 36, LOADED,
        _("End of a cover plate at least as thick as the flange; flange over 50 mm thick")),
    _detail("8.5/7", 56, LOADED, _("End of a cover plate with a built-up, ground end weld")),
    _detail("8.5/8", "shear-80", LOADED,
        _("Fillet welds between web and flange, in shear; throat stress")),
    _detail("8.5/10", "stud-90", LOADED, _("Welded stud in shear, in a composite deck")),
    _detail("B.1/1", 112, HOT_SPOT, _("Butt weld ground flush and tested")),
    _detail("B.1/2", 100, HOT_SPOT, _("Butt weld as made")),
    _detail("B.1/3", 100, HOT_SPOT,
        _("Cruciform joint with full-penetration K welds; toe angle up to 60°")),
    _detail("B.1/4", 100, HOT_SPOT, _("Fillet weld that carries no load; toe angle up to 60°")),
    _detail("B.1/5", 100, HOT_SPOT,
        _("End of a bracket or of a longitudinal stiffener; toe angle up to 60°")),
    _detail("B.1/6", 100, HOT_SPOT, _("End of a cover plate; toe angle up to 60°")),
    _detail("B.1/7", 90, HOT_SPOT,
        _("Cruciform joint with load-carrying fillet welds; toe angle up to 60°")),
)
# fmt: on
