"""IBM's containers, made without objlift."""
import bz2
import zlib

FB, VB, U = 0x90, 0x50, 0xC0


def text(words, size=80):
    return words.ljust(size).encode("cp037")


def be(value, size):
    return value.to_bytes(size, "big")


def described(data, code=0):
    return be(len(data) + 4, 2) + bytes([code, 0]) + data


def cards(*lines):
    return b"".join(text(line) for line in lines)


def module_entry(entry):
    return bytes(15) + be(entry, 3) + bytes(4)


def ispf(day, time):
    """Statistics of a member saved on yyddd of this century, at hhmmss."""
    return bytes.fromhex(f"010000{time[4:]}01{day}F01{day}F{time[:4]}") + bytes(16)


def disk_block(place, data, key=b""):
    track, record = place
    return (bytes(4) + be(7 + track // 15, 2) + be(track % 15, 2) + bytes([record, len(key)])
            + be(len(data), 2) + key + data)


def unload(members, form=FB, length=80, aliases=()):
    """The records. A member is (name, blocks, user data), and an alias (name, of, user data)."""
    first = (b"\0\xca\x6d\x0f\x02\0" + be(6160, 2) + be(length, 2) + bytes([form]) + bytes(15)
             + be(15, 2) + bytes(28))
    second = (b"\1" + bytes(21) + be(7, 2) + bytes(6) + be(3000, 2)).ljust(276, b"\0")
    tracks = {name: 1 + 9 * index for index, (name, _, _) in enumerate(members)}
    entries = [(text(name, 8), tracks[name], 0, user) for name, _, user in members]
    entries += [(text(name, 8), tracks[of], 0x80, user) for name, of, user in aliases]
    items = [name + be(track, 2) + bytes([1, alias | len(user) // 2]) + user
             for name, track, alias, user in sorted(entries)] + [b"\xff" * 8 + bytes(4)]
    blocks = [b"".join(items[at:at + 4]) for at in range(0, len(items), 4)]
    directory = [disk_block((0, 0), (be(len(block) + 2, 2) + block).ljust(256, b"\0"), b"\xff" * 8)
                 for block in blocks]
    return [first, second, *directory, bytes(12)] + [
        disk_block((tracks[name], 1 + index), block)
        for name, data, _ in members for index, block in enumerate([*data, b""])]


def spanned(records, room=300):
    """Variable blocks of one segment each."""
    return [described(described(record[at:at + room], (at > 0) * 2 + (at + room < len(record))))
            for record in records for at in range(0, len(record), room)]


def segments(record, control=False):
    return b"".join(bytes([len(record[at:at + 253]) + 2,
                           (at == 0) * 0x80 | (at + 253 >= len(record)) * 0x40 | control * 0x20])
                    + record[at:at + 253] for at in range(0, len(record) or 1, 253))


def control(name, units, number=b""):
    return segments(text(name, 6) + number + b"".join(
        be(key, 2) + be(len(values), 2) + b"".join(be(len(one), 2) + one for one in values)
        for key, values in units.items()), control=True)


def netdata(records, form=FB, length=80):
    sent = {0x1011: [text("HOME", 4)], 0x1012: [text("ME", 2)], 0x1024: [text("19990102030405", 0)]}
    about = {2: [text("ME", 2), text("DATA", 4)], 0x42: [be(length, 4)], 0x49: [bytes([form, 0])]}
    data = (control("INMR01", sent) + control("INMR02", about, be(1, 4)) + control("INMR03", {})
            + b"".join(segments(record) for record in records) + control("INMR06", {}))
    return data + b"\x40" * (-len(data) % 80)


def labelled(name, blocks, form="F", length=80, counted=None):
    """The three files of a data set."""
    def labels(kind, count):
        return [text(f"{kind}1{name:17}{'':20} 78344{'':7}{count:06}"),
                text(f"{kind}2{form}06160{length:05}{'':23}B")]
    return [labels("HDR", 0), blocks, labels("EOF", len(blocks) if counted is None else counted)]


def tape(files, method=0, room=65535):
    """AWS, or HET with method 1 for zlib or 2 for bzip2. A chunk has at most `room` bytes."""
    out, before = [], 0
    for blocks in files:
        for block in blocks:
            block = (bytes, zlib.compress, bz2.compress)[method](block)
            for at in range(0, len(block), room):
                chunk = block[at:at + room]
                flags = (at == 0) * 0x80 | (at + room >= len(block)) * 0x20 | method
                out.append(len(chunk).to_bytes(2, "little") + before.to_bytes(2, "little")
                           + bytes([flags, 0]) + chunk)
                before = len(chunk)
        out.append(bytes(2) + before.to_bytes(2, "little") + b"\x40\0")
        before = 0
    return b"".join(out)


def samples(folder):
    """The contents of samples/containers, from the decks and the load module in `folder`."""
    decks = unload([("NOTE", [cards("Two decks that link together.")], ispf("21068", "221530")),
                    ("ADCONS", [(folder / "adcons.obj").read_bytes()], b""),
                    ("SUBR", [(folder / "subr.obj").read_bytes()], b"")])
    programs = unload([("ADCONS", [(folder / "adcons.load").read_bytes()], module_entry(0))], U, 0,
                      [("SUBR", "ADCONS", module_entry(0x90))])
    files = labelled("DECKS", spanned(decks), "V") + labelled("XMIT", [netdata(programs)])
    files[0].insert(0, text("VOL1SAMPLE"))
    return {"programs.xmi": netdata(programs), "decks.unload": b"".join(map(described, decks)),
            "both.aws": tape(files)}
