"""Getting things out of containers and bags, and adding to a bag."""
import os
import shutil

import containers as c
import pytest
from collection import DECK, TEXT, archive, assert_valid, catalogue, segment, tree, write
from support import CORPUS, ROOT, SAMPLES, objlift, real, run, session, table

ARCHIVES = [row["file"] for row in table(ROOT / "tests/corpus/manifest.tsv")
            if row["file"].startswith("archives/")]


@pytest.mark.parametrize("encode", [c.packed, c.sixteen_bit])
def test_extract_gives_members_and_makes_only_text_into_text(encode, here):
    write(here / "x", encode(c.archive([("a/b", TEXT), ("one", segment("one")), ("..", TEXT)])))
    objlift("extract", "x", "-o", "raw")
    objlift("extract", "x", "--text", "-o", "text")
    objlift("extract", "x", "..", "-o", "some")
    raw = {"a=2Fb": encode(TEXT), "one": encode(segment("one")), "=2E=2E": encode(TEXT)}
    assert tree(here / "raw") == raw and tree(here / "some") == {"=2E=2E": encode(TEXT)}
    assert tree(here / "text") == raw | dict.fromkeys(["a=2Fb", "=2E=2E"], b"some text of ours\n")


def test_extract_follows_directories_and_nesting(inputs, here):
    objlift("extract", "in/reel.gz", "-o", "out")
    objlift("extract", "in/reel.gz::x.archive::one.pl1", "--text", "-o", "out")
    assert set(tree(here / "out")) == {"lib", "lib/x.archive", "one.pl1"}
    assert "no member 'y'" in objlift("extract", "in/reel.gz", "y", "-o", "out", status=2).stderr
    assert "no source files" in objlift("extract", "in/decks/subr", "-o", "out", status=2).stderr


def test_extract_never_overwrites_what_differs_and_goes_on(here):
    write(here / "x", c.packed(c.archive([("a", TEXT), ("b", TEXT), ("c", TEXT)])))
    write(here / "out/a", b"mine")
    (here / "out/b").symlink_to("../elsewhere")
    for _ in range(2):
        said = objlift("extract", "x", "-o", "out", status=2).stderr
        assert said.count("exists and differs") == 2
    assert (here / "out/a").read_bytes() == b"mine" and not (here / "elsewhere").exists()
    assert (here / "out/c").read_bytes() == c.packed(TEXT)


@pytest.mark.parametrize("name", ARCHIVES)
def test_a_real_packed_archive_comes_out_as_its_text(name, here):
    bits = "".join(f"{octet:08b}" for octet in real(name).read_bytes())
    whole = "".join(chr(int(bits[at:at + 9], 2)) for at in range(0, len(bits) - 8, 9))
    objlift("extract", real(name), "--text", "-o", "out")
    texts = [text.decode().replace("\u2400", "\0") for text in tree(here / "out").values()]
    assert all(text in whole for text in texts)
    assert sum(len(text) + 103 for text in texts) >= len(whole) - 1  # a header, and padding


@pytest.mark.parametrize("where", ["beside", "given", "holding"])
def test_gdb_and_disasm_find_source_in_a_native_form(where, here):
    source = c.characters((SAMPLES / "multics/tally.pl1").read_text())
    words = c.unpacked(objlift("convert", SAMPLES / "multics/tally.octal", "-O", "native",
                               "-o", "-",
                               "--encoding", "packed", binary=True).stdout)
    write(here / "a/tally", c.packed(words))
    write(here / "b/both", c.packed(c.archive([("tally", words), ("tally.pl1", source)])))
    if where == "beside":
        write(here / "a/tally.pl1.9", c.sixteen_bit(source))
    file, options = "b/both::tally" if where == "holding" else "a/tally", ["-d", "b/both"] * (
        where == "given")
    assert session(file, "list 17,17", options=options).stdout == "17\t     before = total;\n"
    assert "|      before = total;" in objlift("disasm", file, *options).stdout


def test_restore_gives_back_the_tree_under_its_true_names(inputs, here):
    for name in ("100%", "a\\b", "Notes", "new\nline ", os.fsdecode(b"\xff"), "decks/subr.elf"):
        write(inputs / name, name.encode(errors="replace"))
    (inputs / "empty/50%").mkdir(parents=True)
    archive()
    objlift("restore", "bag", "-o", "out")
    assert tree(here / "out/in") == tree(inputs)
    objlift("restore", "bag", "-o", "out")


def test_restore_reports_damage_and_restores_the_rest(inputs, here):
    archive()
    (here / "bag/data/in/notes").write_text("changed")
    assert "notes: has changed" in objlift("restore", "bag", "-o", "out", status=1).stderr
    assert tree(here / "out/in") == {name: held for name, held in tree(inputs).items()
                                     if name != "notes"}


def test_restore_stays_in_its_folder_whatever_the_catalogue_says(inputs, here):
    archive()
    lines = here / "bag/catalogue.jsonl"
    lines.write_text(lines.read_text().replace('"in/notes"', '"../.."')
                     .replace('"data/in/reel.gz"', '"data/../../in/reel.gz"'))
    assert "leads out of the payload" in objlift("restore", "bag", "-o", "a/b", status=1).stderr
    assert set(tree(here / "a")) == {"b", "b/in", "b/in/notes", "b/in/decks", "b/in/decks/subr"}


def test_host_dates_are_kept_only_if_asked_for(inputs, here):
    os.utime(inputs / "decks/subr", ns=(0, 500_000_000_123_456_789))
    archive("--host-dates")
    objlift("restore", "bag", "-o", "out")
    assert (here / "out/in/decks/subr").stat().st_mtime_ns == 500_000_000_123_456_789
    objlift("archive", "in", "-o", "plain")
    assert "modified" not in catalogue(here / "plain")[0]["dates"]


def test_info_fields_are_set_and_replaced(inputs, bag):
    archive("--info", "Contact-Name=A", "--info", "Note=x=y", "--info", "Note=z")
    archive("--info", "contact-name=B")
    assert (bag / "bag-info.txt").read_text().splitlines()[2:] == [
        "contact-name: B", "Note: x=y", "Note: z"]
    assert_valid(bag)
    for field in ("Payload-Oxum=1.1", "a:b=c", "a=b\nc", "=x", "x"):
        archive("--info", field, status=2)


def test_add_needs_no_old_source_and_renames_only_what_differs(inputs, here, bag):
    archive()
    before, first = tree(bag / "data"), tree(inputs)
    shutil.rmtree(inputs)
    later = {"notes": b"other", "decks/subr": DECK, "decks/more": DECK,
             "reel.gz/a": b"now a folder"}
    for name, contents in later.items():
        write(inputs / name, contents)
    for _ in range(2):
        archive("--add")
        assert_valid(bag)
        assert set(tree(bag / "data").items()) >= set(before.items())
        assert {name for name, held in tree(bag / "data").items() if held} - set(before) == {
            "in/notes~2", "in/decks/more.elf", "in/reel.gz~2/a"}
    objlift("restore", "bag", "-o", "out")
    assert tree(here / "out/in") == first | {
        "notes~2": b"other", "decks/more": DECK, "reel.gz~2": None, "reel.gz~2/a": b"now a folder"}


def test_add_refuses_a_bag_whose_records_are_damaged(inputs, bag):
    archive()
    (bag / "catalogue.jsonl").write_text("")
    before = tree(bag)
    assert "nothing can be added" in archive("--add", status=2).stderr
    assert tree(bag) == before


def test_the_whole_corpus_in_two_steps_restores_to_the_same_tree(here):
    real("multics/ask_.9")
    files = sorted(path for path in CORPUS.rglob("*") if path.is_file())
    for half, options in ((files[::2], []), (files[1::2], ["--add"])):
        for path in half:
            (here / "in" / path.relative_to(CORPUS)).parent.mkdir(parents=True, exist_ok=True)
            (here / "in" / path.relative_to(CORPUS)).symlink_to(path)
        archive(*options, status=1)  # each half has one of the refused files
        shutil.rmtree(here / "in")
    objlift("restore", "bag", "-o", "out")
    run("diff", "-r", CORPUS, here / "out/in")


def test_info_sums_up_a_bag(inputs):
    write(inputs / "cut", DECK[:100])
    archive("--info", "Note=ours", status=1)
    said = " ".join(objlift("info", "bag").stdout.split())
    for part in ("Note: ours", "3 converted", "2 multics", "1 5741SC103, 0201",
                 "damaged in/cut: card 2"):
        assert part in said
