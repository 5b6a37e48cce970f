"""What gdb and the binutils say of real objects, against the listings and sources."""
import re

import pytest

from models import model_of, named
from support import convert, expected, gdb, objlift, real, run


@pytest.fixture
def lifted(tmp_path):
    return lambda name: convert(real(f"multics/{name}.9"), tmp_path / f"{name}.elf")


def function_at(elf, word):
    return run("addr2line", "-f", "-e", elf, hex(8 * word)).stdout.split()[0]


def test_a_procedure_goes_on_after_its_on_units(lifted):
    """calc.list has the on-unit underflow.4 at 551, and line 181 of calc itself at 1000."""
    elf = lifted("bound_calc_")
    assert function_at(elf, 0o1000) == "calc"
    assert "<calc+" in gdb(elf, "p/a 01000 * 8")
    rows = objlift("disasm", real("multics/bound_calc_.9"), "calc").stdout.splitlines()
    assert rows[-1].split()[0] == "001163"


def test_a_procedure_without_a_definition_takes_no_other_name(lifted):
    """edm.list has the quick procedure CHECK_ORIG at 5563."""
    elf = lifted("edm")
    assert function_at(elf, 0o5564) == "??"
    assert "<" not in gdb(elf, "p/a 05564 * 8")


def test_an_on_unit_ends_where_its_scope_does(lifted):
    """The scope has 0x60 octets, from the word before the entry."""
    assert "0000000000051840 0000000000000058 t cleanup.2" in run(
        "nm", "-S", lifted("bound_alm_")).stdout


def test_a_computed_offset_is_folded_or_not_shown(lifted):
    shown = gdb(lifted("bound_structure_lib_"), "ptype/o tcm", "ptype/o dir_link")
    assert re.search(rf"/\* +{283 * 8} .* vcpu_response_bounds_size;", shown)
    assert re.search(r"\n +static bit\(36\) checksum;", shown)


@pytest.mark.parametrize("name", ["ask_", "bound_alm_", "bound_fort_"])
def test_gdb_prints_each_parameters_type_as_it_was_written(name, lifted):
    elf = lifted(name)
    written = set(re.findall(r"DW_AT_name +: (.*)", run("readelf", "-wi", elf).stdout))
    printed = gdb(elf, "python for entry in [gdb.lookup_global_"
                  f"symbol(name) for name in {sorted(written)}]: entry and entry.is_function and "
                  "[print(field.type.name) for field in entry.type.fields() if field.type.name]"
                  ).splitlines()
    assert printed and set(printed) <= written


def test_a_string_of_any_length_is_no_pointer(lifted):
    assert "(char(*) unaligned, char(*) unaligned)" in gdb(lifted("ask_"), "ptype ask_")


@pytest.mark.parametrize("name, function", [("bound_alm_", "closest_prime"),
                                            ("bisync_", "cv_dec_arg")])
def test_a_function_of_unknown_result_is_not_void(name, function, lifted):
    assert gdb(lifted(name), f"ptype {function}").startswith("type = unknown (")


def test_a_listing_gives_the_results_that_a_table_lacks(here):
    """alm_table_tool.pl1 has `closest_prime: proc(n) returns(fixed bin(17))` at line 637, and
    no `returns` on get_first_symbol."""
    original, listing = real("multics/bound_alm_.9"), real("sources/alm_table_tool.list")
    elf = convert(original, here / "elf", "--listings", listing)
    assert gdb(elf, "ptype closest_prime").strip() == "type = fixed bin(17) (fixed bin(17))"
    assert gdb(elf, "ptype get_first_symbol").startswith("type = void (")
    objlift("verify", elf)
    both = convert(original, here / "json", "-O", "json", "--listings", listing)
    assert convert(both, here / "out", "-O", "native").read_bytes() == original.read_bytes()


def test_a_definer_has_the_name_that_callers_use(lifted):
    places = {name: value for value, name in re.findall(
        r"(\w+) T (\S+)", run("nm", lifted("ask_")).stdout)}
    assert places["ask_$ask_line"] == places["ask_line"]


# Fields that hold a place or a length in the tables, or that follow from places.
PLACES = re.compile(
    r".*(_offset|_length|_relp|_ptr|_at|_size|_begin|_truncate|pointer)"
    r"|(rel|token|map|symb|next)_.*"
    r"|offset|first|next|forward|backward|.*name|hash_table|father|brother|son|start|map|owner|root"
    r"|chain.*|defblock|header|msf_map|type_pair|count|definition|expression|length|n_bits|comment"
    r"|block_header|gen_version|source_map|userid|location|dcl|trap|size")


def fields(path):
    """The values of each field of each kind of record. Two users may share one record."""
    text = re.sub(r"\n {9,}", " ", objlift("dump", "--records", path).stdout)
    return {(record, pair) for record, pairs in re.findall(r"^0o\d+ +([a-z' ]+?)  +(\w+=.*)", text,
                                                           re.M)
            # Only a definition of class 0 has a value that lies in no table.
            for pair in (pairs if "class=0" in pairs else pairs.replace("value=", "at_at=")).split()
            if not PLACES.fullmatch(pair.partition("=")[0])}


@pytest.mark.parametrize("row", expected("multics.tsv"), ids=lambda row: row["file"])
def test_a_fresh_layout_changes_only_places(row, tmp_path):
    source = real(row["file"])
    old = fields(source)
    changed = old ^ fields(convert(source, tmp_path / "fresh", "-O", "multics", "--strip-origins"))
    if changed and "date_early" in str(model_of(source)):  # an old binder's fault is not repeated
        changed = {pair for record, pair in changed if record != "source map's entry"}
    assert old and changed == set()


def test_a_fresh_linkage_section_without_links_has_its_header(tmp_path):
    fresh = convert(real("multics/nothing.9"), tmp_path / "fresh", "-O", "multics",
                    "--strip-origins")
    assert "linkage_length=0o10" in objlift("dump", "--records", fresh).stdout


def test_an_object_older_than_the_standard_format_is_read(tmp_path):
    source = real("multics-old/free_.9")
    model = model_of(source)
    assert model["provenance"]["version"] == "ALM Version 4.4, September 1973"
    assert named(model["symbols"], "free_")["section"] == "text"
    objlift("roundtrip", source)
    objlift("diff", source, convert(source, tmp_path / "fresh", "-O", "native", "--strip-origins"))
    objlift("verify", convert(source, tmp_path / "elf"))
