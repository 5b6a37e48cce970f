"""Values of enumerations, characters and Booleans, and sets of them."""
from __future__ import annotations

import re
from typing import Callable

import gdb

from .datum import Datum, Invalid, facts_of, is_wrapper
from .numbers import stored_number
from .strings import character, harmless


def is_character(type_: gdb.Type) -> bool:
    """Whether an ordinary type is one. In languages like C, gdb makes it a small integer."""
    return type_.code == gdb.TYPE_CODE_CHAR or (
        type_.code == gdb.TYPE_CODE_INT and (type_.name or "").lower() in ("char", "character"))


def ordinal_namer(type_: gdb.Type | None) -> Callable[[int], str]:
    """How to write the values of an enumeration, character, Boolean or integer type."""
    while type_ is not None:
        type_ = type_.strip_typedefs()
        facts = facts_of(type_) or {}
        if facts.get("kind") == "character" or is_character(type_):
            return lambda code: character(code, facts.get("encoding") == "ebcdic")
        if facts.get("kind") == "boolean" or type_.code == gdb.TYPE_CODE_BOOL:
            return truth
        if type_.code == gdb.TYPE_CODE_ENUM:
            names = {field.enumval: field.name or "" for field in reversed(type_.fields())}
            return lambda code: enumerator(names, code)
        if facts.get("kind") == "enumeration":
            type_ = type_.template_argument(0)
        elif type_.code == gdb.TYPE_CODE_RANGE:
            type_ = type_.target()
        else:
            type_ = type_.fields()[0].type if is_wrapper(type_) else None
    return str


def enumerator(names: dict[int, str], code: int) -> str:
    if code not in names:
        raise Invalid(f"no constant has the value {code}")
    return harmless(names[code])


def truth(code: int) -> str:
    if code not in (0, 1):
        raise Invalid(f"{code} is neither false nor true")
    return ("false", "true")[code]


def ordinal(datum: Datum) -> str:
    return ordinal_namer(datum.type)(stored_number(datum, 0, datum.size))


def member_set(datum: Datum) -> str:
    lower, name = datum.number("lower"), ordinal_namer(datum.related())
    bounded = "lower" in datum.facts or "upper" in datum.facts
    width = min(datum.number("upper") - lower + 1, datum.size) if bounded else datum.size
    parts = []
    for run in re.finditer("1+", f"{datum.bits(0, width):0{width}b}" if width > 0 else ""):
        members = range(lower + run.start(), lower + run.end())
        if len(members) > 2:
            parts.append(f"{name(members[0])}..{name(members[-1])}")
        else:
            parts += map(name, members)
    return f"[{', '.join(parts)}]"
