"""The JSON form: typed, edited, queried with jq, and mistyped."""
import codecs
import json
import re

import pytest

from models import TALLY, differences, model_of, named, procedure, save, typed, variable
from support import OBJLIFT, ROOT, SAMPLES, convert, gdb, objlift, real, run

DECK = SAMPLES / "deck/adcons.obj"


@pytest.mark.parametrize("by_way_of_multics", [False, True])
def test_a_typed_module_shows_its_values_in_gdb(tmp_path, by_way_of_multics):
    source = convert(TALLY, tmp_path / "tally", "-O", "native") if by_way_of_multics else TALLY
    shown = gdb(convert(source, tmp_path / "tally.elf"), "p tally::total", "p tally::marks")
    assert shown.splitlines() == ["$1 = -5", "$2 = {1, 2, 3}"]


def test_what_is_left_out_is_worked_out():
    model = model_of(TALLY)
    assert [(s["address"], s["size"]) for s in model["sections"][:2]] == [(0, 144), (144, 144)]
    assert variable(model, "total")["type"]["size"] == 36
    assert [member["offset"] for member in variable(model, "card")["type"]["members"]] == [0, 72]


def test_unknown_keeps_a_size_or_offset_from_being_worked_out(tmp_path):
    model = typed()
    variable(model, "total")["type"]["size"] = "unknown"
    variable(model, "card")["type"]["members"][1]["offset"] = "unknown"
    again = model_of(save(tmp_path / "m", model))
    assert variable(again, "total")["type"]["size"] == "unknown"
    assert variable(again, "card")["type"]["members"][1]["offset"] == "unknown"


def relocated(tmp_path, field, **addend):
    return model_of(save(tmp_path / "m", {
        "objlift": 1, "machine": "s370",
        "sections": [{"name": "A", "kind": "data", "address": "0x800", "contents": field}],
        "relocations": [{"section": "A", "width": 32, "target": "A", **addend}]}))


def test_a_stated_addend_sets_its_field_and_is_then_left_out(tmp_path):
    model = relocated(tmp_path, "FFFFFFFF", addend=4)
    assert model["sections"][0]["contents"] == ["00000104"]
    assert "addend" not in model["relocations"][0]


def test_without_an_addend_the_field_stays(tmp_path):
    assert relocated(tmp_path, "00000123")["sections"][0]["contents"] == ["00000123"]


def test_entities_of_one_name_are_told_apart_by_id(tmp_path):
    model = typed()
    model["symbols"].insert(0, {"name": "ioa_$ioa_", "place": "absolute"})
    refusal = objlift("dump", save(tmp_path / "m", model), status=2).stderr
    assert '.relocations[0].symbol: several symbols are named "ioa_$ioa_"' in refusal
    model["symbols"][2]["id"] = model["relocations"][0]["symbol"] = "the link"
    again = model_of(save(tmp_path / "m", model))
    assert again["relocations"][0]["symbol"] == again["symbols"][2]["id"] == "ioa_$ioa_#1"


def test_a_listed_type_may_lead_to_itself(tmp_path):
    model = typed()
    model["units"][0]["types"] = [{"name": "node", "kind": "record", "members": [
        {"name": "next", "type": {"kind": "pointer", "target": "node"}}]}]
    variable(model, "card")["type"] = "node"
    again = model_of(save(tmp_path / "m", model))
    assert again["units"][0]["types"][0]["members"][0]["type"]["target"] == "node"


def test_a_wide_number_survives_jq(tmp_path):
    model = typed()
    variable(model, "total")["value"] = 2**63 - 1
    written = convert(save(tmp_path / "m", model), tmp_path / "m.json", "-O", "json")
    (tmp_path / "after").write_text(run("jq", ".", written).stdout)
    objlift("diff", tmp_path / "m", tmp_path / "after")


def test_the_order_of_keys_means_nothing(tmp_path):
    written = convert(DECK, tmp_path / "deck.json", "-O", "json")
    (tmp_path / "sorted").write_text(run("jq", "--sort-keys", ".", written).stdout)
    assert convert(tmp_path / "sorted", tmp_path / "deck", "-O", "native").read_bytes() == \
        DECK.read_bytes()


def test_jq_strips_the_same_origins_as_the_option(tmp_path):
    written = convert(DECK, tmp_path / "deck.json", "-O", "json")
    assert '"origin"' in written.read_text()
    stripped = json.loads(run("jq", "del(..|.origin?)", written).stdout)
    assert stripped == model_of(DECK, "--strip-origins")


def test_control_characters_are_escaped(tmp_path):
    model = typed()
    model["name"] = "a\x1b[2J\x7f\x9b\"é"
    output = objlift("convert", save(tmp_path / "m", model), "-O", "json", "-o", "-").stdout
    assert json.loads(output)["name"] == model["name"]
    assert not re.search("[\x1b\x7f\x9b]", output)


@pytest.mark.parametrize("mark, encoding", [
    (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le"), (b"", "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"), (b"", "utf-16-be"), (b"", "utf-8")])
def test_the_text_encoding_and_line_ends_change_nothing(tmp_path, mark, encoding):
    text = "\n  " + TALLY.read_text().replace("tally.pl1", "tälly.pl1")
    (tmp_path / "plain").write_bytes(text.encode())
    (tmp_path / "other").write_bytes(mark + text.replace("\n", "\r\n").encode(encoding))
    assert model_of(tmp_path / "other") == model_of(tmp_path / "plain")


def test_standard_input_and_output_serve():
    output = objlift("convert", "-", "-O", "json", input=TALLY.read_text()).stdout
    assert json.loads(output) == model_of(TALLY)


TOTAL = ".units[0].scope.scopes[0].variables[0]"
MISTAKES = [
    ("del(.objlift)", 'lacks the version, "objlift": 1'),
    (".objlift = 2", ".objlift: the version is 2, and this release reads version 1"),
    ('.machine = "vax"', '.machine: "vax" is not one of: multics, mcp, cedar, s370, mesa'),
    (".sections = {}", ".sections: must be an array, not an object"),
    ("del(.sections[0].name)", '.sections[0]: a section needs "name"'),
    ('.sections += [{name: "text", kind: "code"}]', "another section has the same name"),
    ('.sections[0].contents = "128"', '.sections[0].contents ("text"): "128" is not octal'),
    ('.sections[0].contents = ["0", "1234567012345"]', 'contents[1] ("text"): "1234567012345" has'),
    (".sections[0].size = 36", '.sections[0].size ("text"): is 36 bits, but the contents have 144'),
    (".sections[0,1].address = 0", "its address 0 lies inside section text"),
    (".sections[1].address = 1000", "counts bits, and must be a multiple of 36"),
    (".sections[0].size = 1e15", "is past the limit of 2^48"),
    ('.sections[2].contents = "0"', '.sections[2].contents ("linkage"): a table has none'),
    (".symbols[0].ofset = 1", '.symbols[0].ofset ("tally"): is no key of a symbol, which has'),
    ('.symbols[0].section = "txet"', '.symbols[0].section ("tally"): no section is named "txet"'),
    ("del(.symbols[0].section)", '.symbols[0] ("tally"): needs a "section", or a "place"'),
    (".symbols[0].offset = 1.5", "1.5 is not an exact whole number"),
    ('.symbols[0].offset = "twelve"', 'must be a number, not "twelve"'),
    (".symbols[0].size = -1", '.symbols[0].size ("tally"): -1 is negative'),
    (".symbols[0].attributes = []", "must be an object, not an array"),
    ('.symbols[].id = "x"', '.symbols[1].id ("ioa_$ioa_"): another symbol has the id "x"'),
    ("del(.relocations[0].width)", '.relocations[0]: a relocation needs "width"'),
    ('.relocations[0].section = "text"', ".relocations[0]: reaches bit 504 of section text"),
    ('.sections[1].size = 1e10 | .relocations = [{section: "static", offset: 9e9, width: 36,'
     ' addend: 1}]', "section static: addends lie past the limit of 16 MiB"),
    (".units[0].lines[1].file = 1", ".units[0].lines[1].file"),
    (f'{TOTAL}.type.kind = "int"', f'{TOTAL}.type.kind ("total"): "int" is not one of: opaque'),
    (f'{TOTAL}.type = "word"', f'{TOTAL}.type ("total"): no listed type is named "word"'),
    (f'{TOTAL}.type.packed = "yes"', "must be true or false, not a string"),
    (f'{TOTAL}.type = {{kind: "array"}}', 'an array needs "dimensions"'),
    (f'{TOTAL}.location = "frame(0"', f"{TOTAL}.location (\"total\"): expected ',' at character 8"),
    ('.units[0].types = [{name: "t", kind: "alias", target: "t"}]',
     '.units[0].types[0] ("t"): a cycle of types: t holds itself'),
]


@pytest.mark.parametrize("edit, message", MISTAKES)
def test_a_mistake_is_named_by_its_path(tmp_path, edit, message):
    (tmp_path / "m.json").write_text(run("jq", edit, TALLY).stdout)
    assert message in objlift("convert", "m.json", "-o", "out", cwd=tmp_path, status=2).stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("text, message", [
    ('{"objlift": 1,\n "machine": "s370",}', "JSON at line 2, column 20"),
    ('{"objlift": 1, "objlift": 1}', "duplicate object key"),
    ('{objlift: 1}', "JSON at line 1"),
    ('{"name": "\\u0000"}', "a NUL is written \\u2400")])
def test_a_syntax_error_gives_its_line(text, message):
    assert message in objlift("dump", "-", input=text, status=2).stderr


@pytest.mark.parametrize("line", ["#!/usr/bin/perl -w", "#include <x.h>", "# A NOTE", "#" * 72])
def test_ebcdic_text_is_not_taken_for_json(line):
    result = objlift("info", "-", input=line.ljust(80).encode("cp037"), binary=True, status=2)
    assert b"known format" in result.stderr


def test_typographic_quotes_are_a_syntax_error():
    assert "line 1" in objlift("info", "-", input="{\u201cname\u201d: 1}", status=2).stderr


def test_deep_nesting_is_refused():
    model = typed()
    for _ in range(250):
        procedure(model)["scopes"] = [{"scopes": procedure(model).get("scopes", [])}]
    assert "limit of 200" in objlift("dump", "-", input=json.dumps(model), status=2).stderr


def test_the_manual_shows_the_sample_and_names_every_key():
    manual = (ROOT / "docs/json.md").read_text()
    example = json.loads(re.search(r"```json\n(.*?)```", manual, re.DOTALL).group(1))
    assert example == typed()
    keys = re.findall(r"(?:PLAIN|CHOICE|NESTED)\((\w+),", (ROOT / "ir/schema.c").read_text())
    assert [key for key in set(keys) - {"member"} if f"`{key}`" not in manual] == []


def test_only_code_and_data_are_raw(tmp_path):
    model = model_of(convert(TALLY, tmp_path / "tally", "-O", "native"))
    assert [s["name"] for s in model["sections"] if "contents" in s] == ["text", "static"]
    assert named(model["symbols"], "ioa_$ioa_")["place"] == "undefined"


def test_listed_types_cannot_hold_one_another_without_end():
    model = typed()
    model["units"][0]["types"] = [{"id": "0", "kind": "integer"}] + [
        {"id": str(n), "kind": "record", "members": [{"type": str(n - 1)}]} for n in range(1, 250)]
    assert "limit of 200" in objlift("dump", "-", input=json.dumps(model), status=2).stderr


def test_a_legacy_code_page_is_refused_with_its_cure(tmp_path):
    (tmp_path / "m").write_bytes(TALLY.read_text().replace("tally.pl1", "tälly").encode("cp1252"))
    assert "save it as UTF-8" in objlift("dump", tmp_path / "m", status=2).stderr


def test_the_recipes_of_the_manual_work(tmp_path):
    (tmp_path / "bound_alm_.9").symlink_to(real("multics/bound_alm_.9"))
    script = re.search(r"```sh\n(.*?)```", (ROOT / "docs/json.md").read_text(), re.DOTALL).group(1)
    shown = run("sh", "-ec", f'objlift() {{ "{OBJLIFT}" "$@"; }}\n{script}', cwd=tmp_path).stdout
    assert "com_err_$com_err_\n" in shown and '"kind": "string"' in shown
    assert differences(tmp_path / "bound_alm_.9", tmp_path / "edited.9") == [
        "alm_table_tool/new_line: length 1 != 2"]


@pytest.mark.parametrize("attributes, warning", [
    ({"amode": "31"}, None),
    ({"amod": "31"}, '"amod" is no key that objlift knows'),
    ({"entry_bound": 3}, '"entry_bound" is no key that objlift knows'),  # Multics has it
    ({"amode": 31}, '"amode" does not take that kind of value')])
def test_a_key_that_no_format_of_the_machine_declares_gets_a_warning(tmp_path, attributes, warning):
    model = model_of(DECK)
    model["sections"][0]["attributes"] = attributes
    done = objlift("convert", save(tmp_path / "x", model), "-O", "json", "-o", "-")
    assert json.loads(done.stdout)["sections"][0]["attributes"] == attributes
    assert warning in done.stderr if warning else done.stderr == ""


@pytest.mark.parametrize("sample", sorted(
    str(path.relative_to(SAMPLES)) for path in SAMPLES.rglob("*")
    if path.suffix in (".json", ".obj", ".hex", ".mob", ".octal")))
def test_every_key_that_a_sample_has_is_declared(tmp_path, sample):
    assert objlift("info", convert(SAMPLES / sample, tmp_path / "x", "-O", "json")).stderr == ""
