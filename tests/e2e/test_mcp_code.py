"""MCP code, against the one real listing: its operators, and its procedures' extents."""
import hashlib
import json
import re

import pytest
from codefiles import (Codefile, assert_round_trips, beta, entry, item, parameters, save, words_of,
                       written)
from support import CASES, SAMPLES, assert_sound_elf, convert, objlift, real, run, session

OPERATOR = re.compile(r"[ *]([0-9A-F]{3,4}):(\w{4}):(\d)  (\S+) +(?:(\S+) +)?([0-9A-F]+)"
                      r"( +BLOCKEXIT)?\s*$")
WORD = re.compile(r" (\w{4}):(\w{4}) +(?:\w{4}:\w{4}:\d +)?([0-9A-F]{12})\b")
# By following control in the listing. Both ends are inside.
EXTENTS = {
    "outer_block": ["3:0:1-3:0:3", "3:10:5-3:4C:0"], "proc_0003_0000_4": ["3:0:4-3:2:1"],
    "proc_0003_0002_2": ["3:2:2-3:5:0"], "proc_0003_0005_1": ["3:5:1-3:6:3"],
    "proc_0003_0006_4": ["3:6:4-3:8:3"], "TORADS": ["3:8:4-3:B:0"], "SINE": ["3:B:1-3:C:1"],
    "DARCTAN": ["3:C:2-3:D:4"], "LOGISTICSIGMOID": ["3:D:5-3:10:3"], "SIMPS": ["6:0:1-6:42:1"]}
UNLISTED = {"TORADS": "proc_0003_0008_4", "SINE": "proc_0003_000B_1", "SIMPS": "proc_0006_0040_2",
            "DARCTAN": "proc_0003_000C_2", "LOGISTICSIGMOID": "proc_0003_000F_5"}


@pytest.fixture(scope="module")
def listing():
    """The segments' octets, and the operators that no later line has replaced."""
    code, operators = {3: bytearray(b"\xff" * 6 * 77), 6: bytearray(b"\xff" * 6 * 67)}, {}
    for line in real("sources/simpson.lst").read_text("latin-1").splitlines():
        if found := OPERATOR.search(line):
            segment, at = int(found[1], 16), 6 * int(found[2], 16) + int(found[3])
            digits = found[6]
        elif found := WORD.search(line):
            segment, at, digits = int(found[1], 16), 6 * int(found[2], 16), found[3]
        else:
            continue
        code[segment][at:at + len(digits) // 2] = bytes.fromhex(digits)
        for inside in range(at, at + len(digits) // 2):
            operators.pop((segment, inside), None)
        if found.re is OPERATOR:
            operators[segment, at] = found[4], found[5] or ""
    assert [hashlib.sha256(code[n]).hexdigest()[:16] for n in code] == [
        "247e7fc6c4b5f430", "7cfafd4f240b73df"]
    return code, operators


def simpson(listing, folder, described):
    file = Codefile()
    for index, octets in listing[0].items():
        file.code(index, words_of(bytes(octets)))
    file.enter_at(2, beta(3, 0x35, 3))
    if not described:
        return save(folder, file.finish())
    names = ["SIMPS", "TORADS", "SINE", "DARCTAN", "LOGISTICSIGMOID"]
    for name in names:
        given = ["A", "B", "DELTA", "V", "F"] if name == "SIMPS" else ["X"]
        file.procedure(name, 3, 6 if name == "SIMPS" else 3, entry(0, 33, parameters(
            *(item(2, one, (3, 2 + n)) for n, one in enumerate(given)))))
    return save(folder, file.finish(entry(0, 4, item(2, "SUM", (2, 3)), *(
        item(20, name, (2, 9 + n)) for n, name in enumerate(names)))))


def octet(place, after=0):
    """The address in the ELF of a syllable, or of one after it."""
    segment, word, syllable = (int(part, 16) for part in place.split(":"))
    word, syllable = divmod(6 * word + syllable + after, 6)
    return 0x10000 * segment + 8 * word + (2 + syllable if syllable else 0)


def rows(path, *more):
    return [json.loads(line)
            for line in objlift("disasm", "--json", path, *more).stdout.splitlines()]


def sized(elf):
    return sorted((row[3], int(row[0], 16), int(row[0], 16) + int(row[1], 16)) for row in map(
        str.split, run("nm", "-S", elf).stdout.splitlines()) if len(row) == 4 and row[2] in "Tt")


@pytest.mark.parametrize("described", [False, True])
def test_the_disassembly_equals_the_listing(listing, described, tmp_path):
    ours = {(row["address"] // 8192, row["address"] % 8192 * 6 + row.get("bit", 0) // 8):
            (row["mnemonic"], row["operands"])
            for row in rows(simpson(listing, tmp_path, described)) if row["mnemonic"].isupper()}
    assert ours == listing[1] and len(ours) == 424


@pytest.mark.parametrize("described", [False, True])
def test_the_ten_procedures_have_their_extents_in_nm_and_gdb(listing, described, tmp_path):
    path = simpson(listing, tmp_path, described)
    elf = convert(path, tmp_path / "elf")
    assert_sound_elf(elf)
    wanted = sorted((name if described else UNLISTED.get(name, name), octet(piece.split("-")[0]),
                     octet(piece.split("-")[1], 1))
                    for name, pieces in EXTENTS.items() for piece in pieces)
    assert sized(elf) == wanted
    places = [(name, at) for name, start, end in wanted for at in range(start, end)]
    (tmp_path / "ask.py").write_text(
        f"for _, at in {places}:\n    print(gdb.block_for_pc(at).function.name)\n")
    said = session(elf, f"source {tmp_path}/ask.py").stdout
    assert said.split() == [name for name, _ in places]
    assert_round_trips(path)
    objlift("verify", elf)


def test_gdb_and_disasm_show_the_listings_notation_and_the_names(listing, tmp_path):
    path = simpson(listing, tmp_path, True)
    shown = " ".join(objlift("disasm", path).stdout.split())
    for line in ("0006:0001:1 3005 VALC (03,0005) V", "0003:0001:4 1003 VALC (02,0003) SUM",
                 "0003:0041:0 00040400E006 pcw 0006:0040:2 SIMPS", "0006:0040:2 B0 ZERO entry",
                 '0006:0004:0 C9C2C1D94040 word 4"C9C2C1D94040" "IBAR "'):
        assert line in shown
    said = session(path, "disassemble TORADS", "info scope SIMPS", "whatis SUM").stdout
    assert re.findall(r">:\s+(\w+)", said) == [
        "LT48", "word", "VALC", "MULT", "LT8", "DIVD", "RETN"]
    assert re.findall(r"Symbol (.*) is", said) == [
        "A (03,0002)", "B (03,0003)", "DELTA (03,0004)", "V (03,0005)", "F (03,0006)"]
    assert "type = real at (02,0003)" in said
    assert "0006:0000:1" in objlift("dump", path).stdout
    assert [row["mnemonic"] for row in rows(path, "outer_block")][:2] == ["BRUN", "MKST"]


def program(folder, digits, level=2):
    file = Codefile()
    file.code(3, words_of(bytes.fromhex(digits), b"\xff" * 6))
    file.enter_at(2, beta(3, 0, 0, level))
    return save(folder, file.finish())


def test_variant_and_edit_operators_and_unassigned_codes(tmp_path):
    assert [f"{row['mnemonic']} {row['operands']}".strip() for row in rows(program(
        tmp_path, "95F4 D2D7 DADDC1C2 98010203 C005 D7 BC 9500 A1A001 B3"))] == [
        "SEQD", "EXSD", "MCHR", "EXSU", 'INSC 4"C1C2"', "FLTR 1:2:3", "SCLF 5", "ROFF",
        'data 4"BC"', 'data 4"9500"', "BRTR 0001:5", "LT16 65535"]


def test_a_couple_is_read_at_the_level_of_its_code():
    half = rows(SAMPLES / "mcp/host.hex", "HALF")[0]
    assert (half["raw"], half["operands"], half["comment"]) == ("0802", "(04,0002)", "Y")


def test_code_after_an_unknown_operator_stays_its_procedures(tmp_path):
    elf = convert(program(tmp_path, "B0BC B0B0B0B0 B4A3"), tmp_path / "elf")
    assert sized(elf) == [("outer_block", 0x30000, 0x30010)]


def test_extra_segments_are_their_procedures_own(tmp_path):
    elf = convert(CASES / "mcp/extra-segments.code", tmp_path / "elf")
    assert [start >> 16 for name, start, _ in sized(elf) if name == "P"] == [4, 5, 6, 7, 8]
    assert "P" in session(elf, "python print(gdb.block_for_pc(0x50003).function)").stdout.split()
    again = convert(elf, tmp_path / "again", "-O", "mcp")
    assert [name for name, _, _ in sized(convert(again, tmp_path / "two"))].count("P") == 5


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\x15"])
@pytest.mark.parametrize("last", [True, False])
def test_a_line_end_after_each_record_is_no_part_of_the_codefile(end, last, tmp_path):
    plain = written(SAMPLES / "mcp/host.hex", "mcp", "--encoding", "words")
    path = save(tmp_path, end.join(plain[at:at + 180] for at in range(0, len(plain), 180))
                + end * last)
    assert written(path, "mcp", "--encoding", "words") == plain
    assert_round_trips(path)
