"""Small inputs that would cost much more than their size if a command were careless."""
import json

INTEGER = {"kind": "integer", "precision": 17}


def text(words: str, width: int = 0) -> bytes:
    return words.ljust(width).encode("cp037")


def number(value: int | None, width: int) -> bytes:
    return b"@" * width if value is None else value.to_bytes(width, "big")


def card(kind: str, data: bytes = b"", address: int | None = None,
         esdid: int | None = None) -> bytes:
    count = number(None if kind == "END" else len(data), 2)
    flags = b"\0\0" if kind == "XSD" else b"@@"
    head = b"\2" + text(kind, 4) + number(address, 3) + b"@@" + count + flags + number(esdid, 2)
    return head + data.ljust(64, b"@")


def item(name: str, kind: int, length: int | None = None) -> bytes:
    return text(name, 8) + bytes([kind]) + number(0, 3) + b"@" + number(length, 3)


def module(words: int, **unit: object) -> bytes:
    code = {"name": "text", "kind": "code", "contents": ["000001235007"] * words}
    units = [{"name": "U", "language": "pl1", **unit}]
    return json.dumps({"objlift": 1, "machine": "multics", "name": "M", "sections": [code],
                       "units": units}).encode()


def statics(count: int) -> dict[str, object]:
    return {"variables": [{"name": f"v{i}", "storage": "static", "location": 'at("text", 0)',
                           "type": "T"} for i in range(count)]}


def long_name(n: int) -> bytes:
    """A deck with n constants that refer to one long external name."""
    name = "X" * 32000
    xsd = [card("XSD", number(len(name), 4) + number(at + 1, 4) + item("", 2)[8:]
                + text(name[at:at + 40]), esdid=2) for at in range(0, len(name), 40)]
    rld = [card("RLD", number(2, 2) + number(1, 2)
                + b"".join(bytes([0x0C | (j < 12)]) + number(4 * (13 * i + j), 3)
                           for j in range(13)))
           for i in range(n // 13)]
    return b"".join([card("ESD", item("S", 0, 4 * n), esdid=1), *xsd, *rld, card("END")])


def big_hole(n: int) -> bytes:
    """A deck whose only text is at the end of a section of n bytes."""
    return card("ESD", item("S", 0, n), esdid=1) + card("TXT", b"\7\xfe", n - 16, 1) + card("END")


def long_type(n: int) -> bytes:
    return module(1, types=[{"id": "T", "name": "T" * 10 * n, "kind": "string", "length": 4}],
                  scope=statics(n // 2))


def shared_type(n: int) -> bytes:
    members = [{"name": f"m{i}", "type": INTEGER} for i in range(n // 2)]
    return module(1, types=[{"name": "T", "kind": "record", "members": members}],
                  scope=statics(n // 2))


def many_files(n: int) -> bytes:
    lines = [{"section": "text", "offset": 36 * i, "file": i, "line": 1} for i in range(n)]
    return module(n, files=[{"path": f"f{i}.pl1"} for i in range(n)], lines=lines, scope={})


# The shape, its size, and what is run on it. "IN" is the file, "ELF" its conversion.
COSTLY = [
    (long_name, 16000, "link --allow-unresolved IN -o OUT"),
    (long_name, 16000, "dump IN"),
    (big_hole, 16777200, "convert IN -O deck --strip-origins -o OUT"),
    (long_type, 16000, "verify ELF"),
    (many_files, 64000, "verify ELF"),
    (shared_type, 64000, "disasm IN"),
]
