"""Look up the built-in S-N curves."""

from difflib import get_close_matches
from functools import cache

from mechanics.curves._curve import Curve
from mechanics.curves._reinforcement import reinforcement_curves
from mechanics.curves._steel import steel_curves


@cache
def catalogue() -> tuple[Curve, ...]:
    """Return every built-in S-N curve, grouped by code."""
    return (*steel_curves(), *reinforcement_curves())


def get(key: str) -> Curve:
    """Look up a built-in S-N curve.

    Parameters
    ----------
    key : str
        The code and the category, in upper or lower case, such as "en1993:71", "en1993-2025:71",
        "bs5400:D", "aashto:E'", "ds805:riveted" or "en1992:bar".

    Returns
    -------
    Curve
        The curve. Its `source` names the standard and the edition.

    Raises
    ------
    ValueError
        If there is no such curve. The message lists similar keys.
    """
    wanted = key.strip().lower().replace("’", "'").replace("′", "'")
    curves = _by_key()
    if wanted in curves:
        return curves[wanted]
    code = wanted.partition(":")[0]
    near = [name for name in curves if name.startswith(f"{code}:")]
    near = near or get_close_matches(wanted, curves, cutoff=0.5)
    if near:
        hint = "Choose from " + ", ".join(curves[name].key for name in near)
    else:
        codes = dict.fromkeys(name.partition(":")[0] for name in curves)
        hint = f"A key looks like en1993:71 and begins with one of {', '.join(codes)}"
    raise ValueError(f"There is no S-N curve {key!r}. {hint}.")


@cache
def _by_key() -> dict[str, Curve]:
    return {curve.key.lower(): curve for curve in catalogue()}
