"""What release 0.1.0 wrote still opens, verifies and restores.

tests/released/0.1.0.tar.gz is its output for the samples: NAME.elf and NAME.json beside each NAME
in `in/`, a linked file, one with a renaming, and a bag of `in/`.
"""
import shutil
import tarfile

import pytest
from collection import assert_valid, restored, tree
from support import ROOT, convert, objlift, run

STORE = ROOT / "tests/released/0.1.0.tar.gz"
with tarfile.open(STORE) as listed:
    NAMES = [name[3:] for name in listed.getnames() if name.startswith("in/")]


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    run("tar", "-xf", STORE, "-C", folder)
    return folder


@pytest.mark.parametrize("name", NAMES)
def test_its_elf_verifies_and_restores(old, name):
    assert ": OK" in objlift("verify", old / f"{name}.elf").stdout
    assert restored(old / f"{name}.elf") == (old / "in" / name).read_bytes()


@pytest.mark.parametrize("name", NAMES)
def test_its_elf_and_json_open_whole(old, name, tmp_path):
    elf, json = old / f"{name}.elf", old / f"{name}.json"
    assert objlift("diff", json, elf).stderr == ""
    if not name.endswith(".json"):
        objlift("diff", old / "in" / name, convert(json, tmp_path / "native", "-O", "native"))
    objlift("verify", convert(elf, tmp_path / "again.elf"))


def test_its_linked_and_renamed_files_open(old):
    assert "STACK" in objlift("dump", old / "linked.elf").stdout
    objlift("verify", old / "renamed.elf")


def test_its_bag_verifies_and_can_be_brought_up_to_date(old, here, bag):
    assert_valid(old / "bag")
    shutil.copytree(old / "bag", bag)
    shutil.copytree(old / "in", here / "in")
    objlift("archive", "in", "-o", bag)
    objlift("archive", "in", "-o", "new")
    assert tree(bag) == tree(here / "new")
