"""roundtrip, and every real Multics object through JSON and back."""
import json

import pytest

from models import TALLY, save, typed, variable
from support import SAMPLES, convert, expected, objlift, real

OBJECTS = [row["file"] for row in expected("multics.tsv")]


def reports(*paths, status=0):
    lines = objlift("roundtrip", "--json", *paths, status=status).stdout.splitlines()
    return [json.loads(line) for line in lines]


def test_every_real_object_is_rebuilt_with_little_residue():
    found = reports(*(real(name) for name in OBJECTS))
    assert [report["identical"] for report in found] == [True] * 336
    assert sum(r["residue_bits"] for r in found) <= 0.02 * sum(r["table_bits"] for r in found)


@pytest.mark.parametrize("name", OBJECTS)
def test_a_real_object_survives_json_another_encoding_and_a_fresh_layout(tmp_path, name):
    original = real(name)
    as_json = convert(original, tmp_path / "json", "-O", "json")
    back = objlift("convert", as_json, "-O", "native", "-o", "-", binary=True)
    assert (back.stdout, back.stderr) == (original.read_bytes(), b"")

    encoding = "16-bit" if name.endswith(".packed") else "packed"
    recoded = convert(original, tmp_path / "recoded", "-O", "native", "--encoding", encoding)
    assert recoded.stat().st_size != original.stat().st_size
    objlift("diff", original, recoded)

    objlift("diff", original, convert(original, tmp_path / "afresh", "-O", "native",
                                      "--strip-origins"))
    for made in tmp_path.iterdir():  # together they would take several hundred megabytes
        made.unlink()


def test_residue_is_reported_by_section(tmp_path):
    model = typed()
    model["residue"] = [{"area": "definitions", "offset": 3600, "contents": "1 0 2"}]
    native = convert(save(tmp_path / "m", model), tmp_path / "tally", "-O", "native")
    [report] = reports(native)
    assert (report["residue_bits"], report["residue"]) == (72, {"definitions": 72})
    assert report["table_bits"] == native.stat().st_size * 2 // 9 * 36 - 2 * 144
    assert objlift("roundtrip", native).stdout.endswith("%): definitions 2\n")


def test_json_goes_through_its_native_format():
    assert objlift("roundtrip", TALLY).stdout == f"{TALLY}: identical as multics; no residue\n"


def test_json_that_its_format_cannot_hold_differs(tmp_path):
    model = typed()
    variable(model, "total")["attributes"] = {"colour": "red"}
    [report] = reports(save(tmp_path / "m", model), status=1)
    assert report["difference"] == 'tally/total: attributes.colour "red" != none'


def test_elf_and_plain_json_must_keep_their_meaning(tmp_path):
    plain = save(tmp_path / "m", typed() | {"format": None})
    found = reports(plain, convert(SAMPLES / "deck/symtypes.obj", tmp_path / "elf"))
    assert [(r["format"], r["compared"], r["identical"]) for r in found] == [
        ("json", "meaning", True), ("elf", "meaning", True)]


def test_a_bad_file_has_its_line_and_does_not_stop_the_rest(tmp_path):
    bad, good = reports(tmp_path / "missing", SAMPLES / "deck/subr.obj", status=2)
    assert not bad["identical"] and "cannot open" in bad["error"]
    assert good["identical"]
