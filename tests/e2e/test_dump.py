"""dump: the model in the machine's own notation."""
import re

import pytest

from models import TALLY, save, typed, variable
from support import SAMPLES, convert, objlift, real


def dump(*arguments):
    """The lines, without the spaces that line them up."""
    return [" ".join(line.split()) for line in objlift("dump", *arguments).stdout.splitlines()]


def test_the_whole_model_is_shown_in_octal_words():
    shown = dump(TALLY)
    for line in ["module tally", "static data at 0o4 size 0o4", "tally global function text+0o0",
                 "ioa_$ioa_ global undefined", "file tally.pl1",
                 "procedure tally text+0o0 size 0o4",
                 "marks static static+0o1 array [1..3] of integer(17) size 36",
                 "card automatic frame+0o100 record", "score +0o2 integer(17) size 36",
                 "text+0o2 tally.pl1:7", "linkage+0o14 72 bits link ioa_$ioa_",
                 "0o0 777777777773 000000000001 000000000002 000000000003"]:
        assert line in shown


def test_a_real_variable_is_where_its_listing_says():
    shown = dump(real("multics/bound_alm_.9"), "--only", "units")
    assert "cds_argsA automatic frame+0o5000 record" in shown
    assert "have_static +0o0(3) bits(1) packed" in shown


def test_a_deck_is_shown_in_hexadecimal_bytes():
    assert "ENT2 global ADCONS+0x78" in dump(SAMPLES / "deck/adcons.obj")


def test_an_address_couple_is_shown_as_the_compilers_list_it(tmp_path):
    model = {"objlift": 1, "machine": "mcp", "units": [
        {"scope": {"variables": [{"name": "X", "location": "couple(3, 14)"}]}}]}
    assert "X (03,000E)" in dump(save(tmp_path / "m", model))


def test_attributes_are_always_shown_and_origins_on_request(tmp_path):
    model = typed()
    model["symbols"][1] |= {"attributes": {"far": True, "why": "a b"}, "origin": {"at": 9}}
    model["attributes"] = {"long": [{"text": "x" * 50}, {"text": "y" * 50}]}
    path = save(tmp_path / "m", model)
    assert 'ioa_$ioa_ global undefined {far, why="a b"}' in dump(path)
    assert 'ioa_$ioa_ global undefined {far, why="a b"} origin={at=9}' in dump(path, "--origins")
    assert "{text=" + "y" * 50 + "}" in dump(path)


def test_a_recursive_type_is_shown_once(tmp_path):
    model = typed()
    model["units"][0]["types"] = [{"name": "node", "kind": "record", "members": [
        {"name": "next", "type": {"kind": "pointer", "target": "node"}}]}]
    variable(model, "card")["type"] = "node"
    shown = dump(save(tmp_path / "m", model))
    assert shown.count("next +0o0 pointer size 72 to node") == 1
    assert "card automatic frame+0o100 node" in shown


def test_no_control_character_reaches_the_terminal():
    text = re.sub(r"tally|total|text|owner", r"\g<0>\\u001b\\n", TALLY.read_text())
    text = text.replace('"language"', '"attributes": {"\\u001b": "\\u009b"}, "language"')
    shown = objlift("dump", "-", input=text).stdout
    assert "total\\033\\012" in shown and not re.search("[\x1b\x9b]", shown)


def test_only_the_named_parts_are_shown():
    shown = dump(TALLY, "--only", "symbols,lines")
    assert [line for line in shown if line in ("sections", "symbols", "lines of tally")] == [
        "symbols", "lines of tally"]


def test_records_are_listed_field_by_field(tmp_path):
    shown = dump("--records", convert(TALLY, tmp_path / "tally", "-O", "native"))
    assert shown[0] == "0o0 text section 700044370120 400014352120 700000710100 000000000000"
    assert any(re.match(r"0o\d+ link header=-12 .*tag=0o46", line) for line in shown)


@pytest.mark.parametrize("option, message", [
    ("--records", "--records needs a native object"), ("--only=all", "--only takes parts from")])
def test_an_impossible_request_is_refused(option, message):
    assert message in objlift("dump", option, TALLY, status=2).stderr
