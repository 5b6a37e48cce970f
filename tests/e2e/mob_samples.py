"""Compiles and binds the sources in samples/mob step by step, with mob_encoder.

To make the samples again: python3 tests/e2e/mob_samples.py samples/mob
"""
import sys
from pathlib import Path
from types import SimpleNamespace

from mob_encoder import (CONSTANT, FIXED, ID_INFO, IMMUTABLE, LINK_SPACE, NO_BODY, NO_OFFSET,
                         NO_SYMBOL, NULL, OTHER, PROC, PUBLIC, SELF, TYPE, VAR, Mob, Segment,
                         Tagged, Units, Unmapped, Word, halves, link, octets, stamp)

SHAPES, SHAPES_IMPL, DRAWING = 0x5A17C0DE00010001, 0x5A17C0DE00020002, 0x5A17C0DE00030003
LOG, LOG_IMPL, CONSOLE = 0x106A000000040004, 0x106A000000050005, 0xC0502E0000060006
WRITTEN = 0xADB7D600 << 32  # 10 May 1993, in seconds from 1901
ITEM = PUBLIC | IMMUTABLE | LINK_SPACE
LIST, BODY, RETURN, PLUS, MWCONST = 0, 40, 55, 128, 172
CONSTRUCT, ROWCONS = 107, 109


def predefined(s):
    """Those of the compiler's own types that the samples use."""
    names = s.context()
    bare = {"INT": s.type(2, Word(32)), "DINT": s.type(2, Word(64)), "CARD": s.type(3, Word(32)),
            "REAL": s.type(4, Word(32)), "CHAR": s.type(1, halves(0x8001, 8), alignment=1),
            "BOOL": s.enumeration({"FALSE": 0, "TRUE": 1}, 0x38), "UNSPECIFIED": s.unspecified}
    t = SimpleNamespace(**{name: s.type_name(names, name, type, flags=IMMUTABLE | CONSTANT)
                           for name, type in bare.items()})
    t.STRING = s.type_name(names, "STRING", s.ref(t.CHAR, 0), flags=IMMUTABLE | CONSTANT)
    t.ANY = s.type(18)
    s.type(19, alignment=0)
    return t


def declare_shape(s, t, outer, new_context):
    t.Point = s.type_name(outer, "Point", s.record(
        64, [("x", t.INT, 32, 0), ("y", t.INT, 32, 32)], context=new_context()))
    t.Kind = s.type_name(outer, "Kind", s.enumeration({"circle": 0, "box": 1}))
    fields, arms = new_context(), new_context()
    shape = s.record(160, [("at", t.Point, 64, 0)], hints=0xD1, context=fields)
    tag = s.identifier(None, "kind", t.Kind, 32, 64, PUBLIC | IMMUTABLE)
    s.identifier(fields, "part", s.type(12, arms, tag, octets(0x14, 0), halves(8)), 96, 64)
    s.type_name(arms, "circle", s.record(128, [("radius", t.REAL, 32, 96)], parent=shape), 0)
    box = s.record(160, [("width", t.CARD, 32, 96), ("height", t.CARD, 32, 128)], parent=shape)
    s.type_name(arms, "box", box, 1)
    t.Shape = s.type_name(outer, "Shape", shape)


def declare_types(s, t, outer):
    def name(text, type):
        setattr(t, text, s.type_name(outer, text, type))
        return getattr(t, text)

    name("Color", s.enumeration({"red": 0, "green": 1, "blue": 2}))
    name("Code", s.enumeration({"stop": 1, "go": 4, "wait": 9}, 0x78))
    name("Year", s.subrange(t.INT, 1970, 2100))
    declare_shape(s, t, outer, s.context)
    name("Cell", s.record(32, [("lit", t.BOOL, 1, 0), ("color", t.Color, 2, 1),
                               ("year", t.Year, 8, 3), ("mark", t.CHAR, 8, 11),
                               ("spare", s.subrange(t.INT, 0, 8191), 13, 19)], 0x06))
    node = name("Node", NO_SYMBOL)
    node.fields[ID_INFO] = s.record(64, [("item", s.ref(t.ANY), 32, 0),
                                         ("next", s.ref(node), 32, 32)], hints=0xC5)
    fields = s.context()
    path = s.record(64, [("closed", t.BOOL, 32, 0)], hints=0x10, context=fields)
    count = s.identifier(None, "count", t.CARD, 32, 32, PUBLIC | IMMUTABLE)
    s.identifier(fields, "points", s.type(13, path, count, t.Point, octets(0x40, 0), halves(8)),
                 32, 32)
    name("Path", path)
    name("Row", s.type(8, t.Color, s.subrange(t.INT, 1, 16), octets(0x80, 0, 0, 0)))
    name("Tally", s.type(8, t.INT, t.Color, octets(0, 0, 0, 0)))
    points = s.type(8, t.Point, s.subrange(t.INT, 0, 3), octets(0, 0, 0, 0))
    name("Points", s.type(9, points, octets(0, 0), halves(64)))
    name("Arena", s.ref(t.UNSPECIFIED, 0x04))
    name("Near", s.type(14, t.Arena, s.ref(t.Point, 0), s.ref(t.Point, 0)))
    name("Pool", s.type(17, octets(0x80, 0), halves(32)))
    name("Visitor", s.transfer([("shape", s.ref(t.Shape), 32)], [("quit", t.BOOL, 32)]))
    canvas = name("Canvas", NO_SYMBOL)
    canvas.fields[ID_INFO] = s.type(16, canvas, Word(0), halves(0, 0))


def declare_constants(s, t, outer):
    def constant(name, type, value=0):
        return s.identifier(outer, name, type, NO_OFFSET, value, FIXED)

    constant("limit", t.INT, -12)
    constant("favorite", t.Color, 2)
    constant("epoch", t.Year, 1984 - 1970)
    constant("half", t.REAL, 0x3F000000)
    s.extend(constant("big", t.DINT), 0,
             lambda: s.node(MWCONST, t.DINT, s.word_literal(256), s.word_literal(0)))
    s.extend(constant("corner", t.Point), 0,
             lambda: s.constructor(CONSTRUCT, t.Point, s.word_literal(3), s.word_literal(4)))
    s.extend(constant("title", t.STRING), 0, s.string_literal(b"shapes"))


def interface(junk=0):
    s = Segment("Shapes", SHAPES, True, junk)
    t = predefined(s)
    s.directory, s.outer = s.context(1), s.context(1)
    type = s.type(11, s.outer, halves(6, 0))
    own = s.identifier(s.directory, "Shapes", type, 0, halves(0, 0), FIXED)
    root = s.body(None, s.outer, 1, own, type)
    declare_types(s, t, s.outer)
    declare_constants(s, t, s.outer)
    area = s.transfer([("shape", s.ref(t.Shape), 32), ("scale", t.INT, 32)], [(None, t.REAL, 32)])
    s.extend(s.members[area.fields[1].fields[2]][1], 2, s.word_literal(1))
    s.identifier(s.outer, "Area", area, 0, 1, ITEM)
    bounds = s.transfer([("shape", s.ref(t.Shape), 32)],
                        [("low", t.Point, 64), ("high", t.Point, 64)])
    s.identifier(s.outer, "Bounds", bounds, 0, 2, ITEM)
    s.identifier(s.outer, "drawn", s.ref(t.INT, 0x08), 0, 3, ITEM)
    s.identifier(s.outer, "Degenerate", s.transfer(mode=3), 0, 4, ITEM)
    signature = s.transfer([("n", t.INT, 32)], [(None, t.INT, 32)])
    n = s.members[signature.fields[1].fields[2]][0]
    twice = s.identifier(s.outer, "Twice", signature, NO_BODY, link(VAR, 0, 5), FIXED)
    body = twice.fields[ID_INFO] = s.body(root, s.context(2), 2, twice, signature, flags=0x20,
                                          position=1310)
    s.extend(twice, 1, s.node(BODY, body, Tagged(0),
                              s.node(RETURN, Word(1350), s.node(PLUS, t.INT, n, n))))

    mob = Mob(SHAPES, "Shapes.mesa", WRITTEN, junk=junk)
    mob.flags |= 0x80
    mob.module("Shapes", 1, 1, mob.segment(Word(NULL), 0), mob.segment(Word(SELF), 1, symbols=s))
    return mob


def implementation_symbols(junk):
    s = Segment("ShapesImpl", SHAPES_IMPL, False, junk)
    t = predefined(s)
    log, shapes = s.module("Log", LOG), s.module("Shapes", SHAPES, 0xC0)
    s.directory, s.imports, s.outer = s.context(1), s.context(1), s.context(1)
    from_log, from_shapes = s.included(log, 1), s.included(shapes, 1, flags=0)
    for name, context, slots in ("Log", from_log, 2), ("Shapes", from_shapes, 6):
        s.identifier(s.directory, name, s.type(11, context, halves(slots, 0)), 0, halves(0, 0),
                     IMMUTABLE | CONSTANT)
    declare_shape(s, t, from_shapes, lambda: s.included(shapes, there=200, flags=0xE0))
    out = s.imported(from_log)
    s.identifier(s.imports, "out", s.type(11, out, halves(2, 0x8000)), 2, halves(0, 2),
                 IMMUTABLE | CONSTANT)
    s.identifier(out, "Note", s.transfer([("number", t.INT, 32)]), 32, link(PROC, 2, 0), ITEM)
    s.identifier(out, "level", s.ref(t.INT, 0x08), 32, link(VAR, 2, 1), ITEM)

    program = s.transfer(mode=5)
    own = s.identifier(s.directory, "ShapesImpl", program, NO_BODY, link(PROC, 1, 0), FIXED)
    frame = s.record(224, [], hints=0x04, context=s.outer)
    root = own.fields[ID_INFO] = s.body(None, s.outer, 1, own, program, position=110, frame=frame)
    s.canvas = s.type_name(s.outer, "Canvas", s.record(
        64, [("width", t.INT, 32, 0), ("height", t.INT, 32, 32)]), 1720)
    s.identifier(s.outer, "drawn", t.INT, 32, 128)
    s.identifier(s.outer, "busy", t.BOOL, 32, 160, 0)
    s.identifier(s.outer, "last", s.ref(t.ANY), 32, 192, 0)

    def procedure(parent, context, name, level, entry, flags, *signature):
        type, local = s.transfer(*signature, start=64 + 32 * level, level=level), s.context(level)
        identifier = s.identifier(context, name, type, NO_BODY, link(PROC, 1, entry), flags)
        identifier.fields[ID_INFO] = s.body(parent, local, level, identifier, type, entry,
                                            flags=level > 2, position=200 + 100 * entry)
        return identifier.fields[ID_INFO], local

    area, local = procedure(root, s.outer, "Area", 2, 1, FIXED,
                            [("shape", s.ref(t.Shape), 32), ("scale", t.INT, 32)],
                            [("area", t.REAL, 32)])
    s.identifier(local, "total", t.REAL, 32, 224, 0)
    procedure(area, local, "Square", 3, 2, IMMUTABLE | CONSTANT, [("side", t.REAL, 32)],
              [(None, t.REAL, 32)])
    block = s.context(2)
    s.identifier(block, "step", t.INT, 32, 256, 0)
    s.body(area, block, 2, position=470)
    procedure(root, s.outer, "Bounds", 2, 3, FIXED, [("shape", s.ref(t.Shape), 32)],
              [("low", t.Point, 64), ("high", t.Point, 64)])
    return s


def exported_links(module):
    return [link(TYPE, 0, 0), link(PROC, module, 1), link(PROC, module, 3), link(VAR, module, 1),
            link(VAR, 0, 0), link(VAR, 0, 0)]


def export_canvas(mob):
    mob.flags |= 0x20
    mob.add("tm", *stamp(SHAPES), Word(0), mob.add("typ", *stamp(SHAPES_IMPL), Word(1720)))


def implementation(junk=0):
    s = implementation_symbols(junk)
    mob = Mob(SHAPES_IMPL, "ShapesImpl.mesa", WRITTEN + (3600 << 32), junk=junk)
    log, shapes = mob.file("Log", LOG), mob.file("Shapes", SHAPES)
    code, symbols = mob.segment(Word(SELF), 0), mob.segment(Word(SELF), 1, symbols=s)
    mob.module("ShapesImpl", 1, 4, code, symbols, flags=0x6260,
               links=mob.add("lf", halves(0, 2), link(PROC, 2, 0), link(VAR, 2, 1)),
               literals=mob.add("rf", halves(28, 1), Word(0)),
               types=mob.add("tf", halves(32, 1), Word(0)),
               variables=mob.add("ev", halves(0, 1), Word(16)))
    imported = mob.add("imp", mob.name("Log"), log, halves(0xC002, 0))
    mob.add("nt", Unmapped(mob.name("out").value), halves(0, 2), imported)
    mob.export("Shapes", shapes, exported_links(1))
    export_canvas(mob)
    mob.runtime = ([[Word(0), Units(0), Units(8)]],
                   [[symbols, s.canvas, halves(0, 0), Units(8), Word(1), s.canvas, Units(0)]],
                   [stamp(SHAPES_IMPL)], halves(0, 0, 0x1000, 0, 0x2000, 0),
                   halves(4, 4) + b"None" + halves(2, 4) + b"\x91\x01\0\0")
    return mob


def configuration(junk=0):
    """ShapesImpl's symbols are copied in, and LogImpl's stay in its own file."""
    mob = Mob(DRAWING, "Drawing.config", WRITTEN + (7200 << 32), True, junk)
    mob.flags |= 0x40
    impl, logger = mob.file("ShapesImpl", SHAPES_IMPL), mob.file("LogImpl", LOG_IMPL)
    console, shapes = mob.file("Console", CONSOLE), mob.file("Shapes", SHAPES)
    outer = mob.add("ct", mob.name("Drawing"), Word(SELF), Word(NULL), halves(0, 1))
    inner = mob.add("ct", mob.name("Logging"), Word(SELF), outer, halves(0, 0))
    code = mob.segment(logger, 0)
    quiet = mob.module("LogImpl", 1, 2, code, mob.segment(logger, 1, 880, 5120, 20), logger, inner,
                       mob.add("lf", halves(0, 3), link(PROC, 3, 7), link(PROC, 0, 0),
                               link(OTHER, 3, 2)),
                       variables=mob.add("ev", halves(0, 1), Word(20)), flags=0xC260)
    shaper = mob.module("ShapesImpl", 2, 4, mob.segment(impl, 0),
                        mob.segment(Word(SELF), 1, symbols=implementation_symbols(junk)), impl,
                        outer, mob.add("lf", halves(0, 2), link(PROC, 1, 1), link(VAR, 1, 1)),
                        mob.add("rf", halves(28, 1), Word(0)),
                        mob.add("tf", halves(32, 1), Word(0)),
                        mob.add("ev", halves(0, 1), Word(16)))
    outer.fields += [halves(0, 1), shaper]
    mob.add("nt", Unmapped(mob.name("quiet").value), halves(0, 1), quiet)
    mob.add("imp", mob.name("Console"), console, halves(0x8003, 0))
    mob.export("Shapes", shapes, exported_links(2))
    export_canvas(mob)
    mob.add("sp", code, mob.name("Code"), halves(1, 0), mob.name("Hot"), halves(0x8000, 2))
    mob.add("fp", mob.name("Frames"), halves(2, 0), shaper, quiet)
    return mob


SAMPLES = {"Shapes": interface, "ShapesImpl": implementation, "Drawing": configuration}


def sample_files():
    for name, make in SAMPLES.items():
        yield f"{name}.mob", make().encode()
        yield f"{name}-16-bit.mob", make().encode("16-bit")


if __name__ == "__main__":
    for file_name, data in sample_files():
        (Path(sys.argv[1]) / file_name).write_bytes(data)
