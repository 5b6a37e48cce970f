"""archive and verify: what goes into a bag, and that nothing is lost on the way."""
import fcntl
import gzip
import hashlib
import os
import pty
import random
import resource
import subprocess
import time

import containers as c
import pytest
from collection import DECK, catalogue, restored, segment, tree, write
from support import CORPUS, OBJLIFT, ROOT, assert_sound_elf, convert, objlift, real, run, table

TEXT = c.characters("some text of ours\n")


def assert_valid(bag):
    """By RFC 8493 and sha256sum, and then by objlift."""
    assert (bag / "bagit.txt").read_text() == (
        "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
    run("sha256sum", "-c", "--strict", "manifest-sha256.txt", "tagmanifest-sha256.txt", cwd=bag)
    lines = (bag / "manifest-sha256.txt").read_text().splitlines()
    payload = [path for path in (bag / "data").rglob("*") if not path.is_dir()]
    assert sorted(bag / line[66:].strip() for line in lines) == sorted(payload)
    assert not any("%" in line for line in lines)
    oxum = f"Payload-Oxum: {sum(path.stat().st_size for path in payload)}.{len(payload)}\n"
    assert oxum in (bag / "bag-info.txt").read_text()
    objlift("verify", bag)


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def bag(here):
    return here / "bag"


@pytest.fixture
def inputs(here):
    library = c.archive([("one", segment("one")), ("one.pl1", TEXT), ("two", segment("two", 3))])
    write(here / "in/reel.gz", gzip.compress(c.tape(c.backup([(">lib>x.archive", library)]))))
    write(here / "in/decks/subr", DECK)
    write(here / "in/notes", b"Found in the attic.\n")
    return here / "in"


def archive(*options, status=0, **more):
    return objlift("archive", "in", "-o", "bag", *options, status=status, **more)


def test_a_tape_that_holds_an_archive_gives_its_objects_as_elf(inputs, bag):
    done = archive()
    assert_valid(bag)
    members = bag / "data/in/reel.gz.members/lib/x.archive.members"
    assert restored(members / "one.elf") == c.packed(segment("one"))
    assert restored(members / "two.elf") == c.packed(segment("two", 3))
    assert_sound_elf(members / "two.elf")
    assert (members / "one.pl1").read_bytes() == c.packed(TEXT)
    assert (bag / "data/in/reel.gz").read_bytes() == (inputs / "reel.gz").read_bytes()
    assert done.stdout.startswith("bag: 3 converted, 2 unpacked, 2 kept")
    assert done.stderr == ""


def test_the_catalogue_describes_each_file_and_member(inputs, bag):
    archive()
    lines = catalogue(bag)
    inner = "in/reel.gz::>lib>x.archive"
    assert [(line["source"], line["outcome"], line["format"]) for line in lines] == [
        ("in/decks/subr", "converted", "deck"), ("in/notes", "kept", None),
        ("in/reel.gz", "unpacked", "multics-tape"), (inner, "unpacked", "multics-archive"),
        (f"{inner}::one", "converted", "multics"), (f"{inner}::one.pl1", "kept", None),
        (f"{inner}::two", "converted", "multics")]
    assert lines[0]["digest"] == hashlib.sha256(DECK).hexdigest()
    assert lines[0]["translator"].startswith("5741SC103")
    assert "translated" in lines[0]["dates"]
    assert "not an object" in lines[1]["reason"]
    assert lines[4]["entries"] == ["one"]
    assert lines[4]["dates"]["modified"] == "1985-11-12T13:14"
    objlift("info", lines[4]["source"])


def test_damage_is_kept_and_listed_and_stops_nothing(here, bag):
    broken = segment("broken")[:]
    broken[-9] = c.ONES  # where the object map places the text
    words = c.archive([("broken", broken), ("good", segment("good")), ("cut", TEXT)])[:-2]
    write(here / "in/a", c.packed(words))
    write(here / "in/b.gz", gzip.compress(DECK)[:-20])
    done = archive(status=1)
    assert_valid(bag)
    lines = {line["source"]: line for line in catalogue(bag)}
    assert lines["in/a::good"]["outcome"] == "converted"
    kept = {"in/a::broken": c.packed(broken), "in/a::cut": c.packed(TEXT[:-2]),
            "in/b.gz": (here / "in/b.gz").read_bytes()}
    for source, contents in kept.items():
        assert lines[source]["outcome"] == "damaged"
        assert f"{source}: {lines[source]['reason']}\n" in done.stderr
        assert (bag / lines[source]["path"]).read_bytes() == contents


def test_a_warning_is_counted_and_catalogued(here, bag):
    write(here / "in/a", gzip.compress(c.packed(segment("one"))) + b"junk")
    assert "1 converted; 1 with warnings" in archive().stdout
    assert catalogue(bag)[0]["warnings"] == ["4 bytes after the gzip stream are not read"]


def test_awkward_member_names_stay_inside_and_lose_nothing(here, bag):
    names = ["..", ".", "", "../../../../escape", "/etc/x", "a\nb", "a\rb", "\033c", "a\\b",
             "50%0A", "x", "x", "X", "x~2", "x.elf", "x.members", "\0z", "\u0141\x85", "tail\xa0"]
    paths = [">..>..>..>up", ">a", ">a>b", ">a/b", ">>", ">" + "d>" * 80 + "e"]
    write(here / "in/a", c.packed(c.archive((n, [i, 0]) for i, n in enumerate(names))))
    write(here / "in/b", c.tape(c.backup((p, [i, 0]) for i, p in enumerate(paths, len(names)))))
    before = tree(here)
    archive()
    assert_valid(bag)
    assert {k: v for k, v in tree(here).items() if not k.startswith("bag")} == before
    stored = [line["path"] for line in catalogue(bag) if "::" in line["source"]]
    assert [c.unpacked((bag / p).read_bytes())[0] for p in stored] == [*range(len(names + paths))]
    assert all(p.startswith(("data/in/a.members/", "data/in/b.members/")) for p in stored)
    assert not any(part in ("..", ".") for p in stored for part in p.split("/"))
    assert len({p.lower() for p in stored}) == len(stored)


def test_awkward_file_names_lose_nothing(here, bag):
    names = [b"line\nend", b"latin-\xe9", b"n" * 255, b"n" * 254, b"space ", "caf\u00e9".encode()]
    for name in names:
        write(here / "in" / os.fsdecode(name), name)
    archive()
    assert_valid(bag)
    assert sorted((bag / line["path"]).read_bytes() for line in catalogue(bag)) == sorted(names)
    assert (bag / "data/in/caf\u00e9").exists()


def test_a_file_keeps_its_name_from_a_conversion_that_would_take_it(here, bag):
    write(here / "in/a", DECK)
    write(here / "in/a.elf", b"\x7fELF of another kind")
    write(here / "more/in/a", b"other")
    archive("more/in")
    assert_valid(bag)
    assert [line["path"] for line in catalogue(bag)] == [
        "data/in/a~2.elf", "data/in/a.elf", "data/in~2/a"]


def test_links_and_pipes_neither_loop_nor_hang(here, bag):
    write(here / "in/file", b"text")
    (here / "in/empty").mkdir()
    (here / "in/link").symlink_to("file")
    (here / "in/loop").symlink_to(".")
    (here / "in/nowhere").symlink_to("absent")
    os.mkfifo(here / "in/pipe")
    archive()
    assert_valid(bag)
    assert [line["outcome"] for line in catalogue(bag)] == ["kept"] * 2 + ["skipped"] * 3
    assert (bag / "data/in/empty").is_dir()


def test_a_file_that_cannot_be_read_is_listed_and_is_trouble(inputs, bag):
    assert "has no member" in archive("in/reel.gz::absent", status=2).stderr
    assert_valid(bag)
    assert catalogue(bag)[-1]["outcome"] == "unreadable"


def test_a_mistyped_input_leaves_no_bag(inputs, bag):
    assert "absent: cannot open" in archive("absent", status=2).stderr
    assert not bag.exists()


def test_a_bag_inside_its_input_is_not_taken_in(inputs):
    for _ in range(2):
        objlift("archive", ".", "-o", "bag", cwd=inputs)
        assert len(catalogue(inputs / "bag")) == 7
    assert (inputs / "bag/data/in/notes").exists()


def test_inputs_are_never_overwritten(inputs, bag, here):
    archive()
    before = tree(here)
    assert "is not empty" in objlift("archive", "in", "-o", "in", status=2).stderr
    assert "lies in the bag" in archive("bag/data/in/notes", status=2).stderr
    assert "cannot make" in objlift("archive", "in", "-o", "in/notes", status=2).stderr
    assert tree(here) == before


def test_a_link_in_a_bag_is_not_written_through(inputs, bag, here):
    (bag / ".objlift-unfinished").mkdir(parents=True)
    (bag / "data").symlink_to(here)
    before = tree(inputs)
    assert "symbolic link" in archive(status=2).stderr
    assert tree(inputs) == before


def test_a_finished_bag_may_be_added_to_and_mended_but_loses_nothing(inputs, bag):
    archive()
    write(inputs / "more", b"more")
    (bag / "data/in/notes").write_bytes(b"rot")
    archive()
    assert_valid(bag)
    before = tree(bag)
    assert before["data/in/more"] == b"more" and before["data/in/notes"] != b"rot"
    write(inputs / "more", b"less")
    assert "in/more, which has changed" in archive(status=2).stderr
    assert tree(bag) == before


def test_a_strange_file_in_a_bag_is_named_and_left(inputs, bag):
    archive()
    write(bag / "data/mine", b"mine")
    assert "bag/data/mine: added" in archive(status=1).stdout
    assert (bag / "data/mine").exists()


def test_two_runs_cannot_share_a_bag(inputs, bag):
    bag.mkdir()
    folder = os.open(bag, os.O_RDONLY)
    fcntl.flock(folder, fcntl.LOCK_EX)
    assert "another run" in archive(status=2).stderr
    os.close(folder)


@pytest.fixture
def many(inputs):
    library = c.archive((f"m{n}", segment("one")) for n in range(20))
    for n in range(12):
        write(inputs / f"f{n % 3}/a{n}", c.packed(library))
        write(inputs / f"f{n % 3}/big{n}", random.Random(n).randbytes(100_000))
    objlift("archive", "in", "-o", "unbroken", "-j", 1)
    return tree(inputs.parent / "unbroken")


def assert_nothing_partial(bag, unbroken):
    for path, contents in tree(bag).items():
        assert path.startswith(".objlift-unfinished") or unbroken[path] == contents, path


@pytest.mark.parametrize("jobs", [2, 7])
def test_any_number_of_jobs_gives_the_same_bag(many, bag, jobs):
    archive("-j", jobs)
    assert tree(bag) == many


def test_a_run_killed_at_random_points_and_repeated_gives_the_same_bag(many, here):
    chance = random.Random(1)
    payload = sorted(path for path in many if path.startswith("data/") and many[path])
    unfinished = 0
    for attempt in range(6):
        bag = here / f"bag{attempt}"
        for awaited in sorted(chance.sample(payload, 2)):
            command = [OBJLIFT, "archive", "in", "-o", bag.name, "-j", "2"]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
                while not (bag / awaited).exists() and process.poll() is None:
                    time.sleep(0.0005)
                process.kill()
            assert_nothing_partial(bag, many)
        if (bag / ".objlift-unfinished").exists():
            unfinished += 1
            assert "not finished" in objlift("verify", bag, status=1).stdout
        objlift("archive", "in", "-o", bag.name)
        assert tree(bag) == many
    assert unfinished


@pytest.mark.parametrize("room", [0, 300, 20_000, 99_000])
def test_a_full_disk_leaves_nothing_partial_and_another_run_finishes(many, bag, room):
    done = archive(
        status=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "cannot write bag/" in done.stderr and "is not finished" in done.stderr
    assert_nothing_partial(bag, many)
    assert not (bag / "bagit.txt").exists()
    archive()
    assert tree(bag) == many


def test_a_terminal_is_shown_progress_and_then_a_clean_line(inputs):
    ours, theirs = pty.openpty()
    subprocess.run([OBJLIFT, "archive", "in", "-o", "bag"], stderr=theirs, check=True,
                   stdout=subprocess.DEVNULL)
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"1 of 3 files: 1 converted" in shown and shown.endswith(b"\r\033[K")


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


def test_the_whole_corpus_goes_into_one_bag_and_comes_back(bag):
    manifest = table(ROOT / "tests/corpus/manifest.tsv")
    for row in manifest:
        real(row["file"])
    objlift("archive", CORPUS, "-o", bag, status=1)
    assert_valid(bag)
    lines = {line["source"].removeprefix(f"{CORPUS}/"): line for line in catalogue(bag)}
    objects = [row for row in manifest if row["file"].startswith(("multics/", "decks/"))]
    assert len(objects) == 371
    for row in objects:
        assert lines[row["file"]]["outcome"] == "converted"
        original = restored(bag / lines[row["file"]]["path"])
        assert hashlib.sha256(original).hexdigest() == row["sha256"]
    damaged = {name: line["reason"] for name, line in lines.items() if line["outcome"] == "damaged"}
    assert sorted(damaged) == [
        "multics-old/free_.9", "refused/bound_calc_.8bit", "refused/database.obj"]
    assert "ninth bit" in damaged["refused/bound_calc_.8bit"]
    assert "card 31" in damaged["refused/database.obj"]
    assert lines["tapes/foo.tap.gz"]["members"] == 1
