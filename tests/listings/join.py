"""Checks what --listings adds to the real objects.

The joins must be those of tests/corpus/expected/listings.tsv. Where an object has its own symbol
table, the listing alone must agree with it. And gdb must print each static variable and constant as
the source initializes it, for the declarations that are simple enough for a pattern here.
"""
import argparse
import itertools
import json
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any, Iterator

from joined import Component, gdb_lines, objects, output

LEAST = {"objects with lines": 305, "pl1 components joined": 3450, "initial values right": 5000}
LEAST_AGREEMENT = 0.999
LITERAL = r'-?\d+|"[ !#-\[\]-~]*"'
DECLARATION = re.compile(
    rf"\b(?:dcl|declare)\s+(\w+)((?:[\w\s]|\([\w\s]*\))*?)\binit(?:ial)?\s*"
    rf"\(\s*((?:{LITERAL})(?:\s*,\s*(?:{LITERAL}))*)\s*\)")
SCALAR = re.compile(r"^(\w+) +(?:[0-7]{6} internal static|[0-7 ]{6} constant) +"
                    r"(fixed bin\(\d+,0\)|(?:varying )?char\((\d+)\)) +initial( .*)", re.M)
Entity = dict[str, Any]


def initial_values(component: Component) -> Iterator[tuple[str, list[str]]]:
    """Each name with its elements, as gdb would spell them."""
    source, _, tables = component.listing.partition("\tNAMES DECLARED IN THIS COMPILATION.")
    source = re.sub(r'(?s)("[^"]*")|/\*.*?\*/', lambda found: found[1] or " ",
                    re.sub(r"(?m)^.{9,10}", "", source))
    declared = {found[1]: found[3] for found in DECLARATION.finditer(source)}
    for name, kind, length, remarks in SCALAR.findall(tables.partition("NEVER REFERENCED")[0]):
        values = re.findall(LITERAL, declared.get(name, ""))
        if not values or tables.count(f"\n{name} ") > 1 or " level " in remarks:
            continue
        if not length and '"' not in declared[name]:
            yield name, [str(int(value)) for value in values]
        elif length and all(value.startswith('"') for value in values):
            texts = [value[1:-1][:int(length)] for value in values]
            yield name, [f'"{text if "varying" in kind else text.ljust(int(length))}"'
                         for text in texts]


def compare_values(objlift: str, elf: str, wanted: list[tuple[tuple[str, str], list[str]]],
                   counts: Counter[str]) -> Iterator[str]:
    commands = ["set print repeats unlimited", "set print elements unlimited", "python",
                "def show(file, name):",
                " print(*[symbol.value() for symbol in gdb.lookup_static_symbols(name)",
                "         if symbol.symtab.filename == file][:1] or ['<none>'])", "end",
                *(f"python show{name!r}" for name, _ in wanted)]
    for (name, values), line in zip(wanted, gdb_lines([objlift, "gdb", elf, "--"], commands),
                                    strict=True):
        verdict = ("not shown" if re.match(r'<none>|<optimized|.*"b3$', line) else "right"
                   if re.findall(LITERAL, line.replace("\\'", "'"))[:len(values)] == values
                   else "wrong")
        counts[f"initial values {verdict}"] += 1
        if verdict != "right":
            yield f"{name} is {verdict}: {line[:60]} for {values[:3]}"


def variables(scope: Entity, path: str = "") -> Iterator[tuple[str, Entity]]:
    yield from ((f"{path}/{one['name']}", one) for one in scope.get("variables", []))
    unnamed = itertools.count()
    for inner in sorted(scope.get("scopes", []), key=lambda s: s.get("code", {}).get("offset", 0)):
        yield from variables(inner, f"{path}/{inner.get('name') or next(unnamed)}")


def contradictions(ours: Any, theirs: Any, path: str) -> Iterator[str]:
    """Where both state a fact, and differ. An expression is no number to compare."""
    if isinstance(ours, dict) and isinstance(theirs, dict) and ours.get("kind") != "opaque":
        for key in theirs.keys() - {"attributes", "origin"}:
            unstated = False if key in ("varying", "unsigned", "packed") else None
            yield from contradictions(ours.get(key, unstated), theirs[key],
                                      f"{path}.{ours.get('name', key)}")
    elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        for one, other in zip(ours, theirs):
            yield from contradictions(one, other, path)
    elif type(ours) is type(theirs) and not isinstance(ours, dict) and ours != theirs:
        if not re.search(r"\(|^unknown$", str(ours)) or path.endswith("location"):
            yield f"{path}: {str(ours)[:80]} for {str(theirs)[:80]}"


def compare_with_tables(objlift: str, path: Path, folder: Path,
                        counts: Counter[str]) -> Iterator[str]:
    model = json.loads(output(objlift, "convert", path, "-O", "json", "-o", "-"))
    own = {unit["name"]: dict(variables(unit.pop("scope"))) for unit in model["units"]
           if unit.get("lines") and unit.get("language") == "pl1" and unit.pop("lines")}
    if not own:
        return
    model["relocations"] = [one for one in model["relocations"] if "scope" not in one]
    with tempfile.NamedTemporaryFile("w") as bare:
        json.dump(model, bare)
        bare.flush()
        model = json.loads(output(objlift, "convert", bare.name, "--listings", folder, "-O", "json",
                                  "-o", "-"))
    for unit in model["units"]:
        counts["components with both"] += unit["name"] in own and "listing" in unit["attributes"]
        for name, ours in variables(unit.get("scope", {})):
            theirs = own.get(unit["name"], {}).get(name)
            for key in ("location", "type") if theirs else ():
                assert theirs
                wrong = list(contradictions(ours.get(key), theirs.get(key), f"{name}.{key}"))
                raw = key == "type" and ours.get(key, {}).get("kind") == "opaque"
                verdict = "none" if key not in ours or raw else "false" if wrong else "true"
                counts[f"{key}s beside a table: {verdict}"] += key in theirs
                yield from wrong[:1]


def check(objlift: str, path: Path, components: list[Component], folder: Path,
          counts: Counter[str]) -> Iterator[str]:
    proved = {component.name: component for component in components}
    with tempfile.NamedTemporaryFile() as elf:
        output(objlift, "convert", path, "--listings", folder, "-o", elf.name)
        output(objlift, "verify", elf.name)
        units = json.loads(output(objlift, "convert", elf.name, "-O", "json", "-o", "-"))["units"]
        counts["objects with lines"] += any(unit.get("lines") for unit in units)
        wanted = []
        for unit in units:
            if "listing" not in unit.get("attributes", {}):
                continue
            counts[f"{unit['language']} components joined"] += 1
            if unit["name"] not in proved:
                counts["false joins"] += 1
                yield f"{unit['name']} should have no listing"
            elif unit["language"] == "pl1" and unit.get("lines"):
                file = re.split(">|::", unit["files"][0]["path"])[-1]
                wanted += [((file, name), values)
                           for name, values in initial_values(proved[unit["name"]])]
            counts["line rows"] += len(unit.get("lines", []))
            for _, variable in variables(unit.get("scope", {})):
                kind = variable.get("type", {}).get("kind")
                counts["variables"] += bool(kind)
                counts["variables as raw words"] += kind == "opaque"
        if wanted:
            yield from compare_values(objlift, elf.name, wanted, counts)
    yield from compare_with_tables(objlift, path, folder, counts)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("objlift")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--show", action="store_true", help="print each disagreement")
    given = parser.parse_args()
    counts: Counter[str] = Counter()
    for path, components in objects(given.objlift, given.corpus, given.folder):
        for complaint in check(given.objlift, path, components, given.folder, counts):
            if given.show:
                print(f"{path.name}: {complaint}")
    for what, count in sorted(counts.items()):
        print(f"{what:40}{count:8}")
    return (any(counts[what] < least for what, least in LEAST.items()) or
            any(count for what, count in counts.items() if "false" in what) or
            counts["initial values wrong"] > (1 - LEAST_AGREEMENT) * counts["initial values right"])


if __name__ == "__main__":
    sys.exit(main())
