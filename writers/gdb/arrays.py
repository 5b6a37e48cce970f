"""Arrays whose elements do not each start a word, and $at."""
from __future__ import annotations

from typing import Iterator, NamedTuple, cast

import gdb

from .datum import Datum, NEWER, facts_of, is_wrapper, limited
from .numbers import stored_number
from .strings import quoted
from .ordinals import is_character


class Dimension(NamedTuple):
    lower: int
    upper: int
    stride: int

    def offsets(self, origin: int) -> Iterator[int]:
        return (origin + index * self.stride for index in range(self.upper - self.lower + 1))


class Array:
    def __init__(self, datum: Datum, element: gdb.Type) -> None:
        self.datum, self.element_type = datum, element
        self.dimensions = [Dimension(*map(int, triple.split(":")))
                           for triple in datum.facts["dimensions"].split(",")]
        self.room = 0  # for elements, in the row being written

    def fits(self) -> bool:
        """Whether the elements follow one another within the array's storage."""
        last = sum((upper - lower) * stride for lower, upper, stride in self.dimensions)
        return last < self.datum.size and all(d.stride > 0 for d in self.dimensions)

    def element(self, at: int) -> gdb.Value:
        """A copy of the element, moved to the start of a word as its type expects."""
        machine = self.datum.machine
        octets = b""
        for index in range(self.element_type.sizeof // machine.octets):
            first = at + index * machine.unit
            width = max(0, min(machine.unit, self.datum.size - first))
            unit = self.datum.bits(first, width) << (machine.unit - width) if width else 0
            octets += unit.to_bytes(machine.octets, "big")
        return cast(gdb.Value, NEWER.Value(octets, self.element_type))

    def text(self, origin: int) -> str | None:
        """The last dimension as a string, if its elements are characters."""
        facts = facts_of(self.element_type) or {}
        plain = self.element_type.strip_typedefs()
        inner = plain.fields()[0].type.strip_typedefs() if is_wrapper(plain) else plain
        if facts.get("kind") != "character" and not is_character(inner):
            return None
        codes = [ordinal_of(self.element(at)) for at in self.dimensions[-1].offsets(origin)]
        return quoted(codes, facts.get("encoding") == "ebcdic")

    def row(self, depth: int, origin: int) -> str:
        if depth == len(self.dimensions):
            self.room -= 1
            return self.element(origin).format_string()
        text = self.text(origin) if depth == len(self.dimensions) - 1 else None
        if text is not None:
            return text
        parts: list[str] = []
        for at in self.dimensions[depth].offsets(origin):
            if self.room <= 0:
                return f"{{{', '.join(parts)}...}}"
            parts.append(self.row(depth + 1, at))
        return f"{{{', '.join(parts)}}}"

    def children(self) -> Iterator[tuple[str, gdb.Value | str]]:
        first = self.dimensions[0]
        for index, at in enumerate(first.offsets(0), first.lower):
            self.room = limited(self.datum.size)
            yield f"[{index}]", self.element(at) if len(self.dimensions) == 1 else self.row(1, at)

    def display_hint(self) -> str:
        return "array"

    def to_string(self) -> str | None:
        return None if self.dimensions[0].lower <= self.dimensions[0].upper else "{}"


def ordinal_of(value: gdb.Value) -> int:
    facts = facts_of(value.type)
    if facts:
        datum = Datum(value, facts)
        return stored_number(datum, 0, datum.size)
    return int(value["value"] if is_wrapper(value.type.strip_typedefs()) else value)


def array_of(value: gdb.Value) -> Array | None:
    facts = facts_of(value.type)
    if not facts or facts.get("kind") != "array" or not facts.keys() >= {"dimensions", "size"}:
        return None
    datum = Datum(value, facts)
    element = datum.related()
    array = None if element is None else Array(datum, element)
    return array if array and array.fits() else None


class At(gdb.Function):
    """$at (ARRAY, SUBSCRIPT...) is an element of an array, even of one that is packed."""

    def invoke(self, *arguments: gdb.Value) -> gdb.Value:
        if not arguments:
            raise gdb.GdbError("$at needs an array and its subscripts")
        value, subscripts = arguments[0], [int(argument) for argument in arguments[1:]]
        while subscripts:
            array = array_of(value)
            if array is None:
                value = value[subscripts.pop(0)]
                continue
            at = 0
            for lower, upper, stride in array.dimensions:
                if not subscripts or not lower <= subscripts[0] <= upper:
                    raise gdb.GdbError(f"$at needs a subscript from {lower} to {upper}")
                at += (subscripts.pop(0) - lower) * stride
            value = array.element(at)
        # gdb 16 computes falsely with an integer type that is narrower than its octets.
        narrow = value.type.strip_typedefs().code == gdb.TYPE_CODE_INT and value.type.sizeof == 8
        return gdb.Value(int(value)) if narrow else value
