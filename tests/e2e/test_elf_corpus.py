"""The ELF files of real Multics objects, as stock tools see them."""
import re
from collections import Counter

import pytest

from models import model_of
from support import assert_sound_elf, convert, expected, gdb, objlift, real, run

OBJECTS = expected("multics.tsv")
SECTIONS = {"text": "text", "definitions": "defs", "linkage": "link", "static": "static",
            "symbol": "symbol"}


def lifted(name, tmp_path_factory):
    return convert(real(f"multics/{name}.9"), tmp_path_factory.mktemp("elf") / f"{name}.elf")


@pytest.fixture(scope="module")
def alm(tmp_path_factory):
    return lifted("bound_alm_", tmp_path_factory)


def dwarf_names(elf):
    return Counter(re.findall(r"DW_AT_name +: (.*)", run("readelf", "-wi", elf).stdout))


def line_rows(elf):
    rows = re.findall(r"^(\S+) +(\d+) +(0x[0-9a-f]+|0) ", run("readelf", "-WwL", elf).stdout, re.M)
    return [(name, int(line), int(address, 16)) for name, line, address in rows]


@pytest.mark.parametrize("row", OBJECTS, ids=lambda row: row["file"])
def test_each_elf_is_sound_and_means_the_same(row, tmp_path):
    source = real(row["file"])
    elf = convert(source, tmp_path / "object.elf")
    assert_sound_elf(elf)
    objlift("diff", source, elf)

    headers = run("readelf", "-SW", elf).stdout
    for name, column in SECTIONS.items():
        if int(row[f"{column}_len"]):
            address, size = re.search(rf"\] {name} +PROGBITS +(\w+) \w+ (\w+)", headers).groups()
            assert (int(address, 16), int(size, 16)) == (8 * int(row[f"{column}_off"]),
                                                         8 * int(row[f"{column}_len"]))
    elf.unlink()


def test_every_statement_of_alm_is_a_line_row(alm):
    wanted = {(row["source"], int(row["line"]), 8 * int(row["word"]))
              for row in expected("bound_alm_.lines.tsv")}
    assert wanted - set(line_rows(alm)) == set()


def test_every_symbol_of_alm_has_a_dwarf_entry(alm):
    wanted = Counter(row["name"].split(".")[-1] for row in expected("bound_alm_.symbols.tsv"))
    assert wanted - dwarf_names(alm) == Counter()


def test_gdb_prints_the_constants_of_the_source(alm):
    names = ["length_of_pseudop", "current_max_of_classes", "new_line"]
    printed = gdb(alm, *(f"p alm_table_tool::{name}" for name in names))
    assert printed.splitlines() == ["$1 = 8", "$2 = 16", '$3 = "\\n"']


def test_ptype_shows_the_structure_of_the_source(alm):
    assert " ".join(gdb(alm, "ptype alm_table_tool::cds_argsA").split()) == (
        "type = struct { struct { pointer p; fixed bin(18) len; char(32) struct_name; } "
        "sections[2]; char(32) seg_name; fixed bin(17) num_exclude_names; "
        "pointer exclude_array_ptr; struct { bit(1) defs_in_link : 1; bit(1) separate_static : 1; "
        "bit(1) have_text : 1; bit(1) have_static : 1; bit(32) pad : 32; } switches; }")


def test_info_scope_gives_an_inner_procedures_frame_offsets(alm):
    printed = " ".join(gdb(alm, "info scope get_next_symbol").split())
    automatic = [row for row in expected("bound_alm_.symbols.tsv")
                 if row["block"] == "get_next_symbol" and row["cls"] == "1"]
    assert automatic
    for row in automatic:
        assert (f"Symbol {row['name']} is a complex DWARF expression: "
                f"0: DW_OP_fbreg {8 * int(row['location'], 8)} ") in printed


def test_list_info_line_and_addr2line_agree(alm):
    folder = real("sources/alm_table_tool.pl1").parent
    assert "658\t       get_next_symbol: proc(" in gdb(alm, f"directory {folder}",
                                                       "list get_next_symbol")
    found = re.fullmatch(r'Line 664 of "alm_table_tool.pl1" starts at address (\w+) .*\n',
                         gdb(alm, "info line 664"))
    assert run("addr2line", "-f", "-e", alm, found[1]).stdout.split() == [
        "get_next_symbol", "alm_table_tool.pl1:664"]
    assert gdb(alm, "info line att").startswith('Line 26 of "alm_table_tool.pl1"')


def declared_names(entity):
    """The names of the variables and members below an entity of the JSON form."""
    if isinstance(entity, list):
        return [name for item in entity for name in declared_names(item)]
    if not isinstance(entity, dict):
        return []
    own = entity.get("variables", []) + entity.get("members", [])
    return [item["name"] for item in own if "name" in item] + declared_names([*entity.values()])


def test_the_whole_table_of_structure_lib_is_in_the_dwarf(tmp_path_factory):
    source = real("multics/bound_structure_lib_.9")
    row = next(row for row in OBJECTS if row["file"].endswith(source.name))
    elf = lifted(source.stem, tmp_path_factory)
    units = model_of(source)["units"]
    names = Counter(declared_names(units))
    assert sum(names.values()) == int(row["n_symbols"]) == 7366
    assert names - dwarf_names(elf) == Counter()
    statements = {(unit["files"][line.get("file", 0)]["path"].split(">")[-1], line["line"],
                   line.get("offset", 0) // 36 * 8)
                  for unit in units for line in unit.get("lines", []) if not line.get("end")}
    assert statements and statements <= set(line_rows(elf))
    name, line, _ = min(statements)
    assert f'Line {line} of "{name}"' in gdb(elf, f"info line {name}:{line}")
    # As aste.incl.pl1 declares it
    assert ("bit(18) par_astep : 18; bit(36) uid; bit(9) msl : 9; fixed bin(8) pvtx : 9;"
            in " ".join(gdb(elf, "ptype aste").split()))
