"""Plain gdb prints the values that these tests put in memory, or plainly raw words."""
import json
import struct
from itertools import zip_longest

import pytest

from support import assert_sound_elf, convert, gdb, objlift, run

UNIT_BITS = {"multics": 36, "mcp": 48, "cedar": 8, "s370": 8}


def integer(size, **more):
    return {"kind": "integer", "size": size, **more}


def array(target, *bounds, **more):
    keys = ("lower", "upper", "stride")
    return {"kind": "array", "target": target, **more,
            "dimensions": [dict(zip(keys, bound)) for bound in bounds]}


def record(*members, **more):
    keys = ("name", "type", "offset")
    return {"kind": "record", "members": [dict(zip(keys, member)) for member in members], **more}


def colour(size):
    names = enumerate(["red", "green", "blue"])
    return {"kind": "enumeration", "size": size,
            "members": [{"name": name, "value": value} for value, name in names]}


def subrange(lower, upper, size, bias=0):
    return {"kind": "subrange", "lower": lower, "upper": upper, "size": size, "bias": bias,
            "target": integer(32)}


def shape(tag, tag_name="kind", width=36):
    arms = [{"cases": [{"low": 0}], "type": record(("radius", integer(width)))},
            {"cases": [{"low": 1, "high": 2}],
             "type": record(("x", integer(width)), ("y", integer(width)))}]
    variants = {"kind": "variants", "tag": tag_name, "members": arms}
    return record(("kind", tag), (None, variants, width))


def text(string, width=9):
    return [(ord(letter), width) for letter in string]


def contents(machine, fields):
    """Rows of words from (value, width) pairs."""
    bits = "".join(format(value % (1 << width), f"0{width}b") for value, width in fields)
    unit = UNIT_BITS[machine]
    bits += "0" * (-len(bits) % unit)
    form = {36: "012o", 48: "012X", 8: "02X"}[unit]
    return " ".join(format(int(bits[at:at + unit], 2), form) for at in range(0, len(bits), unit))


def write(tmp_path, model):
    """Converts a model, and requires a sound ELF that means the same."""
    source = tmp_path / "model.json"
    source.write_text(json.dumps({"objlift": 1, **model}))
    elf = convert(source, tmp_path / "model.elf")
    assert_sound_elf(elf)
    objlift("diff", source, elf)
    return elf


def one_unit(machine, scope, fields=((0, 8),), **unit):
    sections = [{"name": "text", "kind": "code", "contents": contents(machine, [(0, 1152)])},
                {"name": "data", "kind": "data", "contents": contents(machine, fields)}]
    return {"machine": machine, "sections": sections,
            "units": [{"name": "u", "scope": scope, **unit}]}


def static(name, type_, bit=0):
    return {"name": name, "type": type_, "location": f'at("data", {bit})'}


def code(offset, size):
    return {"section": "text", "offset": offset * 36, "size": size * 36}


CHAR = {"kind": "character", "size": 9}
BIT = {"kind": "bits", "length": 1}
PAIR = record(("a", integer(18)), ("b", integer(18)))

# The type, its starting bit, the fields in memory from bit 0 on, and what gdb must print.
VALUES = {
    "multics": [
        (integer(36), 0, [(-5, 36)], "-5"),
        (integer(36, unsigned=True), 0, [(-1, 36)], "68719476735"),
        (integer(18), 9, [(-1, 9), (-300, 18), (-1, 9)], "-300"),
        (integer(18), 27, [(1, 36), (2, 36)], "{words = {1, 2}}"),
        (integer(72), 0, [(1, 36), (2, 36)], "{words = {1, 2}}"),
        (integer(36, scale=4), 0, [(-24, 36)], "-1.5"),
        (array(integer(36, scale=1), (1, 2)), 0, [(-1, 36), (3, 36)],
         "{{value = -0.5}, {value = 1.5}}"),
        ({"kind": "float", "size": 36, "encoding": "multics"}, 0, [(7, 36)], "{words = {7}}"),
        ({"kind": "string", "length": 5}, 9, text("xhello"), '"hello"'),
        ({"kind": "string", "length": 4}, 0, [(0o400, 36)], "{words = {256}}"),
        (array({**CHAR}, (1, 6, 9), packed=True), 0, text("pascal"), '"pascal"'),
        ({"kind": "bits", "length": 3}, 0, [(5, 3), (-1, 33)], "5"),
        ({"kind": "character", "size": 36}, 0, [(97, 36)], "97 'a'"),
        ({"kind": "boolean", "size": 36}, 0, [(1, 36)], "true"),
        (colour(36), 0, [(2, 36)], "blue"),
        (colour(9), 9, [(-1, 9), (1, 9), (-1, 18)], "green"),
        (subrange(-10, 10, 36), 0, [(-7, 36)], "-7"),
        (array(integer(36), (-1, 1)), 0, [(-1, 36), (0, 36), (1, 36)], "{-1, 0, 1}"),
        (array(integer(36), (1, 3, 72)), 0, [(n, 36) for n in range(6)],
         "{words = {0, 1, 2, 3, 4, 5}}"),
        (array(record(("n", integer(36))), (1, 2), (1, 2, 72)), 0, [(n, 36) for n in range(8)],
         "{{{n = 0}, {n = 2}}, {{n = 4}, {n = 6}}}"),
        (array(integer(18), (1, 2)), 0, [(1, 36)], "{words = {1}}"),
        (array(BIT, (1, 2, 36)), 0, [(1, 1), (0, 36), (-1, 35)], "{1, 0}"),
        (array(PAIR, (1, 2)), 0, [(n, 18) for n in (1, -2, 3, -4)],
         "{{a = 1, b = -2}, {a = 3, b = -4}}"),
        (PAIR, 18, [(0, 18), (-1, 18), (2, 18)], "{a = -1, b = 2}"),
        (record(("f", BIT), ("c", colour(8)), ("k", CHAR), ("n", integer(18, scale=1))), 0,
         [(1, 1), (2, 8), (65, 9), (-3, 18)], "{f = 1, c = blue, k = 65 'A', n = -1.5}"),
        (record(("s", {"kind": "string", "length": 4})), 0, [(9, 36)], "{s = {words = {9}}}"),
        (shape(colour(36)), 0, [(0, 36), (-5, 36), (9, 36)], "{kind = red, radius = -5}"),
        (shape(colour(36)), 0, [(2, 36), (3, 36), (4, 36)], "{kind = blue, x = 3, y = 4}"),
        (shape(colour(9)), 0, [(1, 9), (-1, 27), (3, 36), (4, 36)], "{kind = green, x = 3, y = 4}"),
        (shape({"kind": "character", "size": 36}), 0, [(1, 36), (3, 36), (4, 36)],
         "{kind = 1 '\\001', x = 3, y = 4}"),
        (shape(colour(36), None), 0, [(0, 36), (3, 36), (4, 36)],
         "{kind = red, radius = 3, x = 3, y = 4}"),
        ({"kind": "string", "length": 8, "varying": True}, 0, [(2, 36), *text("hi there")], '"hi"'),
        ({"kind": "set", "size": 36, "target": colour(36)}, 0, [(5, 36)], "{words = {5}}"),
    ],
    "mcp": [
        (integer(48, encoding="mcp"), 0, [(0x400000000005, 48)], "{words = {70368744177669}}"),
    ],
    "cedar": [
        (integer(32), 0, [(-2, 32)], "-2"),
        ({"kind": "float", "size": 32}, 0, [(int.from_bytes(struct.pack(">f", 1.5), "big"), 32)],
         "1.5"),
        ({"kind": "string", "length": 2}, 0, text("ok", 8), '"ok"'),
        (subrange(100, 107, 3, 100), 2, [(-1, 2), (5, 3), (-1, 3)], "105"),
        (subrange(100, 107, 32, 100), 0, [(5, 32)], "105"),
        (record(("n", subrange(100, 115, 4, 100)), ("m", integer(12))), 0, [(15, 4), (-9, 12)],
         "{n = 115, m = -9}"),
        (subrange(-5, 250, 8, -5), 0, [(255, 8)], "{bytes = {255}}"),
        ({"kind": "alias", "size": 32, "target": colour(2)}, 0, [(2, 32)], "blue"),
        (array(colour(2), (0, 3)), 0, [(0x1B, 8)], "{bytes = {27}}"),
        (shape(colour(2), width=16), 0, [(1, 2), (-1, 14), (3, 16), (4, 16)],
         "{kind = green, x = 3, y = 4}"),
    ],
    "s370": [
        (integer(24), 0, [(-2, 24)], "-2"),
        (integer(32, scale=8), 0, [(-384, 32)], "-1.5"),
        ({"kind": "string", "length": 2, "encoding": "ebcdic"}, 0, [(0x40C1, 16)],
         "{bytes = {64, 193}}"),
        ({"kind": "float", "size": 32, "encoding": "ibm-hex"}, 0, [(0x41180000, 32)],
         "{bytes = {65, 24, 0, 0}}"),
    ],
}


@pytest.mark.parametrize("machine", VALUES)
def test_gdb_prints_true_values_or_raw_words(machine, tmp_path):
    variables, memory, at = [], [], 0
    for number, (type_, bit, fields, _) in enumerate(VALUES[machine]):
        variables.append(static(f"v{number}", type_, at + bit))
        used = sum(width for _, width in fields)
        memory += [*fields, (0, 288 - used % 288)]
        at += used + 288 - used % 288
    elf = write(tmp_path, one_unit(machine, {"variables": variables}, memory))
    printed = gdb(elf, *(f"p {variable['name']}" for variable in variables))
    values = [line.split(" = ", 1)[-1] for line in printed.splitlines()]
    wanted = [row[3] for row in VALUES[machine]]
    assert [pair for pair in zip_longest(values, wanted) if pair[0] != pair[1]] == []


def test_an_array_is_indexed_from_its_own_bounds_in_either_order(tmp_path):
    variables = [static("rows", array(integer(36), (-1, 0), (5, 7))),
                 static("columns", array(integer(36), (1, 2, 36), (1, 3, 72)))]
    model = one_unit("multics", {"variables": variables}, [(n, 36) for n in range(6)],
                     language="fortran")
    printed = gdb(write(tmp_path, model), "p rows[0][6]", "set language fortran", "p columns(2,3)",
                  "p columns(1,2)")
    assert printed.split() == "$1 = 4 $2 = 5 $3 = 2".split()


@pytest.mark.parametrize("machine, octets", [("cedar", 4), ("multics", 8)])
def test_a_packed_array_has_its_true_size(machine, octets, tmp_path):
    row = {"name": "Row", "kind": "type", "type": array({**colour(2), "name": "Hue"}, (0, 15))}
    elf = write(tmp_path, one_unit(machine, {"variables": [row]}))
    assert gdb(elf, "p sizeof(Row)") == f"$1 = {octets}\n"


def test_an_element_of_an_array_shows_its_live_arm(tmp_path):
    variable = static("shapes", array(shape(colour(36)), (1, 2)))
    model = one_unit("multics", {"variables": [variable]}, [(n, 36) for n in (0, 1, 2, 1, 3, 4)])
    assert gdb(write(tmp_path, model), "p shapes[2]") == "$1 = {kind = green, x = 3, y = 4}\n"


def test_constants_print_whatever_their_encoding(tmp_path):
    constants = [{"name": "operand", "value": -7, "type": integer(48, encoding="mcp")},
                 {"name": "hue", "value": 1, "type": colour(48)},
                 {"name": "year", "value": 1985, "type": subrange(1900, 2000, 7, 1900)},
                 {"name": "raw", "data": "000000000009", "type": integer(48, encoding="mcp")}]
    inner = {"kind": "module", "name": "M",
             "variables": [{**constant, "kind": "constant"} for constant in constants]}
    elf = write(tmp_path, one_unit("mcp", {"scopes": [inner]}))
    assert gdb(elf, "p operand", "p hue", "p year", "p raw").splitlines() == [
        "$1 = -7", "$2 = green", "$3 = 1985", "$4 = {words = {9}}"]


def test_a_table_without_contents_shows_no_false_zeros(tmp_path):
    model = one_unit("multics", {"variables": [
        {"name": "header", "type": integer(36), "location": 'at("linkage", 0)'},
        static("inside", integer(36))]}, [(-5, 36)])
    model["sections"][1]["address"] = 3636
    model["sections"].append({"name": "linkage", "kind": "table", "address": 3600, "size": 360})
    printed = gdb(write(tmp_path, model), "p header", "p inside")
    assert printed.splitlines() == ["Cannot access memory at address 0x320", "$1 = -5"]


def test_pascal_types_are_spelled_as_in_pascal(tmp_path):
    def local(name, type_, word, kind="data"):
        return {"name": name, "kind": kind, "type": type_, "location": f"frame(0, {word * 36})"}

    types = [{**colour(36), "name": "colour"},
             record(("next", {"kind": "pointer", "encoding": "multics", "target": "node"}),
                    name="node"),
             array(integer(36), ('value("lo")', 'value("hi")'), id="open")]
    declared = [{"name": "hues", "kind": "type",
                 "type": {"kind": "set", "size": 36, "target": "colour"}},
                {"name": "digit", "kind": "type", "type": subrange(0, 9, 36)},
                static("counts", array(integer(36), (1, 2)))]
    within = {"kind": "with", "name": "r", "code": code(6, 2),
              "variables": [local("f", integer(36), 9)]}
    inner = {"name": "sum", "code": code(4, 8), "scopes": [within],
             "variables": [local("lo", integer(36), 1), local("hi", integer(36), 2),
                           local("a", "open", 3, "parameter")]}
    scope = {"scopes": [{"name": "tour", "code": code(0, 4), "variables": declared,
                         "scopes": [inner]}]}
    elf = write(tmp_path, one_unit("multics", scope, language="pascal", types=types))
    assert "counts : array [1..2] of integer;" in gdb(elf, "info variables")
    assert gdb(elf, "ptype sum") == "type = procedure (array [lo..hi] of integer)\n"
    printed = gdb(elf, "ptype hues", "ptype digit", "ptype node", "ptype sum::a", "info scope *48")
    for line in ["type = set of colour", "type = 0..9", "next : ^node;",
                 "type = array [lo..hi] of integer", "Symbol f is", "DW_OP_fbreg 72"]:
        assert line in printed


def test_procedures_without_code_or_with_the_same_code_keep_their_parameters(tmp_path):
    def signature(size):
        return {"kind": "procedure", "members": [{"type": integer(36, precision=size)}]}

    model = one_unit("multics", {"scopes": [{"name": "nowhere", "type": signature(5)}]},
                     ranges=[code(0, 8)])
    entry = {"kind": "function", "unit": "u", **code(2, 4)}
    model["symbols"] = [{"name": "first", "type": signature(17), **entry},
                        {"name": "alias", "type": signature(35), **entry},
                        {**entry, "name": "vague", **code(6, 2)}]
    printed = gdb(write(tmp_path, model), "ptype nowhere", "ptype first", "ptype alias",
                  "ptype vague", "p &alias == &first")
    assert printed.splitlines() == ["type = void (fixed bin(5))", "type = void (fixed bin(17))",
                                    "type = void (fixed bin(35))", "type = void (...)", "$1 = 1"]


def test_ranges_and_rows_that_dwarf_forbids_still_come_back(tmp_path):
    outside = {"kind": "block", "code": code(20, 4)}
    scopes = [{"name": "a", "code": code(0, 8), "scopes": [outside]},
              {"name": "b", "code": code(4, 8)}, {"name": "c", "code": code(12, 0)}]
    lines = [{"section": "text", "offset": offset, "line": 3, "statement": offset % 5}
             for offset in (360, 72, 81)]
    model = one_unit("multics", {"scopes": scopes}, ranges=[code(0, 6), code(4, 8)], lines=lines,
                     files=[{"path": ">udd>a.pl1"}])
    model["units"].append({"name": "rival", "ranges": [code(2, 2)]})
    write(tmp_path, model)


def test_types_may_refer_to_themselves_and_to_other_units(tmp_path):
    types = [{"name": "Loop", "kind": "pointer", "target": "Loop"},
             {"name": "Proc", "kind": "procedure", "members": [{"type": "Proc"}]},
             record(("n", integer(32)), name="Shared")]
    model = one_unit("cedar", {"variables": [static("v", "Shared"), static("l", "Loop")]},
                     [(7, 32)], language="assembler")
    model["units"].append({"name": "other", "types": types})
    printed = gdb(write(tmp_path, model), "p v", "whatis l", "ptype Proc")
    assert printed.splitlines() == ["$1 = {n = 7}", "type = Loop", "type = void (Proc)"]


def test_address_couples_show_in_gdb(tmp_path):
    variable = {"name": "y", "type": {"kind": "float", "size": 48, "encoding": "mcp"},
                "location": "couple(3, 2)"}
    scope = {"scopes": [{"name": "half", "code": {"section": "text", "offset": 8, "size": 96},
                         "variables": [variable]}]}
    printed = gdb(write(tmp_path, one_unit("mcp", scope, language="algol")), "info scope half",
                  "whatis half::y")
    assert "Symbol y (03,0002)" in printed and "type = real at (03,0002)" in printed


def test_more_sections_than_an_elf_symbol_can_number(tmp_path):
    count = 66000
    source = tmp_path / "many.json"
    source.write_text(json.dumps({
        "objlift": 1, "machine": "cedar",
        "sections": [{"name": f"s{n}", "kind": "data", "size": 32} for n in range(count)],
        "symbols": [{"name": "last", "section": f"s{count - 1}"}]}))
    elf = convert(source, tmp_path / "many.elf")
    objlift("diff", source, elf)
    assert run("nm", elf).stdout.split() == [f"{4 * (count - 1):016x}", "B", "last"]
