"""archive: what goes into a bag, and that nothing is lost on the way."""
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
from collection import DECK, TEXT, archive, assert_valid, catalogue, restored, segment, tree, write
from support import CORPUS, OBJLIFT, ROOT, assert_sound_elf, objlift, real, table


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


def test_closed_standard_streams_put_no_message_into_the_bag(inputs, bag):
    write(inputs / "cut.gz", gzip.compress(DECK)[:-20])
    subprocess.run(["sh", "-c", '"$0" archive in -o bag <&- >&- 2>&-', OBJLIFT])
    assert_valid(bag)


def test_one_reason_for_many_failures_is_given_once_with_a_count(here):
    for n in range(40):
        write(here / f"in/{n}", DECK[:200])
    lines = archive(status=1).stderr.splitlines()
    assert len(lines) == 4
    assert lines[-1] == "objlift: 40 files in all: card 3: the file ends in the middle of it"


def test_a_terminal_is_shown_progress_and_then_a_clean_line(inputs):
    ours, theirs = pty.openpty()
    subprocess.run([OBJLIFT, "archive", "in", "-o", "bag"], stderr=theirs, check=True,
                   stdout=subprocess.DEVNULL)
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"1 of 3 files: 1 converted" in shown and shown.endswith(b"\r\033[K")


def test_the_whole_corpus_goes_into_one_bag_and_comes_back(bag):
    manifest = table(ROOT / "tests/corpus/manifest.tsv")
    for row in manifest:
        real(row["file"])
    objlift("archive", CORPUS, "-o", bag, status=1)
    assert_valid(bag)
    lines = {line["source"].removeprefix(f"{CORPUS}/"): line for line in catalogue(bag)}
    objects = [row for row in manifest if row["file"].startswith(("multics", "decks/"))]
    assert len(objects) == 372
    for row in objects:
        assert lines[row["file"]]["outcome"] == "converted"
        original = restored(bag / lines[row["file"]]["path"])
        assert hashlib.sha256(original).hexdigest() == row["sha256"]
    damaged = {name: line["reason"] for name, line in lines.items() if line["outcome"] == "damaged"}
    assert sorted(damaged) == ["refused/bound_calc_.8bit", "refused/database.obj"]
    assert "ninth bit" in damaged["refused/bound_calc_.8bit"]
    assert "card 31" in damaged["refused/database.obj"]
    assert lines["tapes/foo.tap.gz"]["members"] == 1
