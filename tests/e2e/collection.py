"""Small objects of our own for the tests of containers and bags, and a view of a bag."""
import functools
import json
import os
import subprocess

from containers import characters, unpacked
from support import OBJLIFT, SAMPLES, objlift, run

DECK = (SAMPLES / "deck/subr.obj").read_bytes()
TEXT = characters("some text of ours\n")


@functools.cache
def segment(name, text_words=2):
    """The words of a Multics object with one entry, of that name."""
    model = {
        "objlift": 1, "machine": "multics", "name": name,
        "sections": [{"name": "text", "kind": "code", "contents": ["777000111222"] * text_words}],
        "symbols": [{"name": name, "kind": "function", "section": "text", "offset": 36}],
    }
    made = objlift("convert", "-", "-O", "multics", input=json.dumps(model).encode(), binary=True)
    return unpacked(made.stdout)


def write(path, contents):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(contents)
    return path


def tree(folder):
    """Everything under a folder, by its path there. A folder has no contents."""
    return {str(path.relative_to(folder)): None if path.is_dir() else path.read_bytes()
            for path in folder.rglob("*")}


def catalogue(bag):
    return [json.loads(line) for line in (bag / "catalogue.jsonl").read_bytes().splitlines()]


def restored(elf):
    return objlift("restore", elf, "-o", "-", binary=True).stdout


def archive(*options, status=0, **more):
    return objlift("archive", "in", "-o", "bag", *options, status=status, **more)


def assert_valid(bag):
    """By RFC 8493 and sha256sum, and then by objlift."""
    assert (bag / "bagit.txt").read_text() == (
        "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
    run("sha256sum", "-c", "--strict", "manifest-sha256.txt", "tagmanifest-sha256.txt", cwd=bag)
    lines = (bag / "manifest-sha256.txt").read_text().splitlines()
    payload = [path for path in (bag / "data").rglob("*") if not path.is_dir()]
    assert sorted(bag / line[66:].strip() for line in lines) == sorted(payload)
    assert not any("%" in line for line in lines)
    oxum = f"Payload-Oxum: {sum(path.stat().st_size for path in payload)}.{len(payload)}\n"
    assert oxum in (bag / "bag-info.txt").read_text()
    objlift("verify", bag)


def traced(options, *arguments):
    """objlift under strace, which LeakSanitizer cannot share it with. The trace is in stderr."""
    command = ["strace", "-f", "-qq", *options, OBJLIFT, *arguments]
    return subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          errors="replace", env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"})
