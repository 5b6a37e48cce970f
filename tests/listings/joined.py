"""The real objects, each with those of its components whose listing is of the same compilation."""
import csv
import json
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any, Iterator, NamedTuple

TABLE = Path(__file__).parent.parent / "corpus/expected/listings.tsv"
WORD, CELL = 36, 8  # bits in the model, and octets in the ELF


class Component(NamedTuple):
    name: str
    listing: str  # its text, or "" where only a copy in another form survives
    text_start: int  # in words


def output(*command: object) -> str:
    return subprocess.run([str(word) for word in command], capture_output=True, check=True,
                          encoding="latin-1").stdout


def gdb_lines(program: list[object], commands: list[str]) -> list[str]:
    with tempfile.NamedTemporaryFile("w") as script:
        script.write("\n".join(commands) + "\n")
        script.flush()
        return output(*program, "-nx", "-batch", "-x", script.name).splitlines()


def text_start(unit: dict[str, Any]) -> int:
    return next((int(part.get("offset", 0)) // WORD for part in unit.get("ranges", [])
                 if part["section"] == "text"), 0)


def objects(objlift: str, corpus: Path, folder: Path) -> Iterator[tuple[Path, list[Component]]]:
    listed: dict[str, list[dict[str, str]]] = defaultdict(list)
    with TABLE.open() as rows:
        for row in csv.DictReader(rows, delimiter="\t"):
            proved = row["how_matched"].startswith(("date", "clock"))
            listed[row["object"]] += [row] * proved
    for name, components in listed.items():
        path = corpus / "multics" / name
        model = json.loads(output(objlift, "convert", path, "-O", "json", "-o", "-"))
        starts = {unit["name"]: text_start(unit) for unit in model["units"]}
        found = []
        for row in components:
            listing = folder / row["listing"].partition("ldd_listings/")[2]
            plain = listing.is_file() and listing.suffix == ".list"
            found.append(Component(row["component"], listing.read_text("latin-1")
                                   if plain else "", starts[row["component"]]))
        yield path, found
