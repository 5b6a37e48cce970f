"""diff: one changed thing gives one line, and layout gives none."""
import json

import pytest

from models import TALLY, differences, model_of, named, save, variable
from support import SAMPLES, convert, objlift, real, run

PROCEDURE = ".units[0].scope.scopes[0]"
TOTAL, MARKS, CARD = (f"{PROCEDURE}.variables[{index}]" for index in range(3))

# A module with what the typed sample lacks: shared and recursive types, and fields that several
# relocations share.
RICH = {
    "objlift": 1, "machine": "s370",
    "sections": [
        {"name": "A", "kind": "code", "contents": "47F00000 00000000 00000000 00000000"},
        {"name": "B", "kind": "data", "contents": "00000000"},
        {"name": "T", "kind": "table", "size": 256}],
    "units": [{"name": "u", "types": [
        {"name": "node", "kind": "record", "members": [
            {"name": "key", "type": {"kind": "integer", "precision": 15}},
            {"name": "next", "type": {"kind": "pointer", "target": "node"}}]},
        {"name": "unused", "kind": "integer"}],
        "scope": {"variables": [{"name": "head", "type": "node"}, {"name": "tail", "type": "node"}],
                  "scopes": [{"name": "p", "type": {"kind": "procedure", "members": [
                      {"type": {"kind": "integer"}}, {"type": {"kind": "character"}}]}}]}}],
    "symbols": [{"name": "x", "section": "B"}, {"name": "y", "place": "undefined"},
                {"name": "z", "place": "undefined", "attributes": {"a": [1, {"b": 2}], "c": "d"}},
                {"name": "t", "section": "T", "offset": 8}],
    "relocations": [
        {"section": "A", "offset": 32, "width": 32, "symbol": "x", "addend": 4},
        {"section": "A", "offset": 32, "width": 32, "symbol": "y", "subtract": True},
        {"section": "A", "offset": 64, "width": 32, "kind": "record", "target": "T"},
        {"section": "T", "offset": 0, "width": 32, "kind": "link", "symbol": "y"},
        {"section": "T", "offset": 32, "width": 32, "kind": "link", "symbol": "z"}],
}


def edited(tmp_path, source, edit):
    (tmp_path / "edited").write_text(run("jq", edit, source).stdout)
    return tmp_path / "edited"


@pytest.mark.parametrize("edit, line", [
    ('.sections[0].contents |= sub("400014"; "400016")',
     "section text: word 0o1: 400014352120 != 400016352120"),
    ('.sections[1].contents = "777777777773 1 7 7"',
     "section static: 2 words at 0o2: 000000000002 000000000003 != 000000000007 000000000007"),
    ('.sections[1].contents += " 4"', "section static: size 144 != 180"),
    (".symbols[0].offset = 36", "symbol tally: offset 0 != 36"),
    ('.symbols[0].name = "count"', 'symbol tally: name "tally" != "count"'),
    ('.symbols[0].binding = "local"', "symbol tally: binding global != local"),
    ("del(.symbols[0])", "symbol tally: only in A"),
    ('.symbols += [{name: "new", place: "undefined"}]', "symbol new: only in B"),
    (f"{TOTAL}.type.precision = 17", "tally/total: precision 35 != 17"),
    (f"{TOTAL}.type.size = 72", "tally/total: size 36 != 72"),
    (f'{TOTAL}.type = {{kind: "bits", length: 36}}',
     "tally/total: type integer(35) size 36 != bits(36)"),
    (f'{TOTAL}.name = "sum"', 'tally/total: name "total" != "sum"'),
    (f'{TOTAL}.location = "frame(0, 72)"', 'tally/total: location at("static", 0) != frame(0, 72)'),
    (f"{MARKS}.type.dimensions[0].upper = 2", "tally/marks: dimensions[0].upper 3 != 2"),
    (f"{MARKS}.type.dimensions[0].stride = 72", "tally/marks: dimensions[0].stride 36 != 72"),
    (f"{MARKS}.type.target.scale = 1", "tally/marks: target.scale 0 != 1"),
    (f"{CARD}.type.members[1].type.size = 72", "tally/card/score: size 36 != 72"),
    (f"{CARD}.type.members[1].offset = 108", "tally/card/score: offset 72 != 108"),
    (f"{CARD}.type.size = 144", "tally/card: size 108 != 144"),
    (f"{PROCEDURE}.code.size = 72", "tally: code.size 144 != 72"),
    (f'{PROCEDURE}.scopes = [{{kind: "block"}}]', "tally/block 1: only in B"),
    (".units[0].lines[1].line = 8", "tally/line at text+0o2: line 7 != 8"),
    (".units[0].lines[1].offset = 108", "tally/line at text+0o2: offset 72 != 108"),
    ('.units[0].files[0].path = "t.pl1"', 'tally/file tally.pl1: path "tally.pl1" != "t.pl1"'),
    ('.units[0].language = "fortran"', "unit tally: language pl1 != fortran"),
    ('.units[0].provenance.user = "me"', 'unit tally: provenance.user none != "me"'),
    (".relocations[0].addend = 1", "relocation at linkage+0o14: addend 0 != 1"),
    ('.relocations[0].symbol = "tally"',
     'relocation at linkage+0o14: symbol "ioa_$ioa_" != "tally"'),
    (".relocations = []", "relocation at linkage+0o14: only in A"),
])
def test_one_change_gives_one_line(tmp_path, edit, line):
    assert differences(TALLY, edited(tmp_path, TALLY, edit)) == [line]


@pytest.mark.parametrize("edit, line", [
    (".units[0].types[0].members[0].type.precision = 7", "u/type node/key: precision 15 != 7"),
    ('.units[0].types[0] += {id: "node", name: "cell"}', 'u/type node: name "node" != "cell"'),
    (".units[0].types[1].size = 16", "u/type unused: size 32 != 16"),
    ("del(.units[0].types[1])", "u/type unused: only in A"),
    ('.units[0].scope.variables[1].type = "unused"',
     "u/tail: type node = record != unused = integer size 32"),
    (".units[0].types[0].members |= [.[1] + {offset: 32}, .[0] + {offset: 0}]",
     "u/type node/next: position 2 != 1"),
    ('.units[0].scope.scopes[0].type.members[1].passing = "name"',
     "u/p/parameter 2: passing unknown != name"),
    (".relocations[0].addend = 8", "relocation at A+0x4: addend 4 != 8"),
    (".relocations[3].offset = 64", "relocation at T+0x0: offset 0 != 64"),
    (".symbols[2].attributes.a[1].b = 3", "symbol z: attributes.a[1].b 2 != 3"),
    ("del(.symbols[2].attributes.c)", 'symbol z: attributes.c "d" != none'),
    ('.symbols[1] += {id: "y", name: "w"}', 'symbol y: name "y" != "w"'),
])
def test_a_change_to_what_is_shared_gives_one_line(tmp_path, edit, line):
    rich = save(tmp_path / "rich", RICH)
    assert differences(rich, edited(tmp_path, rich, edit)) == [line]


@pytest.mark.parametrize("edit", [
    ".sections[1].address = 8000",
    ".sections |= reverse",
    ".sections[2].size = 512 | .symbols[3].offset = 16",
    '.sections += [{name: "U", kind: "table"}]',
    '.sections[0].contents = "47F00000 00000000 00001234 00000000"',
    '.sections[1] += {size: 32, contents: ""}',
    ".relocations[2].addend = 9",
    ".symbols |= reverse | .relocations |= reverse | .units[0].scope.variables |= reverse",
    ".relocations[0].addend = 0 | .relocations[1].addend = 4",
    ".units[0].types |= reverse",
    ".units[0].types[0].size = 64",
    '.units[0].scope.variables[0].type = .units[0].types[0]',
    '.symbols[0].origin = {at: 1} | .residue = [{area: "T", contents: "FF"}]',
    ".symbols[2].attributes |= {c, a, e: false}",
])
def test_layout_and_order_are_no_difference(tmp_path, edit):
    rich = save(tmp_path / "rich", RICH)
    assert objlift("diff", rich, edited(tmp_path, rich, edit)).stdout == ""


def test_a_field_that_disagrees_with_its_relocation_is_a_difference(tmp_path):
    elf = convert(save(tmp_path / "rich", RICH | {"machine": "cedar"}), tmp_path / "rich.elf")
    octets = bytearray(elf.read_bytes())
    octets[octets.index(bytes.fromhex("47F00000 00000014")) + 7] = 0x15
    (tmp_path / "patched").write_bytes(octets)
    assert differences(elf, tmp_path / "patched") == ["section A: byte 0x7: 14 != 15"]


def test_one_way_allows_what_the_second_adds_but_not_what_it_lacks(tmp_path):
    native = convert(TALLY, tmp_path / "tally", "-O", "native")
    objlift("diff", "--one-way", TALLY, native)
    assert "symbol tally: size 144 != 0" in differences(native, TALLY, "--one-way")


def test_differences_come_as_json_or_not_at_all(tmp_path):
    other = edited(tmp_path, TALLY, f"{TOTAL}.type.size = 72 | del(.symbols[0])")
    assert [json.loads(line) for line in differences(TALLY, other, "--json")] == [
        {"path": "tally/total", "property": "size", "a": "36", "b": "72"},
        {"path": "symbol tally", "only_in": "a"}]
    assert differences(TALLY, other, "--quiet") == []


def test_other_machines_differ_in_one_line():
    assert differences(TALLY, SAMPLES / "deck/subr.obj") == ["module: machine multics != s370"]


def test_trouble_names_the_file_that_has_it(tmp_path):
    done = objlift("diff", TALLY, tmp_path / "missing", status=2)
    assert done.stderr.startswith(f"objlift: {tmp_path / 'missing'}: cannot open")


def test_names_cannot_reach_the_terminal(tmp_path):
    other = edited(tmp_path, TALLY, '.symbols[0].name = "\\u001b[2J"')
    assert differences(TALLY, other) == ['symbol tally: name "tally" != "\\033[2J"']


def change_word(model):
    rows = model["sections"][0]["contents"]
    rows[0] = "7" + rows[0][1:]


def alm(model, name):
    return variable(model, name, "alm_table_tool")


def first_link(model):
    return next(r for r in model["relocations"] if r["kind"] == "link")


@pytest.mark.parametrize("change, line", [
    (change_word, "section text: word 0o0: 141154155137 != 741154155137"),
    (lambda m: named(m["symbols"], "setid").update(binding="global"),
     "symbol setid: binding local != global"),
    (lambda m: alm(m, "new_line")["type"].update(length=2),
     "alm_table_tool/new_line: length 1 != 2"),
    (lambda m: alm(m, "temp_array")["type"]["dimensions"][0].update(upper=99),
     "alm_table_tool/temp_array: dimensions[0].upper 100 != 99"),
    (lambda m: named(m["units"], "alm_table_tool")["lines"][0].update(line=27),
     "alm_table_tool/line at text+0o121343: line 26 != 27"),
    (lambda m: first_link(m).update(addend=3), "relocation at linkage+0o3212: addend 0 != 3"),
], ids=["word", "symbol", "type", "bound", "line", "relocation"])
def test_a_change_to_a_real_object_shows_in_every_form(tmp_path, change, line):
    original = real("multics/bound_alm_.9")
    model = model_of(original)
    change(model)
    changed = save(tmp_path / "changed.json", model)
    assert differences(original, changed) == [line]
    assert differences(original, convert(changed, tmp_path / "native", "-O", "native")) == [line]
    assert differences(original, convert(changed, tmp_path / "elf")) == [line]


def test_labels_need_only_correspond(tmp_path):
    def labelled(name, first, second, pointer):
        return save(tmp_path / name, {"objlift": 1, "machine": "cedar", "symbols": [
            {"name": "a", "place": "nowhere", "attributes": {"label": first}},
            {"name": "b", "place": "nowhere", "attributes": {"label": second}},
            {"name": "c", "place": "nowhere", "attributes": {"to": pointer}}]})
    plain = labelled("plain", "@a", "@b", "@a")
    objlift("diff", plain, labelled("respelled", "@b", "@x", "@b"))
    assert differences(plain, labelled("turned", "@a", "@b", "@b")) == [
        'symbol c: attributes.to "@a" != "@b"']


def test_a_name_that_begins_as_a_label_does_is_still_a_name(tmp_path):
    def instance_named(name):
        model = model_of(SAMPLES / "mob/Drawing.mob")
        model["attributes"]["instances"][0]["name"] = name
        return save(tmp_path / f"{name}.json", model)
    a, b = instance_named("@a"), instance_named("@b")
    for first in (a, convert(a, tmp_path / "a.mob", "-O", "mob")):
        objlift("diff", first, a)
        assert [line.split(": ")[1] for line in differences(first, b)] == [
            'attributes.instances[0].name "@a" != "@b"']
