"""Measures objlift against its targets, and prints the table of docs/speed.md.

The commands of a row run in turn, several times over, and the fastest run of each counts.
"""
import argparse
import csv
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from costly import COSTLY
from models import MODELS, bound_mob

Command = Sequence[str | Path]
JOINS = Path(__file__).parent.parent / "corpus/expected/listings.tsv"
MB = 1e6
MOST_MEMORY = {"multics": 53, "multics-1966": 99, "mob": 64, "deck": 50, "mcp": 79, "bindinfo": 95}


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    memory: int


class Row(NamedTuple):
    what: str
    measured: str
    target: str
    holds: bool


class Bench:
    def __init__(self, objlift: Path, objects: list[Path], scratch: Path, rounds: int,
                 listings: Path | None):
        self.listings = listings
        self.objlift, self.objects, self.scratch, self.rounds = objlift, objects, scratch, rounds

    def once(self, command: Command) -> Cost:
        """GNU time starts the command, since a child of Python would inherit its peak memory."""
        report = self.scratch / "memory"
        errors = self.scratch / "errors"
        with (self.scratch / "output").open("wb") as output, errors.open("wb") as messages:
            start = time.perf_counter()
            child = subprocess.Popen(["time", "-f", "%M", "-o", report, *command],
                                     stdout=output, stderr=messages)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            sys.exit(f"bench: {' '.join(map(str, command[:4]))} ... has failed\n"
                     f"{errors.read_text()}")
        return Cost(seconds, usage.ru_utime + usage.ru_stime, int(report.read_text()) * 1024)

    def best(self, *commands: Command, rounds: int = 0) -> list[Cost]:
        runs = []
        for _ in range(rounds or self.rounds):
            shutil.rmtree(self.scratch / "bags", ignore_errors=True)
            runs.append([self.once(command) for command in commands])
        return [Cost(*(min(figures) for figures in zip(*costs))) for costs in zip(*runs)]

    def archive(self, jobs: int, name: str, *inputs: Path) -> Command:
        bag = self.scratch / "bags" / name
        return [self.objlift, "archive", *inputs, "-j", str(jobs), "-o", bag]

    def against_gzip(self) -> Iterator[Row]:
        gzip, one, two, roundtrip = self.best(
            ["gzip", "-1", "-c", *self.objects], self.archive(1, "one", *self.objects),
            self.archive(2, "two", *self.objects), [self.objlift, "roundtrip", *self.objects],
            rounds=4 * self.rounds)
        for name, cost, most, aim in (("archive -j 1", one, 1.2, 0.8),
                                      ("roundtrip", roundtrip, 0.25, 0.15)):
            ours, theirs = cost.processor_seconds, gzip.processor_seconds
            ratio = ours / theirs
            yield Row(f"`{name}` against `gzip -1`",
                      f"{ratio:.2f}x ({ours:.2f} s against {theirs:.2f} s)",
                      f"at most {most}x; aim {aim}x", ratio <= most)
        bags = self.scratch / "bags"
        same = subprocess.run(["diff", "-rq", bags / "one", bags / "two"]).returncode == 0
        ratio = one.seconds / two.seconds
        yield Row("`archive -j 2` against `-j 1`",
                  f"{ratio:.2f}x as fast, {'the same' if same else 'OTHER'} bytes",
                  "at least 1.7x", ratio >= 1.7 and same)

    def peak_memory(self) -> Iterator[Row]:
        peak, path = max((self.once([self.objlift, "convert", path, "-o", "-"]).memory, path)
                         for path in self.objects)
        yield Row("Peak memory of `convert`", f"{peak / MB:.0f} MB (`{path.name}`)",
                  "under 100 MB", peak < 100 * MB)

    def ten_times_the_files(self) -> Iterator[Row]:
        for copy in range(10):
            (self.scratch / f"many/{copy}").mkdir(parents=True)
            for path in self.objects:
                (self.scratch / f"many/{copy}" / path.name).symlink_to(path.resolve())
        few, many = self.best(self.archive(1, "few", self.scratch / "many/0"),
                              self.archive(1, "many", self.scratch / "many"), rounds=1)
        ratio = many.memory / few.memory
        yield Row("`archive` of ten times the files",
                  f"{ratio:.2f}x the memory ({many.memory / MB:.0f} MB)", "about the same",
                  ratio <= 1.25)

    def asking(self) -> Iterator[Row]:
        """Uses the bag that ten_times_the_files has left."""
        xref, gzip = (self.once(command).processor_seconds for command in (
            [self.objlift, "xref", "hcs_$initiate_count", self.scratch / "bags/many"],
            ["gzip", "-1", "-c", *self.objects * 10]))
        yield Row("`xref` over a bag of ten times the files, against `gzip -1` of them",
                  f"{xref / gzip:.3f}x ({xref:.2f} s)", "under 0.1x", xref < gzip / 10)

    def with_listings(self) -> Iterator[Row]:
        if not self.listings:
            return
        used = {self.listings / row["listing"].partition("ldd_listings/")[2]
                for row in csv.DictReader(JOINS.read_text().splitlines(), delimiter="\t")
                if row["how_matched"].startswith(("date", "clock"))}
        gzip, ours = self.best(
            ["gzip", "-1", "-r", "-c", *self.objects, *sorted(used)],
            [*self.archive(1, "listed", *self.objects), "--listings", self.listings], rounds=2)
        ratio = ours.processor_seconds / gzip.processor_seconds
        yield Row("`archive -j 1 --listings` against `gzip -1` of objects and listings",
                  f"{ratio:.2f}x ({ours.processor_seconds:.1f} s), {ours.memory / MB:.0f} MB",
                  "at most 2x, 200 MB", ratio <= 2 and ours.memory < 200 * MB)

    def growth(self, name: str, source: str, stems: list[Path]) -> Row:
        """Writing a format from the `source` files of both sizes, and lifting what was written."""
        def convert(stem: Path, before: str, after: str, into: str) -> Command:
            return [self.objlift, "convert", f"{stem}.{before}", f"-O{into}", f"-o{stem}.{after}"]

        lifted = "json" if name == "elf" else "elf"
        pairs = [self.best(*(convert(stem, *step) for stem in stems))
                 for step in ((source, name, name), (name, "lifted", lifted))]
        times = [large.processor_seconds / small.processor_seconds for small, large in pairs]
        memory = max(large.memory / small.memory for small, large in pairs)
        return Row(f"Ten times the symbols: `{name}`",
                   f"{times[0]:.1f}x to write, {times[1]:.1f}x to read, {memory:.1f}x the memory",
                   "at most 12x", max(*times, memory) <= 12)

    def ten_times_the_symbols(self) -> Iterator[Row]:
        for name, (generate, count) in MODELS.items():
            stems = [self.scratch / f"{name}-small", self.scratch / f"{name}-large"]
            for stem, size in zip(stems, (count // 10, count)):
                stem.with_suffix(".model").write_text(json.dumps(generate(size)))
            yield self.growth(name, "model", stems)
        decks = [self.scratch / "deck-small", self.scratch / "deck-large"]
        for name in ("json", "elf"):
            yield self.growth(name, "deck", decks)

    def dense_files(self) -> Iterator[Row]:
        """Uses the large files that ten_times_the_symbols has left."""
        for name, most in MOST_MEMORY.items():
            path = self.scratch / f"{name}-large.{name}"
            cost = self.once([self.objlift, "convert", path, "-o", "-"])
            each = cost.memory / path.stat().st_size
            yield Row(f"Memory for each byte of a dense `{name}`",
                      f"{each:.0f} ({cost.memory / MB:.0f} MB)", f"at most {most}", each <= most)

    def large_files(self) -> Iterator[Row]:
        deck = (self.scratch / "deck-large.deck").read_bytes()
        for name, contents, least in ("deck", deck * 7, 20), ("mob", bound_mob(24), 10):
            size = (self.scratch / "large").write_bytes(contents)
            cost = self.once([self.objlift, "convert", self.scratch / "large", "-o", "-"])
            yield Row(f"A dense `{name}` of {size / MB:.1f} MB",
                      f"{cost.processor_seconds:.1f} s, {cost.memory / MB:.0f} MB",
                      f"{least} MB converts", size >= least * MB)

    def costly_shapes(self) -> Iterator[Row]:
        for shape, size, line in COSTLY:
            commands = []
            for count in (size // 10, size):
                path = self.scratch / f"shape{count}"
                octets = path.write_bytes(shape(count))
                words = {"IN": path, "ELF": f"{path}.elf", "OUT": self.scratch / "out"}
                if "ELF" in line:
                    self.once([self.objlift, "convert", path, "-o", f"{path}.elf"])
                commands.append([self.objlift, *(str(words.get(w, w)) for w in line.split())])
            small, large = self.best(*commands)
            ratio, most = large.processor_seconds / small.processor_seconds, 50 * (MB + octets)
            yield Row(f"Ten times `{shape.__name__}`: `{line.split()[0]}`",
                      f"{ratio:.1f}x the time, {large.memory / MB:.0f} MB",
                      f"at most 12x, {most / MB:.0f} MB", ratio <= 12 and large.memory <= most)


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    cores = len(os.sched_getaffinity(0))
    busy = ", busy with other work" if os.getloadavg()[0] > cores else ""
    return f"{cores} cores of {model[1] if model else os.uname().machine}{busy}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("objlift", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--listings", type=Path, help="the folder ldd_listings")
    parser.add_argument("--page", type=Path, help="put the table in place of this page's")
    given = parser.parse_args()
    objects = sorted((given.corpus / "multics").glob("*"))
    if not objects:
        sys.exit(f"bench: {given.corpus} has no Multics objects; tests/corpus/fill fetches them")

    size = sum(path.stat().st_size for path in objects)
    lines = [f"| {len(objects)} objects, {size / MB:.0f} MB, on {machine()} | Measured | Target |",
             "|---|---|---|"]
    print(*lines, sep="\n")
    holds = True
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(given.objlift.resolve(), objects, Path(scratch), given.rounds,
                      given.listings)
        for part in (bench.against_gzip, bench.peak_memory, bench.ten_times_the_symbols,
                     bench.dense_files, bench.large_files, bench.ten_times_the_files,
                     bench.asking, bench.with_listings, bench.costly_shapes):
            for row in part():
                lines.append(f"| {row.what} | {row.measured} | "
                             f"{row.target}{'' if row.holds else ': **missed**'} |")
                print(lines[-1], flush=True)
                holds &= row.holds
    if given.page:
        table = "\n".join(lines) + "\n"
        given.page.write_text(re.sub(r"(?m)(^\|.*\n)+", lambda _: table, given.page.read_text(), 1))
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
