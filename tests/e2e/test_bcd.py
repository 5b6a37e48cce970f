"""Mesa BCDs, and the disks and floppies that hold them."""
import hashlib
import json
import re

import pytest
import xerox
from support import SAMPLES, assert_sound_elf, convert, expected, gdb, objlift, real, run, session

FOLDER = SAMPLES / "mesa"
COUNTER = FOLDER / "Counter.bcd"
ROWS = expected("bcd.tsv")
WITH_SYMBOLS = ["ArpaFileServer.bcd", "ArpaRouteTool.bcd", "DMT.bcd", "MailFileScavenger.bcd"]


def save(folder, data, name="input"):
    (folder / name).write_bytes(data)
    return folder / name


def model_of(path):
    return json.loads(objlift("convert", path, "-O", "json", "-o", "-").stdout)


def from_model(model, folder, *options):
    text = save(folder, json.dumps(model).encode(), "model.json")
    return convert(text, folder / "out.bcd", "-O", "bcd", *options)


def rows_of(path):
    return [json.loads(row) for row in objlift("disasm", "--json", path).stdout.splitlines()]


def assert_comes_back(path, folder):
    assert from_model(model_of(path), folder).read_bytes() == path.read_bytes()
    objlift("diff", path, convert(path, folder / "fresh.bcd", "-O", "bcd", "--strip-origins"))


# The sample

def test_the_samples_are_what_their_script_makes():
    for name, data in xerox.sample_files().items():
        if not name.endswith(".zdisk"):  # whose bytes depend on zlib's release
            assert (FOLDER / name).read_bytes() == data


def test_the_sample_comes_back(tmp_path):
    assert "identical; no residue" in objlift("roundtrip", COUNTER).stdout
    assert_comes_back(COUNTER, tmp_path)
    assert_sound_elf(convert(COUNTER, tmp_path / "elf"))


@pytest.mark.parametrize("command, shown", [
    ("print start", "= 14"), ("print big", "= 70000"), ("whatis big", "LONG CARDINAL"),
    ("ptype Level", "10..69"), ("ptype Add", "void (CARDINAL)"), ("info scope Add", "Symbol n "),
    ("info line *0x16", 'Line 12 of "Counter.mesa"'), ("list 11,11", "total _ total + n;"),
    ("disassemble Add", "Log.Note"), ("info symbol 0x27", "Counter.catch.0 + 1")])
@pytest.mark.parametrize("place", ["", "counter.zdisk::", "counter.imd::"])
def test_gdb_shows_what_the_source_says(place, command, shown):
    assert shown in session(f"{FOLDER}/{place}Counter.bcd", command).stdout


@pytest.mark.parametrize("end", ["\r", "\n", "\r\n"])
def test_a_source_is_found_with_any_line_ends_and_in_any_case(end, tmp_path):
    (tmp_path / "src").mkdir()
    text = xerox.SOURCE.replace("\r", end).replace("_", "←")
    save(tmp_path / "src", text.encode(), "counter.MESA")
    alone = save(tmp_path, xerox.counter())
    assert "Counter.mesa:" not in objlift("disasm", alone).stdout
    assert ("Counter.mesa:12\n  |     Log.Note[total ! ANY => CONTINUE];\n  000016"
            in objlift("disasm", "-d", tmp_path / "src", alone).stdout)


@pytest.mark.parametrize("text, time, warning", [
    (b"-- short", xerox.WRITTEN, "too short"),
    (xerox.SOURCE.encode(), xerox.WRITTEN + 1, "the one that was compiled of 1985-10-02T")])
def test_another_version_of_the_source_gives_no_lines(text, time, warning, tmp_path):
    files = [xerox.FILES[0], ("Counter.mesa", text, time)]
    disk = save(tmp_path, xerox.zdisk(xerox.disk_pages(files)))
    done = objlift("disasm", f"{disk}::Counter.bcd")
    assert warning in done.stderr and "Counter.mesa:" not in done.stdout


def test_an_elf_gets_its_lines_from_the_source_as_the_bcd_does(tmp_path):
    elf = convert(COUNTER, tmp_path / "elf")
    assert "Counter.mesa:12\n" in objlift("disasm", "-d", COUNTER.parent, elf).stdout


@pytest.mark.parametrize("form", ["bcd", "json", "elf"])
def test_convert_keeps_the_source_for_plain_gdb(form, tmp_path):
    given = convert(COUNTER, tmp_path / "given", "-O", form)
    elf = convert(given, tmp_path / "elf", "-d", COUNTER.parent / "counter.zdisk")
    assert_sound_elf(elf)
    objlift("verify", elf)
    assert "11\t    total _ total + n;" in session(elf, "list 11,11").stdout
    objlift("extract", elf, "-o", tmp_path / "src")
    assert gdb(elf, f"directory {tmp_path / 'src'}", "list *0x16").splitlines()[0].endswith(
        "is in Add (Counter.mesa:12).")
    assert (tmp_path / "src/Counter.mesa").read_text() == xerox.SOURCE.replace("\r", "\n")


def test_convert_says_when_a_source_folder_does_nothing(tmp_path):
    alone = save(tmp_path, xerox.counter())
    options = "convert", alone, "-d", tmp_path, "-o", tmp_path / "out"
    assert "gave no lines" in objlift(*options).stderr
    assert "is for ELF output" in objlift(*options, "-O", "json", status=2).stderr


def test_entries_lines_and_names_follow_an_edit(tmp_path):
    model = model_of(COUNTER)
    model["units"][0]["lines"][3]["source_offset"] -= 2
    model["units"][0]["lines"][4]["source_offset"] += 1000
    del model["units"][0]["lines"][1]
    edited = from_model(model, tmp_path, "--allow-loss", "--redefine-sym", "Note=Remark")
    assert model_of(edited)["units"][0]["lines"] == model["units"][0]["lines"]
    assert "Log.Remark" in objlift("disasm", edited, "Add").stdout


def test_a_typed_module_becomes_a_bcd(tmp_path):
    numbers = {"a": {"kind": "integer", "size": 16}, "c": {"kind": "integer", "size": 32},
               "b": {"kind": "integer", "size": 16, "unsigned": True}}
    values = {"a": -2, "b": 65535, "c": -70000}
    model = {key: model_of(COUNTER)[key] for key in ("objlift", "machine")}
    model.update(
        sections=[{"name": "M", "kind": "code", "size": 80, "contents": "00000000 00080000 00EF"}],
        symbols=[{"name": "M", "kind": "module", "section": "M", "unit": "M"},
                 {"name": "Go", "kind": "function", "section": "M", "offset": 64, "size": 16}],
        units=[{"name": "M", "language": "mesa", "scope": {"variables": [
            {"name": name, "kind": "constant", "type": numbers[name], "value": value}
            for name, value in values.items()]}}])
    made = from_model(model, tmp_path, "--allow-loss")
    assert session(made, "p a", "p b", "p c").stdout == "$1 = -2\n$2 = 65535\n$3 = -70000\n"
    assert xerox.long(-70000 & 0xFFFFFFFF) in made.read_bytes()
    assert "RET" in objlift("disasm", made, "Go").stdout


@pytest.mark.parametrize("version", [1119, 6104])
def test_another_version_is_refused_by_its_number(version, tmp_path):
    other = save(tmp_path, xerox.words(version) + xerox.counter()[2:])
    assert f"has version {version}," in objlift("info", other, status=2).stderr


@pytest.mark.parametrize("size", [198, 512, 540, 1024, 1300, 2052])
def test_a_bcd_that_ends_early_gives_its_tables(size, tmp_path):
    path = save(tmp_path, xerox.counter()[:size])
    done = objlift("info", path)
    assert "imports Log" in done.stdout and "warning" in done.stderr
    assert "identical" in objlift("roundtrip", path).stdout


# Containers

@pytest.mark.parametrize("name", ["counter.zdisk", "counter.imd"])
def test_a_container_gives_its_files_and_their_text(name, tmp_path):
    assert "1985-10-02T21:39  Mesa BCD" in objlift("info", FOLDER / name).stdout
    objlift("extract", FOLDER / name, "--text", "-o", tmp_path)
    for member in "Counter.bcd", "Counter.mesa":
        assert (tmp_path / member).read_bytes() == (FOLDER / member).read_bytes()


def test_two_volumes_may_use_one_identifier(tmp_path):
    pages = xerox.disk_pages([("a", b"1" * 600, 0)]) + xerox.disk_pages([("b", b"2" * 600, 0)])
    objlift("extract", save(tmp_path, xerox.zdisk(pages)), "-o", tmp_path / "out")
    assert [(tmp_path / "out" / name).read_bytes() for name in "ab"] == [b"1" * 600, b"2" * 600]


def test_a_missing_page_or_sector_is_damage_to_its_file_alone(tmp_path):
    pages, tracks = xerox.disk_pages(xerox.FILES), xerox.floppy_tracks(xerox.FILES)
    del pages[3]
    tracks[2][3] = None
    for image, cause in (xerox.zdisk(pages), "page 2"), (xerox.imagedisk(tracks), "sector 34"):
        lines = objlift("info", save(tmp_path, image), status=2).stdout.splitlines()
        assert cause in lines[1] and "damaged" not in lines[2]


def test_no_file_of_a_corrupt_disk_is_trusted(tmp_path):
    image = xerox.zdisk(xerox.disk_pages(xerox.FILES), 0).replace(b"70000", b"80000")
    assert objlift("info", save(tmp_path, image), status=2).stdout.count("is corrupt") == 2


@pytest.mark.parametrize("image", [xerox.zdisk([(1, 0, 7, b"boot")]),
                                   xerox.imagedisk([[b"\xE5" * 128] * 26])])
def test_another_file_system_is_named(image, tmp_path):
    assert "of another file system" in objlift("info", save(tmp_path, image)).stdout


# The real files

@pytest.fixture(scope="module")
def disk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("disk")
    objlift("extract", real("xerox/xde5.0.zdisk"), "-o", folder)
    return folder


@pytest.mark.parametrize("image", ["xde5.0.zdisk", "scratch.IMD"])
def test_every_real_bcd_converts_and_comes_back(image, tmp_path):
    objlift("extract", real(f"xerox/{image}"), "-o", tmp_path / "files")
    files = sorted((tmp_path / "files").glob("*.bcd"))
    assert len(files) == 28
    assert objlift("roundtrip", *files).stdout.count("identical; no residue") == 28
    for path in files:
        assert_comes_back(path, tmp_path)
        assert_sound_elf(convert(path, tmp_path / "elf"))
        objlift("verify", tmp_path / "elf")


@pytest.mark.parametrize("row", ROWS, ids=[row["file"] for row in ROWS])
def test_counts_are_those_of_another_reader(row, disk):
    path = disk / row["file"]
    assert hashlib.sha256(path.read_bytes()).hexdigest() == row["sha256"]
    model, info = model_of(path), objlift("info", path).stdout
    units = [unit for unit in model["units"] if "configurations" not in unit.get("attributes", {})]
    assert " ".join(unit["name"] for unit in units) == row["module_names"]
    assert row["kind"] in info
    functions = {(symbol["section"], symbol["offset"]): symbol["name"]
                 for symbol in model["symbols"]
                 if symbol.get("kind") == "function" and "section" in symbol}
    phrases = sum(".catch." in name for name in functions.values())
    code = rows_of(path)
    records = objlift("dump", "--records", path).stdout
    found = {
        "configs": len(re.findall(r"^  configuration ", info, re.M)),
        "imports": len(re.findall(r"^  imports ", info, re.M)),
        "exports": len(re.findall(r"^  exports ", info, re.M)),
        "links": len(model.get("relocations", [])),
        "entries": len(functions) - phrases, "catch_phrases": phrases,
        "instructions": sum(each["mnemonic"].isupper() for each in code),
        "names": len(re.findall(r" hash record ", records)[1:]),  # the first is the null name
        "identifiers": len(re.findall(r" identifier +mark3", records)),
        "bodies": len(re.findall(r" body +pad", records)),
        "line_rows": sum("end" not in line for unit in units for line in unit.get("lines", []))}
    assert found == {key: int(row[key]) for key in found}


def test_every_local_call_hits_an_entry(disk):
    calls = 0
    for path in disk.glob("*.bcd"):
        code = rows_of(path)
        entries = {row["address"] for row in code if row["mnemonic"] == "fsi"}
        targets = [int(row["operands"], 16) for row in code if row["mnemonic"] == "LFC"]
        assert set(targets) <= entries
        calls += len(targets)
    assert calls == 3332


@pytest.mark.parametrize("name", WITH_SYMBOLS)
def test_every_line_row_is_at_an_instruction_or_a_start(name, disk):
    starts = {row["address"] * 8 for row in rows_of(disk / name) if row["mnemonic"] != "data"}
    lines = model_of(disk / name)["units"][0]["lines"]
    assert {line["offset"] for line in lines if "end" not in line} <= starts


@pytest.mark.parametrize("name", WITH_SYMBOLS)
def test_following_control_finds_the_extents_that_the_compiler_gives(name, disk, tmp_path):
    def extents(path):
        return sorted((symbol["offset"], symbol["size"]) for symbol in model_of(path)["symbols"]
                      if symbol.get("kind") == "function" and "section" in symbol)

    start = model_of(disk / name)["units"][0]["origin"]["symbol_segment"]["parts"]["symbols"]["at"]
    assert extents(save(tmp_path, (disk / name).read_bytes()[:start])) == extents(disk / name)


@pytest.mark.parametrize("name, command, shown", [
    ("DMT.bcd", "print margin", "= 4\n"),
    ("DMT.bcd", "disassemble Random", "LGB     10                  seed"),
    ("DMT.bcd", "x/i 0x16", "EFCB    26                  Process.SecondsToTicks"),
    ("DMT.bcd", "ptype/o Environment::Block", "4      |       2 */    CARDINAL startIndex;"),
    ("DMT.bcd", "print sizeof(Environment::Block)", "= 8"),
    ("DMT.bcd", "print offsets", "{0, 6, 13, 22, 30, 36, 44, 50}"),  # of MondayTuesday...
    ("DMT.bcd", "print defaultTime", "2114294400"),  # 1968 in seconds from 1901
    ("DMT.bcd", "ptype Background", "enum Background<incomplete> {white}"),
    ("DMT.bcd", "ptype Exec::Handle", "struct Exec::Object {"),
    ("toolfactorialdefs.bcd", "whatis Fact", "type = FactType"),
    ("toolfactorialdefs.bcd", "ptype FactType", "type = LONG CARDINAL (CARDINAL)"),
    ("toolfactorialdefs.bcd", "ptype CreateFactorialTool", "type = void (FactType)")])
def test_gdb_on_real_programs(name, command, shown):
    assert shown in session(f"{real('xerox/xde5.0.zdisk')}::{name}", command).stdout


def test_symbols_have_the_places_that_the_code_gives(disk, tmp_path):
    elf = convert(disk / "DMT.bcd", tmp_path / "elf")
    assert f"{39:016x} {31:016x} t Random" in run("nm", "-S", elf).stdout
    assert re.search(r"low .*fbreg 0\n.*high .*fbreg 2\n", gdb(elf, "info scope Random"), re.S)
    assert "ArpaRouter, from file ArpaRouter" in objlift("info", disk / "ArpaRouteTool.bcd").stdout
    symbols = model_of(disk / "ArpaRouteTool.bcd")["symbols"]
    exported = [s for s in symbols if s.get("kind") == "type"]
    assert [(s["name"], s["attributes"]["slot"]) for s in exported] == [("InternetAddress", 1)]
