"""Hands all of it to gdb."""
from __future__ import annotations

from typing import Any

import gdb

from .datum import LAYOUTS, MACHINES, Machine
from .lifted import FILES
from .addresses import Address
from .arrays import At
from .printers import find_printer
from .instructions import register_disassembler


class NotRunnable(gdb.Command):
    """Say that a program of an old machine cannot be run here."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        raise gdb.GdbError("This program is for another machine, and cannot be run here. "
                           "You can list, print, ptype and disassemble it.")


def refuse_to_run() -> None:
    """For `objlift gdb` alone, since any other gdb may go on to open a program that does run."""
    for command in ("run", "start", "starti"):
        NotRunnable(command, gdb.COMMAND_RUNNING)


def register(tables: dict[str, Any]) -> None:
    MACHINES.update({row["name"]: Machine(**row) for row in tables["machines"]})
    LAYOUTS.update(tables["layouts"])
    gdb.pretty_printers[:] = [printer for printer in gdb.pretty_printers
                              if getattr(printer, "name", "") != "objlift"]
    vars(find_printer).update(name="objlift", enabled=True)
    gdb.pretty_printers.append(find_printer)
    gdb.events.new_objfile.connect(lambda _: FILES.clear())
    At("at")
    Address("address")
    register_disassembler()
