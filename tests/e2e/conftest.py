"""A folder to work in, a small collection in it, and the place for its bag."""
import gzip

import containers as c
import pytest
from collection import DECK, TEXT, segment, write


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
