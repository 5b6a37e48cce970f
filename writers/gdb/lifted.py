"""The ELF file that gdb has open, and what objlift says of it."""
from __future__ import annotations

import json
import os
import re
import struct
import subprocess
from typing import Any, Iterator

import gdb

from .datum import MACHINES, Machine, NEWER
from .strings import harmless


class LiftedFile:
    """An ELF file that objlift wrote."""

    def __init__(self, path: str, machine: Machine, linked: bool) -> None:
        self.path, self.machine, self.linked = path, machine, linked
        self.listed: dict[int, dict[str, Any]] | None = None

    def rows(self) -> dict[int, dict[str, Any]]:
        """Those of `objlift disasm`, by their address in gdb."""
        if self.listed is None:
            self.listed = {}
            for row in self.disassemble():
                start = row["address"] * self.machine.unit + row.get("bit", 0)
                end = start + row.get("bits", row["size"] * self.machine.unit)
                row["octets"] = self.octet_of(end) - self.octet_of(start)
                self.listed[self.octet_of(start)] = row
        return self.listed

    def octet_of(self, bit: int) -> int:
        """A word lies at the right of its cell, but its address is the cell's."""
        word, inside = divmod(bit, self.machine.unit)
        padding = 8 * self.machine.octets - self.machine.unit
        return word * self.machine.octets + ((padding + inside) // 8 if inside else 0)

    def ask(self, command: str, *operands: str) -> Iterator[dict[str, Any]]:
        """The rows that a command prints. Raises OSError if objlift cannot be run."""
        done = subprocess.run(
            [os.environ.get("OBJLIFT") or "objlift", command, "--json", "--", self.path, *operands],
            stdin=subprocess.DEVNULL, capture_output=True)
        for line in done.stderr.decode(errors="replace").splitlines():
            gdb.write(harmless(line.replace(f"{self.path}: ", "")) + "\n", gdb.STDERR)
        return map(json.loads, done.stdout.splitlines())

    def disassemble(self) -> Iterator[dict[str, Any]]:
        try:
            return self.ask("disasm")
        except OSError as error:
            gdb.write(f"warning: cannot run objlift ({error.strerror}), so code shows as words; "
                      "put it on PATH, or its path in $OBJLIFT\n", gdb.STDERR)
            return iter(())


def identify(path: str) -> LiftedFile | None:
    """Find objlift's note, which names the machine, through the section headers."""
    executable, note = 2, 7
    with open(path, "rb") as file:
        def read(at: int, size: int) -> bytes:
            return os.pread(file.fileno(), size, at)

        header = read(0, 64)
        if header[:4] != b"\x7fELF" or header[5] != 2:  # all of ours are big-endian
            return None
        layouts = (">16xH14xI10xHH", ">4xI8xII") if header[4] == 1 else \
            (">16xH22xQ10xHH", ">4xI16xQQ")
        kind, table, entry_size, count = struct.unpack_from(layouts[0], header)
        # With very many sections, the first header holds their number.
        count = count or struct.unpack_from(layouts[1], read(table, entry_size))[2]
        for at in range(table, table + count * entry_size, entry_size):
            section_type, start, size = struct.unpack_from(layouts[1], read(at, entry_size))
            text = read(start, min(size, 1 << 20)) if section_type == note else b""
            found = re.search(rb'\0machine: "(\w+)"\0', text) if b"objlift" in text else None
            if found and found[1].decode() in MACHINES:
                return LiftedFile(path, MACHINES[found[1].decode()], kind == executable)
    return None


FILES: dict[str, LiftedFile | None] = {}


def lifted_file() -> LiftedFile | None:
    """The file that gdb has open, if objlift wrote it."""
    path = NEWER.current_progspace().filename
    if path and path not in FILES:
        try:
            FILES[path] = identify(path)
        except (OSError, ValueError, IndexError, struct.error):
            FILES[path] = None
    return FILES.get(path or "")
