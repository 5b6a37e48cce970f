"""make install, uninstall, dist and deb; the man page, completion and the page of commands."""
import os
import re
import shutil

import pytest
from support import OBJLIFT, ROOT, SAMPLES, convert, objlift, run

INSTALLED = {"bin/objlift", "share/man/man1/objlift.1", "share/objlift/objlift_gdb.py",
             "share/bash-completion/completions/objlift", "share/doc/objlift/docs/archive.md"}


@pytest.fixture
def build(tmp_path):
    """A build folder of this test's own, with the command that is being tested."""
    (tmp_path / "build").mkdir()
    shutil.copy(OBJLIFT, tmp_path / "build/objlift")
    return tmp_path / "build"


def make(build, *words):
    outer = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "DESTDIR", "PREFIX")
    environment = {name: value for name, value in os.environ.items() if name not in outer}
    run("make", "-C", ROOT, f"BUILD={build}", "OBJECTS=", *words, env=environment)


def files_under(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def assert_shows_values(program, tmp_path):
    shutil.copy(SAMPLES / "deck/symtypes.obj", tmp_path)
    shown = run(program, "gdb", "symtypes.obj", "--", "-nx", "-batch", "-ex", "p VC", cwd=tmp_path)
    assert "HELLO" in shown.stdout  # symtypes.asm: VC DC C'HELLO'


def commands():
    listed = objlift("--help").stdout.partition("Commands:\n")[2].partition("\n\n")[0]
    return [line.split()[0] for line in listed.splitlines()]


def options(command):
    listed = objlift(command, "--help").stdout.partition("\nOptions:\n")[2]
    return re.findall(r"(?m)^ +(?:-\w, )?(--[\w-]+)", listed)


def test_install_puts_a_working_command_under_its_prefix_and_uninstall_only_that(build, tmp_path):
    where = (f"DESTDIR={tmp_path}/a stage", "PREFIX=/opt/lift")
    prefix = tmp_path / "a stage/opt/lift"
    make(build, "install", *where)
    assert files_under(prefix) >= INSTALLED
    assert_shows_values(prefix / "bin/objlift", tmp_path)
    (prefix / "bin/other").touch()
    make(build, "uninstall", *where)
    assert files_under(prefix) == {"bin/other"}


def test_a_system_wide_install_has_the_hook_for_plain_gdb_and_uninstall_takes_it(build, tmp_path):
    make(build, "install", f"DESTDIR={tmp_path}/stage")
    hook = tmp_path / "stage/etc/gdb/gdbinit.d/objlift.py"
    assert '"/usr/local/bin/objlift"' in hook.read_text()
    make(build, "uninstall", f"DESTDIR={tmp_path}/stage")
    assert files_under(tmp_path / "stage") == set()


def test_the_package_declares_its_libraries_and_works_unpacked(build, tmp_path):
    make(build, "deb")
    [package] = build.glob("objlift_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    names = {name.removesuffix("t64") for name in re.split(r"[ ,\n]", depends)}
    assert {"libc6", "libelf1", "libdwarf1", "zlib1g", "gdb"} <= names
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    assert (tmp_path / "root/usr/share/man/man1/objlift.1.gz").is_file()
    assert_shows_values(tmp_path / "root/usr/bin/objlift", tmp_path)

    def plain_gdb(file, *commands):
        return run("gdb", "-nx", "-ix", tmp_path / "root/etc/gdb/gdbinit.d/objlift.py", "-batch",
                   file, *(f"-ex={command}" for command in commands),
                   env={**os.environ, "OBJLIFT": str(tmp_path / "root/usr/bin/objlift")}).stdout

    elf = convert(SAMPLES / "multics/tally.octal", tmp_path / "tally.elf")
    assert "eax7" in plain_gdb(elf, "x/i tally")
    assert "objlift" not in plain_gdb("/bin/true", "info pretty-printer")


def test_the_tarball_holds_all_that_install_needs(build, tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("a tarball is made from a git checkout")
    make(build, "dist")
    [tarball] = build.glob("objlift-*.tar.gz")
    run("tar", "-xf", tarball, "-C", tmp_path)
    assert "bin/objlift" in run("make", "-n", "-C", tmp_path / tarball.name[:-7], "install").stdout


def test_the_man_page_has_every_command_and_option_and_formats_cleanly(build):
    make(build, f"{build}/objlift.1")
    done = run("groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rHY=0", build / "objlift.1")
    assert done.stderr == ""
    for command in commands():
        section = re.search(rf"(?ms)^   {command}$(.*?)^ {{0,3}}\S", done.stdout)[1]
        assert all(option in section for option in options(command)), command


def test_the_page_of_commands_has_each_ones_help():
    page = (ROOT / "docs/commands.md").read_text()
    for command in commands():
        assert objlift(command, "--help").stdout in page, "run 'make commands-page'"


def completions(*words):
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _objlift "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    return run("bash", "-c", script, ROOT / "packaging/completion.bash", OBJLIFT,
               *words).stdout.split()


def test_completion_offers_commands_options_and_formats():
    assert completions("d") == ["dump", "disasm", "diff"]
    for command in commands():
        assert completions(command, "--") == [*options(command), "--help"]
    assert completions("convert", "-O", "n") == ["native"]
    assert completions("info", "--input-format", "=", "multics-") == ["multics-1966"]
    assert completions("link", "-O", "") == ["elf", "binary"]
    assert completions("convert", "-o", "") == []
