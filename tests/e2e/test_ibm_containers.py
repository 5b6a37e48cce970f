"""NETDATA files, IEBCOPY unloads, and AWS and HET tapes."""
import hashlib
import json
from pathlib import Path

import pytest
from decks import DECKS, module, text
from ibm import (U, VB, cards, described, labelled, netdata, samples, spanned, tape, unload)
from support import CASES, SAMPLES, expected, objlift, real

ROWS = expected("containers.tsv")
CONTAINERS = sorted({row["container"] for row in ROWS})
ONE, TWO = cards("FIRST", "  second  line"), cards("X") * 30
LIBRARY = unload([("ONE", [ONE], b""), ("TWO", [TWO[:1600], TWO[1600:]], b""), ("NIL", [], b"")],
                 aliases=[("ALSO", "TWO", b"")])
MEMBERS = {"ONE": ONE, "TWO": TWO, "ALSO": TWO, "NIL": b""}
FORMS = {
    "bare": (b"".join(LIBRARY), ""),
    "bare, with a short header": (LIBRARY[0][:52] + b"".join(LIBRARY[1:]), ""),
    "record words": (b"".join(map(described, LIBRARY)), ""),
    "block words": (b"".join(spanned(LIBRARY)), ""),
    "netdata": (netdata(LIBRARY), ""),
    "no labels": (tape([[], spanned(LIBRARY)]), "file2/"),
    "after two marks": (tape([[], [], [], spanned(LIBRARY), [], []]), "file4/"),
    "chunks": (tape(labelled("A.B", spanned(LIBRARY), "V"), room=100), "A.B/"),
    "zlib": (tape(labelled("A.B", spanned(LIBRARY), "V"), 1, 20), "A.B/"),
    "bzip2": (tape(labelled("A.B", spanned(LIBRARY), "V"), 2), "A.B/"),
}


def extracted(data, folder, *options, status=0):
    (folder / "in").write_bytes(data)
    done = objlift("extract", folder / "in", "-o", folder / "out", *options, status=status)
    return {str(path.relative_to(folder / "out")): path.read_bytes()
            for path in (folder / "out").rglob("*") if path.is_file()}, done.stderr


def info(data, status=0):
    done = objlift("info", "-", input=data, binary=True, status=status)
    return " ".join((done.stdout + done.stderr).decode().split())


@pytest.mark.parametrize("name", CONTAINERS)
def test_archive_finds_every_real_member_and_converts_the_objects(name, tmp_path):
    source = real(f"containers/{name}")
    objlift("archive", source, "-o", tmp_path / "bag")
    objlift("verify", tmp_path / "bag")
    lines = map(json.loads, (tmp_path / "bag/catalogue.jsonl").read_text().splitlines())
    found = {line["source"].split("::", 1)[1]: line for line in lines if "bit_count" in line}
    rows = {row["member"]: row for row in ROWS if row["container"] == name}
    assert set(found) == set(rows)
    for member, row in rows.items():
        line, (kind, _, alias) = found[member], row["kind"].partition(":")
        assert (line["digest"], line["size"]) == (row["sha256"], int(row["size"]))
        assert line.get("alias_of", "") == alias
        assert line["format"] == ("load-module" if row["sections"] != "-" else
                                  {"deck": "deck", "xmit": "netdata"}.get(kind))
        assert (line["outcome"] == "converted") == (line["format"] in ("deck", "load-module"))
        assert ("IBM program object" in str(line["reason"])) == (kind == "program-object")
        if line["outcome"] != "converted":
            stored = (tmp_path / "bag" / line["path"]).read_bytes()
            assert hashlib.sha256(stored).hexdigest() == row["sha256"]


@pytest.mark.parametrize("form", FORMS)
def test_a_library_has_the_same_members_however_it_travels(form, tmp_path):
    data, prefix = FORMS[form]
    assert extracted(data, tmp_path)[0] == {prefix + name: one for name, one in MEMBERS.items()}


def test_the_samples_are_what_the_encoder_makes_and_info_describes_them():
    made = samples(DECKS)
    assert {path.name: path.read_bytes() for path in (SAMPLES / "containers").iterdir()} == made
    said = info(made["both.aws"])
    for phrase in ("AWS tape, 4 members volume SAMPLE", "sent by ME at HOME, 1999-01-02T03:04:05",
                   "DECKS/NOTE 80 bytes 2021-03-09T22:15 data, RECFM=FB, LRECL=80",
                   "1978-12-10 TSO TRANSMIT file", "S/370 load module, RECFM=U, alias of ADCONS"):
        assert phrase in said
    nested = f"{SAMPLES}/containers/both.aws::XMIT::SUBR"
    assert "entry point 0x90" in objlift("info", nested).stdout


RECORDS = [text("A line", 0), b"", text("ending in blanks", 40)]


@pytest.mark.parametrize("data", [
    netdata(RECORDS, VB),
    tape(labelled("data", [described(b"".join(map(described, RECORDS)))], "V")),
    netdata(unload([("data", [described(b"".join(map(described, RECORDS)))], b"")], VB))],
    ids=["netdata", "tape", "library"])
def test_variable_records_keep_their_words_and_are_lines_as_text(data, tmp_path):
    assert extracted(data, tmp_path)[0] == {"data": b"".join(map(described, RECORDS))}
    (tmp_path / "out/data").unlink()
    assert extracted(data, tmp_path, "--text")[0] == {"data": b"A line\n\nending in blanks\n"}


def test_text_leaves_what_is_not_text(tmp_path):
    deck = module("MAIN", "07FE")
    data = netdata(unload([("DECK", [deck], b""), ("ONE", [ONE], b""), ("RAW", [bytes(80)], b"")]))
    assert extracted(data, tmp_path, "--text")[0] == {
        "DECK": deck, "ONE": b"FIRST\n  second  line\n", "RAW": bytes(80)}


def test_real_source_comes_out_as_lines(tmp_path):
    objlift("extract", real("containers/scan118.xmi"), "SCAN118", "--text", "-o", tmp_path)
    lines = Path(tmp_path / "SCAN118").read_text().splitlines()
    assert len(lines) == 154800 // 80 and any(" CSECT" in line for line in lines)


@pytest.mark.parametrize("form", FORMS)
def test_a_container_cut_short_keeps_its_whole_members_and_says_so(form, tmp_path):
    data, prefix = FORMS[form]
    members, errors = extracted(data[:len(data) * 3 // 4], tmp_path, status=2)
    assert members[prefix + "ONE"] == ONE and f"{prefix}TWO is not whole" in errors


def test_a_corrupt_block_costs_only_the_member_that_it_is_in(tmp_path):
    blocks = spanned(LIBRARY)
    index = next(at for at, block in enumerate(blocks) if ONE in block)
    data = bytearray(tape([blocks], 1))
    data[len(tape([blocks[:index + 1]], 1)) - 8] ^= 1
    members, errors = extracted(data, tmp_path, status=2)
    assert members["file1/TWO"] == TWO and "file1/ONE is not whole" in errors


def test_a_trailer_label_shows_a_lost_block():
    assert "has 1 blocks, and its trailer label counts 2" in info(
        tape(labelled("A", [ONE], counted=2)), status=2)


@pytest.mark.parametrize("start, name", [
    (text("IEWPLMH", 8), "IBM program object"), (b"\3\xf0\0", "IBM GOFF object"),
    (text(":CFF", 8), "VMARC archive"), (b"\2" + text("CMSF", 4), "CMS tape dump"),
    (b"\0\1\0\x4b\xe0" + text("THIS IS AN UNLOADED DATA SET", 0), "IEHMOVE unload")])
def test_what_is_not_read_is_named_though_it_holds_a_deck(start, name):
    data = start.ljust(80, b"\x40") + module("MAIN", "07FE")
    assert name in info(data, status=2) and name in info(tape([[data]]))


def test_a_tape_is_no_damaged_deck():
    assert "AWS tape" in objlift("info", CASES / "decks/tape_taken_for_deck.aws").stdout


@pytest.mark.parametrize("data", [
    tape([[bytes(65000)] * 400], 2),
    netdata(unload([("A", [bytes(60000)] * 4, b"")], U, 0,
                   [(f"B{n}", "A", b"") for n in range(400)]))],
    ids=["compressed blocks", "aliases"])
def test_a_small_file_cannot_unpack_to_much(data):
    assert "unpacks to more than the limit" in info(data, status=2)


def test_containers_nest_only_so_deep():
    data = ONE
    for wrap in [lambda inner: netdata([inner]), lambda inner: tape([[inner]])] * 5:
        data = wrap(data)
    assert "nest deeper than the limit" in info(data, status=2)
