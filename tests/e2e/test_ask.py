"""xref, where and strings."""
import json

import pytest
from collection import archive, catalogue
from support import CASES, ROOT, SAMPLES, convert, objlift, real, run, session

TALLY = SAMPLES / "multics/tally.octal"


def rows(*arguments, **options):
    return [(row["role"], row["name"], row["component"]) for row in map(
        json.loads, objlift("xref", "--json", *arguments, **options).stdout.splitlines())]


def test_xref_joins_decks_by_name():
    decks = [SAMPLES / "deck/adcons.obj", SAMPLES / "deck/subr.obj"]
    assert rows("SUBR", *decks) == [("uses", "SUBR", "ADCONS"), ("defines", "SUBR", "SUBR")]
    assert ("uses", "WEAKNO", "ADCONS") in rows("--unresolved", *decks)
    assert ("uses", "SUBR", "ADCONS") not in rows("--unresolved", *decks)
    assert rows("NOTHING", *decks, status=1) == []


@pytest.mark.parametrize("name", ["ioa_", "ioa_$ioa_", "io*", "*$ioa_", "[hi]oa_"])
def test_a_short_multics_name_or_a_pattern_finds_the_whole_one(name):
    assert rows(name, TALLY) == [("uses", "ioa_$ioa_", "tally")]


def test_a_bound_segments_uses_go_to_the_components_whose_listings_have_them():
    """calc.list calls ioa_, ffip and ffop; ffip.list and ffop.list call decimal_exp_."""
    calc = real("multics/bound_calc_.9")
    assert rows("decimal_exp_", calc) == [("uses", "decimal_exp_$decimal_exp_", component)
                                          for component in ("ffip", "ffop")]
    assert rows("ioa_", calc) == [("uses", "ioa_$ioa_", "calc")]
    assert rows("ffop", calc) == [("uses", "ffop$ffop", "calc"), ("defines", "ffop$ffop", "ffop")]
    assert rows("bound_calc_$calc", calc) == [("defines", "bound_calc_$calc", "calc")]
    assert not any("ffop$" in name for _, name, _ in rows("--unresolved", calc))


def test_a_bag_answers_as_its_inputs_do(inputs, bag):
    archive()
    assert rows("one", "in") == [("defines", "one$one", "one")]
    for question in ("*", "one", "SUBR", "--unresolved"):
        assert rows(question, "bag") == rows(question, "in")
    component = next(line for line in catalogue(bag) if line["name"] == "SUBR")["components"][0]
    assert (component["translator"], component["date"]) == ("5741SC103", "1998-12-21")


def test_a_bag_from_the_first_release_gives_the_same_answers(here):
    run("tar", "-xf", ROOT / "tests/released/0.1.0.tar.gz")
    objlift("archive", "in", "-o", "new")
    for question in ("*", "ioa_", "--unresolved"):
        assert rows(question, "bag") == rows(question, "new") != []
    assert "converted" in objlift("info", "bag").stdout
    objlift("restore", "bag", "-o", "out")
    run("diff", "-r", "in", "out/in")
    objlift("archive", "--add", TALLY, "-o", "bag")
    objlift("verify", "bag")


@pytest.mark.parametrize("address", ["tally|20", ">udd>x>tally$tally|20(9)", "234|20", "20",
                                     "tally+10", "text+20", "0x10"])
def test_where_takes_each_multics_form(address):
    assert objlift("where", TALLY, address).stdout == (
        "tally|20: component tally at tally|20, procedure tally, line 18 of tally.pl1; "
        "in gdb *0x80\n")


def test_a_components_offset_counts_from_its_own_text():
    """ffop.list has its entry at 20, and the bind map puts its text at 3546."""
    for address in ("ffop|20", "bound_calc_$ffop|20", "bound_calc_|3566"):
        assert objlift("where", real("multics/bound_calc_.9"), address).stdout.startswith(
            "bound_calc_|3566: component ffop at ffop|20, procedure ffop;")


@pytest.mark.parametrize("file, address, gdb", [
    (SAMPLES / "deck/adcons.obj", "OTHER+A", 0x8A),
    (CASES / "mcp/extra-segments.code", "0004:0001:2", 0x8001 * 8 + 2 + 2)])
def test_where_takes_the_other_machines_forms(file, address, gdb):
    row = json.loads(objlift("where", "--json", file, address).stdout)
    assert (row["address"], row["gdb"]) == (address, gdb)


def test_a_wrong_address_is_an_error_and_the_rest_are_answered():
    done = objlift("where", TALLY, "other|1", "tally|20", "tally|7777", status=2)
    assert done.stdout.count("\n") == 1 and done.stderr.count("is no address") == 2


def test_disasm_and_gdb_take_an_address():
    listed = objlift("disasm", "--json", TALLY, "tally|31").stdout.splitlines()
    assert [json.loads(row)["address"] for row in listed] == [0o31, 0o32, 0o33]
    assert session(TALLY, 'info line *$address("tally|20")').stdout.startswith("Line 18 ")


def test_strings_finds_text_in_each_machines_characters(tmp_path):
    for file in (TALLY, convert(TALLY, tmp_path / "elf")):
        found = objlift("strings", file).stdout.splitlines()
        assert "tally|0  hello, 1975!" in found
        assert sum("Multics " in line for line in found) == 1
    assert "SYMTYPES+E  HELLO" in objlift("strings", SAMPLES / "deck/symtypes.obj").stdout
    assert "hello" not in objlift("strings", "-n", "13", TALLY).stdout
