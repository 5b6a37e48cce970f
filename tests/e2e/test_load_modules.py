"""Load modules: real ones against another decoder's values, and ours against IBM's links."""
import hashlib
import json
import re
import struct

import pytest
from decks import DECKS, SAMPLE_NAMES, image_of, model_of, places, sample, through, without_origins
from support import assert_sound_elf, convert, expected, gdb, objlift, real, run, table

ROWS = {f"{row['container']}::{row['member']}": row for row in expected("containers.tsv")
        if row["sections"] != "-"}
LINKED = {row["decks"]: row for row in table(DECKS / "linked.tsv")}
OVERLAY = "lked37.het::LOADMOD/HEWL"


def member(name):
    container, _, rest = name.partition("::")
    return f"{real('containers/' + container)}::{rest}"


def digest(image):
    return hashlib.sha256(bytes(image).rstrip(b"\0")).hexdigest()


def decoded(data):
    """The sections, the text, and the address of each RLD item, by the records' own layouts."""
    sections, image, fields, at = [], bytearray(), [], 0
    while at < len(data) and data[at]:
        code, _, _, parts, size, address, _, length = struct.unpack_from(
            ">BBHHHIHH", data + bytes(16), at)
        if code & 0xF0 == 0x20:
            for item in (data[i:i + 16] for i in range(at + 8, at + 8 + size, 16)):
                if item[8] & 15 in (0, 4, 5):
                    sections.append((int.from_bytes(item[9:12], "big"),
                                     int.from_bytes(item[13:], "big"),
                                     item[:8].decode("cp037").strip()))
            at += 8 + size
        elif code & 0xC0:
            at += 1 + data[at + 1] if code == 0x80 else 4 + data[at + 3]
        else:
            item, chained = at + 16, False
            while item < at + 16 + size:
                item += 4 if chained else 8
                chained = data[item - 4] & 1
                fields.append(int.from_bytes(data[item - 3:item], "big"))
            at += 16 + size + parts
            if code & 1:
                address &= 0xFFFFFF
                image = image.ljust(address, b"\0")
                image[address:address + length] = data[at:at + length]
                at += length
    return sorted(sections), image, fields


def loaded(elf):
    offset, size = re.search(r"LOAD +(\w+) 0x00000000 \w+ (\w+)",
                             run("readelf", "-lW", elf).stdout).groups()
    return elf.read_bytes()[int(offset, 16):][:int(size, 16)]


@pytest.mark.parametrize("name", ROWS)
def test_a_real_module_has_its_sections_entry_relocations_and_image(name, tmp_path):
    row, path = ROWS[name], convert(member(name), tmp_path / "json", "-O", "json")
    model = json.loads(path.read_text())
    moves = [(ours["address"] // 8, ours["address"] // 8 - theirs["address"]) for ours, theirs
             in zip(model["segments"], model.get("attributes", {}).get("overlay_segments", []))]
    found = []
    for section in model["sections"]:
        address = section.get("address", 0) // 8
        address -= ([0] + [by for start, by in moves if start <= address])[-1]
        title = re.sub(r"^\$(PRIVATE|BLANKCOM).*|\.\d+$", "", section["name"])
        if "overlay_table" not in section.get("attributes", {}):
            found.append("%s@%X:%X" % (title, address, section.get("size", 0) // 8))
    assert sorted(found) == sorted(row["sections"].split(","))
    assert len(model.get("relocations", [])) == int(row["relocations"])
    elf = convert(member(name), tmp_path / "elf")
    header = run("readelf", "-h", elf).stdout
    assert "EXEC" in header and f" 0x{row['entry'].lower()}\n" in header
    assert moves or digest(loaded(elf)) == row["image_sha256"]
    again = convert(path, tmp_path / "again", "-O", "native").read_bytes()
    assert hashlib.sha256(again).hexdigest() == row["sha256"]


@pytest.mark.parametrize("name", [name for name, row in ROWS.items() if ":" not in row["kind"]])
def test_a_fresh_layout_loads_as_the_real_module_does(name, tmp_path):
    fresh = convert(member(name), tmp_path / "fresh", "-O", "native", "--strip-origins")
    original = convert(member(name), tmp_path / "original", "-O", "native")
    (sections, image, fields), theirs = decoded(fresh.read_bytes()), decoded(original.read_bytes())
    assert sections == theirs[0] and sorted(fields) == sorted(theirs[2])
    assert name == OVERLAY or digest(image) == ROWS[name]["image_sha256"]
    assert objlift("diff", original, fresh).stdout == ""


@pytest.mark.parametrize("names", LINKED)
def test_link_makes_the_map_and_image_that_ibms_module_has(names, tmp_path):
    decks, made = [DECKS / name for name in names.split()], tmp_path / "module"
    objlift("link", *decks, "--allow-unresolved", "-O", "load-module", "-o", made)
    sections, image, _ = decoded(made.read_bytes())
    assert ",".join("%s@%X:%X" % (name, origin, length)
                    for origin, length, name in sections) == LINKED[names]["link_map"]
    assert digest(image) == LINKED[names]["image_sha256"]
    moved = ["--allow-unresolved", "--origin", "0x7000"]
    assert image_of(made, *moved) == image_of(*decks, *moved)
    assert "identical; no residue" in objlift("roundtrip", made).stdout


def test_the_sample_is_what_link_makes():
    made = objlift("link", sample("adcons"), sample("subr"), "-O", "load-module", "-o", "-",
                   binary=True).stdout
    assert made == (DECKS / "adcons.load").read_bytes()


@pytest.mark.parametrize("name", SAMPLE_NAMES)
def test_a_module_with_unresolved_names_can_be_linked_again(name, tmp_path):
    others = [sample(other) for other in ("adcons", "subr") if other != name]
    objlift("link", sample(name), "--allow-unresolved", "-O", "load-module", "-o", tmp_path / "m")
    maps = [{row[0]: row[2] for row in places(
        objlift("link", first, *others, "--allow-unresolved", "--map").stdout)}
        for first in (sample(name), tmp_path / "m")]
    assert maps[0] == maps[1]
    if name == "adcons":
        assert image_of(tmp_path / "m", *others) == image_of(sample(name), *others)


def test_sym_records_give_gdb_the_values_of_the_source(tmp_path):
    objlift("link", sample("symtypes"), "--allow-unresolved", "-O", "load-module", "-o",
            tmp_path / "module")
    elf = convert(tmp_path / "module", tmp_path / "elf")
    assert_sound_elf(elf)
    said = gdb(elf, "p VFLIST", "ptype REC", "info symbol &VFLIST")
    assert "{1, 2, 3}" in said and "PL5 RPAY;" in said and "in section SYMTYPES" in said


def test_a_module_without_its_directory_entry_says_that_it_has_no_entry_point():
    done = objlift("info", DECKS / "adcons.load")
    assert "no known entry point" in done.stdout and "--module-entry" in done.stderr
    assert "entry" not in model_of((DECKS / "adcons.load").read_bytes())
    told = objlift("convert", DECKS / "adcons.load", "--module-entry", "0x94", "-O", "json", "-o",
                   "-")
    assert json.loads(told.stdout)["entry"] == 'at("SUBR", 32)' and told.stderr == ""


def test_idr_records_give_each_section_its_translator_and_date(tmp_path):
    """The bytes are 5741SC103, 0201 and 81212F for PDSEDIT, and 81278F for PRPDS."""
    path = convert(member("pdsedit.xmi::PDSEDIT"), tmp_path / "json", "-O", "json")
    model = json.loads(path.read_text())
    made = {unit["name"]: unit["provenance"] for unit in model["units"]}
    assert made["PDSEDIT"] == {"translator": "5741SC103", "version": "0201", "date": "1981-07-31"}
    assert made["PRPDS"]["date"] == "1981-10-05"
    assert model["provenance"] == {"translator": "566529508", "version": "0100",
                                   "date": "1985-05-20"}


def test_an_overlays_segments_lie_apart_and_its_calls_lead_to_their_routines(tmp_path):
    elf = convert(member(OVERLAY), tmp_path / "elf")
    assert_sound_elf(elf)
    assert run("readelf", "-lW", elf).stdout.count("LOAD") == 7
    # The RLD has a V constant of HEWLFINC at 0x34E8, in HEWLFINP, which loads at 0x32C8.
    assert "<HEWLFINC>" in gdb(elf, "x/a (char *) &HEWLFINP + 0x220")
    assert objlift("link", elf, "--map").stdout.count("HEWLFINC") == 1


def test_an_edit_that_the_records_cannot_hold_is_laid_out_afresh():
    model = model_of((DECKS / "adcons.load").read_bytes())
    model["symbols"].append({"name": "ADDED", "section": "SUBR", "offset": 16})
    for edited in model, without_origins(model):
        again = model_of(through(json.dumps(edited).encode(), "load-module"))
        assert [one["offset"] for one in again["symbols"] if one["name"] == "ADDED"] == [16]


def test_a_module_cut_short_is_refused():
    data = (DECKS / "adcons.load").read_bytes()
    for size in range(100, len(data), 97):
        assert b"at byte 0x" in objlift("info", "-", input=data[:size], binary=True,
                                        status=2).stderr


def test_a_deck_must_be_linked_first():
    assert "link -O load-module" in objlift("convert", sample("subr"), "-O", "load-module", "-o",
                                            "-", status=2).stderr
