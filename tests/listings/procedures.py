"""Compares the procedure that gdb and addr2line name for each word with the PL/I compiler's own.

A listing with code brackets each procedure and on-unit, and marks each entry. The name of the
procedure or of one of its entries is right.
"""
import argparse
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from joined import CELL, Component, gdb_lines, objects, output

LEAST_WORDS, MOST_WRONG = 90_000, 0.01
LISTED_LENGTH = 31  # of a name
MARK = re.compile(r"(BEGIN|  END) (?:PROCEDURE|CONDITION) (\S+)|ENTRY TO (\S+)|([0-7]{6})  \w\w  ")


def owners(component: Component) -> dict[int, set[str]]:
    """For each word of code, the names that its procedure has."""
    found = {}
    open_procedures: list[set[str]] = []
    for mark in filter(None, map(MARK.match, component.listing.split("\n"))):
        if mark[1] == "BEGIN":
            open_procedures.append({mark[2][:LISTED_LENGTH]})
        elif open_procedures and mark[1]:
            open_procedures.pop()
        elif open_procedures and mark[3]:
            open_procedures[-1].add(mark[3])
        elif open_procedures:
            found[component.text_start + int(mark[4], 8)] = open_procedures[-1]
    return found


def names_shown(elf: str, words: list[int]) -> dict[str, list[str]]:
    printed = gdb_lines(["gdb", elf], [f"p/a {CELL * word}" for word in words])
    return {"gdb": [re.sub(r"^[^<]*<?|([-+]\d+)?>$", "", line) for line in printed],
            "addr2line": output("addr2line", "-f", "-e", elf,
                                *(hex(CELL * word) for word in words)).splitlines()[::2]}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("objlift")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--join", action="store_true", help="give objlift the listings too")
    parser.add_argument("--show", action="store_true", help="print each wrong name")
    given = parser.parse_args()
    counts: dict[str, Counter[str]] = {"gdb": Counter(), "addr2line": Counter()}
    for path, components in objects(given.objlift, given.corpus, given.folder):
        wanted = {word: names for one in components for word, names in owners(one).items()}
        if not wanted:
            continue
        with tempfile.NamedTemporaryFile() as elf:
            output(given.objlift, "convert", path, "-o", elf.name,
                   *["--listings", given.folder] * given.join)
            shown = names_shown(elf.name, list(wanted))
        for tool, names in shown.items():
            for (word, right), name in zip(wanted.items(), names, strict=True):
                name = name.rpartition("::")[2]
                forms = {name[:LISTED_LENGTH], name.partition("$")[2][:LISTED_LENGTH]}
                verdict = "none" if name in ("", "??") else "right" if forms & right else "wrong"
                counts[tool][verdict] += 1
                if given.show and verdict == "wrong":
                    print(f"{path.name}|{word:o}: {tool} says {name}, not", *sorted(right))
    for tool, count in counts.items():
        print(f"{tool:10} of {count.total()} words:",
              *(f"{count[what] / count.total():.2%} {what}" for what in ("right", "wrong", "none")))
    return any(count.total() < LEAST_WORDS or count["wrong"] > MOST_WRONG * count.total()
               for count in counts.values())


if __name__ == "__main__":
    sys.exit(main())
