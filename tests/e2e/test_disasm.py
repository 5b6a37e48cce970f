"""objlift disasm. Multics words and their text are from the compilers' listings."""
import json
import os
import re
import sys

import pytest

from support import OBJLIFT, ROOT, SAMPLES, convert, objlift, real, run

WORD = 36
ENTRY = ["000132300000", "000620627000", "700034352120", "201045272100", "000006000000", "0" * 12]
RETURN = "000631710100"
FIXED = {"kind": "integer", "size": WORD}


def write_model(folder, words, machine="multics", language="pl1", unit=None, **more):
    sections = [{"name": "text", "kind": "code", "contents": words}, *more.pop("sections", [])]
    model = {"objlift": 1, "machine": machine, "sections": sections,
             "units": [{"name": "demo", "language": language, **(unit or {})}], **more}
    (folder / "model.json").write_text(json.dumps(model))
    return folder / "model.json"


def rows(*arguments, **options):
    """Each row's text, by its address."""
    lines = objlift("disasm", "--json", *arguments, **options).stdout.splitlines()
    return {row["address"]: f"{row['mnemonic']} {row['operands']} {row['comment']}".strip()
            for row in map(json.loads, lines)}


def code(first, count):
    return {"section": "text", "offset": first * WORD, "size": count * WORD}


def automatic(name, word, type_=FIXED):
    return {"name": name, "storage": "automatic", "location": f"frame(0, {word * WORD})",
            "type": type_}


def test_constants_and_entry_sequences_are_data_though_they_would_decode(tmp_path):
    words = ["145162160162", "000001236007", "000001000000", "000002000000", *ENTRY,
             "777767236004", "001262700100", "000001236007", RETURN]
    assert list(rows(write_model(tmp_path, words)).values()) == [
        'aci "erpr"', "oct 000001236007", "oct 000001000000 parameter descriptors",
        "oct 000002000000 entry sequence", "oct 000132300000 entry sequence", "eax7 400",
        "epp2 pr7|28,*", "tsp2 pr2|549 ext_entry", "oct 000006000000 for the operator",
        "oct 000000000000 for the operator", "ldq -9,ic 000001 = 000001236007",
        "tsx0 pr0|690 divide_fx1", "oct 000001236007 for the operator", "tra pr0|409 return_mac"]


def test_code_that_only_a_variable_reaches_is_code(tmp_path):
    listed = rows(write_model(tmp_path, [*ENTRY, RETURN, "600110450100", RETURN, "600110450100"]))
    assert (listed[7], listed[9]) == ("stz pr6|72", "oct 600110450100")


def test_all_decodes_what_looks_like_data(tmp_path):
    model = write_model(tmp_path, ["000001236007"])
    assert (rows(model)[0], rows(model, "--all")[0]) == ("oct 000001236007", "ldq 1,dl")


def test_links_statics_members_and_parameters_are_named(tmp_path):
    pair = {"kind": "record", "members": [{"name": "a", "offset": 0, "type": FIXED},
                                          {"name": "b", "offset": WORD, "type": FIXED}]}
    body = {"400012352120": "epp2 pr4|10,* ioa_$nnl", "400011054100": "aos pr4|9 calls",
            "600101236100": "ldq pr6|65 pair.b", "600100352100": "epp2 pr6|64 pair",
            "600077236117": "ldq pr6|63,7", "600032373520": "epp7 pr6|26,*",
            "700004236120": "ldq pr7|4,* second", "600102373520": "epp7 pr6|66,*",
            "700004235120": "lda pr7|4,*", RETURN: "tra pr0|409 return_mac"}
    variables = [automatic("pair", 64, pair),
                 {"name": "calls", "location": f'at("static", {WORD})', "type": FIXED},
                 {"name": "second", "kind": "parameter", "location": "argument(0, 2)"}]
    model = write_model(
        tmp_path, [*ENTRY, *body],
        unit={"scope": {"scopes": [{"name": "demo", "code": code(0, 16), "variables": variables}]}},
        sections=[{"name": "linkage", "kind": "table", "address": 100 * WORD, "size": 12 * WORD},
                  {"name": "static", "kind": "data", "address": 108 * WORD, "size": 2 * WORD}],
        symbols=[{"name": "ioa_$nnl", "place": "undefined"}],
        relocations=[{"section": "linkage", "offset": 10 * WORD, "width": 2 * WORD, "kind": "link",
                      "symbol": "ioa_$nnl"}])
    assert list(rows(model).values())[len(ENTRY):] == list(body.values())


def test_a_quick_procedure_uses_its_callers_frame_and_not_its_parents(tmp_path):
    load = "600100236100"
    words = [*ENTRY, load, RETURN, *ENTRY, "000002670004", RETURN, load, "600102610100"]
    inner = [{"name": "caller", "code": code(8, 8), "variables": [automatic("of_caller", 64)]},
             {"name": "quick", "code": code(16, 2)}]
    outer = {"name": "demo", "code": code(0, 18), "variables": [automatic("of_demo", 64)],
             "scopes": inner}
    listed = rows(write_model(tmp_path, words, unit={"scope": {"scopes": [outer]}}))
    assert (listed[6], listed[16]) == ("ldq pr6|64 of_demo", "ldq pr6|64 of_caller")


@pytest.fixture(scope="module")
def alm_table_tool():
    source = real("sources/alm_table_tool.pl1")
    return objlift("disasm", real("multics/bound_alm_.9"), "alm_table_tool",
                   "--source-dir", source.parent).stdout


def test_each_call_of_com_err_is_named_under_its_source_line(alm_table_tool):
    calls = [statement for statement in alm_table_tool.split("alm_table_tool.pl1:")
             if re.search(r"\| .*call com_err_ ?\(", statement) and "tsx0" in statement]
    assert len(calls) > 15
    assert all(re.search(r"epp2 +pr4\|\d+,\* +com_err_\$com_err_\n", call) for call in calls
               if not re.search(r"\| +(if|else if) ", call))


def test_a_begin_blocks_prologue_names_the_blocks_own_variables(alm_table_tool):
    """The compiler's listing has arg1l and code at 64 and 74 of the procedure's frame."""
    assert re.search(r"epp2 +pr6\|64 +arg1l\n", alm_table_tool)
    assert re.search(r"123517 .* stq +pr6\|74\n", alm_table_tool)


@pytest.mark.parametrize("form", ["json", "elf"])
def test_a_converted_file_lists_as_its_original_does(form, tmp_path):
    for original in SAMPLES / "deck/symtypes.obj", real("multics/bound_alm_.9"):
        converted = convert(original, tmp_path / "converted", "-O", form)
        assert objlift("disasm", converted).stdout == objlift("disasm", original).stdout


def test_a_symbol_may_be_named_with_its_component():
    bound = real("multics/bound_alm_.9")
    assert next(iter(rows(bound, "oplook_$reset").values())) == "tsp2 pr7|38,* entry"
    assert "nothing named 'alm$reset'" in objlift("disasm", bound, "alm$reset", status=2).stderr


def test_a_deck_lists_as_its_source():
    listed = rows(SAMPLES / "deck/symtypes.obj")
    assert [listed[at] for at in (0, 8, 0xC, 0xE, 0x198, 0x1A0, 0x1A4, 0x1D1, 0x1D8, 0x1E2)] == [
        "l %r1,324(%r15)", "bct %r1,8(%r15)", "br %r14", "dc c'HELLO'", "dc a(VF)",
        "dc v(ELSEWHER)", "dc q(PSEUDO)", "dc al3(VC)", "cxd", "lr %r1,%r2"]


def test_a_field_with_several_relocations_is_one_expression():
    listed = rows(SAMPLES / "deck/adcons.obj")
    assert [listed[at] for at in (0xC, 0x2C, 0x30, 0x34, 0x38, 0x40)] == [
        "dc a(ENT2+x'80000000')", "dc a(EXTA+8)", "dc a(EXTA-8)", "dc a(EXTB-EXTA)",
        "dc a(-EXTA)", "dc a(EXTA+EXTA)"]


def test_a_deck_keeps_step_past_a_name_and_knows_the_370s_own_instructions(tmp_path):
    words = ["47F0F00A", "05D5C1D4C5F1", "90ECD00C", "05C0", "9C001000", "0812", "A7F4FFFA"]
    assert list(rows(write_model(tmp_path, ["".join(words)], "s370")).values()) == [
        "b 10(%r15)", "dc x'05'", "dc c'NAME1'", "stm %r14,%r12,12(%r13)", "balr %r12,%r0",
        "sio 0(%r1)", "ssk %r1,%r2", "j 0xA"]


def test_without_objdump_a_deck_shows_as_data_and_says_why(tmp_path):
    done = objlift("disasm", SAMPLES / "deck/symtypes.obj",
                   env={**os.environ, "PATH": str(tmp_path)})
    assert "binutils-s390x-linux-gnu" in done.stderr
    assert "x'5810F144'" in done.stdout and "v(ELSEWHER)" in done.stdout


def test_a_machine_with_no_disassembler_shows_words_and_says_so(tmp_path):
    done = objlift("disasm", write_model(tmp_path, ["9DE3BF90"], "cedar"))
    assert "no disassembler for the machine cedar" in done.stderr
    assert done.stdout.split()[-2:] == ["000000", "9DE3BF90"]


def test_source_comes_from_beside_the_input_and_nowhere_that_the_input_names(tmp_path):
    (tmp_path / "secret").write_text("hidden;\n")
    (tmp_path / "in").mkdir()
    (tmp_path / "in/demo.pl1").write_text("demo:\n\tproc\x1b[2J;\nend;\n")
    unit = {"files": [{"path": ">udd>Demo>demo.pl1"}, {"path": "../secret"}],
            "lines": [{"section": "text", "offset": 0, "line": 1},
                      {"section": "text", "offset": 6 * WORD, "file": 1, "line": 1}]}
    text = objlift("disasm", write_model(tmp_path / "in", [*ENTRY, RETURN], unit=unit)).stdout
    assert "demo.pl1:1\n  | demo:\n  |           proc\\033[2J;\n  000000" in text
    assert "secret:1\n" in text and "hidden" not in text


def test_names_reach_the_terminal_without_control_characters(tmp_path):
    name = 'a"\n\x1b]0;x\x07'
    model = write_model(tmp_path, ["000000710004"],
                        symbols=[{"name": name, "section": "text", "offset": 0}])
    assert 'a"\\012\\033]0;x\\007:\n' in objlift("disasm", model).stdout
    assert rows(model)[0] == 'tra 0,ic 000000 a"\\012\\033]0;x\\007'


def test_the_listing_check_finds_a_wrong_mnemonic(tmp_path):
    (tmp_path / "demo.list").write_text(
        "\nBEGIN PROCEDURE demo\n"
        "000000  aa  6 00110 4501 00\tsta  \tpr6|72\n"
        "000001  aa  0 00631 7101 00\ttra  \tpr0|409\t\treturn_mac\n")
    done = run(sys.executable, ROOT / "tests/listings/compare.py", OBJLIFT, tmp_path, status=1)
    assert re.search(r"mnemonic and modifier +1 of +2 ", done.stdout)
