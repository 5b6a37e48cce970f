"""Chooses the printer for a value."""
from __future__ import annotations

import functools
import re
from typing import Any, Callable

import gdb

from .datum import Datum, Invalid, Machine, NEWER, facts_of, is_wrapper
from .numbers import (binary_fixed, ibm_decimal, ibm_float, ieee_float, mcp_operand,
                      multics_decimal, multics_float, number)
from .strings import bit_string, bit_text, is_binary_constant, string
from .ordinals import member_set, ordinal, truth
from .lifted import lifted_file
from .addresses import (address_constant, base_and_displacement, mcp_descriptor, mcp_pcw,
                        multics_offset, multics_pointer, pointer_pair)
from .arrays import Array, array_of

# By kind and encoding. Any other type shows as its words.
DECODERS: dict[tuple[str, str], Callable[[Datum], str]] = {
    ("integer", ""): number(binary_fixed),
    ("integer", "mcp"): number(mcp_operand),
    ("float", ""): number(ieee_float),
    ("float", "multics"): number(multics_float),
    ("float", "multics-hex"): number(multics_float),
    ("float", "ibm-hex"): number(ibm_float),
    ("float", "mcp"): number(mcp_operand),
    ("decimal", "packed"): number(ibm_decimal),
    ("decimal", "zoned"): number(ibm_decimal),
    **{("decimal", f"{width}-{form}"): number(multics_decimal)
       for width in ("decimal9", "decimal4")
       for form in ("leading", "trailing", "unsigned", "float")},
    **{("decimal", f"decimal9-{form}"): number(multics_decimal)
       for form in ("leading-overpunch", "trailing-overpunch", "float-extended", "float-generic")},
    ("boolean", ""): ordinal,
    ("boolean", "mcp"): lambda datum: truth(datum.bits(47, 1)),
    ("character", ""): ordinal,
    ("character", "ebcdic"): ordinal,
    ("enumeration", ""): ordinal,
    ("string", ""): string,
    ("string", "ebcdic"): string,
    ("picture", ""): string,
    ("picture", "ebcdic"): string,
    ("bits", ""): bit_string,
    ("opaque", ""): bit_string,
    ("set", ""): member_set,
    ("pointer", ""): lambda datum: hex(datum.bits(0, datum.size)),
    ("pointer", "multics"): multics_pointer,
    ("pointer", "s370-address"):
        lambda datum: address_constant(datum.value, datum.bits(0, datum.size)),
    ("pointer", "s370-base"): base_and_displacement,
    ("offset", "multics"): multics_offset,
    ("label", "multics"): pointer_pair("code", "frame"),
    ("procedure", "multics"): pointer_pair("code", "frame"),
    ("file", "multics"): pointer_pair("description", "state"),
    ("file", "multics-pascal"): multics_pointer,
    ("descriptor", "mcp"): mcp_descriptor,
    ("procedure", "mcp"): mcp_pcw,
}


class Printer:
    def __init__(self, to_string: Callable[[], str | gdb.Value]) -> None:
        self.to_string = to_string


def requested_radix() -> str | None:
    """The letter of `p/x`, `p/o` or `p/t`, as Python spells it."""
    options = NEWER.print_options() if hasattr(gdb, "print_options") else {}
    return {"x": "#x", "z": "#x", "o": "#o", "t": "b"}.get(options.get("format", ""))


def in_radix(value: int, radix: str) -> str:
    return format(value, radix).replace("0o", "0")


def decoded(datum: Datum, decode: Callable[[Datum], str]) -> str:
    if "size" not in datum.facts and "length" not in datum.facts and not datum.count:
        return "<no size in this file>"
    try:
        radix = requested_radix()
        return in_radix(datum.bits(0, datum.size), radix) if radix else decode(datum)
    except Invalid as reason:
        return f"<invalid {datum.kind}, {reason}: {datum.raw()}>"


def raw_printer(value: gdb.Value, facts: dict[str, str]) -> Printer | Array | None:
    array = array_of(value)
    if array:
        text = array.text(0) if len(array.dimensions) == 1 else None
        return array if text is None else Printer(functools.partial(str, text))
    datum = Datum(value, facts)
    decode = DECODERS.get((datum.kind, datum.encoding))
    return Printer(functools.partial(decoded, datum, decode)) if decode else None


def short_bits(machine: Machine, value: gdb.Value, length: int) -> str:
    bits, radix = int(value) % (1 << length), requested_radix()
    if radix:
        return in_radix(bits, radix)
    return bit_text(machine, bits, length, is_binary_constant(value.type))


def find_printer(value: gdb.Value) -> Any:
    facts = facts_of(value.type)
    if facts:
        return raw_printer(value, facts)
    file, type_ = lifted_file(), value.type.strip_typedefs()
    if file is None:
        return None
    machine = file.machine
    if is_wrapper(type_):
        return Printer(lambda: value["value"])
    assembled = (value.type.name or "") if machine.assembler_types else ""
    if type_.code == gdb.TYPE_CODE_PTR and re.fullmatch(r"[AVQ]L4", assembled):
        return Printer(lambda: address_constant(value, int(value)))
    bits = re.fullmatch(r"bit\((\d\d?)\)", type_.name or "")
    if type_.code == gdb.TYPE_CODE_INT and (bits or re.fullmatch(r"[XB]L\d", assembled)):
        length = int(bits[1]) if bits else 8 * type_.sizeof
        return Printer(lambda: short_bits(machine, value, length))
    return None
