"""Unusual decks, against what IBM's linkage editor made of them."""
import re

import pytest
from decks import (ER, LD, SD, V, deck_of, end, esd, files, image_of, item, model_of, module,
                   places, rld, text, txt)
from support import CASES, SAMPLES, convert, expected, gdb, objlift, real, table

ROWS = {row["file"]: row for row in table(CASES / "decks/linked.tsv")}
WARNINGS = {"rld_past_end.obj": "is not within TABLE", "txt_past_end.obj": "runs 2 bytes past",
            "no_end_card.obj": "has no END card"}


def assert_links_as_ibm_did(path, row, folder):
    done = objlift("link", path, "--map", "-O", "binary", "-o", folder / "image")
    assert ",".join("%s@%X:%X" % place for place in places(done.stdout)) == row["link_map"]
    assert f"Entry point: 0x{row['entry']}\n" in done.stdout
    assert (folder / "image").read_bytes().rstrip(b"\0").hex() == row["image"]


@pytest.mark.parametrize("name", ROWS)
def test_a_case_links_as_ibms_does_and_comes_back(name, tmp_path):
    deck = CASES / "decks" / name
    assert_links_as_ibm_did(deck, ROWS[name], tmp_path)
    assert deck_of(model_of(deck.read_bytes())) == deck.read_bytes()
    fresh = convert(deck, tmp_path / "fresh", "-O", "deck", "--strip-origins")
    assert_links_as_ibm_did(fresh, ROWS[name], tmp_path)
    if name != "txt_past_end.obj":
        assert_links_as_ibm_did(convert(deck, tmp_path / "elf"), ROWS[name], tmp_path)
    said = objlift("info", deck).stderr
    assert WARNINGS[name] in said if name in WARNINGS else said == ""


def test_the_elf_and_disasm_agree_that_a_v_constant_is_replaced(tmp_path):
    deck = CASES / "decks/vcon_to_section.obj"
    assert "dc      v(SUB)\n" in objlift("disasm", deck).stdout
    assert "<SUB>" in gdb(convert(deck, tmp_path / "elf"), "x/a 12", program="gdb-multiarch")


def test_an_unresolved_v_constant_stays_as_assembled(tmp_path):
    deck = (esd(1, item("MAIN", SD, 4), item("GONE", ER)) + txt(1, 0, "00000123")
            + rld((2, 1, V, 0)) + end())
    assert image_of(*files(tmp_path, deck=deck), "--allow-unresolved").hex() == "00000123"


def test_json_with_the_addend_that_the_first_release_gave_is_corrected():
    deck = (CASES / "decks/vcon_field_not_zero.obj").read_bytes()
    model = model_of(deck)
    for relocation in model["relocations"]:
        relocation["addend"] = relocation.pop("attributes", {}).get("ignored_addend", 0)
    assert any(relocation["addend"] for relocation in model["relocations"])
    assert deck_of(model) == deck


def test_change_renames_a_definition_for_its_module_alone(tmp_path):
    deck = (module("USER", "00000000" * 2, "OLD", "NEW") + text(" CHANGE X(Y),OLD(NEW)")
            + module("OLD", "01") + module("OLD", "02"))
    assert image_of(*files(tmp_path, deck=deck))[:8].hex() == "0000001000000008"


def test_link_warns_of_each_statement_and_loader_card_that_it_passes_over(tmp_path):
    deck = (text("//JOB JOB") + text(" INCLUDE SYSLIB(A)") + module("MAIN", "07FE")
            + b"\2" + text("LDT", 79) + text(" ENTRY NOSUCH") + text(" NAME MAIN(R)"))
    said = objlift("link", *files(tmp_path, deck=deck), "--map").stderr
    assert re.findall(r"(?:statement|card) (.*?) is not obeyed", said) == [
        "INCLUDE SYSLIB(A)", "LDT", "NAME MAIN(R)", "ENTRY NOSUCH"]


def test_the_xl_c_decks_link_with_all_their_code():
    decks = [real(f"decks-xsd/xlc_{name}.obj") for name in ("adler32", "crc32")]
    sizes = [[length for _, _, length in places(
        objlift("link", *some, "--map", "--allow-unresolved").stdout)]
        for some in (decks[:1], decks[1:], decks)]
    assert sizes[0] + sizes[1] == sizes[2]


def test_a_section_without_a_symbol_defines_its_name():
    assert "HELLO" in objlift("link", CASES / "decks/uses-hello.json", SAMPLES / "deck/hello.json",
                              "--map").stdout


def test_gdb_knows_every_section_and_label(tmp_path):
    deck = (esd(1, item("MAIN", SD, 8), item("", 4, 8, 8), item("A#B", SD, 8, 16))
            + esd(None, item("$L", LD, 1, 2)) + txt(1, 0, "07FE") + txt(2, 8, "07FE")
            + txt(3, 16, "07FE") + end())
    elf = convert(*files(tmp_path, deck=deck), tmp_path / "elf")
    said = gdb(elf, "p &MAIN", "p &$PRIVATE", "p &'A#B'", "p &$L", program="gdb-multiarch")
    assert re.findall(r"\) (0x\w+)", said) == ["0x0", "0x8", "0x10", "0x2"]


@pytest.mark.parametrize("name", [row["file"] for row in expected("decks.tsv")])
def test_disasm_shows_no_blanks_as_instructions(name):
    assert not re.search(r" 40404040 +sth", objlift("disasm", real(name)).stdout)
