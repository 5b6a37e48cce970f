"""Native values and instructions in gdb, for the ELF files that objlift writes.

A datum that DWARF cannot describe has a raw type: a structure of the words that it touches, with
its facts in the name of their index type. `Datum` reads both, and the function in `DECODERS` for
its kind makes the text. A decoder that meets an impossible value raises `Invalid`.

Text from the file is only ever printed: none reaches gdb.execute, an evaluator or a shell.
"""
from __future__ import annotations

from typing import Any, NamedTuple

import gdb

NEWER: Any = gdb  # for what its type stubs do not describe yet


class Machine(NamedTuple):
    name: str
    unit: int  # bits that an address counts
    byte: int
    word: int
    radix: int
    data_form: str  # of a word among instructions, if objlift can list those
    architecture: str  # part of the name of one in which gdb itself knows the instructions
    assembler_types: bool  # its types are named after DC constants

    @property
    def octets(self) -> int:
        """That hold a unit in the ELF file."""
        return 1 if self.unit == 8 else 8

    def digits(self, value: int, bits: int) -> str:
        return f"{value:0{-(-bits // 3)}o}" if self.radix == 8 else f"{value:0{-(-bits // 4)}X}"


# The command fills these from its own tables, in the script's last line.
MACHINES: dict[str, Machine] = {}
LAYOUTS: dict[str, dict[str, tuple[int, int]]] = {}  # for `fields`, by the record's name in C


class Invalid(Exception):
    """The bits are no value of their type. The argument says why."""


def signed(value: int, width: int) -> int:
    return value - (value >> (width - 1) << width)


def fields(value: int, width: int, **layout: tuple[int, int]) -> dict[str, int]:
    """Split a number by (offset, width) pairs that count from its most significant bit."""
    return {name: (value >> (width - at - size)) % (1 << size)
            for name, (at, size) in layout.items()}


def facts_of(type_: gdb.Type) -> dict[str, str] | None:
    """Those of a raw type, or None for any other."""
    raw = type_.strip_typedefs()
    if raw.code != gdb.TYPE_CODE_STRUCT or len(raw.fields()) != 1:
        return None
    units = raw.fields()[0].type
    if units.code != gdb.TYPE_CODE_ARRAY:
        return None
    mark, *pairs = (units.fields()[0].type.name or "").split(" ")
    facts = {key: value for key, _, value in (pair.partition("=") for pair in pairs)}
    return facts if mark == "objlift" and facts.get("machine") in MACHINES else None


class Datum:
    """A value of a raw type. Its bits count from its own first one."""

    def __init__(self, value: gdb.Value, facts: dict[str, str]) -> None:
        self.value, self.facts = value, facts
        self.type = value.type.strip_typedefs()
        self.machine = MACHINES[facts["machine"]]
        self.kind, self.encoding = facts.get("kind", ""), facts.get("encoding", "")
        self.start, self.size = self.number("bit"), self.number("size")
        self.units = value[self.type.fields()[0]]
        self.count = self.type.sizeof // self.machine.octets

    def number(self, key: str) -> int:
        return int(self.facts.get(key, 0))

    def related(self) -> gdb.Type | None:
        try:
            return self.type.template_argument(0)
        except RuntimeError:
            return None

    def bits(self, at: int, width: int) -> int:
        unit = self.machine.unit
        first, end = (self.start + at) // unit, -(-(self.start + at + width) // unit)
        if width < 0 or first < 0 or end > self.count:
            raise Invalid("its storage does not fit its type")
        value = 0
        for index in range(first, end):
            value = value << unit | int(self.units[index]) % (1 << unit)
        return (value >> (end * unit - self.start - at - width)) % (1 << width)

    def characters(self, at: int, count: int) -> list[int]:
        byte = self.machine.byte
        return [self.bits(at + byte * index, byte) for index in range(count)]

    def raw(self) -> str:
        unit, shown = self.machine.unit, limited(self.count)
        units = [self.machine.digits(int(self.units[i]), unit) for i in range(shown)]
        return ("" if unit == 8 else " ").join(units) + "..." * (shown < self.count)


def limited(count: int) -> int:
    """As many of `count` elements as `set print elements` allows."""
    return min(count, int(gdb.parameter("print elements") or count))


def in_pascal() -> bool:
    current = getattr(gdb, "current_language", lambda: gdb.parameter("language"))
    return bool(current() == "pascal")


def is_wrapper(type_: gdb.Type) -> bool:
    """Whether the type only lets gdb read a scalar as a bit field."""
    if type_.code != gdb.TYPE_CODE_STRUCT or len(type_.fields()) != 1:
        return False
    (member,) = type_.fields()
    return member.name == "value" and member.bitsize > 0
