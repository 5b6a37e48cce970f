"""For gdb's gdbinit.d: loads objlift's printers and disassemblers when one of its files is opened.

The script comes from the command itself, so the two are always of one release.
"""
from __future__ import annotations

from typing import Any

import gdb


def objlift_wrote(path: str) -> bool:
    with open(path, "rb") as file:
        if file.read(6) not in (b"\x7fELF\1\2", b"\x7fELF\2\2"):  # ours are big-endian
            return False
        import mmap
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as whole:
            return whole.rfind(b"\0.note.objlift\0") >= 0


def objlift_load_script() -> None:
    import os
    import subprocess
    installed = "@COMMAND@"
    if os.path.exists(installed):
        os.environ.setdefault("OBJLIFT", installed)
    command = [os.environ.get("OBJLIFT") or "objlift", "gdb", "--print-script"]
    try:
        script = subprocess.check_output(command, stdin=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError) as error:
        gdb.write(f"warning: this file's code will be shown wrongly: {error}\n", gdb.STDERR)
        return
    exec(compile(script, "objlift_gdb.py", "exec"), {"__name__": "__main__"})


def objlift_on_new_file(event: Any) -> None:
    if any(getattr(printer, "name", "") == "objlift" for printer in gdb.pretty_printers):
        return
    try:
        ours = objlift_wrote(event.new_objfile.filename or "")
    except (OSError, ValueError):
        return
    if ours:
        objlift_load_script()


gdb.events.new_objfile.connect(objlift_on_new_file)
