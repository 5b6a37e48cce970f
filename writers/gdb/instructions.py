"""Gives gdb those rows as instructions."""
from __future__ import annotations

import importlib
from typing import Any

import gdb

from .strings import harmless
from .lifted import LiftedFile, lifted_file


def instruction_at(file: LiftedFile, info: Any) -> tuple[int, str]:
    """The length and text of what gdb asks for. Where no row begins, it is a word of data."""
    longest = 16  # gdb refuses more than an x86 instruction has
    machine = file.machine
    row = file.rows().get(info.address) if machine.data_form else None
    if row and row["octets"] <= longest:
        text = f"{row['mnemonic']:7} {row['operands']:19} {row['comment']}"
        return row["octets"], harmless(text.rstrip())
    step = machine.octets if machine.unit > 8 else 2
    size = step - info.address % step
    word = int.from_bytes(info.read_memory(size), "big")
    digits = machine.digits(word, min(machine.unit * step // machine.octets, 8 * size))
    return size, (machine.data_form or f"{{}}  (no disassembler for {machine.name})").format(digits)


def register_disassembler() -> None:
    try:
        api: Any = importlib.import_module("gdb.disassembler")
    except ImportError:
        gdb.write("warning: before release 13, gdb cannot be taught instructions and decodes "
                  "these as its own machine's; use 'objlift disasm'\n", gdb.STDERR)
        return

    def disassemble(_: Any, info: Any) -> Any:
        file = lifted_file()
        known = file.machine.architecture if file else ""
        if file is None or (known and known in info.architecture.name()):
            return None
        return api.DisassemblerResult(*instruction_at(file, info))

    ours = type("ObjliftDisassembler", (api.Disassembler,), {"__call__": disassemble})
    api.register_disassembler(ours("objlift"))
