"""verify: every change to a bag or a lone ELF file is noticed, and no sound one is accused."""
import hashlib
import json

import containers as c
import pytest
from collection import archive, catalogue, restored, segment, write
from support import SAMPLES, convert, objlift, run


def test_verify_names_each_missing_added_and_changed_file(inputs, bag):
    archive()
    (bag / "data/in/reel.gz").unlink()
    write(bag / "data/in/new\033", b"")
    write(bag / "data/in/notes", b"Found in the Attic.\n")
    write(bag / "catalogue.jsonl", b"{}\n")
    (bag / "bagit.txt").unlink()
    assert sorted(objlift("verify", "bag/", status=1).stdout.splitlines()) == [
        "bag/bagit.txt: missing", "bag/catalogue.jsonl: changed", "bag/data/in/new\\033: added",
        "bag/data/in/notes: changed", "bag/data/in/reel.gz: missing", "bag: FAILED, 5 faults"]


@pytest.mark.parametrize("name", ["manifest-sha256.txt", "tagmanifest-sha256.txt", "bag-info.txt"])
def test_verify_misses_a_tag_file(inputs, bag, name):
    archive()
    (bag / name).unlink()
    assert f"bag/{name}: missing" in objlift("verify", "bag", status=1).stdout


def test_verify_takes_another_makers_bag_and_never_looks_outside_it(here, bag):
    digest = hashlib.sha256(b"text").hexdigest().upper()
    write(bag / "bagit.txt", b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
    write(bag / "data/100%\n", b"text")
    manifest = write(bag / "manifest-sha256.txt", f"{digest}\tdata/100%25%0a\r\n".encode())
    objlift("verify", bag)
    write(here / "outside", b"text")
    write(manifest, manifest.read_bytes() + f"{digest} data/../../outside\n".encode())
    assert "outside: missing" in objlift("verify", bag, status=1).stdout


def test_verify_finds_a_changed_original_or_changed_code_in_an_elf(here):
    elf = convert(write(here / "one", c.packed(segment("one"))), here / "one.elf")
    assert objlift("verify", "one.elf").stdout == "one.elf: OK\n"
    sound = elf.read_bytes()
    for mark, cause in ((b"\x1f\x8b\x08", "original is damaged"),
                        (0o777000111222.to_bytes(8, "big"), "from its original")):
        at = sound.index(mark) + 7
        write(elf, sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1:])
        assert cause in objlift("verify", elf, status=1).stdout
    assert "neither an ELF file nor a bag" in objlift("verify", "one", status=2).stderr


def test_verify_refuses_a_folder_that_is_no_bag(inputs):
    assert "is no bag" in objlift("verify", "in", status=2).stderr


def rewrite_manifests(bag):
    """As a tool would that blesses whatever it finds."""
    def lines(paths):
        return "".join(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(bag)}\n"
                       for path in sorted(paths) if path.is_file())

    (bag / "manifest-sha256.txt").write_text(lines((bag / "data").rglob("*")))
    (bag / "tagmanifest-sha256.txt").unlink()
    (bag / "tagmanifest-sha256.txt").write_text(lines(bag.iterdir()))


def edit_catalogue(change):
    return lambda bag: (bag / "catalogue.jsonl").write_text(
        "".join(json.dumps(line) + "\n" for line in change(catalogue(bag))))


def swap_objects(bag):
    one, two = (next(bag.rglob(name)) for name in ("one.elf", "two.elf"))
    first = one.read_bytes()
    write(one, two.read_bytes())
    write(two, first)


DISAGREEMENTS = {
    "Payload-Oxum is 5.7, but": lambda bag: write(
        bag / "bag-info.txt", b"Bag-Software-Agent: objlift 0.1.0\nPayload-Oxum: 5.7\n"),
    "subr.elf: in the manifest, but not in the catalogue": edit_catalogue(lambda lines: lines[1:]),
    "subr.elf: catalogued twice": edit_catalogue(lambda lines: lines + lines[:1]),
    "notes: it is not the file that the catalogue describes": edit_catalogue(
        lambda lines: [{**line, "size": 1} for line in lines]),
    "catalogue.jsonl: line 8 is damaged": edit_catalogue(lambda lines: lines + [{}]),
    "notes: in the catalogue, but not in the manifest":
        lambda bag: (bag / "data/in/notes").unlink(),
    "one.elf: its original is not the file that the catalogue describes": swap_objects,
}


@pytest.mark.parametrize("message", DISAGREEMENTS)
def test_the_records_are_held_against_one_another(inputs, bag, message):
    archive()
    rewrite_manifests(bag)
    objlift("verify", bag)
    DISAGREEMENTS[message](bag)
    rewrite_manifests(bag)
    assert message in objlift("verify", bag, status=1).stdout


@pytest.mark.parametrize("lost", [["catalogue.jsonl"], ["bag-info.txt"],
                                  ["catalogue.jsonl", "bag-info.txt"]])
def test_a_bag_of_ours_is_known_without_its_tag_files(inputs, bag, lost):
    archive()
    for name in (*lost, "tagmanifest-sha256.txt"):
        (bag / name).unlink()
    said = objlift("verify", bag, status=1).stdout
    assert all(f"{name}: missing" in said for name in (*lost, "tagmanifest-sha256.txt"))


@pytest.mark.parametrize("end", [b"\r", b"\r\n"])
def test_a_manifest_may_have_any_line_end_of_rfc_8493(inputs, bag, end):
    archive()
    manifest, tags = bag / "manifest-sha256.txt", bag / "tagmanifest-sha256.txt"
    old = hashlib.sha256(manifest.read_bytes()).hexdigest().encode()
    write(manifest, manifest.read_bytes().replace(b"\n", end))
    new = hashlib.sha256(manifest.read_bytes()).hexdigest().encode()
    write(tags, tags.read_bytes().replace(old, new).replace(b"\n", end))
    assert "OK, 7 files" in objlift("verify", bag).stdout


@pytest.mark.parametrize("tool", [["strip", "-g"], ["objcopy", "-R", ".debug_line"]])
def test_an_elf_that_binutils_rewrote_fails_but_still_restores(here, tool):
    elf = convert(SAMPLES / "deck/subr.obj", here / "subr.elf")
    run(f"s390x-linux-gnu-{tool[0]}", *tool[1:], elf)
    assert restored(elf) == (SAMPLES / "deck/subr.obj").read_bytes()
    objlift("verify", elf, status=1)


def test_convert_refuses_a_model_whose_elf_would_not_verify(here):
    integer = {"kind": "integer", "precision": 17, "dimensions": [{"lower": 1, "upper": 2}]}
    model = {"objlift": 1, "machine": "multics", "name": "m",
             "units": [{"name": "u", "scope": {"variables": [{"name": "v", "type": integer}]}}]}
    assert "dimension" in objlift("convert", "-", "-o", "m.elf", input=json.dumps(model),
                                  status=2).stderr
    assert not (here / "m.elf").exists()
