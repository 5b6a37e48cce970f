"""archive on a bag that holds something: whatever state it is in, nothing stored is lost."""
import fcntl
import functools
import hashlib
import itertools
import os
import random
import shutil
import subprocess

import containers as c
import pytest
from collection import DECK, archive, assert_valid, catalogue, segment, traced, tree, write
from support import OBJLIFT, convert, objlift

TAGS = ["catalogue.jsonl", "manifest-sha256.txt", "tagmanifest-sha256.txt", "bag-info.txt",
        "bagit.txt"]
CHANGES = "mkdirat,renameat,unlink,rmdir,syncfs"


def flip(path, at=70, bit=1):
    contents = bytearray(path.read_bytes())
    contents[at % len(contents)] ^= bit
    path.write_bytes(contents)


def killed_at(call, count, *arguments):
    """Whether the run was killed, as it came to that system call for that time."""
    done = traced(["-e", f"trace={call}", "-e", f"inject={call}:signal=KILL:when={count}"],
                  "archive", *(arguments or ["in"]), "-o", "bag", "-j", 1)
    return done.returncode == -9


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


@pytest.mark.parametrize("name", TAGS)
@pytest.mark.parametrize("damage", [flip, os.unlink], ids=["flipped", "deleted"])
@pytest.mark.parametrize("changed", ["notes", "decks/subr"])
def test_damaged_records_never_let_a_stored_file_be_replaced(inputs, bag, name, damage, changed):
    archive()
    whole, old = tree(bag), (inputs / changed).read_bytes()
    damage(bag / name)
    before = tree(bag)
    write(inputs / changed, old + old)
    assert "name a new folder" in archive(status=2).stderr
    assert tree(bag) == before
    write(inputs / changed, old)
    archive()
    assert_valid(bag)
    assert tree(bag / "data") == {k[5:]: v for k, v in whole.items() if k.startswith("data/")}


def test_other_inputs_do_not_overwrite_an_unfinished_bag(inputs, bag):
    assert killed_at("syncfs", 1)
    stored = tree(bag / "data")
    write(inputs / "notes", b"other")
    assert "bag/data/in/notes is not among these inputs" in archive(status=2).stderr
    assert tree(bag / "data") == stored


def test_the_users_fields_tag_files_and_modes_stay(inputs, bag):
    archive()
    mine = b"Source-Organization: The Attic\n  Society\nBag-Software-Agent: another 1.0\n"
    write(bag / "bag-info.txt", mine + (bag / "bag-info.txt").read_bytes() + b"Note: last")
    write(bag / "papers/deed.txt", b"a gift")
    for name in ("bag-info.txt", "manifest-sha256.txt"):
        (bag / name).chmod(0o600)
    write(inputs / "more", b"more")
    archive()
    assert_valid(bag)
    info = (bag / "bag-info.txt").read_bytes()
    assert info.startswith(mine) and info.endswith(b"Note: last\n") and info.count(b"Oxum") == 1
    assert "papers/deed.txt" in (bag / "tagmanifest-sha256.txt").read_text()
    assert (bag / "manifest-sha256.txt").stat().st_mode & 0o777 == 0o600
    flip(bag / "papers/deed.txt")
    assert "deed.txt: changed" in archive(status=1).stdout


def test_a_manifest_that_would_go_stale_is_refused(inputs, bag):
    archive()
    write(bag / "manifest-md5.txt", b"")
    assert "manifest-md5.txt up to date" in archive(status=2).stderr


def test_a_file_that_became_a_folder_leaves_the_bag_valid(inputs, bag):
    archive()
    before, notes = tree(bag), (inputs / "notes").read_bytes()
    (inputs / "notes").unlink()
    write(inputs / "notes/notes", notes)
    assert "needs a folder where the bag holds a file" in archive(status=2).stderr
    assert tree(bag) == before


def test_a_renamed_input_folder_leaves_the_bag_valid(inputs, bag, here):
    archive()
    inputs.rename(here / "attic")
    objlift("archive", "attic", "-o", bag)
    assert_valid(bag)
    assert tree(bag / "data/attic") == tree(bag / "data/in")


def test_what_a_mended_file_held_is_set_aside(inputs, bag):
    archive()
    write(bag / "data/in/notes", b"an edit")
    aside = f"data/displaced-{hashlib.sha256(b'an edit').hexdigest()}"
    assert aside in archive().stderr
    archive()
    assert_valid(bag)
    assert (bag / aside).read_bytes() == b"an edit"
    assert aside in [line["path"] for line in catalogue(bag)]


def test_an_elf_with_a_renaming_is_more_than_its_original(inputs, bag):
    archive()
    elf = convert(inputs / "decks/subr", bag / "data/in/decks/subr.elf", "--redefine-sym=SUBR=X")
    renamed = elf.read_bytes()
    archive()
    assert renamed in tree(bag).values()


def test_a_bag_is_forced_to_disk_as_a_whole_before_it_is_declared(inputs):
    calls = traced(["-e", "trace=syncfs,fsync,fdatasync,renameat"], "archive", "in", "-o", "bag")
    lines = calls.stderr.splitlines()
    syncs = [n for n, line in enumerate(lines) if "sync" in line]
    stored = [n for n, line in enumerate(lines) if '"data/' in line]
    declared, = (n for n, line in enumerate(lines) if '"bagit.txt"' in line)
    assert "syncfs" in lines[syncs[0]] and max(stored) < syncs[0] < declared < syncs[-1]
    assert len(syncs) < len(stored) and syncs[-1] == len(lines) - 1


@pytest.mark.parametrize("call", CHANGES.split(","))
def test_a_second_run_killed_at_any_step_leaves_the_old_bag_or_the_new(inputs, bag, here, call):
    archive()
    shutil.copytree(bag, here / "old")
    write(inputs / "decks/more/subr", DECK)
    objlift("archive", "in", "-o", "new")
    for count in itertools.count(1):
        shutil.rmtree(bag)
        shutil.copytree(here / "old", bag)
        killed = killed_at(call, count)
        if not (bag / ".objlift-unfinished").exists():
            assert_valid(bag)
        # Even a run that refuses brings it to one or the other.
        objlift("archive", "in/notes", "-o", "bag", status=2)
        assert_valid(bag)
        archive()
        assert tree(bag) == tree(here / "new")
        if not killed:
            break
    assert count > 1 or call == "unlink"


@functools.cache
def original_in(stored):
    if not stored or not stored.startswith(b"\x7fELF"):
        return stored
    return objlift("restore", "-", "-o", "-", input=stored, binary=True).stdout


class History:
    """A random life of a collection and its bag."""

    def __init__(self, here, seed):
        self.here, self.bag, self.chance = here, here / "bag", random.Random(seed)
        self.folder, self.stored, self.past = "in", set(), []
        self.change()

    def contents(self):
        n = self.chance.randrange(4)
        return self.chance.choice([
            b"text" * n, c.packed(segment("one", n + 2)), DECK[:80 * n + 40],
            c.packed(c.archive([("a", segment("one", n + 2)), ("b", [n])]))])

    def add(self):
        write(self.here / self.folder / f"new{len(self.past)}", self.contents())

    def change(self):
        path = self.here / self.folder / self.chance.choice(["a", "a/a", "a.elf", "b"])
        if path.parent.is_file():
            path.parent.unlink()
        shutil.rmtree(path, ignore_errors=True)
        write(path, self.contents())

    def rename(self):
        old, self.folder = self.folder, "attic" if self.folder == "in" else "in"
        (self.here / old).rename(self.here / self.folder)

    def damage(self):
        path = self.bag / self.chance.choice(TAGS)
        if path.exists() and path.stat().st_size and self.chance.random() < 0.7:
            flip(path, self.chance.randrange(9999), 1 << self.chance.randrange(8))
        else:
            path.unlink(missing_ok=True)

    def kill(self):
        killed_at(self.chance.choice(CHANGES.split(",")), self.chance.randint(1, 6), self.folder,
                  *["--add"] * self.chance.randrange(2))

    def status(self, *arguments):
        return subprocess.run([OBJLIFT, *arguments], capture_output=True).returncode

    def archive_more(self):
        self.archive("--add")

    def forget(self):
        shutil.rmtree(self.here / self.folder)
        self.change()

    def archive(self, *options):
        valid = self.status("verify", "bag") == 0
        status = self.status("archive", self.folder, "-o", "bag", *options)
        assert status in (0, 1, 2)
        if status == 0 or valid:
            objlift("verify", "bag")

    def step(self):
        action = self.chance.choice([self.archive, self.archive_more] * 3
                                    + [self.kill, self.add] * 2
                                    + [self.change, self.rename, self.damage, self.forget])
        self.past.append(action.__name__)
        action()
        held = {original_in(contents) for contents in tree(self.bag / "data").values()}
        assert self.stored <= held, self.past
        self.stored = held


@pytest.mark.parametrize("seed", range(int(os.environ.get("OBJLIFT_HISTORIES", 30))))
def test_whatever_happens_every_stored_content_stays_and_success_means_valid(here, seed):
    history = History(here, seed)
    for _ in range(20):
        history.step()
