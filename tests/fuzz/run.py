"""Runs the fuzz targets, one on each processor, and says how many inputs each has tried.

A target starts from every sample that its reader accepts, and from every other sample written in
its format. A timed run also starts from what earlier runs kept in FOLDER/corpus. Findings go to
FOLDER/findings and logs to FOLDER/logs.
"""
import argparse
import gzip
import hashlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import containers
import ibm
import xerox
import listings

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
LARGEST = 64 << 10
LARGEST_REAL = 12 << 10  # larger seeds only slow the search


def files_under(folder: Path, largest: int) -> list[Path]:
    return sorted(p for p in folder.rglob("*") if p.is_file() and p.stat().st_size <= largest)


def convert(objlift: Path, source: Path, *options: str) -> bytes:
    """The output, or nothing if objlift refuses."""
    command = [str(objlift), "convert", str(source), "-o", "-", *options]
    return subprocess.run(command, capture_output=True).stdout


def format_seeds(objlift: Path, target: str, sources: list[Path]) -> Iterator[bytes]:
    for source in sources:
        if convert(objlift, source, "-I", target, "-O", "json"):
            yield source.read_bytes()
        yield convert(objlift, source, "-O", target)
        if target.startswith("multics"):
            for encoding in ("packed", "16-bit"):
                yield convert(objlift, source, "-O", target, "--encoding", encoding)


def container_seeds(target: str) -> Iterator[bytes]:
    text = containers.characters("a member of some text")
    inner = containers.archive([("a", text), ("b", [1])])
    zipped = containers.unpacked(gzip.compress(containers.packed(inner), mtime=0) + bytes(9))
    archive = containers.archive([("a", text), ("a", []), ("inner", inner), ("zipped", zipped)])
    dump = containers.backup([(">top", None), (">top>text", text), (">top>archive", archive)])
    seeds = {
        "multics-archive": [encode(archive) for encode in (
            containers.packed, containers.sixteen_bit, containers.eight_bit, containers.octal)],
        "multics-backup": [containers.packed(dump)],
        # A change to a summed record mostly spoils its sum, and short records change more often.
        "multics-tape": [containers.tape(data, summed, room) for data in (archive, dump)
                         for summed in (True, False) for room in (32, 1024)],
    }
    library = ibm.unload([("A", [ibm.cards("text")], ibm.ispf("21068", "221530"))],
                         aliases=[("B", "A", b"")])
    files = ibm.labelled("SET", ibm.spanned(library), "V") + [[ibm.netdata([b"x"], ibm.VB)]]
    seeds["netdata"] = [ibm.netdata(library), ibm.netdata([b"one", b"two"], ibm.VB)]
    seeds["iebcopy"] = [b"".join(parts) for parts in (
        library, map(ibm.described, library), ibm.spanned(library))]
    seeds["aws-tape"] = [ibm.tape(files, method, 90) for method in range(3)]
    files = [("A.mesa", b"text\r" * 120, xerox.WRITTEN), ("B", b"", 0)]
    seeds["zdisk"] = [xerox.zdisk(xerox.disk_pages(files), level) for level in (0, 9)]
    seeds["imagedisk"] = [xerox.imagedisk(xerox.floppy_tracks(files))]
    yield from seeds.get(target, [])
    if target == "gzip":
        for seed in (seed for some in seeds.values() for seed in some):
            once = gzip.compress(seed, mtime=0)
            yield from (once, once + once, gzip.compress(once, mtime=0))


def script_seeds() -> Iterator[bytes]:
    yield (SAMPLES / "deck/segments.link").read_bytes()
    yield (b'ingest subr.obj T\npad "SUBR" 12\nmake-loadable :common, :private\nnew-binder\n'
           b"ingest origin.obj\nset-location %1 X'800' 12\nentry SUBR\nmake-segment :read-only *\n")


def listing_seeds() -> Iterator[bytes]:
    yield (SAMPLES / "multics/tally.list").read_bytes()
    for text in (listings.BLOCKS, listings.ALM, listings.FORTRAN, listings.LISP):
        yield text.encode()


def plant(folder: Path, seeds: Iterator[bytes]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for seed in seeds:
        if 0 < len(seed) <= LARGEST:
            (folder / hashlib.sha256(seed).hexdigest()[:16]).write_bytes(seed)


def fuzz(folder: Path, target: str, options: list[str]) -> bool:
    log = folder / "logs" / target
    command = [str(folder / "fuzzer"), f"--target={target}", f"-max_len={LARGEST}",
               "-malloc_limit_mb=1024", "-print_final_stats=1", "-close_fd_mask=3",
               f"-artifact_prefix={folder}/findings/{target}-", *options]
    with log.open("w") as output:
        clean = subprocess.run(command, stdout=output, stderr=output).returncode == 0
    text = log.read_text(errors="replace")
    if not clean:
        print("\n".join(line for line in text.splitlines()[-80:] if not re.match(r"#\d", line)))
    runs = re.findall(r"number_of_executed_units: (\d+)", text) or ["0"]
    edges = re.findall(r" cov: (\d+)", text) or ["0"]
    print(f"{target:<16}{int(runs[-1]):>12,} runs{int(edges[-1]):>8,} edges  "
          f"{'clean' if clean else f'FAILED: see {log}'}", flush=True)
    return clean


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("objlift", type=Path)
    parser.add_argument("folder", type=Path, help="where the fuzzer is")
    parser.add_argument("targets", nargs="*")
    parser.add_argument("--real", type=Path, metavar="DIR", help="real files to start from too")
    length = parser.add_mutually_exclusive_group(required=True)
    length.add_argument("--seconds", type=int)
    length.add_argument("--runs", type=int, help="the same inputs on every run")
    given = parser.parse_args()

    listed = subprocess.check_output([given.folder / "fuzzer"], text=True)
    kinds = dict(line.split() for line in listed.splitlines())
    if unknown := set(given.targets) - set(kinds):
        parser.error(f"no target {', '.join(sorted(unknown))}; they are {', '.join(kinds)}")
    sources = files_under(SAMPLES, 4 * LARGEST)
    if given.real:
        sources += files_under(given.real, LARGEST_REAL)
    for name in ("logs", "findings"):
        (given.folder / name).mkdir(exist_ok=True)

    def run(target: str) -> bool:
        seeds = given.folder / "seeds" / target
        plant(seeds, {"format": format_seeds(given.objlift, target, sources),
                      "container": container_seeds(target),
                      "listing": listing_seeds(),
                      "script": script_seeds()}[kinds[target]])
        if given.seconds:
            kept = given.folder / "corpus" / target
            kept.mkdir(parents=True, exist_ok=True)
            # Favour quick inputs, or one that declares megabytes takes most of the time. Runs
            # then differ from one another, so a counted run does without.
            options = [f"-max_total_time={given.seconds}", "-entropic_scale_per_exec_time=1",
                       str(kept), str(seeds)]
        else:
            options = ["-seed=1", f"-runs={given.runs}", "-reload=0", str(seeds)]
        return fuzz(given.folder, target, options)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        clean = list(pool.map(run, dict.fromkeys(given.targets or kinds)))
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
