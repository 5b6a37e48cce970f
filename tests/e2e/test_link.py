"""objlift link, against IBM's linkage editor and the binder's manual."""
import hashlib
import json
from fnmatch import fnmatch

import pytest
from decks import (AL3, CM, DECKS, ER, LD, MINUS, Q, REAL_ROWS, SD, XD, Y, A, end, esd, files,
                   image_of, item, module, places, rld, sample, txt)
from support import objlift, real, table

LINKED = {row["decks"]: row for row in table(DECKS / "linked.tsv")}


def assert_links_as_ibm_did(paths, row, folder):
    done = objlift("link", *paths, "--map", "-O", "binary", "--allow-unresolved", "-o",
                   folder / "image")
    unnamed = {"$PRIVATE": "", "$BLANKCOM": ""}
    assert ",".join("%s@%X:%X" % (unnamed.get(name, name), origin, length)
                    for name, origin, length in places(done.stdout)) == row["link_map"]
    image = (folder / "image").read_bytes()
    assert hashlib.sha256(image.rstrip(b"\0")).hexdigest() == row["image_sha256"]
    assert len(image) == max(origin + length for _, origin, length in places(done.stdout))


@pytest.mark.parametrize("name", REAL_ROWS)
def test_a_real_deck_links_as_with_ibms_linkage_editor(name, tmp_path):
    assert_links_as_ibm_did([real(name)], REAL_ROWS[name], tmp_path)


@pytest.mark.parametrize("names", LINKED)
def test_the_samples_link_as_with_ibms_linkage_editor(names, tmp_path):
    assert_links_as_ibm_did([DECKS / name for name in names.split()], LINKED[names], tmp_path)


def test_the_map_has_the_labels_and_pseudoregisters_of_ibms():
    lines = [line.split() for line in
             objlift("link", sample("adcons"), sample("subr"), "--map").stdout.splitlines()]
    for expected in ("ENT2 00000078", "EXTB 000000B4", "XDF offset 0x8, length 0x10",
                     "XDNEW offset 0x2D, length 0x5", "Entry point: 0x0",
                     "External dummy sections, 0x32 bytes in all:"):
        assert expected.split() in lines


def test_origin_moves_the_addresses_and_not_the_image(tmp_path):
    decks = files(tmp_path, one=module("ONE", "00000001", "TWO"), two=module("TWO", "AB"))
    assert image_of(*decks, "--origin", "0x20008").hex() == "0002001100000000ab"
    assert "multiple of 8" in objlift("link", *decks, "--map", "--origin", "4", status=2).stderr


def test_all_unresolved_symbols_are_listed_with_their_users(tmp_path):
    names = [f"GONE{n}" for n in range(400)]
    many = b"".join(module(f"USER{n}", "00000000" * 2, name, "LOST")
                    for n, name in enumerate(names))
    deck, = files(tmp_path, many=many)
    errors = objlift("link", deck, "-o", tmp_path / "out", "-O", "binary", status=2).stderr
    assert not (tmp_path / "out").exists()
    for n, name in enumerate(names):
        assert f"{name} is not defined; used by USER{n} ({deck})\n" in errors
    lost, = [line for line in errors.splitlines() if "LOST" in line]
    assert lost.count("USER") == len(names) and "401 symbols are unresolved" in errors


def test_allow_unresolved_warns_and_leaves_the_field_as_assembled(tmp_path):
    deck, = files(tmp_path, deck=module("MAIN", "00000007", "GONE"))
    done = objlift("link", deck, "--allow-unresolved", "-O", "binary", "-o", "-", binary=True)
    assert done.stdout.hex() == "00000007" and b"warning: GONE is not defined" in done.stderr


def test_a_reference_without_a_constant_is_still_required():
    assert "FARAWAY is not defined" in objlift("link", sample("origin"), "--map", status=2).stderr


def test_a_later_section_gives_a_common_its_text_and_its_place(tmp_path):
    user = (esd(1, item("BLOCK", CM, 12), item("MAIN", SD, 4), item("REST", CM, 4))
            + txt(2, 0, "00000000") + rld((1, 2, A, 0)) + end())
    decks = files(tmp_path, user=user, data=module("BLOCK", "0102"))
    assert places(objlift("link", *decks, "--map").stdout) == [
        ("MAIN", 0, 4), ("BLOCK", 8, 12), ("REST", 24, 4)]
    assert image_of(*decks).hex().startswith("00000008000000000102")


def test_a_second_section_of_a_name_is_ignored_and_its_users_get_the_first(tmp_path):
    second = (esd(1, item("TWICE", SD, 4), item("USER", SD, 4, 8), item("INSIDE", LD, 1, 2))
              + txt(1, 0, "22222222") + txt(2, 8, "00000001") + rld((1, 2, A, 8)) + end())
    decks = files(tmp_path, first=module("LEAD", "FF") + module("TWICE", "11"), second=second)
    done = objlift("link", *decks, "--map")
    assert "second: warning: a second control section TWICE is ignored" in done.stderr
    assert "INSIDE" not in done.stdout
    assert image_of(*decks).hex() == "ff" + "00" * 7 + "11" + "00" * 7 + "00000009"


def test_an_address_that_outgrows_its_field_is_cut_with_a_warning(tmp_path):
    short, difference = files(
        tmp_path, short=esd(1, item("MAIN", SD, 2)) + rld((1, 1, Y, 0)) + end(),
        difference=esd(1, item("MAIN", SD, 3)) + rld((1, 1, AL3, 0), (1, 1, AL3 + MINUS, 0))
        + end())
    done = objlift("link", short, "--origin", "0x12340", "-O", "binary", "-o", "-", binary=True)
    assert done.stdout.hex() == "2340" and b"does not fit the 16-bit field at MAIN" in done.stderr
    assert objlift("link", difference, "--origin", "0x2000000", "--map").stderr == ""


def test_the_first_end_card_with_an_entry_gives_it(tmp_path):
    decks = files(tmp_path, decks=module("A", "00") + module("B", "00", entry=True),
                  more=module("C", "00", entry=True))
    assert "Entry point: 0x8\n" in objlift("link", *decks, "--map").stdout
    assert "Entry point: 0x10\n" in objlift("link", *decks, "--map", "-e", "C").stdout


def test_link_names_a_bad_input_and_spares_its_inputs(tmp_path):
    good, bad = files(tmp_path, good=module("MAIN", "00"), bad=module("MAIN", "00")[:150])
    assert f"{bad}: card 2: " in objlift("link", good, bad, "--map", status=2).stderr
    objlift("link", good, "-O", "binary", "-o", good, status=2)
    assert good.read_bytes() == module("MAIN", "00")


@pytest.fixture
def script(tmp_path):
    files(tmp_path, main=module("MAIN", "00000000", "SQRT", entry=True),
          library=module("SQRT", "00000002", "TABLE") + module("TABLE", "0102")
          + module("UNUSED", "03"),
          narrow=esd(1, item("NARROW", SD, 2), item("TABLE", ER)) + rld((2, 1, Y, 0)) + end(),
          small=esd(1, item("SMALL", SD, 4), item("PR", XD, 4, flag=3)) + rld((2, 1, Q, 0)) + end(),
          large=esd(1, item("LARGE", SD, 4), item("PR", XD, 8, flag=3)) + end(),
          pure=esd(1, item("PURE", SD, 4, flag=8), item("", 4, 4, 8), item("C", CM, 4)) + end(),
          damaged=module("MAIN", "00")[:150])

    def run(lines, *options, status=0):
        (tmp_path / "script").write_text(lines.replace("; ", "\n"))
        return objlift("link", "--script", tmp_path / "script", *options, status=status)
    return run


def segments(done):
    return [(one.get("address", 0) // 8, one["size"] // 8, one.get("writable", False),
             one.get("executable", False)) for one in json.loads(done.stdout)["segments"]]


AS_JSON = ("-O", "json", "-o", "-")
LIBRARY = ("ingest library; set-location SQRT 0x8000; set-location TABLE 0x9000; "
           "set-location UNUSED 0xA000; make-loadable *; make-gravid TABLE; make-read-only *; "
           "new-binder; ")


def test_a_script_gives_classes_of_sections_their_own_segments():
    path = DECKS / "segments.link"
    assert segments(objlift("link", "--script", path, *AS_JSON)) == [
        (0x10000, 0x1000, False, True), (0x20000, 0x1000, True, True),
        (0x30000, 0x10000, True, False)]
    assert places(objlift("link", "--script", path, "--map").stdout) == [
        ("ADCONS", 0x10000, 0x7C), ("SUBR", 0x10080, 0x3C), ("OTHER", 0x20000, 0x10),
        ("NAMED", 0x20010, 0x28), ("STACK", 0x30000, 0x10000)]


def test_a_script_can_do_what_the_plain_command_does(tmp_path):
    path, = files(tmp_path, script=b"freeze\nconcatenate *\nset-location . 0\nmake-loadable .\n"
                                   b"make-gravid .\n")
    decks = sample("adcons"), sample("subr")
    assert image_of(*decks, "--script", path) == image_of(*decks)


def test_classes_choose_sections_by_their_kind(script):
    done = script("ingest pure; concatenate :common :private :read-only; set-location . X'100'; "
                  "make-loadable *; make-gravid *", "--map")
    assert places(done.stdout) == [("C", 0x100, 4), ("$PRIVATE", 0x108, 4), ("PURE", 0x110, 4)]


def test_a_child_uses_its_parents_blocks_where_they_are(script, tmp_path):
    lines = LIBRARY + "ingest; set-location %1 0x7000; make-loadable MAIN; make-gravid MAIN"
    done = script(lines, tmp_path / "main", "--map", "-O", "binary", "-o", tmp_path / "image")
    assert places(done.stdout) == [("MAIN", 0x7000, 4), ("SQRT", 0x8000, 4), ("TABLE", 0x9000, 2)]
    image = (tmp_path / "image").read_bytes()
    assert (image[:4].hex(), image[0x1000:0x1004].hex()) == ("00008000", "00009002")


def test_a_child_may_protect_its_copy_of_a_gravid_list(script):
    assert segments(script(LIBRARY + "make-segment TABLE", *AS_JSON))[0][2] is True
    assert segments(script(LIBRARY + "make-read-only TABLE; make-segment TABLE",
                           *AS_JSON))[0][2] is False


def test_a_short_field_needs_only_its_own_bits_of_the_address(script):
    done = script("ingest library; ingest narrow; set-location NARROW 0x20000; "
                  "set-location TABLE 0x1238 16; make-loadable NARROW TABLE; make-gravid *; "
                  "make-segment NARROW", *AS_JSON)
    narrow, table_ = json.loads(done.stdout)["sections"]
    assert narrow["contents"] == ["1238"] and table_["address"] == 8 * 0x21238


@pytest.mark.parametrize("lines, message", [
    ("ingest damaged", "line 1: ingest: */damaged: card 2: * (return code 3)"),
    ("ingest main T; ingest library T", "line 2: *already a symbol table T (return code 16)"),
    ("ingest absent", "line 1: ingest: */absent: cannot open: * (return code 17)"),
    ("ingest .", "line 1: * (return code 19)"),
    ("ingest small; freeze; ingest large", "line 3: *PR is frozen* (return code 2)"),
    ("new-key-block 11", "line 1: new-key-block: 11 is not * (return code 1)"),
    ("ingest main; new-key-block 12; name-block . MAIN", "line 3: *MAIN is already defined*"),
    ("set-location NONE 0", "line 1: set-location: NONE is in no blocklist* (return code 1)"),
    ("ingest main; set-location MAIN 4096 12", "line 2: * (return code 2)"),
    ("ingest main; concatenate MAIN; set-location . 4",
     "line 3: *MAIN cannot go to 4, * (return code 3)"),
    ("ingest main; set-location MAIN 0 2", "line 2: * (return code 4)"),
    ("ingest main; concatenate NONE MAIN", "line 2: concatenate: NONE * (return code 1)"),
    ("ingest main; concatenate MAIN NONE", "line 2: concatenate: NONE * (return code 2)"),
    ("ingest library; make-loadable TABLE; concatenate TABLE SQRT",
     "line 3: concatenate: TABLE is not nascent (return code 3)"),
    ("ingest library; make-loadable TABLE; concatenate SQRT TABLE",
     "line 3: concatenate: TABLE is not nascent (return code 4)"),
    ("ingest main; concatenate MAIN %1", "line 2: * (return code 5)"),
    ("ingest main; pad MAIN 11", "line 2: pad: * (return code 2)"),
    ("ingest main; make-loadable MAIN", "SQRT is not defined; used by MAIN*line 2: *code 3)"),
    ("ingest library; make-loadable SQRT", "TABLE has no address yet; used by SQRT*code 3)"),
    ("ingest small; make-loadable *", "dummy section PR is not frozen; used by SMALL*code 3)"),
    ("ingest main; make-gravid MAIN", "line 2: make-gravid: MAIN is not loadable (return code 2)"),
    (LIBRARY + "set-location SQRT 0", "line 9: *that this binder may change (return code 1)"),
    ("ingest main; # nothing more", "after line 1: the blocklist of MAIN is still nascent*"),
    ("ingest library; set-location TABLE 0; set-location UNUSED 8; make-loadable TABLE UNUSED; "
     "make-gravid *; make-segment TABLE UNUSED",
     "line 6: *UNUSED, at 0x0, overlaps that of TABLE*"),
    ("new-key-block 33; make-loadable .; make-gravid .", "*past the 4 GiB*"),
    ("; ; ingest absent; locate MAIN", "line 4: 'locate' is no operation*"),
    ("# empty", "the script has no operations"),
    ("pad MAIN", "line 1: pad takes LIST BITS"),
    ("ingest main; pad MAIN twelve", "line 2: pad: 'twelve' is not a number*"),
    ("ingest library; pad * 12", "line 2: pad: * matches several blocklists*"),
    ("ingest main; concatenate PAS*", "line 2: concatenate: no blocklist * matches PAS*"),
    ('entry "MAIN', "line 1: a quotation mark is not closed"),
])
def test_an_error_names_the_line_of_the_script(script, lines, message):
    assert fnmatch(script(lines, "--map", status=2).stderr, f"*{message}\n")


@pytest.mark.parametrize("encoding, line_end", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                                                ("utf-8", "\r")])
def test_a_script_may_come_from_any_editor(script, tmp_path, encoding, line_end):
    lines = ["INGEST library", "\tmake-loadable  TABLE, UNUSED # both", "make-gravid *", "oops"]
    (tmp_path / "typed").write_bytes(line_end.join(lines).encode(encoding))
    assert "line 4: 'oops'" in objlift("link", "--script", tmp_path / "typed", "--map",
                                       status=2).stderr
