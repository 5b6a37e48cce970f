"""Compares `objlift xref`, which is given no listing, with what each PL/I listing says it calls."""
import argparse
import json
import re
import sys
from collections import Counter, defaultdict
from pathlib import Path

from joined import objects, output

LEAST_FOUND, TRIED = 0.98, "hcs_$initiate_count"
CALLED = re.compile(r"\nTHE FOLLOWING EXTERNAL (?:ENTRIES|VARIABLES) ARE .*\n((?:\S.*\n)+)")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("objlift")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--show", action="store_true", help="print each disagreement")
    given = parser.parse_args()
    counts: dict[str, Counter[str]] = {TRIED: Counter(), "all names": Counter()}
    for path, components in objects(given.objlift, given.corpus, given.folder):
        found = defaultdict(set)
        for row in map(json.loads, output(given.objlift, "xref", "--json", "*", path).splitlines()):
            if row["role"] == "uses":
                found[row["component"]].add(row["name"])
        for component in components:
            text = re.sub("[\0\r\177]", "", component.listing)
            if "\nTHE FOLLOWING EXTERNAL OPERATORS" not in text or "LINE    LOC" not in text:
                continue
            listed = {name if "$" in name else f"{name}${name}"
                      for table in CALLED.findall(text) for name in table.split()}
            ours = {re.sub(r"^\*system\$(.*)", r"\1$\1", name) for name in found[component.name]}
            nameless = {name for name in ours if name.endswith("$")} - listed
            for name in listed | ours - nameless:
                verdict = ("other" if name not in listed else "found" if name in ours else
                           "segment only" if name.partition("$")[0] + "$" in ours else "missed")
                for what in ("all names", TRIED) if name == TRIED else ("all names",):
                    counts[what][verdict] += 1
                if given.show and verdict != "found":
                    print(f"{path.name}: {component.name}: {verdict} {name}")
    for what, count in counts.items():
        print(f"{what:20}", ", ".join(f"{count[verdict]} {verdict}" for verdict in
                                      ("found", "segment only", "missed", "other")))
    tried = counts[TRIED]
    return bool(tried["other"]) or tried["found"] < max(1, LEAST_FOUND * tried.total())


if __name__ == "__main__":
    sys.exit(main())
