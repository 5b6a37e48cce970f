"""gzip, archives and tapes: listing them with info, and naming a member."""
import gzip
import json
import re

import containers as c
import pytest
from collection import DECK, TEXT, restored, segment, write
from support import SAMPLES, convert, expected, objlift, real


def members(path, status=0):
    """The name, bit count and kind of each member that info lists."""
    lines = objlift("info", path, status=status).stdout.splitlines()
    found = (re.fullmatch(r" +(.*?) +(\d+) bits  .{16}  (.*)", line) for line in lines)
    return [(match[1], int(match[2]), match[3]) for match in found if match]


def original(name, tmp_path):
    return restored(convert(name, tmp_path / "member.elf"))


def refusal(*arguments):
    return objlift(*arguments, status=2).stderr


def test_info_gives_a_real_objects_sections_and_entries():
    row = next(row for row in expected("multics.tsv") if "bound_alm_" in row["file"])
    text = objlift("info", real("multics/bound_alm_.9")).stdout
    entries = re.search(r"entries +(.*)", text)[1]
    assert sorted(entries.split(", ")) == sorted(row["entry_names"].split(","))
    assert f"text {row['text_len']}," in text


def test_info_names_a_decks_control_section_among_its_entries():
    text = objlift("info", SAMPLES / "deck/subr.obj").stdout
    assert "S/370 object deck" in text and re.search(r"entries +SUBR\b", text)


def test_info_goes_on_after_a_file_that_it_cannot_read(tmp_path):
    done = objlift("info", tmp_path / "absent", SAMPLES / "deck/subr.obj", status=2)
    assert "absent: cannot open" in done.stderr and "S/370" in done.stdout


@pytest.mark.parametrize("contents, hint", [
    (b"", "the file is empty"),
    (b"Dear reader,\n", "it is text"),
    (b"\xfd7zXZ\0 and so on", "an xz file; decompress it first"),
    (gzip.compress(bytes(257) + b"ustar" + bytes(250), mtime=0), "a tar file; unpack it first"),
    (bytes(range(256)), "-I forces one"),
])
def test_a_file_of_no_known_format_gets_a_hint(tmp_path, contents, hint):
    assert hint in refusal("info", write(tmp_path / "file", contents))


@pytest.mark.parametrize("wrapped", [
    gzip.compress(DECK),
    gzip.compress(gzip.compress(DECK)),
    gzip.compress(DECK[:100]) + gzip.compress(DECK[100:]),
    gzip.compress(DECK) + bytes(500),
], ids=["plain", "twice", "joined", "padded"])
def test_an_elf_keeps_a_gzipped_file_as_the_user_has_it(tmp_path, wrapped):
    path = write(tmp_path / "deck", wrapped)
    assert objlift("diff", path, SAMPLES / "deck/subr.obj").stderr == ""
    assert original(path, tmp_path) == wrapped


def test_bytes_after_a_gzip_stream_earn_a_warning(tmp_path):
    done = objlift("info", write(tmp_path / "deck", gzip.compress(DECK) + b"junk"))
    assert "4 bytes after the gzip stream" in done.stderr


def test_a_damaged_gzip_stream_is_refused(tmp_path):
    whole = gzip.compress(DECK)
    assert "is cut short" in refusal("info", write(tmp_path / "a", whole[:-4]))
    assert "incorrect data check" in refusal("info", write(tmp_path / "b", whole[:-8] + bytes(8)))


@pytest.mark.parametrize("encode, of_member", [
    (c.packed, c.packed), (c.sixteen_bit, c.sixteen_bit), (c.octal, c.packed)])
def test_members_come_out_whole_from_odd_and_even_words(tmp_path, encode, of_member):
    one, two = segment("one", 2), segment("two", 3)
    odd = one if len(one) % 2 else one + [0]
    path = write(tmp_path / "a", encode(c.archive([("one", odd), ("t", TEXT[:2]), ("two", two)])))
    assert members(path) == [("one", 36 * len(odd), "Multics object segment"), ("t", 72, "data"),
                             ("two", 36 * len(two), "Multics object segment")]
    assert original(f"{path}::one", tmp_path) == of_member(odd)
    assert original(f"{path}::two", tmp_path) == of_member(two)


def test_an_archive_is_not_taken_for_its_last_member(tmp_path):
    path = write(tmp_path / "a", c.packed(c.archive([("one", segment("one"))])))
    assert "is a Multics archive, not one object" in refusal("convert", path, "-o", tmp_path / "o")


def test_an_object_in_an_8_bit_archive_is_refused_with_its_cause(tmp_path):
    path = write(tmp_path / "a", c.eight_bit(c.archive([("one", segment("one"))])))
    assert "ninth bit" in refusal("info", f"{path}::one")


def test_a_notice_after_an_8_bit_archive_is_no_damage(tmp_path):
    path = write(tmp_path / "a", c.eight_bit(c.archive([("t", TEXT)])) + b"\r\nA notice.\r\n" * 20)
    assert "260 bytes of other text follow" in objlift("info", path).stdout


def test_a_header_gives_its_date_and_may_have_its_bit_count_on_the_left(tmp_path):
    path = write(tmp_path / "a", c.packed(c.archive_member("t", TEXT, "162") + [0] * 50))
    assert "t       162 bits  1985-11-12T13:14  data" in objlift("info", path).stdout


def test_a_damaged_header_costs_only_its_member(tmp_path):
    words = (c.archive_member("a", TEXT) + c.archive_member("b", TEXT, "12x")
             + c.archive_member("c", segment("c")))
    path = write(tmp_path / "a", c.packed(words))
    assert [name for name, *_ in members(path, status=2)] == ["a", "c"]
    assert "archive header at word 0o36: its bit count is no number" in refusal("info", path)
    assert original(f"{path}::c", tmp_path) == c.packed(segment("c"))
    assert "but is damaged" in refusal("info", f"{path}::b")


def test_a_member_that_is_cut_short_is_never_taken_for_whole(tmp_path):
    path = write(tmp_path / "a", c.packed(c.archive([("one", segment("one") + [0] * 9)])[:-4]))
    assert "the file ends after" in refusal("info", f"{path}::one")


def test_members_of_one_name_can_each_be_named(tmp_path):
    names = [("x", "first"), ("x", "second"), ("x~2", "third")]
    path = write(tmp_path / "a", c.packed(c.archive((n, segment(entry)) for n, entry in names)))
    assert [name for name, *_ in members(path)] == ["x", "x~3", "x~2"]
    assert "second" in objlift("info", f"{path}::x~3").stdout


def test_a_members_name_cannot_drive_the_terminal(tmp_path):
    path = write(tmp_path / "a", c.packed(c.archive([("\033[2J", TEXT)])))
    assert members(path)[0][0] == "\\033[2J"


@pytest.fixture
def dump():
    inner = c.archive([("one", segment("one"))])
    return c.backup([(">udd>a", None), (">udd>a>big", segment("big", 2500)),
                     (">udd>a>lib.archive", inner), (">udd>a>x", segment("ax")),
                     (">udd>b>x", segment("bx"))])


@pytest.mark.parametrize("wrap", [
    c.packed, c.tape, lambda words: gzip.compress(c.tape(words)),
    lambda words: c.tape(words, summed=False), lambda words: c.tape(words, room=256),
    lambda words: c.tape(words, room=1024)[:-8] + b"\xff" * 4,
], ids=["bare", "tape", "gzipped", "unsummed", "old records", "end of medium"])
def test_a_backup_gives_its_segments_to_their_bit_counts(tmp_path, dump, wrap):
    path = write(tmp_path / "reel", wrap(dump))
    assert [name for name, *_ in members(path)] == [
        ">udd>a>big", ">udd>a>lib.archive", "one", ">udd>a>x", ">udd>b>x"]
    assert original(f"{path}::big", tmp_path) == c.packed(segment("big", 2500))
    assert original(f"{path}::lib.archive::one", tmp_path) == c.packed(segment("one"))


def test_a_segment_is_named_by_enough_of_its_path(tmp_path, dump):
    path = write(tmp_path / "reel", c.tape(dump))
    assert "may be >udd>a>x or >udd>b>x" in refusal("info", f"{path}::x")
    for name in (">udd>b>x", "/udd/b/x", "b/x"):
        assert re.search(r"entries +bx", objlift("info", f"{path}::{name}").stdout)
    assert "has no member 'ig'" in refusal("info", f"{path}::ig")
    assert "big is no archive or tape" in refusal("info", f"{path}::big::inner")


def test_every_command_takes_a_member(tmp_path, dump):
    member = f"{write(tmp_path / 'reel', c.tape(dump))}::lib.archive::one"
    for command in ("dump", "disasm", "roundtrip"):
        assert "one" in objlift(command, member).stdout
    objlift("diff", member, write(tmp_path / "one", c.packed(segment("one"))))
    objlift("convert", member, cwd=tmp_path)
    assert restored(tmp_path / "one.elf") == c.packed(segment("one"))
    piped = objlift("convert", "-O", "json", "-o", "-", "--", "-::big", input=c.tape(dump),
                    binary=True)
    assert json.loads(piped.stdout)["name"] == "big"


def test_a_member_cannot_be_written_over_its_container(tmp_path, dump):
    path = write(tmp_path / "reel", c.tape(dump))
    assert "the input itself" in refusal("convert", f"{path}::big", "-o", path)
    assert path.read_bytes() == c.tape(dump)


def test_a_file_may_have_the_member_mark_in_its_own_name(tmp_path):
    write(tmp_path / "a", b"not this")
    path = write(tmp_path / "a::b", c.packed(c.archive([("one", segment("one"))])))
    assert original(f"{path}::one", tmp_path) == c.packed(segment("one"))


def test_a_standard_tape_gives_its_data_even_from_records_of_odd_length(tmp_path):
    words = c.archive([("one", segment("one"))])
    path = write(tmp_path / "reel", c.tape(words, room=27))
    assert "Multics standard tape" in objlift("info", path).stdout
    assert original(f"{path}::data::one", tmp_path) == c.packed(segment("one"))


def test_a_bootable_label_is_read_past_its_vector(tmp_path):
    label = c.tape_record(0, c.characters(f"{'Site':32}{'boot':32}"), 0o6 << 33, room=200)
    frames = [c.frame([0o000004235000, 0o000300710000] * 4 + label), *c.tape_frames(TEXT)[1:]]
    assert "reel: boot" in objlift("info", write(tmp_path / "reel", b"".join(frames))).stdout


def spoil(frame, at, octets):
    return frame[:at] + octets + frame[at + len(octets):]


FAULTS = {
    "is missing": lambda frame: b"",
    "has no header": lambda frame: spoil(frame, 4, b"\0"),
    "has no trailer": lambda frame: spoil(frame, 4 + 4644, b"\0"),
    "its two lengths differ": lambda frame: spoil(frame, 0, b"\x10"),
    "the drive could not read it": lambda frame: spoil(spoil(frame, 3, b"\x80"), 4687, b"\x80"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_lost_record_costs_only_the_segment_that_it_is_in(tmp_path, dump, fault):
    frames = c.tape_frames(dump)
    frames[3] = FAULTS[fault](frames[3])
    path = write(tmp_path / "reel", b"".join(frames))
    assert fault in refusal("info", path)
    assert "the data ends after" in refusal("info", f"{path}::big")
    assert original(f"{path}::b/x", tmp_path) == c.packed(segment("bx"))


@pytest.mark.parametrize("first_try", [lambda frame: frame, *list(FAULTS.values())[1:]])
def test_a_record_that_was_written_again_is_read_once(tmp_path, dump, first_try):
    frames = c.tape_frames(dump)
    frames.insert(3, first_try(frames[3]))
    path = write(tmp_path / "reel", b"".join(frames))
    assert len(members(path)) == 5
    assert original(f"{path}::big", tmp_path) == c.packed(segment("big", 2500))


def test_a_tape_that_is_cut_between_records_is_not_taken_for_whole(tmp_path, dump):
    path = write(tmp_path / "reel", b"".join(c.tape_frames(dump)[:-1]))
    assert "the file ends before the end of the reel" in refusal("info", path)
    assert len(members(path, status=2)) == 5


def test_a_gzipped_tape_that_is_cut_short_gives_what_is_there(tmp_path, dump):
    stored = gzip.compress(c.tape(dump), compresslevel=0)
    path = write(tmp_path / "reel", stored[:len(stored) * 2 // 3])
    assert "is cut short" in refusal("info", path)
    assert original(f"{path}::big", tmp_path) == c.packed(segment("big", 2500))


def test_a_backup_record_without_its_banner_costs_only_itself(tmp_path):
    records = [c.backup_record(f">{name}", segment(name)) for name in ("a", "b", "c")]
    records[1][10] = 0
    path = write(tmp_path / "reel", c.tape(sum(records, [])))
    assert [name for name, *_ in members(path, status=2)] == [">a", ">c"]


def test_a_segment_without_a_bit_count_gives_all_its_pages(tmp_path):
    path = write(tmp_path / "reel", c.tape(c.backup_record(">a", segment("a"), bit_count=0)))
    assert original(f"{path}::a", tmp_path) == c.packed(c.padded(segment("a"), 1024))


def test_the_real_tape_is_listed_and_its_checksums_hold():
    path = real("tapes/foo.tap.gz")
    text = objlift("info", path).stdout
    assert "Multics backup tape, gzipped" in text and "reel: foo" in text
    assert "checksum" not in text
    assert members(path) == [(">user_dir_dir>SysEng>Clayton>foo>baz", 0, "data")]


def simh_record(data, kind=0):
    """From SIMH Magtape Representation and Handling: the class is in the top four bits."""
    length = (kind << 28 | len(data)).to_bytes(4, "little")
    return length + data + bytes(len(data) % 2) + length


@pytest.mark.parametrize("start", [
    simh_record(b"\1\2\3"), simh_record(b"\xff" * 30, 8), simh_record(b"Read on a 7-track" * 9, 14),
    b"\xff\xff\xfe\xff\xff\xff", c.TAPE_MARK + simh_record(b"x"),
], ids=["noise", "bad noise", "description", "half gap", "mark and noise"])
def test_a_tape_may_begin_with_what_is_not_its_data(tmp_path, start):
    tape = write(tmp_path / "tape", start + c.tape(c.backup([(">a>one", segment("one"))])))
    assert original(f"{tape}::one", tmp_path) == c.packed(segment("one"))
