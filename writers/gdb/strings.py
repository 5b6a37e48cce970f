"""Characters, strings and bit strings, as gdb writes its own."""
from __future__ import annotations

import itertools
import re

import gdb

from .datum import Datum, Invalid, Machine, in_pascal, limited, signed


def character_text(code: int, ebcdic: bool, quote: str) -> str:
    """One character as it stands between quotes. An escape gives the native code."""
    character = bytes([code]).decode("cp037") if ebcdic and code < 256 else chr(min(code, 255))
    if character == quote and in_pascal():
        return quote * 2
    if character in (quote, "\\"):
        return "\\" + character
    accented = ebcdic and code < 256 and character.isprintable() and can_show(character)
    if " " <= character <= "~" or accented:
        return character
    return {"\n": "\\n", "\t": "\\t"}.get(character, f"\\{code:03o}")


def can_show(character: str) -> bool:
    charset = getattr(gdb, "host_charset", lambda: "ascii")()
    try:
        return bool(character.encode(charset, "ignore"))
    except LookupError:
        return False


def quoted(codes: list[int], ebcdic: bool) -> str:
    """A string as gdb writes one, with long runs of a character abridged."""
    quote = "'" if in_pascal() else '"'
    threshold = int(gdb.parameter("print repeats") or len(codes))
    room = limited(len(codes))
    parts: list[str] = []
    text = ""
    for code, run in itertools.groupby(codes):
        count = len(list(run))
        if room <= 0:
            break
        if count > threshold:
            parts += [quote + text + quote] * bool(text)
            parts.append(f"{character(code, ebcdic)} <repeats {count} times>")
            text, room, codes = "", room - threshold, codes[count:]
        else:
            count = min(count, room)
            text += character_text(code, ebcdic, quote) * count
            room, codes = room - count, codes[count:]
    parts += [quote + text + quote] * bool(text or not parts)
    return ", ".join(parts) + "..." * bool(codes)


def character(code: int, ebcdic: bool) -> str:
    return "'" + character_text(code, ebcdic, "'") + "'"


def extent(datum: Datum) -> tuple[int, int]:
    """Where a string's contents begin, and their length."""
    most = datum.number("length")
    if not datum.number("varying"):
        return 0, most
    word = datum.machine.word
    length = signed(datum.bits(0, word), word)
    if not 0 <= length <= most:
        raise Invalid(f"its length is {length}, and the most is {most}")
    return word, length


def string(datum: Datum) -> str:
    return quoted(datum.characters(*extent(datum)), datum.encoding == "ebcdic")


def bit_text(machine: Machine, value: int, length: int, binary: bool = False) -> str:
    """In the machine's own radix, unless the string is short or does not divide into digits."""
    digits = f"{value:0{length}b}" if length else ""
    if machine.radix == 8:
        if binary or length % 3 or length <= machine.byte:
            return f'"{digits}"b'
        return f'"{machine.digits(value, length)}"b3'
    return f"B'{digits}'" if binary or length % 4 else f"X'{machine.digits(value, length)}'"


def is_binary_constant(type_: gdb.Type) -> bool:
    """Whether the type is named after an assembler's B constant."""
    return bool(re.fullmatch(r"BL\d+", type_.name or ""))


def bit_string(datum: Datum) -> str:
    at, length = extent(datum) if datum.kind == "bits" else (0, datum.size)
    shown = min(length, limited(length) * 12)
    text = bit_text(datum.machine, datum.bits(at, shown), shown, is_binary_constant(datum.type))
    return text + "..." * (shown < length)


def harmless(text: str) -> str:
    return "".join(c if c.isprintable() and can_show(c) else f"\\{ord(c):03o}" for c in text)
