"""Hands all of it to gdb."""
from __future__ import annotations

from typing import Any

import gdb

from .datum import LAYOUTS, MACHINES, Machine
from .lifted import FILES
from .arrays import At
from .printers import find_printer
from .instructions import register_disassembler


def register(tables: dict[str, Any]) -> None:
    MACHINES.update({row["name"]: Machine(**row) for row in tables["machines"]})
    LAYOUTS.update(tables["layouts"])
    gdb.pretty_printers[:] = [printer for printer in gdb.pretty_printers
                              if getattr(printer, "name", "") != "objlift"]
    vars(find_printer).update(name="objlift", enabled=True)
    gdb.pretty_printers.append(find_printer)
    gdb.events.new_objfile.connect(lambda _: FILES.clear())
    At("at")
    register_disassembler()
