"""A catalogue of steel details described in words, each with its S-N curve."""

import re

from fatigue.methods.categories._category import Category
from fatigue.methods.categories._eurocode import EUROCODE
from fatigue.methods.categories._other_codes import OTHER_CODES

__all__ = ["CATEGORIES", "Category", "search"]

CATEGORIES = {category.key: category for category in (*EUROCODE, *OTHER_CODES)}
# Words that engineers search by, and the beginnings of words in the catalogue that mean the same.
_SAME_MEANING = {
    "cross": "transverse",
    "lengthwise": "longitudinal",
    "coverplate": "cover",
    "mouse": "cope",
    "scallop": "cope",
    "hsfg": "preload",
    "friction": "preload",
    "eurocode": "en",
    "ec3": "en",
    "cleat": "attachment",
    "bracket": "attachment",
}


def search(query: str) -> list[Category]:
    """Find the details whose description, code or category matches every word of `query`.

    A word matches the beginning of a word.
    """
    stems = [_stem(word) for word in _words(query)]
    return [category for category in CATEGORIES.values() if _matches(category, stems)]


def _matches(category: Category, stems: list[str]) -> bool:
    words = _words(f"{category.group} {category.description} {category.reference} {category.curve}")
    return all(
        stem in words if stem.isdigit() or len(stem) < 3 else any(w.startswith(stem) for w in words)
        for stem in stems
    )


def _words(text: str) -> list[str]:
    return re.findall(r"\w+'?", text.casefold())


def _stem(word: str) -> str:
    return _SAME_MEANING.get(word) or re.sub(r"(?<=\w{4})(ed|ing|s)$", "", word)
