"""--listings, on objects and listings of our own. tests/listings checks the real ones."""
import gzip
import json

import containers as c
import listings
import pytest
from collection import assert_valid, restored, write
from models import model_of, named, save
from support import SAMPLES, assert_sound_elf, convert, gdb, objlift, run, session

TABLED = SAMPLES / "multics/tally.octal"
LISTING = (SAMPLES / "multics/tally.list").read_text()
SOURCE = (SAMPLES / "multics/tally.pl1").read_text()


@pytest.fixture
def tally(here):
    """The sample as it would be without -table."""
    model = model_of(TABLED)
    del model["units"][0]["scope"], model["units"][0]["lines"]
    model["relocations"] = [one for one in model["relocations"] if "scope" not in one]
    write(here / "lists/tally.list", LISTING.encode())
    return convert(save(here / "model", model), here / "tally", "-O", "multics", "--strip-origins")


def finding(*arguments):
    return objlift("info", *arguments).stdout.partition("  listings    ")[2].splitlines()[0]


def facts(value):
    if isinstance(value, dict):
        return {key: facts(item) for key, item in value.items()
                if key not in ("origin", "attributes")}
    return [facts(item) for item in value] if isinstance(value, list) else value


def test_the_listing_alone_says_what_the_table_does(tally):
    ours, theirs = (model["units"][0] for model in (model_of(tally, "--listings", "lists"),
                                                    model_of(TABLED)))
    assert ([(row["offset"], row.get("line")) for row in ours["lines"]] ==
            [(row["offset"], row.get("line")) for row in theirs["lines"]])
    ours, theirs = (facts(unit["scope"]["scopes"][0]) for unit in (ours, theirs))
    assert ours["entry"] == theirs["entry"]
    assert ({one["name"]: one for one in ours["variables"]} ==
            {one["name"]: one for one in theirs["variables"]})


def test_an_objects_own_table_wins(tally):
    assert finding(TABLED, "--listings", "lists") == "tally: tally.list gives source"


def test_the_elf_stands_alone(tally, here):
    elf = convert(tally, here / "x.elf", "--listings", "lists")
    (here / "lists/tally.list").unlink()
    assert_sound_elf(elf)
    objlift("verify", elf)
    assert restored(elf) == tally.read_bytes()
    assert finding(elf) == "tally: tally.list gives lines, names, source"
    assert session(elf, "list 17,17", "p tally::history").stdout == (
        "17\t     before = total;\n$1 = {10, 20, 30}\n")
    assert "  |      before = total;" in objlift("disasm", elf).stdout
    objlift("extract", convert(elf, here / "again.elf"), "-o", "sources")
    assert (here / "sources/tally.pl1").read_text() == SOURCE
    assert "before = total" in gdb(elf, "directory sources", "list 17,17")


def test_a_changed_listing_in_an_elf_fails_verify_but_the_original_comes_back(tally, here):
    elf = convert(tally, here / "elf", "--listings", "lists")
    run("objcopy", "-I", "elf64-big", "--dump-section", ".objlift.companions=part", elf,
        "/dev/null")
    part = (here / "part").read_bytes()
    assert gzip.decompress(part).decode() == LISTING
    elf.write_bytes(elf.read_bytes().replace(part, part[:99] + bytes(9) + part[108:]))
    objlift("verify", elf, status=1)
    assert restored(elf) == tally.read_bytes()


def test_native_output_is_untouched(tally, here):
    joined = convert(tally, here / "joined", "-O", "json", "--listings", "lists")
    for source, options in ((tally, ["--listings", "lists"]), (joined, [])):
        assert convert(source, here / "out", "-O", "native", *options).read_bytes() == (
            tally.read_bytes())


def test_listings_can_be_added_to_an_elf_and_renamed_with_it(tally, here):
    added = convert(convert(tally, here / "plain"), here / "added", "--listings", "lists")
    renamed = convert(tally, here / "renamed", "--listings", "lists", "--redefine-sym", "total=sum")
    for elf, name in ((added, "total"), (renamed, "sum")):
        objlift("verify", elf)
        assert restored(elf) == tally.read_bytes() and gdb(elf, f"p {name}") == "$1 = -5\n"


WORDS, HALF = c.characters(LISTING), len(LISTING) // 2
FORMS = {
    "named": {"given": LISTING.encode()},
    "crlf": {"given/a/b/tally.list": LISTING.replace("\n", "\r\n").encode()},
    "16-bit": {"given/tally.list.9": c.sixteen_bit(WORDS)},
    "packed and gzipped": {"given/tally.list.gz": gzip.compress(c.packed(WORDS), mtime=0)},
    "parts": {"given/tally.list/damaged/0": LISTING[:HALF].encode(),
              "given/tally.list/1": LISTING[HALF:].encode()},
    "container": {"given": c.packed(c.archive([("tally.list", WORDS)]))},
    "container in a folder": {"given/x.archive": c.packed(c.archive([("tally.list", WORDS)]))},
    "after another's": {"given/a/tally.list": LISTING.replace("0530.0", "0531.0").encode(),
                        "given/b/tally.list": LISTING.replace("000023", "0?0023").encode(),
                        "given/c/tally.list": LISTING.encode()},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_listing_is_found(form, tally, here):
    for path, contents in FORMS[form].items():
        write(here / path, contents)
    assert finding(tally, "--listings", "given").endswith(" gives lines, names, source")


@pytest.mark.parametrize("old, new, said", [
    ("0530.0", "0530.2", "not joined: it is of another compilation, of 06/02/75 0530.2 mst Mon"),
    ("0530.0 mst", "0530.0 mdt", "of another compilation"),
    ("word by word", "by heart", "it is from Written by heart for objlift"),
    ("447      34", "447      40", "it has 32 words of text, not 28"),
    ("000010 constant", "000011 constant", "the entry tally in another place"),
    ("06/02/75  0530.0 mst Mon", "75-06-02_0629.95_Mon_mdt", "gives lines, names, source"),
    ("000023", "0\1 23", "gives names, source; damaged or missing: lines"),
    ("automatic", "a\1\2omatic", "gives lines, source; damaged or missing: names"),
    ("        6 dcl before", "\1\2", "gives lines, names; damaged or missing: source"),
    ("end tally;", "", "damaged or missing: blocks"),
])
def test_info_says_why_and_damage_costs_one_table(old, new, said, tally, here):
    (here / "lists/tally.list").write_text(LISTING.replace(old, new))
    assert said in finding(tally, "--listings", "lists")
    done = objlift("convert", tally, "-o", "elf", "--listings", "lists")
    joined = "gives" in said or "damaged" in said
    assert ("no listing was joined" in done.stderr) != joined
    objlift("verify", "elf")


def test_a_structure_that_disagrees_with_the_names_is_raw_words(tally, here):
    (here / "lists/tally.list").write_text(LISTING.replace("3(09)", "3(18)"))
    scope = model_of(tally, "--listings", "lists")["units"][0]["scope"]["scopes"][0]
    assert named(scope["variables"], "account")["type"] == {
        "kind": "opaque", "name": "structure", "size": 4 * 36}


def test_what_is_no_listing_is_an_error(tally):
    assert "is no listing" in objlift("info", tally, "--listings", tally, status=2).stderr
    assert "does not exist" in objlift("info", tally, "--listings", "none", status=2).stderr


def test_a_bag_keeps_listings_and_never_gives_them_up(tally, here):
    objlift("archive", tally, "-o", "bag")
    objlift("archive", tally, "-o", "bag", "--listings", "lists")
    objlift("archive", tally, "-o", "bag", status=2)
    assert_valid(here / "bag")
    assert "gives lines" in finding("bag/data/tally.elf")


def joined(here, model, listing):
    (here / "demo.list").write_text(listing)
    elf = convert(save(here / "model", model), here / "elf", "--listings", "demo.list")
    assert_sound_elf(elf)
    objlift("verify", elf)
    return elf, model_of(here / "model", "--listings", "demo.list")["units"][0]


def extents(scope, depth=0):
    for inner in scope.get("scopes", []):
        code = inner["code"]
        yield (depth, inner.get("name"), code.get("offset", 0) // 36, code["size"] // 36,
               " ".join(one["name"] for one in inner.get("variables", [])))
        yield from extents(inner, depth + 1)


def test_pl1_blocks_have_their_code_and_their_own_names(here):
    elf, unit = joined(here, listings.BLOCKS_MODEL, listings.BLOCKS)
    assert list(extents(unit["scope"])) == [
        (0, "demo", 0, 24, "a b SIZE grid inner line n p s z"), (1, None, 13, 7, "inside"),
        (1, None, 21, 2, "again z"), (1, "inner", 24, 4, "x model pair")]
    variables = unit["scope"]["scopes"][0]["variables"]
    assert "location" not in named(variables, "grid")
    assert named(variables, "line")["location"] == 'pointer(address("p"))'
    shown = session(elf, "p SIZE", "p s", "ptype inner", "list *(25 * 8)").stdout
    assert shown.splitlines()[:4] == [
        "$1 = 4", '$2 = {"000000001"b, "000000010"b, "000000011"b, "000000100"b}',
        "type = bit(1) (pointer)",
        "0xc8 is in inner (x.incl.pl1:2)."]
    assert " t inner" in run("nm", elf).stdout


def test_two_versions_of_an_include_file_are_kept_apart(here):
    model = json.loads(json.dumps(listings.BLOCKS_MODEL))
    first = model["units"][0]
    first["files"][1]["date"] = "1980-01-01"
    model["units"].insert(0, {"name": "other", "lines": [{"section": "static", "line": 1}],
                              "files": [{"path": ">b>x.incl.pl1", "date": "1979-01-01"}]})
    first["ranges"] = [{"section": "text", "size": 28 * 36}]
    elf, _ = joined(here, model, listings.BLOCKS)
    objlift("extract", elf, "-o", "out")
    assert (here / "out/2/x.incl.pl1").read_text().endswith("return;\n")
    assert "return;" in gdb(elf, "directory out", "list *(25 * 8)")


def test_alm_gives_lines_and_labels_in_the_right_sections(here):
    _, unit = joined(here, listings.ALM_MODEL, listings.ALM)
    assert [(row.get("offset", 0) // 36, row.get("line")) for row in unit["lines"]] == [
        (0, 3), (1, 4), (2, 5), (4, None)]
    assert {one["name"]: one["location"] for one in unit["scope"]["variables"]} == {
        "start": 'at("text", 0)', "again": 'at("text", 36)', "count": 'at("static", 0)'}


def test_fortran_gives_lines_and_variables(here):
    elf, unit = joined(here, listings.FORTRAN_MODEL, listings.FORTRAN)
    assert list(extents(unit["scope"])) == [(0, "demo", 0, 8, "x n k t")]
    assert gdb(elf, "set language fortran", "p k(2, 1)", "p k(1, 2)") == "$1 = 21\n$2 = 12\n"
    assert "line 2 of demo.fortran" in objlift("where", elf, "7").stdout


def test_lisp_gives_functions(here):
    _, unit = joined(here, listings.LISP_MODEL, listings.LISP)
    assert list(extents(unit["scope"])) == [(0, "when macro", 0, 2, ""), (0, "car-of", 2, 4, "")]


def test_a_partial_table_is_filled_in_and_comes_back_as_it_was(tally, here):
    model = model_of(TABLED)
    procedure = model["units"][0]["scope"]["scopes"][0]
    procedure["variables"] = [named(procedure["variables"], "total")]
    del model["units"][0]["lines"], procedure["code"], procedure["entry"]
    partial = convert(save(here / "model", model), here / "partial", "-O", "multics",
                      "--strip-origins", "--allow-loss")
    both = convert(partial, here / "both", "-O", "json", "--listings", "lists")
    assert session(both, "p total", "p history").stdout == "$1 = -5\n$2 = {10, 20, 30}\n"
    assert convert(both, here / "out", "-O", "native").read_bytes() == partial.read_bytes()
