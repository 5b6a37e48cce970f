"""MCP files as ELF, seen through binutils and gdb. Expected values are from the ALGOL sources."""
import re

import pytest

from codefiles import EXAMPLE, assert_round_trips, entry, item, leaf, save, written
from support import SAMPLES, assert_sound_elf, convert, gdb, objlift, run

HOST, SERIES = SAMPLES / "mcp/host.hex", SAMPLES / "mcp/series.hex"


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    return convert(HOST, tmp_path_factory.mktemp("mcp") / "host.elf")


@pytest.fixture(scope="module")
def series(tmp_path_factory):
    return convert(SERIES, tmp_path_factory.mktemp("mcp") / "series.elf")


def undefined(elf):
    return sorted(run("nm", "-u", "-j", elf).stdout.split())


def address(segment, word, syllable):
    """A word takes eight octets, and its six syllables are the last of them."""
    return segment * 0x10000 + word * 8 + (2 + syllable if syllable else 0)


def couples(elf, procedure):
    return re.findall(r"Symbol (\S+) (\S+) is", gdb(elf, f"info scope '{procedure}'"))


def test_the_example_has_exactly_its_four_intrinsics_undefined(tmp_path):
    path = save(tmp_path, EXAMPLE)
    elf = convert(path, tmp_path / "example.elf")
    assert_sound_elf(elf)
    objlift("diff", path, elf)
    assert undefined(elf) == ["ArrayDec", "BlockExit", "ProgramDump", "Structure_Freezer"]
    assert "intrinsic_function at (01,0007)" in gdb(elf, "whatis BlockExit")


@pytest.mark.parametrize("sample", [HOST, SERIES], ids=["host", "series"])
@pytest.mark.parametrize("encoding", ["hex", "words"])
def test_a_sample_round_trips_and_means_the_same_as_its_elf(tmp_path, sample, encoding):
    path = save(tmp_path, written(sample, "mcp", "--encoding", encoding))
    assert (path.read_bytes() == sample.read_bytes()) == (encoding == "hex")
    assert_round_trips(path)
    elf = convert(path, tmp_path / "sample.elf")
    assert_sound_elf(elf)
    objlift("diff", sample, elf)


def test_the_neutral_facts_in_an_elf_are_enough_for_a_codefile(tmp_path, host):
    objlift("diff", host, save(tmp_path, written(host, "mcp")))


def test_every_class_goes_into_dwarf_and_back(tmp_path):
    scalars = [item(uc, f"C{uc}", (2, uc)) for uc in range(2, 100)]
    arrays = [item(uc, f"A{uc}", None, leaf(15, 2)) for uc in range(2, 100, 2)]
    path = save(tmp_path, entry(0, 4, *scalars, *arrays))
    elf = convert(path, tmp_path / "classes.elf")
    assert_sound_elf(elf)
    objlift("diff", path, elf)


def test_procedures_are_symbols_at_their_first_syllables(host):
    symbols = {name: (kind, int(value, 16)) for value, kind, name in
               map(str.split, run("nm", "--defined-only", host).stdout.splitlines())}
    assert [symbols[name] for name in ("BLOCK#1", "CLEAR", "SCALE", "HALF")] == [
        ("T", address(3, 1, 0)), ("T", address(3, 0, 1)), ("T", address(7, 1, 3)),
        ("t", address(7, 0, 1))]
    assert undefined(host) == ["ArrayDec", "BlockExit", "SERIES"]


def test_reference_lists_are_relocations(series):
    rows = [line.split() for line in run("readelf", "-rW", series).stdout.splitlines()]
    assert sorted((int(row[0], 16) // 8, row[-3]) for row in rows if row[-2:] == ["+", "0"]) == [
        (0, "CALLS"), (0, "CALLS"), (1, "CLEAR"), (2, "data.0003"), (3, "TOTAL"), (5, "code.0004")]
    assert undefined(series) == ["CLEAR", "TOTAL"]


def test_gdb_shows_procedures_with_their_parameters_and_scopes(host, series):
    assert "real SCALE(real at (03,0002), real at (03,0003));" in gdb(host, "info functions")
    assert couples(host, "HALF") == [("Y", "(04,0002)"), ("HALF", "(04,0003)")]
    assert couples(series, "ADDTERM") == [("W", "(04,0002)"), ("PRODUCT", "(04,0003)")]
    assert dict(couples(series, "SERIES")) == {
        "N": "(03,0002)", "TERM": "(03,0003)", "SERIES": "(03,0004)", "SUM": "(03,0005)",
        "ADDTERM": "(03,0006)", "CALLS": "(02,0004)"}
    assert "[10][5]" in gdb(host, "ptype 'BLOCK#1'::GRID")
    assert "file at (02,0002)" in gdb(host, "whatis 'BLOCK#1'::LINE")
    assert "file at (02,0002)" in gdb(host, "whatis LINE")


def test_dwarf_nests_procedures_and_tells_how_parameters_are_passed(host):
    around = run("llvm-dwarfdump", "--name=Y", "--show-parents", host).stdout
    assert re.findall(r'DW_AT_name\s+\("(.*)"\)', around) == [
        "program", "BLOCK#1", "SCALE", "HALF", "Y"]
    for name, passing in [("X", "value"), ("FACTOR", "name")]:
        assert f'passing: \\"{passing}\\"' in run("llvm-dwarfdump", f"--name={name}", host).stdout


def test_plain_gdb_shows_an_operand_as_its_word_and_never_as_an_integer(host):
    assert gdb(host, "p/x STEPS[5]") == "$1 = {words = {0x400000000003}}\n"


def test_value_arrays_print_as_their_source_has_them():
    """The words of the first five steps are from a real listing, by ALGOL 51.190."""
    def printed(sample, *expressions):
        commands = [word for expression in expressions for word in ("-ex", "print " + expression)]
        shown = objlift("gdb", sample, "--", "-nx", "-batch", *commands).stdout
        return [line.split(" = ", 1)[1] for line in shown.splitlines()]
    assert printed(HOST, "STEPS", "WIDE", "GREETING") == [
        "{2, 0.5, 1.25, 0.078125, 16, -3}", "{1.25, 549755813887.5}", '"HELLO, BINDER."']
    assert printed(SERIES, "WEIGHTS[255]", "WEIGHTS[256]", "WEIGHTS[259]") == ["1", "0.5", "16"]
