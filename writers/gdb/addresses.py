"""Pointers, labels, address constants and descriptors."""
from __future__ import annotations

from typing import Callable

import gdb

from .datum import Datum, Invalid, LAYOUTS, NEWER, fields, in_pascal, signed
from .strings import harmless
from .lifted import lifted_file


def word_and_bit(word: int, bit: int) -> str:
    if bit >= 36:
        raise Invalid(f"a word has no bit {bit}")
    return f"{word:o}({bit})"


def multics_pointer(datum: Datum, at: int = 0) -> str:
    if datum.size == 36:
        pointer = fields(datum.bits(at, 36), 36, bit=(0, 6), segment=(6, 12), word=(18, 18))
        null = pointer["segment"] == 0o7777
    else:
        pointer = fields(datum.bits(at, 72), 72, register=(0, 3), segment=(3, 15), tag=(30, 6),
                         word=(36, 18), bit=(57, 6))
        null = pointer["segment"] == 0o77777
        if pointer["tag"] == 0o41:
            return f"pr{pointer['register']}|{word_and_bit(pointer['word'], pointer['bit'])}"
        if pointer["tag"] == 0o46:
            raise Invalid("it is a link that has not been snapped")
        if pointer["tag"] != 0o43:
            raise Invalid(f"its tag is {pointer['tag']:02o}, and a pointer's is 43")
    text = f"{pointer['segment']:o}|{word_and_bit(pointer['word'], pointer['bit'])}"
    if null and pointer["word"] == 1:
        return f"{text} <{'nil' if in_pascal() else 'null'}>"
    return text


def multics_offset(datum: Datum) -> str:
    if signed(datum.bits(0, 36), 36) == -1:
        return "<null>"
    return word_and_bit(**fields(datum.bits(0, 36), 36, word=(0, 18), bit=(21, 6)))


def pointer_pair(first: str, second: str) -> Callable[[Datum], str]:
    def decode(datum: Datum) -> str:
        if datum.size <= 72:
            return multics_pointer(datum)
        return f"{{{first} = {multics_pointer(datum)}, {second} = {multics_pointer(datum, 72)}}}"
    return decode


def address_constant(value: gdb.Value, stored: int) -> str:
    """Only the relocations tell a symbol's address from a number, or from another symbol's."""
    file = lifted_file()
    address = None if value.address is None else int(value.address)
    row = file.rows().get(address) if file and address is not None else None
    if row and row["mnemonic"] == "cxd":
        return f"CXD = {stored:#x}"
    if row and row["mnemonic"] == "dc" and row["size"] == value.type.sizeof:
        letters, _, expression = row["operands"].partition("(")
        if expression and "'" not in letters:
            return f"{letters.upper()}({harmless(expression)} = {stored:#x}"
    if file and file.linked and hasattr(gdb, "format_address"):
        return harmless(NEWER.format_address(stored))
    return str(stored)


class Address(gdb.Function):
    """$address ("calc|1000") is that place in the code. It takes what `objlift where` does."""

    def invoke(self, *arguments: gdb.Value) -> gdb.Value:
        file = lifted_file()
        if file is None or len(arguments) != 1:
            raise gdb.GdbError("$address needs a file from objlift, and an address in quotes")
        for row in file.ask("where", arguments[0].string()):
            return gdb.Value(row["gdb"])
        raise gdb.GdbError("$address has no value")


def base_and_displacement(datum: Datum) -> str:
    return "S({displacement}({base}))".format(
        **fields(datum.bits(0, 16), 16, base=(0, 4), displacement=(4, 12)))


def mcp_descriptor(datum: Datum) -> str:
    word = fields(datum.bits(0, 48), 48, **LAYOUTS["descriptor_value"])
    flags = [flag for flag in ("present", "copy", "indexed", "paged", "read_only") if word[flag]]
    parts = [f"{'index' if word['indexed'] else 'length'} = {word['length']}",
             f"address = {word['address']:#x}", f"size = {word['element_size']}"]
    return f"{{{', '.join(parts + flags)}}}"


def mcp_pcw(datum: Datum) -> str:
    word = datum.bits(0, 48)
    pcw = fields(word, 48, **LAYOUTS["beta_pointer"])
    if pcw["version"] > 1:
        raise Invalid(f"no PCW has version {pcw['version']}")
    if pcw["version"]:
        pcw = fields(word, 48, **LAYOUTS["delta_pointer"])
    if pcw["syllable"] > 5:
        raise Invalid(f"a word has no syllable {pcw['syllable']}")
    return "PCW {segment:04X}:{word:04X}:{syllable} at level {lex_level}".format(**pcw)
