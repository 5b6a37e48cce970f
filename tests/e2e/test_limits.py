"""No small file can ask for much: each is dealt with in 1 GB and 5 seconds of processor time."""
import gzip
import os
import resource
import shutil
import subprocess

import containers as c
import pytest
from collection import DECK, catalogue, segment, write
from costly import COSTLY, big_hole, long_name
from support import OBJLIFT, convert, objlift

MIB = 1 << 20
# AddressSanitizer reserves terabytes of addresses, and is several times as slow.
SANITIZED = b"__asan_init" in OBJLIFT.read_bytes()


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (30 if SANITIZED else 5,) * 2)
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (10**9,) * 2)


def capped(*arguments, status):
    return objlift(*arguments, status=status, preexec_fn=cap)


def zeros(mebibytes):
    return gzip.compress(bytes(MIB)) * mebibytes


def copies(data, count):
    return c.packed(c.archive([("x", c.unpacked(data + bytes(9)))] * count))


def nested(wrap, contents, depth):
    for _ in range(depth):
        contents = wrap(contents)
    return contents


def empty_members(count):
    return c.eight_bit(c.archive_member("x", [])) * count


BOMBS = {
    "zeros": (lambda: gzip.compress(zeros(4000)), "limit of 4 MiB plus 100 times"),
    "large zeros": (lambda: zeros(3000), "unpacks to more than the limit of 256 MiB"),
    "gzip in gzip": (lambda: nested(gzip.compress, DECK, 9), "nest deeper than the limit of 8"),
    "archive in archive": (
        lambda: c.packed(nested(lambda words: c.archive([("x", words)]), [], 9)),
        "nest deeper than the limit of 8"),
    "members": (lambda: empty_members(100_001), "more members than the limit of 100000"),
    "gzipped members": (lambda: gzip.compress(empty_members(90_000)), "limit of 4 MiB plus"),
    "members that are each within the limit": (
        lambda: gzip.compress(copies(gzip.compress(zeros(3)), 999)), "limit of 4 MiB plus"),
    "directories": (
        lambda: gzip.compress(c.packed(c.backup((f">{n}{'>d' * 15}", []) for n in range(1000)))),
        "limit of 4 MiB plus"),
}


@pytest.mark.parametrize("bomb", BOMBS)
def test_past_a_limit_the_refusal_is_quick_and_names_it(tmp_path, bomb):
    make, limit = BOMBS[bomb]
    path = write(tmp_path / "bomb", make())
    done = capped("info", path, status=2)
    assert limit in done.stdout + done.stderr
    assert limit in capped("archive", path, "-o", tmp_path / "bag", "-j", 2, status=1).stderr
    assert (tmp_path / "bag/data/bomb").read_bytes() == path.read_bytes()


def test_containers_may_nest_up_to_the_limit(tmp_path):
    words = nested(lambda words: c.archive([("x", words)]), segment("one"), 8)
    objlift("info", f"{write(tmp_path / 'a', c.packed(words))}{'::x' * 8}")


@pytest.mark.parametrize("start, filler", [
    (c.sixteen_bit(segment("one")), b"\0"), (DECK, b"\0"), (b"", b"\0"), (b"", b"\n"),
    (c.packed(c.archive([("x", [])])), b"\1"), (c.tape([]), b"\0"), (c.tape([])[:4700], b"\1"),
    (c.packed(c.backup([(">x", [])])), b"\1"), (b"", DECK),
], ids=range(9))
def test_a_small_file_that_unpacks_to_nearly_its_limit_stays_under_the_cap(tmp_path, start, filler):
    inner = gzip.compress(start + filler * (4_000_000 // len(filler)))
    path = write(tmp_path / "small", gzip.compress(inner))
    assert path.stat().st_size < 10_000
    command = [OBJLIFT, "archive", path, "-o", tmp_path / "bag"]
    assert subprocess.run(command, preexec_fn=cap).returncode in (0, 1)  # a refusal, but no kill
    assert "out of memory" not in str(catalogue(tmp_path / "bag"))


def test_a_file_past_the_size_limit_is_refused_but_still_kept(tmp_path):
    path = write(tmp_path / "large", DECK)
    os.truncate(path, 256 * MIB + 1)
    assert "larger than the limit of 256 MiB" in capped("info", path, status=2).stderr
    capped("archive", path, "-o", tmp_path / "bag", status=1)
    kept = tmp_path / "bag/data/large"
    assert kept.stat().st_size == catalogue(tmp_path / "bag")[0]["size"] == 256 * MIB + 1
    kept.unlink()


@pytest.mark.parametrize("shape, size, line", COSTLY)
def test_a_costly_shape_stays_under_the_cap(tmp_path, shape, size, line):
    path = write(tmp_path / "in", shape(size))
    words = {"IN": path, "OUT": tmp_path / "out", "ELF": tmp_path / "elf"}
    if "ELF" in line:
        convert(path, words["ELF"])
    capped(*(words.get(word, word) for word in line.split()), status=0)


def test_a_long_hole_is_not_punched_as_zeros(tmp_path):
    deck = write(tmp_path / "in", big_hole(1_000_000))
    fresh = convert(deck, tmp_path / "out", "-O", "deck", "--strip-origins")
    assert fresh.stat().st_size == 3 * 80
    objlift("diff", deck, fresh)


def test_a_long_name_is_given_whole_once_and_cut_where_it_is_used(tmp_path):
    text = objlift("dump", write(tmp_path / "in", long_name(130))).stdout
    assert text.count("X" * 32000) == 1 and text.count("X...") >= 130


@pytest.mark.skipif(SANITIZED, reason="AddressSanitizer cannot run with few addresses")
def test_many_jobs_wait_for_memory_rather_than_fail(tmp_path):
    for n in range(28):
        write(tmp_path / f"in/{n}", big_hole(16_000_000 + 8 * n))
    done = objlift("archive", tmp_path / "in", "-o", tmp_path / "bag", "-j", 28,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (300 * MIB,) * 2))
    assert "28 converted" in done.stdout
    shutil.rmtree(tmp_path / "bag")
