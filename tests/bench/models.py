"""Models of any size, as JSON, for each native format.

Each has procedures with a name of their own and a few variables, and as much else that grows with
them as its format holds: definitions, references, relocations and line rows.
"""
from collections.abc import Callable
from typing import Any

from mob_encoder import NULL, SELF, Mob, Segment, Word

Json = dict[str, Any]
REAL = {"kind": "float", "name": "real", "encoding": "mcp", "size": 48}
VARIABLES = 4  # in a procedure


def module(machine: str, language: str, scope: Json, **more: Any) -> Json:
    unit = {"name": "BIG", "language": language, "scope": scope, **more.pop("unit", {})}
    return {"objlift": 1, "machine": machine, "name": "BIG", "units": [unit], **more}


def code(name: str, words: str, count: int) -> list[Json]:
    return [{"name": name, "kind": "code", "contents": [words] * count}]


def procedure(n: int, section: str, size: int, variable: Callable[[int], Json]) -> Json:
    return {"name": f"P{n}", "kind": "procedure", "external": True,
            "code": {"section": section, "offset": n * size, "size": size},
            "variables": [{"name": f"V{n}X{k}", **variable(k)} for k in range(VARIABLES)]}


def symbols(count: int, section: str, size: int, kind: str, reference: str) -> list[Json]:
    defined: list[Json] = [{"name": f"P{n}", "kind": kind, "section": section, "offset": n * size}
                           for n in range(count)]
    return defined + [{"name": reference.format(n), "kind": "plain", "place": "undefined"}
                      for n in range(count)]


def multics(count: int) -> Json:
    def variable(k: int) -> Json:
        return {"storage": "automatic", "location": f"frame(0, {36 * (64 + k)})",
                "type": {"kind": "integer", "precision": 17}}

    scopes = [procedure(n, "text", 72, variable) for n in range(count)]
    lines = [{"section": "text", "offset": 72 * n, "line": n + 1} for n in range(count)]
    links = [{"section": "linkage", "offset": 72 * (4 + n), "width": 72, "kind": "link",
              "symbol": f"other$e{n}"} for n in range(count)]
    sections = [*code("text", "000001235007 000000710004", count),
                {"name": "linkage", "kind": "table"}]
    return module("multics", "pl1", {"scopes": scopes},
                  unit={"files": [{"path": "big.pl1"}], "lines": lines},
                  sections=sections, relocations=links,
                  symbols=symbols(count, "text", 72, "function", "other$e{}"))


def deck(count: int) -> Json:
    variables = [{"name": f"V{n}", "storage": "static", "location": f'at("BIG", {32 * n})',
                  "type": {"kind": "integer", "size": 32}} for n in range(VARIABLES * count)]
    relocations = [{"section": "BIG", "offset": 128 * n, "width": 32, "kind": "address",
                    "symbol": f"E{n}"}
                   for n in range(count)]
    return module("s370", "assembler", {"variables": variables}, relocations=relocations,
                  sections=code("BIG", "00000000 01020304 05060708 090A0B0C", count),
                  symbols=symbols(count, "BIG", 128, "plain", "E{}"))


def mcp(count: int) -> Json:
    def variable(k: int) -> Json:
        return {"storage": "automatic", "location": f"couple(3, {2 + k})",
                "type": REAL}

    scopes = [procedure(n, "code.0002", 48, variable) for n in range(count)]
    return module("mcp", "algol", {"scopes": scopes},
                  sections=code("code.0002", "B0B1A3FEFEFE", count))


def bindinfo(count: int) -> Json:
    variables = [{"name": f"V{n}", "storage": "external", "location": f"couple(2, {2 + n})",
                  "type": REAL} for n in range(count)]
    return module("mcp", "unknown", {"variables": variables})


def mob(count: int) -> Json:
    integer = {"kind": "integer", "name": "INT", "size": 32}
    types = [{"kind": "record", "name": f"T{n}", "size": 32 * VARIABLES,
              "members": [{"name": f"V{n}X{k}", "type": integer} for k in range(VARIABLES)]}
             for n in range(count)]
    names = [{"name": f"T{n}", "kind": "type", "type": f"T{n}"} for n in range(count)]
    return module("cedar", "mesa", {"variables": names}, unit={"types": types})


def multics_1966(count: int) -> Json:
    variables = [{"name": f"V{n}", "kind": "data", "storage": "static",
                  "location": f'at("text", {36 * n})'} for n in range(count)]
    return module("multics", "pl1", {"variables": variables},
                  sections=[{"name": "text", "kind": "code", "size": 36 * count}])


# The generator, and the larger number of procedures: near the most that the format holds.
MODELS: dict[str, tuple[Callable[[int], Json], int]] = {
    "multics": (multics, 2000),
    "multics-1966": (multics_1966, 10000),
    "mob": (mob, 1500),
    "deck": (deck, 20000),
    "mcp": (mcp, 2000),
    "bindinfo": (bindinfo, 4000),
}


def bound_mob(modules: int) -> bytes:
    """So many modules like `mob`. The tests' encoder makes it: `convert` would need memory for the
    model, the file and its reading back."""
    file = Mob(1, "Big.mesa", 1)
    for number in range(1, modules + 1):
        s = Segment(f"M{number}", number, True)
        s.outer = s.context(1)
        s.body(None, s.outer, 1)
        for n in range(MODELS["mob"][1]):
            fields = [(f"V{n}X{k}", s.type(2, Word(32)), 32, 32 * k) for k in range(VARIABLES)]
            s.type_name(s.outer, f"T{n}", s.record(32 * VARIABLES, fields))
        file.module(f"M{number}", number, 1, file.segment(Word(NULL), 0),
                    file.segment(Word(SELF), 1, symbols=s))
    return bytes(file.encode())
