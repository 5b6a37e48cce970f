"""objlift gdb: starting gdb, cleaning up after it, and its disassembler."""
import json
import os
import re
import shutil
import signal
import subprocess

import pytest

from support import OBJLIFT, SAMPLES, convert, gdb, objlift, real, run, session

SYMTYPES = SAMPLES / "deck/symtypes.obj"


def script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def fake_gdb(folder, name, body):
    """It passes for a gdb with Python, and then runs the shell commands."""
    return script(folder / name, f'case "$*" in *"python print"*) echo 42; exit;; esac\n{body}')


def environment(**changes):
    return {**os.environ, **{name: str(value) for name, value in changes.items()}}


def test_x_and_disassemble_show_multics_code():
    done = session(real("multics/bound_alm_.9"), "x/12i alm_table_tool", "disassemble clean_up")
    listed = [" ".join(line.split(":\t")[1].split()) for line in done.stdout.splitlines()
              if ":\t" in line]
    assert listed[:4] == ["eax7 2768", "epp2 pr7|28,*", "tsp2 pr2|549 ext_entry",
                          "oct 000000000000 for the operator"]
    assert "tsx0 pr0|569 close_file" in listed[12:]
    assert done.stderr == ""


def test_source_is_found_in_the_folder_given_whatever_its_name(tmp_path):
    folder = tmp_path / "a: $b"
    folder.mkdir()
    shutil.copy(real("sources/alm_table_tool.pl1"), folder)
    done = session(real("multics/bound_alm_.9"), "list alm_table_tool.pl1:141",
                   options=("--source-dir", folder))
    assert "call cu_$arg_count(arg_no);" in done.stdout


def test_source_is_found_beside_the_input(tmp_path):
    for name in "sources/alm_table_tool.pl1", "multics/bound_alm_.9":
        shutil.copy(real(name), tmp_path)
    done = session(tmp_path / "bound_alm_.9", "list alm_table_tool.pl1:141")
    assert "call cu_$arg_count(arg_no);" in done.stdout


@pytest.mark.parametrize("program", ["gdb", "gdb-multiarch"])
def test_a_deck_shows_as_s370_code_in_any_gdb(program):
    done = session(SYMTYPES, "x/4i BEGIN", options=("--gdb", program))
    assert re.findall(r":\t(\w+)", done.stdout) == ["l", "a", "bct", "br"]


def test_a_machine_with_no_disassembler_shows_words_and_never_x86(tmp_path):
    (tmp_path / "code.json").write_text(json.dumps({
        "objlift": 1, "machine": "cedar",
        "sections": [{"name": "code", "kind": "code", "contents": ["9DE39999"]}]}))
    done = session(tmp_path / "code.json", "x/2i 0")
    assert re.findall(r":\t(.*)", done.stdout) == [
        f"{word}  (no disassembler for cedar)" for word in ("9DE3", "9999")]


def test_it_needs_no_file_but_its_executable_and_leaves_none(tmp_path):
    home, scratch = tmp_path / "home", tmp_path / "scratch"
    home.mkdir()
    scratch.mkdir()
    program = shutil.copy(OBJLIFT, tmp_path / "moved")
    done = run(program, "gdb", SYMTYPES, "--", "-batch", "-ex", "p VV", cwd=home,
               env=environment(HOME=home, TMPDIR=scratch, OBJLIFT="missing"))
    assert (done.stdout, done.stderr) == ("$1 = V(ELSEWHER) = 0x0\n", "")
    assert [*home.iterdir(), *scratch.iterdir()] == []


def test_it_cleans_up_when_it_is_terminated(tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    gdb = fake_gdb(tmp_path, "gdb", "echo started; exec sleep 600")
    with subprocess.Popen([OBJLIFT, "gdb", "--gdb", gdb, SYMTYPES], stdout=subprocess.PIPE,
                          env=environment(TMPDIR=scratch)) as child:
        assert child.stdout.readline() == b"started\n" and any(scratch.iterdir())
        child.send_signal(signal.SIGINT)  # the terminal's, which is for gdb alone
        child.terminate()
        assert child.wait() == 128 + signal.SIGTERM
    assert not any(scratch.iterdir())


def test_a_deck_goes_to_the_gdb_that_knows_it_and_gdbs_status_comes_back(tmp_path):
    fake_gdb(tmp_path, "gdb", "exit 7")
    objlift("gdb", SYMTYPES, env=environment(PATH=tmp_path), status=7)
    fake_gdb(tmp_path, "gdb-multiarch", "exit 9")
    objlift("gdb", SYMTYPES, env=environment(PATH=tmp_path), status=9)


def test_it_says_whether_gdb_or_its_python_is_missing(tmp_path):
    def complaint():
        return objlift("gdb", SYMTYPES, env=environment(PATH=tmp_path), status=2).stderr

    assert "gdb is not installed" in complaint()
    script(tmp_path / "gdb", 'case "$*" in *python*) echo "not supported" >&2; exit 1;; esac')
    assert "gdb has no Python" in complaint()


def test_gdbs_arguments_must_follow_two_dashes():
    assert "follow --" in objlift("gdb", SYMTYPES, "core", status=2).stderr


def test_the_script_works_in_ones_own_gdb_and_leaves_other_programs_alone(tmp_path):
    (tmp_path / "objlift_gdb.py").write_text(objlift("gdb", "--print-script").stdout)
    own = ["gdb", "-nx", "-batch", "-x", tmp_path / "objlift_gdb.py", "-ex"]
    elf = convert(SYMTYPES, tmp_path / "symtypes.elf")
    done = run(*own, "p VP", "-ex", "x/i BEGIN", elf, env=environment(OBJLIFT=OBJLIFT))
    assert "123.45" in done.stdout and "%r1,324(%r15)" in done.stdout
    done = run(*own, "x/i BEGIN", elf, env=environment(OBJLIFT="missing"))
    assert "x'5810'" in done.stdout and "cannot run objlift" in done.stderr
    assert (run(*own, "x/5i main", OBJLIFT).stdout ==
            run("gdb", "-nx", "-batch", "-ex", "x/5i main", OBJLIFT).stdout)


@pytest.mark.parametrize("form", ["json", "elf"])
def test_hostile_names_are_only_ever_shown_and_without_control_characters(form, tmp_path):
    def name(letter):
        return (f"{letter}\"'\nshell touch ran\npython open('ran', 'w')\n$(touch ran)`touch ran`"
                "\x1b]0;title\x07\x9b2J")

    colour = {"kind": "enumeration", "name": name("t"), "size": 9,
              "members": [{"name": name("e"), "value": 0}]}
    record = {"kind": "record", "name": name("r"), "members": [
        {"name": name("m"), "offset": 0, "type": {"kind": "set", "target": colour, "size": 36}},
        {"name": "plain", "offset": 36, "type": colour}]}
    section = name("d").replace('"', '\\"')
    code = {"section": "text", "offset": 0, "size": 36}
    model = tmp_path / "model.json"
    model.write_text(json.dumps({
        "objlift": 1, "machine": "multics",
        "sections": [{"name": "text", "kind": "code", "contents": ["000001710004"] * 2},
                     {"name": name("d"), "kind": "data", "contents": ["4" + "0" * 11, "0" * 12]}],
        "symbols": [{"name": name("s"), "kind": "function", **code, "offset": 36}],
        "units": [{"name": name("u"), "provenance": {"translator": name("c")},
                   "files": [{"path": name("f")}],
                   "lines": [{"section": "text", "offset": 0, "line": 1}],
                   "scope": {"scopes": [{"name": name("p"), "code": code}], "variables": [
                       {"name": variable, "type": record, "storage": "static",
                        "location": f'at("{section}", 0)'}
                       for variable in ("shown", name("v"))]}}]}))
    file = convert(model, tmp_path / name("x").replace("/", ""), "-O", form)
    done = session(file, "p shown", "ptype shown", "x/i 0", "info functions", "info variables",
                   "info types", "info files", "info sources", "info line *0", "list *0",
                   "info source", cwd=tmp_path)
    text = done.stdout + done.stderr
    for letter in "emrspvd":
        assert f"{letter}\"'\\012shell touch ran\\012" in text
    assert not re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]|\nshell|Traceback|Python Exception", text)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("command", ["run", "r", "start", "starti"])
def test_run_says_that_the_program_cannot_be_run_here(command):
    done = objlift("gdb", SAMPLES / "multics/tally.octal", "--", "-nx", "-batch", "-ex", command,
                   status=1)
    assert "cannot be run here" in done.stderr


def test_gdb_computes_truly_with_integers_that_lie_in_words(tmp_path):
    def variable(name, at, size):
        return {"name": name, "storage": "static", "location": f'at("d", {at})',
                "type": {"kind": "integer", "size": size}}

    variables = [variable("minus", 0, 36), variable("plus", 36, 36), variable("half", 72, 18)]
    model = {"objlift": 1, "machine": "multics", "units": [{"scope": {"variables": variables}}],
             "sections": [{"name": "d", "kind": "data",
                           "contents": ["777777777773 000000000007 777776000001"]}]}
    objlift("convert", "-", "-o", tmp_path / "elf", input=json.dumps(model))
    sums = {"minus * 10": "-50", "minus < 0": "1", "plus * plus": "49", "(-plus)": "-7",
            "half - plus": "-9", "(long) &plus": "8"}
    shown = gdb(tmp_path / "elf", *(f"p {text}" for text in sums)).splitlines()
    assert [line.split(" = ")[1] for line in shown] == list(sums.values())
