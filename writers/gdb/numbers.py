"""Binary, decimal and floating-point numbers of each machine, as decimal text."""
from __future__ import annotations

import decimal
import struct
from fractions import Fraction
from typing import Callable

from .datum import Datum, Invalid, fields, signed


def decimal_text(number: decimal.Decimal) -> str:
    return format(number, "f" if -6 < number.adjusted() < 21 else "e")


def to_decimal(value: Fraction, digits: int) -> decimal.Decimal:
    context = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    return context.divide(value.numerator, value.denominator).normalize(context)


def float_text(value: Fraction, digit_bits: int, mantissa_bits: int) -> str:
    """The shortest decimal that rounds to the value, in a format whose base is 2**digit_bits."""
    def rounded(number: Fraction) -> Fraction:
        power = number.numerator.bit_length() - number.denominator.bit_length()
        power += abs(number) >= Fraction(2) ** power
        step = Fraction(2) ** (-(-power // digit_bits) * digit_bits - mantissa_bits)
        return round(number / step) * step

    for digits in range(1, mantissa_bits + 2):
        candidate = to_decimal(value, digits)
        if rounded(Fraction(candidate)) == value:
            break
    return decimal_text(candidate)


def multics_float(datum: Datum, at: int, size: int) -> str:
    """An 8-bit exponent, then a fraction, both in two's complement."""
    if size < 10:
        raise Invalid("it has no room for a mantissa")
    digit_bits = 4 if datum.encoding == "multics-hex" else 1
    exponent = signed(datum.bits(at, 8), 8)
    mantissa = signed(datum.bits(at + 8, size - 8), size - 8)
    value = mantissa * Fraction(2) ** (exponent * digit_bits - (size - 9))
    return float_text(value, digit_bits, size - 9)


def ibm_float(datum: Datum, at: int, size: int) -> str:
    """A sign, a power of 16 plus 64, and a fraction. A second doubleword has both again."""
    high, low = min(size, 64) - 8, max(size - 72, 0)
    fraction = datum.bits(at + 8, high) << low | (datum.bits(at + 72, low) if low else 0)
    value = fraction * Fraction(2) ** (4 * (datum.bits(at + 1, 7) - 64) - high - low)
    return "-" * datum.bits(at, 1) + float_text(value, 4, high + low)


def mcp_operand(datum: Datum, at: int, size: int) -> str:
    """Signs, a power of 8 and a whole mantissa. A second word extends the last two."""
    if size not in (48, 96):
        raise Invalid("an operand is one or two words")
    word = fields(datum.bits(at, 48), 48, negative=(1, 1), small=(2, 1), exponent=(3, 6),
                  mantissa=(9, 39))
    exponent, mantissa = word["exponent"], Fraction(word["mantissa"])
    if size == 96:
        more = fields(datum.bits(at + 48, 48), 48, exponent=(0, 9), fraction=(9, 39))
        exponent += more["exponent"] << 6
        mantissa += Fraction(more["fraction"], 1 << 39)
    value = mantissa * Fraction(8) ** (-exponent if word["small"] else exponent)
    if datum.kind == "integer" and value.denominator != 1:
        raise Invalid("an integer has a fraction")
    sign = "-" * word["negative"] if value else ""
    if not exponent and value.denominator == 1:
        return sign + str(value)
    return sign + float_text(value, 3, 39 * size // 48)


def ieee_float(datum: Datum, at: int, size: int) -> str:
    if size not in (32, 64):
        raise Invalid(f"no IEEE format has {size} bits")
    octets = datum.bits(at, size).to_bytes(size // 8, "big")
    (value,) = struct.unpack(">f" if size == 32 else ">d", octets)
    return f"{value:.9g}" if size == 32 else repr(value)


def stored_number(datum: Datum, at: int, size: int) -> int:
    value = datum.bits(at, size)
    if size and datum.kind == "integer" and not datum.number("unsigned"):
        value = signed(value, size)
    return value + datum.number("bias")


def binary_fixed(datum: Datum, at: int, size: int) -> str:
    scale = datum.number("scale")
    if abs(scale) > 1000:
        raise Invalid("its scale is out of all range")
    value = stored_number(datum, at, size) / Fraction(2) ** scale
    return format(to_decimal(value, size + abs(scale) + 20), "f")


def scaled_digits(negative: bool, digits: list[int], exponent: int) -> decimal.Decimal:
    for digit in digits:
        if digit not in range(10):
            raise Invalid("a digit is not decimal")
    return decimal.Decimal((negative, tuple(digits), exponent))


def fixed_text(number: decimal.Decimal) -> str:
    return format(number, "f" if abs(number.adjusted()) < 200 else "e")


def ibm_decimal(datum: Datum, at: int, size: int) -> str:
    """Packed ends with its sign. Zoned has it in place of the last digit's zone."""
    nibbles = [datum.bits(at + offset, 4) for offset in range(0, size, 4)]
    if len(nibbles) < 2:
        raise Invalid("it has no room for a digit")
    if datum.encoding == "packed":
        digits, sign = nibbles[:-1], nibbles[-1]
    else:
        digits, sign = nibbles[1::2], nibbles[-2]
        if any(zone != 0xF for zone in nibbles[:-2:2]):
            raise Invalid("a zone is not F")
    if sign < 0xA:
        raise Invalid(f"{sign:X} is no sign")
    return fixed_text(scaled_digits(sign in (0xB, 0xD), digits, -datum.number("scale")))


def digit_cells(datum: Datum, at: int, count: int) -> list[int]:
    """4-bit digits lie two to a 9-bit byte, after one bit of padding."""
    byte, within = divmod(datum.start + at, 9)
    first = 2 * byte + (within >= 4)
    return [datum.bits(cell // 2 * 9 + 1 + cell % 2 * 4 - datum.start, 4)
            for cell in range(first, first + count)]


def multics_decimal_size(datum: Datum) -> tuple[int, int]:
    """How many characters or 4-bit cells a real value has, and how many bits with its padding."""
    width, _, form = datum.encoding.partition("-")
    four_bit = width == "decimal4"
    count = datum.number("precision") + (form != "unsigned" and "overpunch" not in form)
    if form in ("float", "float-extended"):
        count += 1 + four_bit
    if form == "float-generic":
        return count, 36 + -(-count // 4) * 36
    return count, 9 * (-(-count // 2) if four_bit else count)


def multics_decimal(datum: Datum, at: int, size: int) -> str:
    width, _, form = datum.encoding.partition("-")
    count, _ = multics_decimal_size(datum)
    exponent = -datum.number("scale")
    if not datum.number("precision"):
        raise Invalid("its precision is not known")
    if form == "float-generic":
        exponent, at = signed(datum.bits(at, 36), 36), at + 36
    if width == "decimal4":
        cells = digit_cells(datum, at, count)
        if form == "float":
            exponent, cells = signed(cells[-2] << 4 | cells[-1], 8), cells[:-2]
        text = "".join("0123456789+++-++"[cell] for cell in cells)
    else:
        cells = datum.characters(at, count)
        if form in ("float", "float-extended"):
            bits = 8 if form == "float" else 9
            exponent = signed(cells.pop() % (1 << bits), bits)
        text = "".join(map(chr, cells))
    if "overpunch" in form:
        place = 0 if form.startswith("leading") else len(text) - 1
        minus, digit = divmod("{ABCDEFGHI}JKLMNOPQR".find(text[place]), 10)
        if minus < 0:
            raise Invalid("it has no overpunched sign")
        text = f"{'+-'[minus]}{text[:place]}{digit}{text[place + 1:]}"
    elif form in ("trailing", "unsigned"):
        text = text[-1] + text[:-1] if form == "trailing" else "+" + text
    if text[0] not in "+-":
        raise Invalid("it has no sign")
    number = scaled_digits(text[0] == "-", [ord(c) - ord("0") for c in text[1:]], exponent)
    if "float" not in form:
        return fixed_text(number)
    return decimal_text(number.normalize(
        decimal.Context(len(text), Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)))


def number(real: Callable[[Datum, int, int], str]) -> Callable[[Datum], str]:
    """A decoder for a real format and for pairs of it."""
    def decode(datum: Datum) -> str:
        if datum.size > 4096:
            raise Invalid("no number is so long")
        if not datum.number("complex"):
            return real(datum, 0, datum.size)
        half = multics_decimal_size(datum)[1] if real is multics_decimal else datum.size // 2
        imaginary = real(datum, half, half)
        return f"{real(datum, 0, half)}{'' if imaginary.startswith('-') else '+'}{imaginary}i"
    return decode
