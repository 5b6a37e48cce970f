"""The small inputs in tests/cases/multics. Their Pascal objects come from a separate encoder."""
import json

import pytest

from models import model_of
from multics_segment import from_sixteen_bit
from support import CASES, assert_sound_elf, convert, gdb, objlift

HERE = CASES / "multics"
REFERENCE = HERE / "reference.packed"


def words(path, tmp_path):
    return from_sixteen_bit(convert(path, tmp_path / "words", "-O", "multics", "--encoding",
                                    "16-bit").read_bytes())


@pytest.mark.parametrize("name", ["ds_short.txt", "ds_hex8.txt", "ds_long_folded.txt",
                                  "transfer.dense9"])
def test_a_text_form_holds_the_words_of_the_reference(name, tmp_path):
    assert words(HERE / name, tmp_path) == words(REFERENCE, tmp_path)


@pytest.mark.parametrize("path", sorted(set(HERE.iterdir()) - {HERE / "string_param.json"}),
                         ids=lambda path: path.name)
def test_each_comes_back_through_json_and_makes_a_sound_elf(path, tmp_path):
    model = convert(path, tmp_path / "model", "-O", "json")
    assert convert(model, tmp_path / "out", "-O", "native").read_bytes() == path.read_bytes()
    assert_sound_elf(convert(path, tmp_path / "elf"))
    objlift("verify", tmp_path / "elf")


def dumped(tmp_path, line):
    all_words = words(REFERENCE, tmp_path)
    (tmp_path / "dump").write_text("".join(f"{at:06o} {line(all_words[at:at + 4])}\n"
                                           for at in range(0, len(all_words), 4)))
    return tmp_path / "dump"


@pytest.mark.parametrize("characters", [
    lambda word: "0123AB"[word % 6] * 6, lambda word: f"{word % 10 ** 8:08}"], ids=["bcd", "4bit"])
def test_characters_after_the_words_are_no_words(characters, tmp_path):
    dump = dumped(tmp_path, lambda row: " ".join(f"{word:012o}" for word in row).ljust(52) +
                  "".join(map(characters, row)))
    objlift("diff", REFERENCE, dump)


def test_a_dump_of_eight_bits_a_byte_is_refused_for_that(tmp_path):
    dump = dumped(tmp_path, lambda row: " ".join(
        "".join(f"{word >> shift & 255:02X}" for shift in (27, 18, 9, 0)) for word in row))
    assert "ninth bit" in objlift("info", dump, status=2).stderr


def test_dense9_that_was_cut_short_is_refused(tmp_path):
    lines = (HERE / "transfer.dense9").read_text().splitlines(keepends=True)
    (tmp_path / "cut").write_text("".join(lines[:-2]))
    assert "cut short" in objlift("dump", tmp_path / "cut", status=2).stderr


def test_an_old_object_gives_its_header_in_both_readers():
    for model in (model_of(HERE / "old_format.9"),
                  model_of(HERE / "old_format.9", "-I", "multics-1966"),
                  model_of(HERE / "old_header.octal", "-I", "multics-1966")):
        assert (model["name"], model["provenance"]["version"]) == ("demo", "Toy 1.0")


def test_in_the_table_of_1966_data_stays_data_and_an_argument_has_its_number(tmp_path):
    elf = convert(HERE / "table-1966.octal", tmp_path / "elf")
    assert "unknown val;" in gdb(elf, "ptype table")
    assert "arg1 (argument 1)" in gdb(elf, "info scope main")


@pytest.mark.parametrize("name, command, shown", [
    ("packed_tag", "p c", "$1 = {kind = line, len = 12}\n"),
    ("exported_var", "p total", "$1 = 42\n")])
def test_gdb_prints_the_value(name, command, shown, tmp_path):
    assert gdb(convert(HERE / name, tmp_path / "elf"), command) == shown


@pytest.mark.parametrize("name", ["pascal_profile", "private_storage.defs"])
def test_every_word_is_explained(name):
    assert json.loads(objlift("roundtrip", "--json", HERE / name).stdout)["residue_bits"] == 0


def test_a_string_parameter_is_laid_out(tmp_path):
    model = HERE / "string_param.json"
    objlift("diff", model, convert(model, tmp_path / "object", "-O", "multics"))


def test_a_tag_with_a_negative_bound_picks_its_arm(tmp_path):
    whole = {"kind": "integer", "size": 36, "precision": 35}
    tag = {"kind": "subrange", "target": whole, "lower": -1, "upper": 1, "size": 36}
    arms = [{"kind": "arm", "offset": 0, "cases": [{"low": case, "high": case}], "type": {
        "kind": "record", "members": [{"name": name, "offset": 0, "type": whole}]}}
        for case, name in ((-1, "below"), (1, "above"))]
    record = {"kind": "record", "members": [
        {"name": "sign", "offset": 0, "type": tag},
        {"offset": 36, "type": {"kind": "variants", "tag": "sign", "members": arms}}]}
    (tmp_path / "model").write_text(json.dumps({
        "objlift": 1, "machine": "multics",
        "sections": [{"name": "static", "kind": "data", "contents": ["777777777777 000000000007"]}],
        "units": [{"name": "u", "scope": {"variables": [
            {"name": "v", "type": record, "location": 'at("static", 0)'}]}}]}))
    assert gdb(convert(tmp_path / "model", tmp_path / "elf"), "p v") == (
        "$1 = {sign = -1, below = 7}\n")
