"""Seeded damage to sample files. SPANLIFE_FUZZ=50 makes every fuzz test try 50 times as much."""

import io
import os
import random
import re
import zipfile

DEPTH = int(os.environ.get("SPANLIFE_FUZZ", "1"))
_WORDS = [
    *(b"", b"0", b"-1", b"nan", b"inf", b"1e999", b"1e308", b"1e-320", b"9" * 25, b"9" * 5000),
    *(b"2147483648", b"1048577", b"0000", b"9999", b"null", b"true", b"[]", b"{}", b"[" * 3000),
    *(b'"', b"\n", b"\r", b"\t", b",", b";", b"\0", b"\\ud800", b"\\u0000", "²٣".encode()),
]
_INTEGERS = [b"\xff\xff\xff\xff", b"\xff\xff\xff\x7f", b"\0\0\0\0", b"\0\0\xf0\x7f", b"\0\0\0\x40"]


def mutants(sample, count):
    chance = random.Random(count)
    for _ in range(count * DEPTH):
        inside = sample.startswith(b"PK") and chance.random() < 0.8
        yield (_damage_member if inside else _damage)(sample, chance)


def _damage(data, chance):
    for _ in range(chance.choice([1, 1, 2, 4])):
        at = chance.randint(0, len(data))
        numbers = [found.span() for found in re.finditer(rb"[\d.]+", data)] or [(at, at)]
        number, word = chance.choice(numbers), chance.choice(_WORDS)
        start, end, new = chance.choice(
            [
                (*number, word),
                (*number, word),
                (at, at, word),
                (at, at + 1, chance.randbytes(1)),
                (at, at + 4, chance.choice(_INTEGERS)),
                (at, at + chance.choice([1, 10, len(data)]), b""),
                (at, at, data[at : at + 40]),
            ]
        )
        data = data[:start] + new + data[end:]
    return data


def _damage_member(sample, chance):
    """With a right checksum, so that the damage reaches the reader of the member."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(sample)) as old, zipfile.ZipFile(result, "w") as new:
        names = old.namelist()
        read = [name for name in names if re.search("sheet|Strings|styles|workbook", name)]
        chosen = chance.choice(read or names)
        for name in names:
            new.writestr(
                name, _damage(old.read(name), chance) if name == chosen else old.read(name)
            )
    return result.getvalue()
