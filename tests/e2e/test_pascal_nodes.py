"""Every kind of Pascal node, as words worked out from pascal_create_tables.pl1 and from MTB 632.

The writer builds each node from the model and then puts back the oddities that the reader noted. So
where a rebuilt file is identical and has no oddities, the writer itself gave those words.

A node's first word has these flags: 100000 packed, 40000 in_with_block, 20000 name, 10000 base
type, 4000 address, 2000 father, 1000 son, 400 successor, 200 size, 100 offset, 40 limits, 20 array,
10 variants, 4 size_is_encoded. Type codes are in octal too: 100 is 64.
"""
import json

import pytest

from multics_segment import from_sixteen_bit, lower, packed
from pascal_object import PascalObject
from support import convert, objlift

COLOUR = """
colour "colour": 023000,0 106,0 NAME LIST @red,0
blue "blue": 026600,0 107,0 NAME @two,130000 LIST @colour,0 36
two: 2
green "green": 026600,0 107,0 NAME @one,130000 LIST @colour,@blue 36
one: 1
red "red": 026600,0 107,0 NAME @zero,130000 LIST @colour,@green 36
zero: 0
"""
POINT = """
point "point": 023000,0 104,0 NAME LIST @x,010000
x "x": 027300,0 1,0 NAME 0,002000 @point,@y 0,020000 35 0
y "y": 027300,0 4,0 NAME 0,002000 @point,0 0,020000 63 8
"""
INTEGER = {"kind": "integer", "name": "integer", "size": 36, "precision": 35}


def oddities(value):
    if isinstance(value, dict):
        return ([value["odd"]] if "odd" in value else []) + oddities(list(value.values()))
    return [odd for item in value for odd in oddities(item)] if isinstance(value, list) else []


class Model:
    def __init__(self, tmp_path, table, as_compiled=True, **options):
        self.object = PascalObject(table, **options)
        self.path = tmp_path / "t"
        self.path.write_bytes(packed(self.object.words))
        done = objlift("convert", self.path, "-O", "json", "-o", "-")
        assert done.stderr == ""
        self.module = json.loads(done.stdout)
        self.unit = self.module["units"][0]
        self.main = self.unit["scope"]["scopes"][0]
        assert "residue" not in self.module
        again = objlift("convert", "-", "-O", "multics", "-o", "-", binary=True,
                        input=done.stdout.encode())
        assert again.stdout == self.path.read_bytes()
        if as_compiled:
            assert oddities([self.unit["scope"], self.unit.get("types", []),
                             self.module["origin"]["relocation_bits"]["symbol"]]) == []
        objlift("diff", self.path,
                convert(self.path, tmp_path / "fresh", "-O", "multics", "--strip-origins"))
        objlift("diff", self.path, convert(self.path, tmp_path / "elf"))

    def plain(self, value):
        """Without origins, and with anonymous listed types written out."""
        types = {item["id"]: item for item in self.unit.get("types", [])
                 if "id" in item and "name" not in item}
        if isinstance(value, list):
            return [self.plain(item) for item in value]
        if not isinstance(value, dict):
            return value
        return {key: self.plain(types.get(item, item) if isinstance(item, str) else item)
                for key, item in value.items() if key not in ("origin", "id")}

    def variable(self, name, scope=None):
        found, = [item for item in (scope or self.main)["variables"] if item["name"] == name]
        return {key: item for key, item in self.plain(found).items()
                if key != "name" and (key, item) != ("kind", "data")}

    def type(self, name):
        found, = [item for item in self.unit["types"] if item.get("name") == name]
        return {key: item for key, item in self.plain(found).items() if key != "name"}


@pytest.fixture
def read(tmp_path):
    return lambda table, **options: Model(tmp_path, table, **options)


def subrange(target, lower, upper):
    return {"kind": "subrange", "lower": lower, "upper": upper, "target": target}


def test_a_variable_of_each_class_is_where_the_debugger_would_look(read):
    model = read("""
        g "g": 026200,0 1,0 NAME static/12,040000 LIST 35
        e "e": 026200,0 4,0 NAME link/20,050000 LIST 63
        f "f": 026200,0 113,0 NAME link/20,150000 LIST 72
        block p 2
        l "l": 026200,0 101,0 NAME 100,010000 LIST 36
        g2 "g": 026200,0 102,0 NAME 102,100000 LIST 36
    """)
    inner = model.main["scopes"][0]
    assert model.variable("g") == {"storage": "static", "location": 'at("static", 72)',
                                   "type": "integer"}
    assert model.variable("e") == {"storage": "external", "type": "real",
                                   "location": 'pointer(at("linkage", 576))'}
    assert model.variable("f") == {"storage": "external", "location": 'at("linkage", 576)',
                                   "type": "text"}
    assert model.variable("l", inner) == {"storage": "automatic", "location": "frame(0, 2304)",
                                          "type": "char"}
    assert model.variable("g", inner) == {"kind": "parameter", "passing": "reference",
                                          "location": "pointer(frame(0, 2376))", "type": "boolean"}
    assert (model.main["external"], inner.get("external")) == (True, None)
    assert [model.type(name)["size"] for name in ("real", "char", "boolean", "text")] == [
        72, 36, 36, 72]


def test_constants_have_their_values(read):
    model = read("""
        i "least": 026200,0 1,0 NAME 6,130000 LIST 35 -34359738367
        c "star": 026200,0 101,0 NAME 6,130000 LIST 36 42
        r "half": 026200,0 4,0 NAME 6,130000 LIST 72 000400,0 0
        b "yes": 026600,0 107,0 NAME 7,130000 LIST 0,0 36 1
        s "hi": 026200,0 112,@chars NAME @text,130000 LIST 45
        chars: 110220,0 111,0 101,0 9 010000,0 0 1 5 1 1,0 0,0
        text: 150145,154154 157000,0
    """)
    assert model.variable("least") == {"kind": "constant", "value": -2**35 + 1, "type": "integer"}
    assert model.variable("star") == {"kind": "constant", "value": 42, "type": "char"}
    assert model.variable("half")["data"] == ["000400000000 000000000000"]
    assert model.variable("yes")["value"] == 1
    assert model.variable("hi")["data"] == ["150145154154 157000000000"]
    assert model.variable("hi")["type"]["dimensions"] == [
        {"lower": 1, "upper": 5, "stride": 9, "index": "integer"}]


def test_an_enumeration_has_its_elements_in_order_and_its_block_does_not(read):
    model = read(COLOUR + """
        answer: 001000,0 106,0 @no,0
        yes "yes": 026600,0 107,0 NAME @one,130000 LIST @answer,0 36
        no "no": 026600,0 107,0 NAME @zero,130000 LIST @answer,@yes 36
        v "v": 026200,0 110,@answer NAME static/10,040000 LIST 36
    """)
    assert model.type("colour") == {"kind": "enumeration", "size": 36, "members": [
        {"name": "red", "value": 0}, {"name": "green", "value": 1}, {"name": "blue", "value": 2}]}
    assert [item["name"] for item in model.variable("v")["type"]["members"]] == ["no", "yes"]
    assert [item["name"] for item in model.main["variables"]] == ["v", "colour"]


def test_subranges_and_aliases(read):
    model = read(COLOUR + """
        i "swing": 032240,0 111,0 NAME 1,0 LIST 35 0,0 -5 5
        c "letter": 032040,0 111,0 NAME 101,0 LIST 0,0 97 122
        e "cool": 032040,0 111,0 NAME 110,@colour LIST 600000,0 200044,@green 200044,@blue
        b "truth": 032040,0 111,0 NAME 102,0 LIST 0,0 0 0
        a "count": 032000,0 111,0 NAME 1,0 LIST
        h "hue": 032000,0 111,0 NAME 110,@colour LIST
    """)
    assert model.type("swing") == subrange("integer", -5, 5)
    assert model.type("letter") == subrange("char", 97, 122)
    assert model.type("cool") == subrange("colour", 1, 2)
    assert model.type("truth") == {"kind": "subrange", "target": "boolean"}
    assert model.type("count") == {"kind": "alias", "target": "integer"}
    assert model.type("hue") == {"kind": "alias", "target": "colour"}
    assert model.variable("swing") == {"kind": "type", "type": "swing"}


def test_pointers_files_and_strings(read):
    model = read("""
        link "link": 032200,0 100,0 NAME 112,@node LIST 144
        node "node": 023000,0 104,0 NAME LIST @next,010000
        next "next": 027300,0 112,@link NAME 0,002000 @node,@n 0,020000 72 0
        n "n": 027300,0 1,0 NAME 0,002000 @node,0 0,020000 35 8
        f "nodes": 032000,0 103,0 NAME 112,@node LIST
        s "title": 022200,0 127,0 NAME LIST 12
    """)
    assert model.type("link") == {"kind": "pointer", "encoding": "multics", "size": 72,
                                  "target": "node"}
    assert model.type("node") == {"kind": "record", "size": 144, "members": [
        {"name": "next", "offset": 0, "type": "link"},
        {"name": "n", "offset": 72, "type": "integer"}]}
    assert (model.type("nodes")["kind"], model.type("nodes")["target"]) == ("file", "node")
    assert model.type("title") == {"kind": "string", "length": 12, "varying": True}


@pytest.mark.parametrize("greatest, bits", [(8, 72), (35, 72), (71, 72), (72, 288)])
def test_an_unpacked_set_has_two_words_or_eight(read, greatest, bits):
    model = read(f"""
        s "s": 032000,0 105,0 NAME 112,@base LIST
        base: 010240,0 111,0 1,0 35 0,0 0 {greatest}
    """)
    assert model.type("s") == {"kind": "set", "size": bits,
                               "target": subrange("integer", 0, greatest)}


def test_a_set_has_the_size_that_its_variable_states_and_counts_from_zero(read):
    model = read("""
        s "s": 032000,0 105,0 NAME 112,@base LIST
        base: 010240,0 111,0 1,0 35 0,0 13 19
        v "v": 026200,0 112,@s NAME static/10,040000 LIST 72
    """)
    assert (model.type("s")["size"], model.type("s")["lower"]) == (72, 0)


def test_an_array_counts_bytes_and_has_index_types(read):
    model = read(COLOUR + """
        a "grid": 032220,0 111,0 NAME 4,0 LIST 63 022000,0 -48 -2 2 24 112,@i 0 0 2 8 110,@colour 0
        i: 010240,0 111,0 1,0 35 0,0 -2 2
        p "shades": 132220,0 111,0 NAME 110,@colour LIST 9 012000,0 0 0 1 1 102,0 0,0
    """)
    assert model.type("grid") == {"kind": "array", "target": "real", "dimensions": [
        {"lower": -2, "upper": 2, "stride": 216, "index": subrange("integer", -2, 2)},
        {"lower": 0, "upper": 2, "stride": 72, "index": "colour"}]}
    assert model.type("shades")["packed"]
    assert model.type("shades")["target"] == {"kind": "alias", "size": 9, "target": "colour"}


def test_the_fields_of_a_packed_record_have_their_own_widths(read):
    model = read("""
        r "r": 123000,0 104,0 NAME LIST @c,010000
        c "c": 127300,0 101,0 NAME 0,002000 @r,@n 0,020000 9 0
        n "n": 127300,0 112,@small NAME 0,002000 @r,@p 0,020000 17 2
        small "small": 032240,0 111,0 NAME 1,0 LIST 35 0,0 -999 999
        p "p": 127300,0 112,@to NAME 0,002000 @r,0 0,020000 36 4
        to "to": 032200,0 100,0 NAME 101,0 LIST 36
    """)
    assert model.type("r") == {"kind": "record", "size": 72, "packed": True, "members": [
        {"name": "c", "offset": 0, "type": {"kind": "character", "name": "char", "size": 9}},
        {"name": "n", "offset": 18, "type": {"kind": "alias", "size": 18, "target": "small"}},
        {"name": "p", "offset": 36, "type": {"kind": "alias", "size": 36, "target": "to"}}]}


def arms(member):
    return [([(case["low"], case["high"]) for case in arm["cases"]],
             [(field.get("name"), field.get("offset")) for field in arm["type"].get("members", [])])
            for arm in member["type"]["members"]]


def test_variant_parts_nest_with_and_without_a_tag_field(read):
    model = read(COLOUR + """
        r "r": 023000,0 104,0 NAME LIST @x,010000
        k "k": 027310,0 110,@colour NAME 0,002000 @r,0 0,020000 36 4 2,0 0 @s1,@a @s2,0
        s2: 200000,0 0 0 0 0 0 0 0
        s1: 500000,0 0 0 0 0 0 0 0
        inner: 003010,0 102,0 @r,0 0,020000 2,0 0 @true,@b @false,@c
        false: 400000,0
        c "c": 027300,0 101,0 NAME 0,002000 @r,0 0,020000 36 12
        true: 200000,0
        b "b": 027300,0 1,0 NAME 0,002000 @r,0 0,020000 35 12
        a "a": 027300,0 1,0 NAME 0,002000 @r,@inner 0,020000 35 8
        x "x": 027300,0 1,0 NAME 0,002000 @r,@k 0,020000 35 0
    """)
    x, tag, part = model.type("r")["members"]
    assert tag == {"name": "k", "offset": 36, "type": "colour"}
    assert (part["offset"], part["type"]["tag"], part["type"]["target"]) == (72, "k", "colour")
    assert arms(part) == [([(0, 0), (2, 2)], [("a", 0), (None, 36)]), ([(1, 1)], [])]
    inner = part["type"]["members"][0]["type"]["members"][1]
    assert "tag" not in inner["type"]
    assert arms(inner) == [([(1, 1)], [("b", 0)]), ([(0, 0)], [("c", 0)])]


def test_the_mtbs_example_of_a_selector_without_name_or_place(read):
    model = read("""
        bignum "bignum": 032240,0 111,0 NAME 1,0 LIST 35 0,0 1000 1003
        rec "rec": 023000,0 104,0 NAME LIST @case,010000
        case: 003010,0 112,@bignum @rec,0 0,020000 3,0 1000 @s1,@a @s2,0 @s3,0
        s1: 400000,0
        s2: 140000,0
        s3: 200000,0
        a "a": 027300,0 1,0 NAME 0,002000 @rec,0 0,020000 35 0
    """)
    part, = model.type("rec")["members"]
    assert arms(part) == [([(1000, 1000)], [("a", 0)]), ([(1002, 1003)], []), ([(1001, 1001)], [])]


def test_procedures_their_parameters_and_labels(read):
    model = read("""
        f "f": 026000,0 31,@ft NAME text/10,140000 LIST
        ft: 011000,0 114,0 4,0 @z,0
        z "z": 032200,0 116,0 FORMAL 1,0 @ft,@y 35
        y "y": 032200,0 115,0 FORMAL 101,0 @ft,@x 36
        x "x": 022200,0 117,@xt FORMAL @ft,0 216
        xt: 000000,0 114,0
        e "e": 026000,0 32,@et NAME text/20,140000 LIST
        et: 000000,0 114,0
        i "i": 026000,0 33,@it NAME link/20,050000 LIST
        it: 010000,0 114,0 102,0
        l "99": 026000,0 30,0 NAME text/30,140000 LIST
        block f 2
        x2 "x": 026200,0 120,@xt NAME 104,100000 LIST 216
        y2 "y": 026200,0 101,0 NAME 102,100000 LIST 36
        z2 "z": 026200,0 1,0 NAME 100,100000 LIST 35
    """)
    procedure = {"kind": "procedure", "encoding": "multics", "size": 216}
    signature = {"kind": "procedure", "target": "real", "members": [
        {"name": "z", "passing": "value", "type": "integer"},
        {"name": "y", "passing": "reference", "type": "char"},
        {"name": "x", "passing": "value", "type": procedure}]}
    assert model.variable("f") == {"kind": "entry", "location": 'at("text", 288)',
                                   "type": signature}
    assert model.variable("e")["storage"] == "external"
    assert model.variable("i")["location"] == 'pointer(at("linkage", 576))'
    assert model.variable("99") == {"kind": "label", "location": 'at("text", 864)'}
    block = model.plain(model.main["scopes"][0])
    assert block["type"] == signature
    assert [(item["name"], item["passing"]) for item in block["variables"]] == [
        ("z", "value"), ("y", "reference"), ("x", "value")]


CONFORMANT = """
    p "p": 026000,0 31,@pt NAME text/10,140000 LIST
    pt: 001000,0 114,0 @a,0
    a "a": 032200,0 115,0 FORMAL 112,@array @pt,0 0
    array: 010220,0 111,0 1,0 35 010000,0 0 200144,@lo 200144,@hi 040003,102 1,0 700000,0
    block p 2
    lo "lo": 026300,0 1,0 NAME 102,100000 LIST 35 1
    hi "hi": 026300,0 1,0 NAME 102,100000 LIST 35 2
    a2 "a": 026200,0 112,@array NAME 100,100000 LIST 0
"""


def test_a_conformant_array_has_bounds_in_its_descriptor(read):
    model = read(CONFORMANT)
    block = model.main["scopes"][0]
    assert model.variable("a", block)["type"]["dimensions"] == [{
        "lower": 'value("lo")', "upper": 'value("hi")', "index": "integer",
        "stride": "load(pointer(frame(0, 2376)) + 108, 36) * 36"}]
    assert model.variable("hi", block) == {"location": "pointer(frame(0, 2376)) + 72",
                                           "type": "integer"}


def test_a_bound_that_is_in_no_list_is_kept_with_its_type(read):
    model = read("""
        i "i": 026000,0 33,@it NAME link/20,050000 LIST
        it: 001000,0 114,0 @a,0
        a "a": 032200,0 115,0 FORMAL 112,@array @it,0 0
        array: 110220,0 111,0 101,0 9 011000,0 0 200044,@lo 200044,@hi 040003,102 101,0 700000,0
        lo "lo": 026300,0 101,0 NAME 102,100000 0,0 36 1
        hi "hi": 026300,0 101,0 NAME 102,100000 0,0 36 2
        block p 2
        s "s": 026200,0 112,@string NAME 100,100000 LIST 0
        string: 000204,0 127,0 200144,@max
        max "maxlength": 026300,0 1,0 NAME 102,100000 @block_p,0 35 3
    """)
    dimension, = model.variable("i")["type"]["members"][0]["type"]["dimensions"]
    assert dimension["upper"] == "load(pointer(frame(0, 2376)) + 72, 36)"
    assert dimension["stride"] == "load(pointer(frame(0, 2376)) + 108, 36)"
    assert dimension["attributes"] == {"lower": {"name": "lo"}, "upper": {"name": "hi"}}
    string = model.variable("s", model.main["scopes"][0])["type"]
    assert string["length"] == "load(pointer(frame(0, 2376)) + 108, 36)"


def test_with_blocks_are_scopes_whose_fields_have_addresses(read):
    model = read(POINT + """
        with origin point
        wx "x": 066300,0 1,0 NAME static/12,042000 LIST 35 0
        wy "y": 066300,0 4,0 NAME static/12,042000 LIST 63 8
        with a[i]^ point
        px "x": 066300,0 1,0 NAME 120,022000 LIST 35 0
        py "y": 066300,0 4,0 NAME 120,022000 LIST 63 8
    """)
    outer = model.main["scopes"][0]
    inner = outer["scopes"][0]
    assert [(scope["kind"], scope["name"], scope["type"]) for scope in (outer, inner)] == [
        ("with", "origin", "point"), ("with", "a[i]^", "point")]
    assert model.variable("y", outer)["location"] == 'at("static", 144)'
    assert model.variable("y", inner)["location"] == "pointer(frame(0, 2880)) + 72"


def test_a_reference_table_is_an_attribute_of_its_variable(read):
    model = read("""
        v "v": [@table,2] 026200,0 1,0 NAME static/10,040000 LIST 35
        table: 600001,200000 600000,0
        w "w": [@none,0] 026200,0 1,0 NAME static/11,040000 LIST 35
        none: 0
    """)
    assert model.variable("v")["attributes"] == {"set_in_value_section": True, "references": [
        {"map_index": 5, "modified": True}, {"map_index": 6}]}
    assert model.variable("w")["attributes"] == {"references": []}


def test_a_table_made_only_for_io_leaves_the_elements_out_of_the_list(read):
    model = read("""
        colour "colour": 023000,0 106,0 NAME LIST @red,0
        red "red": 026600,0 107,0 NAME 7,130000 0,0 @colour,0 36 0
    """)
    assert model.type("colour")["members"] == [{"name": "red", "value": 0,
                                                "attributes": {"block": -1}}]


DESCRIBED = """
    0: text/20,0
    20: 3,23 text/25,32
    23: 750000,0 110,@colour
    25: 750100,0 400000,0 400000,0 400000,0 112,@array
    32: 750000,0 102,0
    10: 000025,273100 0 symbol/0,@block_p
"""


def test_descriptors_of_type_58_give_the_types_of_their_nodes(read):
    model = read(COLOUR + CONFORMANT, text=DESCRIBED)
    entry, = [item for item in model.module["symbols"] if item["kind"] == "function"]
    colour, array, boolean = (item["type"] for item in model.plain(entry)["type"]["members"])
    assert (colour, array["dimensions"][0]["upper"], boolean["kind"]) == (
        "colour", 'value("hi")', "boolean")


def test_the_code_follows_its_nodes_when_they_move(read, tmp_path):
    model = read(COLOUR + CONFORMANT, text=DESCRIBED)
    moved = convert(model.path, tmp_path / "moved", "-O", "multics", "--encoding", "16-bit",
                    "--redefine-sym", "red=a_much_longer_name_for_red")
    old, new = model.object.words, from_sixteen_bit(moved.read_bytes())
    symbol = new[new[-1] >> 18:][7] >> 18
    area = symbol + lower(new[symbol + 14])
    for word, start, code in ((0o24, area, 70), (0o31, area, 73)):
        assert new[word] != old[word]
        assert new[start + lower(new[word]) + 1] >> 18 == code
    assert new[symbol + lower(new[0o12])] >> 18 == 0o440200  # the block of an internal procedure


def test_the_nodes_are_known_by_their_first_bit_whatever_the_translator(read):
    model = read(COLOUR, generator="pasc2   ")
    assert len(model.type("colour")["members"]) == 3


# What the MTB specifies, where the compiler came to do otherwise.

def test_the_mtbs_example_of_a_bound_that_a_constant_gives(read):
    model = read("""
        max "maxsize": 026200,1 1,0 NAME 6,130000 LIST 35 100
        t1 "t1": 232040,1 111,0 NAME 1,0 LIST 200000,0 1 200144,@max
    """, as_compiled=False)
    assert model.type("t1") == subrange("integer", 1, 100)


def test_an_edited_bound_no_longer_points_at_its_constant(read, tmp_path):
    model = read("""
        max "maxsize": 026200,0 1,0 NAME 6,130000 LIST 35 100
        t1 "t1": 032240,0 111,0 NAME 1,0 LIST 35 200000,0 1 200144,@max
    """)
    next(item for item in model.unit["types"] if item["name"] == "t1")["upper"] = 7
    (tmp_path / "edited").write_text(json.dumps(model.module))
    out = convert(tmp_path / "edited", tmp_path / "out", "-O", "native")
    objlift("diff", tmp_path / "edited", out)


def test_the_mtbs_example_of_an_array_without_a_subscript_type(read):
    model = read('a "a": 032220,0 111,0 NAME 4,0 LIST 63 010000,0 2 1 10 2 0,0 0,0')
    assert model.type("a") == {"kind": "array", "target": "real",
                               "dimensions": [{"lower": 1, "upper": 10, "stride": 72}]}


def test_the_mtbs_procedure_types_and_formal_parameters(read):
    model = read("""
        f "f": 026000,0 31,@ft NAME text/10,140000 LIST
        ft: 011200,0 114,0 1,0 @x,0 35
        x "x": 032000,0 116,0 FORMAL 1,0 @ft,@g
        g "g": 022000,0 117,@gt FORMAL @ft,0
        gt: 001000,0 114,0 0,0
        block f 3
        x2 "x": 026200,0 1,0 NAME 1,110000 LIST 35
    """, as_compiled=False)
    signature = model.variable("f")["type"]
    assert (signature["target"], [item["name"] for item in signature["members"]]) == (
        "integer", ["x", "g"])
    assert model.variable("x", model.main["scopes"][0])["location"] == "argument(0, 1)"


def test_the_mtbs_fields_of_a_with_block_take_their_types_from_the_record(read):
    model = read(COLOUR + """
        r "r": 023000,0 104,0 NAME LIST @c,010000
        c "c": 027300,0 110,@colour NAME 0,0 @r,0 0,020000 36 1
        p "p": 026200,0 112,@to NAME 100,010000 LIST 72
        to: 010200,0 100,0 112,@r 72
        with p^ r
        wc "c": 067300,0 110,0 NAME @p,030000 LIST 0,0 36 1
    """, as_compiled=False)
    assert model.variable("c", model.main["scopes"][0]) == {
        "storage": "based", "location": 'pointer(address("p")) + 36', "type": "colour"}


def test_the_mtbs_set_of_cases_is_as_long_as_its_enumeration(read):
    model = read(COLOUR + """
        r "r": 023000,0 104,0 NAME LIST @k,010000
        k: 003210,0 110,@colour @r,0 0,020000 36 2,0 0 @s1,0 @s2,@a
        s1: 600000,0
        s2: 100000,0
        a "a": 027300,0 1,0 NAME 0,002000 @r,0 0,020000 35 0
    """, as_compiled=False)
    assert arms(model.type("r")["members"][0]) == [([(0, 1)], []), ([(2, 2)], [("a", 0)])]


def test_an_unpacked_character_fills_its_word_whatever_its_size_says(read):
    model = read("""
        v "v": 026200,0 101,0 NAME static/10,040000 LIST 9
        left "left": 026200,0 101,0 NAME 6,130000 LIST 9 052000,0
        right "right": 026200,0 101,0 NAME 6,130000 LIST 9 42
        text "text": 026200,0 1,0 NAME text/4,140000 LIST 35
    """, as_compiled=False)
    assert model.variable("v")["type"] == "char"
    assert (model.variable("left")["value"], model.variable("right")["value"]) == (42, 42)
    assert model.variable("text") == {"kind": "constant", "location": 'at("text", 144)',
                                      "type": "integer"}


def test_an_encoded_offset_and_an_unknown_code_are_kept(read):
    model = read("""
        v "v": 026300,0 1,0 NAME 100,012400 LIST 35 000100,101
        w "w": 026200,0 143,0 NAME 102,010000 LIST 0
        s "s": 022204,0 127,0 NAME LIST 250102,3
    """)
    assert model.variable("v")["location"] == "frame(0, 2304) + load(frame(1, 2340), 36) * 9"
    assert model.variable("w")["type"] == "type 99"
    assert model.type("s")["length"].startswith('native("pascal_encoded"')


FIELD = 'r "r": 023000,0 104,0 NAME LIST @f,010000\n'


@pytest.mark.parametrize("table, message", [
    ('a "a": 032000,0 111,0 NAME 112,@b LIST\nb: 010000,0 111,0 112,@a', "a cycle of types"),
    (FIELD + 'f "f": 027300,0 112,@r NAME 0,002000 @r,0 0,020000 36 0', "a cycle of types"),
    (FIELD + 'f "f": 027300,0 1,0 NAME 0,0 @r,@g 0,0 35 0\n'
     'g "g": 027300,0 1,0 NAME 0,0 @r,@f 0,0 35 0', "the tree loops back to it"),
    (FIELD + "f: 003010,0 102,0 @r,0 0,0 1,0 0 0,@g\ng: 003010,0 102,0 @r,0 0,0 1,0 0 0,@f",
     "the tree loops back to it"),
    ('a "a": 026200,0 1,0 NAME 0,0 0,@b 35\nb "b": 026200,0 1,0 NAME 0,0 0,@a 35\n'
     'c "c": 026200,0 1,0 NAME 0,0 0,@a 35 LIST', "the tree loops back to it"),
    ('e "e": 023000,0 106,0 NAME LIST @a,0\na: 004400,0 107,0 0,130000 @e,@b\n'
     'b: 004400,0 107,0 0,130000 @e,@a', "the tree loops back to it"),
    ('v "v": 026300,0 1,0 NAME 100,010400 LIST 35 200144,@w\n'
     'w "w": 026300,0 1,0 NAME 100,010400 0,0 35 200144,@x\n'
     'x "x": 026300,0 1,0 NAME 100,010400 0,0 35 200144,@w', "no variable with an address"),
    ('a "a": 032220,0 111,0 NAME 1,0 LIST 35 770000,0 0', "runs past the end of the symbol block"),
    (FIELD + "f: 003010,0 102,0 @r,0 0,0 377777,0 0", "lies outside the symbol block"),
    ('v "v": 026200,0 112,7000 NAME 0,0 LIST 35', "symbol block"),
    ('v "v": 026200,0 112,@w NAME 0,0 LIST 35\nw "w": 026200,0 1,0 NAME 0,0 LIST 35',
     "is used as a type, but is none"),
])
def test_a_damaged_tree_is_named_and_kept_as_residue(table, message, tmp_path):
    (tmp_path / "t").write_bytes(packed(PascalObject(table).words))
    done = objlift("roundtrip", tmp_path / "t", timeout=60)
    assert message in done.stderr and "the symbol tree is left out" in done.stderr
    assert "identical" in done.stdout and "no residue" not in done.stdout


def test_a_long_chain_of_pointer_types_is_no_nesting(tmp_path):
    chain = "\n".join(f"p{i}: 010200,0 100,0 112,@p{(i + 1) % 1000} 72" for i in range(1000))
    table = 'v "v": 026200,0 112,@p0 NAME 100,010000 LIST 72\n' + chain
    (tmp_path / "t").write_bytes(packed(PascalObject(table).words))
    assert "identical; no residue" in objlift("roundtrip", tmp_path / "t").stdout
