"""What the end-to-end tests share: the command, the samples and the real files."""
import csv
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "samples"
CASES = ROOT / "tests/cases"
OBJLIFT = Path(os.environ.get("OBJLIFT", ROOT / "build/objlift"))
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
CORPUS = Path(os.environ.get("OBJLIFT_CORPUS") or CACHE / "objlift/corpus")


def run(*command, status=0, binary=False, **options):
    """Run a command and require its exit status. Output is text unless `binary`."""
    if not binary:
        options.update(encoding="utf-8", errors="replace")
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    options.setdefault("timeout", 600)
    done = subprocess.run([str(word) for word in command], capture_output=True, **options)
    assert done.returncode == status, (done.stdout[-2000:], done.stderr[-2000:])
    return done


def objlift(*arguments, **options):
    return run(OBJLIFT, *arguments, **options)


def convert(source, target, *options):
    objlift("convert", source, "-o", target, *options)
    return target


def gdb(elf, *commands, program="gdb"):
    """What plain gdb prints, errors included, with none of our scripts loaded."""
    words = [word for command in commands for word in ("-ex", command)]
    done = subprocess.run([program, "-nx", "-batch", *words, str(elf)], stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, encoding="utf-8", errors="replace", timeout=600)
    return done.stdout


def session(file, *commands, options=(), **more):
    """The finished `objlift gdb`."""
    words = [word for command in commands for word in ("-ex", command)]
    return objlift("gdb", file, *options, "--", "-nx", "-batch", *words, **more)


def assert_sound_elf(elf):
    """readelf has no complaint, and nor has gdb, and LLVM's verifier accepts the DWARF."""
    done = subprocess.run(["readelf", "-a", "--debug-dump", elf], stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, check=True)
    assert done.stderr == b""
    run("llvm-dwarfdump", "--verify", "--quiet", elf)
    assert run("gdb", "-nx", "-batch", "-readnow", elf).stderr == ""


def table(path):
    with open(path, newline="") as rows:
        return list(csv.DictReader(rows, delimiter="\t", quoting=csv.QUOTE_NONE))


def expected(name):
    """The rows of a table of values that other tools found in the real files."""
    return table(ROOT / "tests/corpus/expected" / name)


def real(name):
    """A real file by its name in the manifest. Skips the test if the cache lacks it."""
    if not (CORPUS / name).is_file():
        pytest.skip("the real files are not in the cache: see the README")
    return CORPUS / name
