"""The gdb script's printers, on models that hold one datum of each native format.

The stored words follow the formats' definitions in the processors' manuals, and each table is
printed in one run of gdb.
"""
import json

import pytest

from support import SAMPLES, convert, objlift, real

UNIT_BITS = {"multics": 36, "mcp": 48, "s370": 8, "cedar": 8}


def printed(file, *commands):
    """What each command prints, without the `$1 = `."""
    words = [word for command in commands for word in ("-ex", "echo @@\\n", "-ex", command)]
    done = objlift("gdb", file, "--", "-nx", "-batch", *words)
    assert done.stderr == ""
    return [part.split(" = ", 1)[-1].strip() for part in done.stdout.split("@@\n")[1:]]


def data_model(path, machine, cases, language="pl1"):
    """A case begins with a type and its stored units. Its variable is v0, v1 and so on."""
    unit, contents, variables = UNIT_BITS[machine], [], []
    for type_, stored, *_ in cases:
        variables.append({"name": f"v{len(variables)}", "storage": "static", "type": type_,
                          "location": f'at("data", {len(contents) * unit})'})
        contents += stored.split() if unit > 8 else [f"{b:02X}" for b in bytes.fromhex(stored)]
    path.write_text(json.dumps({
        "objlift": 1, "machine": machine,
        "sections": [{"name": "data", "kind": "data", "contents": contents}],
        "units": [{"name": "data", "language": language, "scope": {"variables": variables}}]}))
    return path


def kind(name, encoding=None, **fields):
    return {"kind": name, **({"encoding": encoding} if encoding else {}), **fields}


def record(*members):
    return kind("record", members=[{"name": name, "offset": offset, "type": type_}
                                   for name, offset, type_ in members])


def array(element, *bounds, stride=None):
    dimensions = [{"lower": lower, "upper": upper} for lower, upper in bounds]
    if stride:
        dimensions[-1]["stride"] = stride
    return kind("array", target=element, dimensions=dimensions)


def subrange(lower, upper, size, bias=0):
    return kind("subrange", target=kind("integer", size=32), lower=lower, upper=upper, size=size,
                bias=bias)


def decimal(form, precision, size, **more):
    return kind("decimal", f"decimal{form}", precision=precision, size=size, **more)


def chars(length, **more):
    return kind("string", length=length, **more)


def fixed(size, **more):
    return kind("integer", size=size, **more)


COLOUR = kind("enumeration", size=9, members=[
    {"name": name, "value": value} for value, name in enumerate(["red", "green", "blue", "grey"])])
CHAR = kind("character", size=9)
SINGLE, DOUBLE = kind("float", "multics", size=36), kind("float", "multics", size=72)
POINTER = kind("pointer", "multics", size=72)
NULL = "077777000043 000001000000"

MULTICS = [
    (record(("n", 0, fixed(18)), ("s", 18, chars(5))), "777773150145 154154157000",
     '{n = -5, s = "hello"}'),
    (array(chars(3), (1, 2)), "141142143144 145146000000", '{"abc", "def"}'),
    (record(("s", 0, chars(4))), "042012033541", r'{s = "\"\n\033\541"}'),
    (record(("s", 0, chars(16))), "141040040040" + " 040040040040" * 3,
     "{s = \"a\", ' ' <repeats 15 times>}"),
    (chars(8, varying=True), "000000000002 150151170170 170170170170", '"hi"'),
    (chars(4, varying=True), "000000000011 150151170170",
     "<invalid string, its length is 9, and the most is 4: 000000000011 150151170170>"),
    (record(("on", 0, kind("bits", length=1)), ("mode", 1, kind("bits", length=4))),
     "640000000000", '{on = "1"b, mode = "1010"b}'),
    (kind("bits", length=72), NULL, '"077777000043000001000000"b3'),
    (kind("bits", length=9, varying=True), "000000000003 500000000000", '"101"b'),
    (record(("a", 0, fixed(27)), ("b", 27, fixed(18))), "000000001777 776000000000",
     "{a = 1, b = -2}"),
    (fixed(72), "777777777776 000000000000", str(-2 << 36)),
    (fixed(72, scale=2), "000000000000 000000000007", "1.75"),
    (SINGLE, "002400000000", "1"),
    (SINGLE, "001000000000", "-1"),
    (SINGLE, "400000000000", "0"),
    (SINGLE, "772631463146", "0.1"),
    (DOUBLE, "004622077325 042055060432", "3.1415926535897932383"),
    (kind("float", "multics-hex", size=36), "002060000000", "1.5"),
    (kind("float", "multics", size=72, complex=True), "002600000000 003000000000", "1.5-2i"),
    (decimal("9-leading", 3, 36, scale=1), "055061062063", "-12.3"),
    (decimal("9-trailing", 3, 36), "061062063053", "123"),
    (decimal("9-unsigned", 4, 36, scale=-2), "060061062063", "12300"),
    (decimal("9-trailing-overpunch", 4, 36), "060061062114", "-123"),
    (decimal("9-leading-overpunch", 4, 36), "101061062063", "1123"),
    (decimal("9-float", 2, 36), "053061065377", "1.5"),
    (decimal("9-float-extended", 2, 36), "053061065200", "1.5e+129"),
    (decimal("9-float-generic", 3, 72), "777777777776 055061062065", "-1.25"),
    (decimal("9-leading", 1, 36, complex=True), "053061055062", "1-2i"),
    (decimal("4-leading", 3, 18, scale=2), "321043000000", "-1.23"),
    (decimal("4-float", 3, 27), "301043376000", "1.23"),
    (decimal("9-leading", 3, 36), "053061170063",
     "<invalid decimal, a digit is not decimal: 053061170063>"),
    (kind("picture", length=4, picture="$zz9"), "044040064062", '"$ 42"'),
    (POINTER, "000234400043 001750011000", "234|1750(9)"),
    (POINTER, NULL, "77777|1(0) <null>"),
    (POINTER, "000000000000 000000000000",
     "<invalid pointer, its tag is 00, and a pointer's is 43: 000000000000 000000000000>"),
    (kind("pointer", "multics", size=36), "220234001750", "234|1750(18)"),
    (kind("offset", "multics", size=36), "000100011000", "100(9)"),
    (kind("label", "multics", size=144), f"000301000043 000120000000 {NULL}",
     "{code = 301|120(0), frame = 77777|1(0) <null>}"),
    (kind("procedure", "multics", size=144), f"000301000043 000007000000 {NULL}",
     "{code = 301|7(0), frame = 77777|1(0) <null>}"),
    (kind("set", target=COLOUR, size=36), "500000000000", "[red, blue]"),
    (kind("set", target=subrange(-2, 37, 36), size=72), "474000000000 040000000000",
     "[-2, 1..4, 37]"),
    (kind("set", target=CHAR, size=288), "000000000000 000000000140" + " 000000000000" * 6,
     "['A', 'B']"),
    (array(COLOUR, (1, 4)), "003002001000", "{grey, blue, green, red}"),
    (array(fixed(9), (1, 2), (1, 3)), "001002003004 005777000000", "{{1, 2, 3}, {4, 5, -1}}"),
    (array(CHAR, (1, 5)), "150145154154 157000000000", '"hello"'),
    (array(record(("c", 0, CHAR), ("n", 9, fixed(9))), (0, 1)), "141001142002",
     "{{c = 97 'a', n = 1}, {c = 98 'b', n = 2}}"),
]

REAL, WHOLE = kind("float", "mcp", size=48), kind("integer", "mcp", size=48)
MCP = [
    (REAL, "262000000000", "2"),
    (REAL, "26C000000000", "0.5"),
    (REAL, "661400000000", "-1.25"),
    (REAL, "275000000000", "0.078125"),
    (REAL, "208000000001", "0.125"),
    (WHOLE, "400000000010", "-16"),
    (WHOLE, "26C000000000", "<invalid integer, an integer has a fraction: 26C000000000>"),
    (kind("float", "mcp", size=96), "000000000001 004000000000", "1.5"),
    (kind("float", "mcp", size=96), "000000000001 008000000000",
     "6.2771017353866807638358e+57"),
    (kind("boolean", "mcp", size=48), "000000000001", "true"),
    (kind("descriptor", "mcp", size=48), "880000E00012",
     "{length = 14, address = 0x12, size = 0, present, read_only}"),
    (kind("procedure", "mcp", size=48), "00040400E006", "PCW 0006:0040:2 at level 3"),
    (kind("procedure", "mcp", size=48), "000E0400E006",
     "<invalid procedure, a word has no syllable 7: 000E0400E006>"),
    (chars(7, encoding="ebcdic"), "C2A499999696 A40000000000", '"Burroou"'),
]

S370 = [
    (kind("float", "ibm-hex", size=32), "4019999A", "0.1"),
    (kind("float", "ibm-hex", size=32), "C276A000", "-118.625"),
    (kind("float", "ibm-hex", size=64), "413243F6A8885A31", "3.1415926535897933"),
    (kind("float", "ibm-hex", size=128), "4019999999999999 329999999999999A", "0.1"),
    (kind("decimal", "packed", size=16, precision=3), "1A2C",
     "<invalid decimal, a digit is not decimal: 1A2C>"),
    (kind("decimal", "packed", size=16, precision=3), "1234",
     "<invalid decimal, 4 is no sign: 1234>"),
    (kind("decimal", "zoned", size=16, precision=2), "40C1",
     "<invalid decimal, a zone is not F: 40C1>"),
    (chars(3, encoding="ebcdic"), "C12725", r'"A\047\n"'),
]

CEDAR = [
    (record(("a", 0, subrange(100, 107, 3, bias=100)), ("b", 3, subrange(-4, 11, 4, bias=-4))),
     "A2", "{a = 105, b = -3}"),
    (array(subrange(10, 13, 2, bias=10), (0, 3)), "1B", "{10, 11, 12, 13}"),
    (array(kind("boolean", size=1), (0, 2)), "A0", "{true, false, true}"),
]


@pytest.mark.parametrize("machine, cases", [("multics", MULTICS), ("mcp", MCP), ("s370", S370),
                                            ("cedar", CEDAR)])
def test_each_native_format_prints_its_value(machine, cases, tmp_path):
    model = data_model(tmp_path / "data.json", machine, cases)
    values = printed(model, *(f"p v{index}" for index in range(len(cases))))
    assert list(enumerate(values)) == [(index, case[2]) for index, case in enumerate(cases)]


def test_raw_and_numeric_formats_show_the_stored_words(tmp_path):
    model = data_model(tmp_path / "data.json", "multics", [(SINGLE, "002600000000")])
    assert printed(model, "p/r v0", "p/o v0") == [f"{{words = {{{0o2600000000}}}}}", "02600000000"]


def test_at_reaches_into_a_packed_array(tmp_path):
    model = data_model(tmp_path / "data.json", "multics",
                       [(array(fixed(9), (1, 2), (1, 3)), "001002003004 005777000000")])
    assert printed(model, "p $at(v0, 2, 3)", "p $at(v0, 2, 1) * 10") == ["-1", "40"]


def test_strings_obey_gdbs_language_and_its_limit(tmp_path):
    model = data_model(tmp_path / "data.json", "multics",
                       [(chars(4, varying=True), "000000000004 151164047163")])
    assert printed(model, "set language pascal", "p v0", "set print elements 2", "p v0")[1::2] == [
        "'it''s'", "'it'..."]


def test_the_pascal_tours_values_print_as_in_its_source(tmp_path):
    source = {
        "mixed": "[red, blue]", "ages": "[13, 17]", "name": "'Grenoble'", "heading": "'MTB 632'",
        "motto": "'Multics Pascal'", "ratio": "0.75", "half": "0.5", "head": "77777|1(0) <nil>",
        "today": "{day = 16, month = 9, leap = false, shade = blue}",
    }
    tour = convert(SAMPLES / "multics/pascal_tour.json", tmp_path / "tour", "-O", "multics")
    assert dict(zip(source, printed(tour, *(f"p {name}" for name in source)))) == source


def test_every_constant_of_alm_table_tool_prints_as_declared():
    names = "new_line", "length_of_pseudop", "current_max_of_classes"
    assert printed(real("multics/bound_alm_.9"), *(f"p alm_table_tool::{name}" for name in names)
                   ) == [r'"\n"', "8", "16"]


def test_every_constant_of_symtypes_prints_as_its_source_has_it():
    source = {
        "VC": '"HELLO"', "VX": "X'0102FE'", "VB": "B'10100101'", "VF": "-2",
        "VFARR": "{7, 7, 7, 7, 7}", "VFLIST": "{1, 2, 3}", "VF3": "9", "VFS": "1.5", "VH": "300",
        "VHS": "{2.25, 2.25, 2.25}", "VE": "1.5", "VD": "-0.25", "VL": "3", "VA": "A(VF) = 0x144",
        "VY": "48", "VS": "S(324(15))", "VV": "V(ELSEWHER) = 0x0", "VQ": "Q(PSEUDO) = 0x0",
        "VP": "123.45", "VPLIST": "{1, 22, -333}",
        "VPARR": "{5, 5, 5, 5}", "VZ": "-67.8", "VMIX": '"A"', "VCXD": "CXD = 0x0",
        "VCCW": "X'0200000E20000005'", "INORG": '"PATCH"', "S2DATA": "5", "RESUMED": "1",
    }
    values = printed(SAMPLES / "deck/symtypes.obj", *(f"p {name}" for name in source))
    assert dict(zip(source, values)) == source
