"""A small BCD, a disk and a floppy, laid out word by word from Xerox's declarations.

To make the samples again: python3 tests/e2e/xerox.py samples/mesa
"""
import struct
import sys
import zlib
from pathlib import Path

PAGE = 512
WRITTEN, COMPILED = 0x9F6B0000, 0x9F6B0100  # 2 October 1985, in seconds from 1901
SOURCE = """\
-- Counter.mesa
DIRECTORY Log USING [Note];
Counter: PROGRAM IMPORTS Log =
  BEGIN
  Level: TYPE = [10..69];
  start: Level = 14;
  big: LONG CARDINAL = 70000;
  total: CARDINAL;
  Add: PROC [n: CARDINAL] =
    BEGIN
    total _ total + n;
    Log.Note[total ! ANY => CONTINUE];
    END;
  Add[start];
  END.
""".replace("\n", "\r")

# The prefix; the main body at 8; Add at 15; the catch tables at 26; the catch phrase at 38.
CODE = bytes.fromhex("0001 0000 0008 001A"
                     "00 CD0E ED000F EF"
                     "00 19 34 01 B5 3B00 34 DF EF 00"
                     "0001 0026 0001 0017 0001 0000"
                     "00 CE0018 C3 EF")


def words(*values):
    return struct.pack(">%dH" % len(values), *values)


def long(number):
    return words(number & 0xFFFF, number >> 16)


def stamp(time, host=0):
    return words(host) + long(time)


def padded(data, multiple=PAGE):
    return data + bytes(-len(data) % multiple)


def counted(text):
    return words(len(text), len(padded(text, 2))) + padded(text, 2)


def lay_out(start, tables, order):
    """The directory of the tables, in that order, and the tables themselves."""
    places, data = {}, b""
    for name, table in tables.items():
        places[name] = words(start + len(data) // 2, len(table) // 2)
        data += table
    return b"".join(places.get(name, words(0, 0)) for name in order.split()) + data


def name_tables(names):
    heads, records, text = [0] * 71, words(0, 0), b""
    for ordinal, name in enumerate(names, 1):
        bucket = ((127 * (ord(name[0]) & 0xDF) + (ord(name[-1]) & 0xDF)) ^ 15 * len(name)) % 71
        text += name.encode()
        records += words(0x8000 | heads[bucket], len(text))
        heads[bucket] = ordinal
    return {"hv": words(*heads), "ht": records, "ss": counted(text)}


def symbols():
    names = "INTEGER CARDINAL Level start big total Add n Note Counter Log".split()

    def identifier(name, context, flags, type, info, value, more=1, linked=0, extended=0):
        return words(0xC000 | extended << 12 | context, flags << 14 | type, info, value,
                     names.index(name) + 1 << 3 | linked << 2 | more)

    fixed, body_of_add, none = 3, 12, 0x3FFF
    entries = (words(0x3200, 0xE000, 0xE180, 16)                               # nil, TYPE, any
               + identifier("INTEGER", 2, fixed, 1, 14, 0)                     # 4
               + identifier("CARDINAL", 2, fixed, 1, 16, 0, more=0)            # 9
               + words(0xE181, 16) + words(0xEC80, 4, 0, 0xFFFF)               # 14, 16
               + identifier("Level", 4, fixed, 1, 45, 0)                       # 20
               + identifier("start", 4, fixed, 20, none, 14 - 10)
               + identifier("big", 4, fixed, 49, none, 0, extended=1)          # 30
               + identifier("total", 4, 0, 9, 16, 0)
               + identifier("Add", 4, fixed, 51, body_of_add, 0x101, more=0)   # 40
               + words(0xEC80, 4, 10, 59) + words(0xED00, 9)                   # 45, 49
               + words(0xE700, 54, 0) + words(0xE3E1, 16, 0x8000 | 6 << 1)     # 51, 54
               + identifier("n", 6, 0, 9, 16, 0, more=0)                       # 57
               + identifier("Note", 12, 2, 67, 32, 0, more=0, linked=1)        # 62
               + words(0xE700, 0, 0))                                          # 67
    contexts = words(0, 0x1800, 4, 0, 20, 0x2000, 57, 0x4000,
                     0, 0x2800, 8, 18 << 5 | 1, 62, 0x3008)
    at = {text: SOURCE.index(text) for text in ("Counter:", "Add[", "Add:", "total _", "Log.N")}
    steps = [0, 1 << 8 | at["Add["] - at["Counter:"],
             0, 2 << 8 | at["total _"] - at["Add:"], 5 << 8 | at["Log.N"] - at["total _"]]
    bodies = (words(0x7FFF, 12, 0, 4 << 5 | 1, at["Counter:"], 0x8007, 0, 2, 0, 0, 0, 0)
              + words(0x4000, 24, 0, 2, at["Add:"], 0x800A, 2, 3, 40, 51 << 2, 1 << 5, 0)
              + words(0x400C, none, 0, 3, 0, 0x8006, 5, 0, 40, 0, 0, 0x8000, 0))
    tables = {**name_tables(names), "se": entries, "ctx": contexts,
              "md": stamp(COMPILED, 1) + words(10, 10 << 3, 0, 0, 0x7FFF)
              + stamp(WRITTEN, 2) + words(11, 11 << 3, 8, 12, 0x7FFF),
              "body": bodies, "tree": words(0x5B80, 0, 170 << 7 | 1, 49, 0xC000),
              "lit": words(0xFFF9, 0, 2) + long(70000), "ext": words(30, 2)}
    order = "hv ht ss outer inner const se ctx md body ext tree lit slit map spare"
    laid = lay_out(47, tables, order)
    pages = len(padded(bytes(30) + laid)) // PAGE
    header = words(8140) + stamp(COMPILED, 1) + stamp(0) + stamp(WRITTEN) + words(0, 0, 4)
    lines = words(10, len(steps)) + counted(b"Counter.mesa") + words(*steps)
    return padded(header + laid[:64] + words(pages, 1) + laid[64:]) + lines, pages


def counter():
    segment, pages = symbols()
    tables = {"sg": words(0xFFFE, 2, 1 << 8, 0xFFFE, 3, pages << 8 | 1 << 2 | 1),
              "mt": words(2, 0xFFFE, 0xFFFF, 0, 0, len(CODE), 3, 0, 0x8040, 1, 0, 0xFFFF),
              "en": words(2, 8, 15), "lf": words(1, 2, 3), "imp": words(10, 0x8000, 0, 2),
              "ft": words(10) + stamp(WRITTEN, 2) + words(14) + stamp(WRITTEN),
              "ss": counted(b"\0\7Counter\3Log\x0cCounter.mesa")}
    header = words(6103) + stamp(COMPILED, 1) + stamp(0) + words(4, 0xFFFF, 0, 1, 1, 0, 0x100, 2, 1)
    order = "ss ct mt imp exp en sg ft sp nt typ tm fp lf at ap"
    return padded(header + lay_out(48, tables, order)) + padded(CODE) + segment


FILES = [("Counter.bcd", counter(), COMPILED), ("Counter.mesa", SOURCE.encode(), WRITTEN)]


def disk_pages(files, first_identifier=1):
    """Each page as (file, page number, file type, data), after the root page of a volume."""
    pages = [(99, 0, 5, b"")]
    for identifier, (name, data, time) in enumerate(files, first_identifier):
        leader = (words(0, 0, 0, 0) + long(time) * 3 + long(len(data)) + words(0, 0)
                  + bytes([len(name), 100]) + name.encode())
        pages += [(identifier, at // PAGE, 0x2443, (padded(leader) + data)[at:at + PAGE])
                  for at in range(0, PAGE + len(data), PAGE)]
    return pages


def zdisk(pages, level=9):
    sectors = b"".join(struct.pack(">I", number) + struct.pack("<10H", file, 0, 0, 0, 0, page, 0,
                                                               type, 0, 0) + data.ljust(PAGE, b"\0")
                       for number, (file, page, type, data) in enumerate(pages))
    return zlib.compress(struct.pack(">HHHIH", 0xDAAD, 1, 1, len(pages), 0x5CC5) + sectors, level)


def imagedisk(tracks):
    """Two heads. Each track is a list of sectors of one size; None is one that was not read."""
    image = b"IMD 1.18: 01/01/2000 00:00:00\r\n\x1a"
    for index, sectors in enumerate(tracks):
        size = len(next(filter(None, sectors)))
        image += bytes([3, index // 2, index % 2, len(sectors), size.bit_length() - 8])
        image += bytes(range(1, len(sectors) + 1))
        for sector in sectors:
            image += (b"\0" if sector is None else b"\2" + sector[:1] if len(set(sector)) == 1
                      else b"\1" + sector)
    return image


def floppy_tracks(files):
    """The list of files is at address 31, which is the first sector of the second cylinder."""
    listed, data = words(1, 0, 2054, 31, 1), b""
    for identifier, (name, contents, time) in enumerate(files, 2):
        count = len(padded(contents)) // PAGE
        leader = (words(0xAAAA, 1, 0xFFFF) + long(time) * 2 + long(count) + long(0) + long(count)
                  + long(len(contents)) + words(len(name), 100) + name.encode())
        listed += words(identifier, 0, 2052, 32 + len(data) // PAGE, 1 + count)
        data += padded(leader) + padded(contents)
    data = padded(padded(words(0xB2CB, 1, len(files) + 1, 50) + listed) + data, 15 * PAGE)
    first = [bytes(128)] * 8 + [padded(words(0xC30C, 1, 77, 2, 15, 31, 1, 0, 1), 128)]
    sectors = [data[at:at + PAGE] for at in range(0, len(data), PAGE)]
    return [first, [bytes(256)]] + [sectors[at:at + 15] for at in range(0, len(sectors), 15)]


def sample_files():
    return {"Counter.bcd": counter(), "Counter.mesa": SOURCE.replace("\r", "\n").encode(),
            "counter.zdisk": zdisk(disk_pages(FILES)),
            "counter.imd": imagedisk(floppy_tracks(FILES))}


if __name__ == "__main__":
    for file_name, file_data in sample_files().items():
        (Path(sys.argv[1]) / file_name).write_bytes(file_data)
