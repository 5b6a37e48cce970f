"""Writing the file that -o names: the input, links and modes survive, and so does the output."""
import os
import subprocess

import pytest
from collection import DECK, restored, traced, write
from support import OBJLIFT, convert, objlift


@pytest.fixture
def deck(here):
    return write(here / "x", DECK)


@pytest.mark.parametrize("line", ["convert - -o x <x", "convert x -o - >>x", "convert x -o link",
                                  "convert x -o hard", "link - --allow-unresolved -o x <x"])
def test_an_input_is_never_its_own_output(deck, line):
    os.symlink("x", "link")
    os.link("x", "hard")
    done = subprocess.run(["sh", "-c", f'"$0" {line}', OBJLIFT], capture_output=True, text=True)
    assert done.returncode == 2 and "the input itself" in done.stderr
    assert deck.read_bytes() == DECK


@pytest.mark.parametrize("exists", [True, False])
def test_a_symbolic_link_is_written_through(deck, here, exists):
    (here / "folder").mkdir()
    if exists:
        write(here / "folder/target", b"old")
    os.symlink("folder/target", "link")
    assert convert(deck, here / "link").is_symlink()
    assert restored(here / "folder/target") == DECK


def test_a_link_to_standard_output_gets_the_output(deck, here):
    os.symlink("/dev/stdout", "link")
    whole = convert(deck, here / "x.elf").read_bytes()
    assert objlift("convert", deck, "-o", "link", binary=True).stdout == whole
    with open("caught", "wb") as caught:
        subprocess.run([OBJLIFT, "convert", deck, "-o", "link"], stdout=caught, check=True)
    assert (here / "caught").read_bytes() == whole


def test_an_old_output_keeps_its_mode_and_its_other_names(deck, here):
    write(here / "private", b"old").chmod(0o600)
    assert convert(deck, here / "private").stat().st_mode & 0o777 == 0o600
    os.link("private", "other")
    convert(deck, here / "private", "-O", "deck")
    assert (here / "other").read_bytes() == DECK


def test_an_output_is_on_disk_before_it_has_its_name_and_its_name_before_success(deck):
    trace = traced(["-e", "trace=fsync,rename"], "convert", deck, "-Odeck", "-oout").stderr
    assert [line.split("(")[0] for line in trace.splitlines()] == ["fsync", "rename", "fsync"]
