"""Makes Mob files from Xerox's declarations and the habits of its two writers.

It shares nothing with objlift: each record is spelt out here a second time, word by word. A record
is a list of fields. Bytes stand as they are, and the classes below say what a 16-bit host does to
the others.
"""
import struct

NULL, SELF, NO_OFFSET = 0xFFFFFFFF, 0xFFFFFFFE, 0xFFFFFF
TABLES = "ss ct mt imp exp ev sg ft sp nt typ tm fp lf rf tf rt".split()
COMPILER = "sg mt lf rf tf imp nt exp ev typ tm ft ss rt".split()
BINDER = "ss ct mt imp exp ev sg ft nt typ tm sp fp lf rf tf rt".split()
BLOCKS = "hv ht ss outer inner const se ctx md body ext tree lit slit ep spare".split()
WRITTEN = "hv ht ss outer inner const se ctx md body ep spare tree lit slit ext".split()
TAGS = {"ht": 1, "se": 2, "lit": 3, "slit": 4}
VAR, PROC, TYPE, OTHER = range(4)


class Word:
    """A number, whose halves a 16-bit host exchanges."""

    def __init__(self, value):
        self.value = value

    def number(self, halves):
        return self.value() if callable(self.value) else self.value


class Units(Word):
    """An offset or index, which it also halves."""

    def number(self, halves):
        value = super().number(halves)
        return value // 2 if halves and value < 1 << 31 else value


class Tagged(Word):
    def number(self, halves):
        tag, offset = divmod(super().number(halves), 1 << 24)
        return tag << 24 | (offset // 2 if halves and offset < 0xFF0000 else offset)


class Unmapped(Word):
    """A number that Xerox's mapper overlooks."""


class Record:
    def __init__(self, table, *fields):
        self.table, self.fields, self.at = table, list(fields), None

    def size(self):
        return sum(len(field) if isinstance(field, bytes) else 4 for field in self.fields)


def encode(fields, form):
    out = b""
    for field in fields:
        if isinstance(field, Record):
            plain = field.table in TABLES
            field = Units(field.at) if plain else Tagged(TAGS.get(field.table, 0) << 24 | field.at)
        if isinstance(field, Word):
            word = struct.pack(">I", field.number(form == "16-bit") & NULL)
            exchange = form == "16-bit" or form == "mapped" and isinstance(field, Unmapped)
            field = word[2:] + word[:2] if exchange else word
        out += field
    return out


def halves(*values):
    return struct.pack(">%dH" % len(values), *values)


def octets(*values):
    return bytes(values)


def link(kind, module, offset):
    return halves(kind << 14 | module, offset)


def stamp(value):
    return [Word(value >> 32), Word(value & NULL)]


def padded(data, multiple, fill=0):
    return data + octets(fill) * (-len(data) % multiple)


class Tables:
    def __init__(self, names, junk):
        self.tables = {name: [] for name in names}
        self.text, self.junk = b"", junk

    def add(self, table, *fields):
        self.tables[table].append(Record(table, *fields))
        return self.tables[table][-1]

    def allot(self):
        for records in self.tables.values():
            at = 0
            for record in records:
                record.at, at = at, at + record.size()

    def bytes_of(self, table, form):
        if table == "ss":
            text = padded(self.text, 4, self.junk)
            return halves(len(self.text), len(text)) + text
        return b"".join(encode(record.fields, form) for record in self.tables[table])


NO_SYMBOL, NO_NAME, NO_CONTEXT = Tagged(2 << 24), Tagged(1 << 24), Tagged(0)
NO_BODY = NO_MODULE = Tagged(NO_OFFSET)
EXTENDED, PUBLIC, IMMUTABLE, CONSTANT, LINK_SPACE = 0x80, 0x40, 0x20, 0x10, 0x08
FIXED = PUBLIC | IMMUTABLE | CONSTANT
ID_CONTEXT, ID_TYPE, ID_INFO, ID_VALUE, ID_END = 1, 2, 3, 4, 6


class Segment(Tables):
    """A symbol segment, which starts with the records that every compilation has."""

    def __init__(self, name, version, definitions, junk=0):
        super().__init__(BLOCKS, junk)
        self.version, self.definitions, self.source = version, definitions, name + ".mesa"
        self.names, self.heads, self.members = {}, [NO_NAME] * 71, {}
        self.add("ht", NO_NAME, halves(0, 0))
        self.add("se", halves(0, 0x0113))
        self.mode = self.add("se", halves(0, 0x0700))
        self.unspecified = self.type(1, halves(0x8000, 32))
        self.add("ctx", NO_SYMBOL, octets(0, 0, 0, 3))
        self.own = self.module(name, version)
        self.directory = self.imports = self.outer = NO_CONTEXT
        self.uncounted_bodies, self.captured = 0, []

    def name(self, text):
        if text is None:
            return NO_NAME
        if text not in self.names:
            first, last = ord(text[0]) & 0xDF, ord(text[-1]) & 0xDF
            bucket = ((127 * first + last) ^ (15 * len(text))) % 71
            self.text += octets(len(text)) + text.encode("latin-1")
            record = self.add("ht", self.heads[bucket], halves(len(self.text), 0))
            self.names[text] = self.heads[bucket] = record
        return self.names[text]

    def module(self, name, version, flags=0):
        return self.add("md", *stamp(version), self.name(name), self.name(name + ".mob"),
                        octets(flags, 0), halves(0xFFFF), NO_CONTEXT, NO_CONTEXT)

    def type(self, code, *fields, alignment=3):
        return self.add("se", halves(0, 0x0700 | alignment << 5 | code), *fields)

    def context(self, level=0):
        return self.add("ctx", NO_SYMBOL, octets(level, 0, 0, 0), octets(1, 0, 0, 0))

    def included(self, module, level=0, there=80, flags=0x80):
        context = self.add("ctx", NO_SYMBOL, octets(level, 0, 0, 1), module.fields[6], module,
                           Tagged(there), octets(0, flags, 0, 0))
        module.fields[6] = context
        return context

    def imported(self, included):
        return self.add("ctx", NO_SYMBOL, octets(1, 0, 0, 2), included)

    def identifier(self, context, name, type, info, value, flags=PUBLIC):
        info, value = (Word(x) if isinstance(x, int) else x for x in (info, value))
        record = self.add("se", halves(0, 0x0600 | flags), context or NO_CONTEXT, type, info, value,
                          self.name(name), halves(self.junk, 0))
        if context:
            self.members.setdefault(context, []).append(record)
        if name:
            end = self.names[name].fields[1]
            self.names[name].fields[1] = end[:2] + octets(end[2] | 0x80 | flags & PUBLIC, 0)
        return record

    def type_name(self, context, name, type, value=0, flags=FIXED):
        return self.identifier(context, name, self.mode, type, value, flags)

    def extend(self, identifier, kind, tree):
        if not self.tables["tree"]:
            self.add("tree", halves(185 << 7, 0), Word(0))
        head = identifier.fields[0]
        identifier.fields[0] = head[:3] + octets(head[3] | EXTENDED)
        self.add("ext", halves(kind, 0), identifier, tree() if callable(tree) else tree)

    def node(self, operator, info, *sons):
        return self.add("tree", halves(operator << 7, len(sons)), info, *sons)

    def constructor(self, operator, type, *parts):
        return self.node(operator, type, Tagged(0), self.node(0, Word(0), *parts))

    def word_literal(self, value):
        return self.add("lit", Tagged(3 << 24 | NO_OFFSET), halves(3 << 13, 0), Word(value))

    def long_literal(self, *words):
        return self.add("lit", Tagged(3 << 24 | NO_OFFSET), halves(5 << 13, 1),
                        Word(32 * len(words)), halves(0, len(words)), *map(Word, words))

    def string_literal(self, text):
        room = padded(text, 4, self.junk)
        return self.add("slit", Tagged(4 << 24 | NO_OFFSET), halves(0, 0), Word(0),
                        halves(len(text), len(room)), room)

    def enumeration(self, values, flags=0x30):
        context = self.context()
        type = self.type(5, Word(max(values.values())), context, octets(flags, 0, 0, 0),
                         alignment=1)
        for name, value in values.items():
            self.identifier(context, name, type, 0, value, FIXED)
        return type

    def subrange(self, base, low, high, flags=0xC0):
        return self.type(15, base, Word(low), Word(high - low), octets(flags, 0, 0, 0))

    def record(self, bits, fields, flags=0x02, hints=0xC1, parent=None, context=None):
        """Each field is (name, type, size, offset)."""
        context = context or self.context()
        type = self.type(6, Word(bits), context, halves(8), octets(hints, flags | bool(parent)),
                         *([parent] if parent else []))
        for field in fields:
            self.identifier(context, *field)
        return type

    def ref(self, target, flags=0x80):
        return self.type(7, target, octets(flags, 0), halves(32))

    def transfer(self, arguments=(), results=(), mode=0, start=0, level=0):
        """Each argument or result is (name, type, size). They follow each other from `start`."""
        records = []
        for fields in arguments, results:
            placed, at = [], start
            for name, type, bits in fields:
                placed.append((name, type, bits, at))
                at += bits
            records.append(self.record(at - start, placed, 0x10, context=self.context(level))
                           if fields else NO_SYMBOL)
            start = at if start else 0
        return self.type(10, *records, octets(mode << 5 | 0x10, 0), halves(32))

    def body(self, parent, context, level, identifier=None, signature=None, entry=0, flags=0,
             position=0, frame=NO_SYMBOL):
        tail = [identifier, signature, Word(0), halves(entry), octets(0, flags)]
        purpose = 0 if level == 1 or not identifier else 1 if level == 2 else 2
        body = self.add("body", halves(0x8000, 0), parent or NO_BODY, NO_BODY, frame, context,
                        Word(position), halves(1, 0), Word(0), Word(0), Word(0),
                        octets(level, purpose), halves(not identifier),
                        *(tail if identifier else [Word(0)]))
        if parent and parent.fields[2] is NO_BODY:
            parent.fields[2] = body
        elif parent:
            parent.youngest.fields[:2] = halves(0, 0), body
        if parent:
            parent.youngest = body
        return body

    def chain(self):
        position = {record: index for index, record in enumerate(self.tables["se"])}
        for context, members in self.members.items():
            ring = len(context.fields) == 6 and not context.fields[5][1] & 0x80
            context.fields[0] = members[-1] if ring else members[0]
            for record, after in zip(members, members[1:] + [members[0] if ring else None]):
                code = 0 if not after else 1 if position[after] == position[record] + 1 else 2
                flags = 0x8800 * (record in self.captured)  # valid, and used from within
                record.fields[ID_END:] = [halves(self.junk, flags | code)] + [after] * (code == 2)
        self.members = {}

    def encode(self, form, creator, source_version):
        """The bytes, and the two sizes for the segment's record."""
        self.chain()
        self.tables["hv"] = [Record("hv", head) for head in self.heads]
        self.allot()
        places, data = {}, b""
        for block in WRITTEN:
            places[block] = [180 + len(data), len(self.bytes_of(block, form))]
            data += self.bytes_of(block, form)
        places["body"][1] -= self.uncounted_bodies
        size, fine_grain = 180 + len(data), b""
        if not self.definitions:
            name = padded(self.source.encode(), 4)
            fine_grain = encode([Unmapped(8), halves(len(self.source), len(name)), name], form)
        header = [Word(8140), *stamp(self.version), *stamp(creator), *stamp(source_version),
                  octets(0x80 * self.definitions | 0x40, 0, 0, 0),
                  self.directory, self.imports, self.outer,
                  *(Units(number) for block in BLOCKS for number in places[block]),
                  Units(size if fine_grain else 0), Word(len(fine_grain))]
        data = encode(header, form) + data
        return padded(data, 16) + fine_grain if fine_grain else data, size, len(fine_grain)


class Mob(Tables):
    """The tables of a Mob, to be written as the compiler would or as the binder would."""

    def __init__(self, version, source, source_version, binder=False, junk=0):
        super().__init__(TABLES, junk)
        self.version, self.source_version, self.binder = version, source_version, binder
        self.creator = 0 if binder else 0xF0000107
        self.flags, self.names, self.segments, self.runtime = 0x01, {}, {}, None
        if not binder:
            self.name("")
        self.name(source)

    def name(self, text):
        if text not in self.names:
            self.names[text] = len(self.text)
            self.text += octets(len(text)) + text.encode("latin-1")
        return Word(self.names[text])

    def file(self, name, version):
        return self.add("ft", self.name(name), *stamp(version))

    def segment(self, file, kind, base=0, size=0, extra=0, symbols=None):
        record = self.add("sg", file, halves(kind, self.junk), Units(base), Units(size),
                          Units(extra))
        if symbols:
            self.segments[record] = symbols
        return record

    def module(self, name, number, entries, code, symbols, file=Word(SELF), config=Word(NULL),
               links=Word(NULL), literals=Word(NULL), types=Word(NULL), variables=Word(NULL),
               flags=0x4260):
        return self.add("mt", self.name(name), halves(flags, 0, 2 << 14 | number, entries), file,
                        config, code, halves(0, 0), Word(0), Word(0), symbols, links, literals,
                        types, Word(0), Word(0), variables)

    def export(self, name, file, links):
        items = [halves(0, slot) + item for slot, item in enumerate(links)]
        return self.add("exp", self.name(name), file, halves(4, len(items)), *items)

    def runtime_bytes(self, form):
        """`runtime` holds the fields of the literals, types and stamps, then maps and text."""
        if not self.runtime:
            return b""
        literals, types, stamps, maps, text = self.runtime
        literals, types, stamps = (halves(0, len(items)) + encode(sum(items, []), form)
                                   for items in (literals, types, stamps))
        at = [32]
        for part in literals, types, maps, stamps:
            at.append(at[-1] + len(part))
        header = at[0], at[4], len(text), at[2], len(maps), at[3], at[1]
        header = encode([Word(3122), *map(Units, header)], form)
        return header + literals + types + maps + stamps + text

    def encode(self, form="32-bit"):
        segments = {record: symbols.encode(form, self.creator, self.source_version)
                    for record, symbols in self.segments.items()}
        self.allot()
        places, at = dict.fromkeys(TABLES, (0, 0)), 208
        for table in BINDER if self.binder else COMPILER:
            size = len(self.runtime_bytes(form) if table == "rt" else self.bytes_of(table, form))
            if table == "rt" and not self.binder:
                if self.flags & 0x80:
                    continue
                at += -at % 16
            places[table], at = (at, size), at + size
        counted, file = at + -at % 8192 if self.binder else at, bytearray(at)
        for record, (data, size, extra) in segments.items():
            file = bytearray(padded(bytes(file), 16))
            record.fields[2:] = Units(len(file)), Units(size), Units(extra)
            file += data
        for table, (at, size) in places.items():
            if size:
                data = self.runtime_bytes(form) if table == "rt" else self.bytes_of(table, form)
                file[at:at + size] = data
        counts = [len(self.tables[table]) for table in ("ct", "mt", "imp", "exp")]
        wide = form == "32-bit"
        file[:208] = encode([
            Word(880328), octets(0, 1, 2, 3), halves(0, 1), Unmapped(1 << 31),
            octets(32 if wide else 16) * 4, octets(8 if wide else 16) * 4,
            *stamp(self.version), *stamp(self.creator), *stamp(self.source_version), Word(0),
            Word(counted), halves(*counts), octets(self.flags | 0x0C * (form == "mapped"), 0),
            halves(counts[1] + 1, counts[2], self.junk),
            *(Units(number) for table in TABLES for number in places[table])], form)
        return bytes(file)
