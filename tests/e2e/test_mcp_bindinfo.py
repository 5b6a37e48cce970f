"""Bare program descriptions: the spec's example, hexadecimal text, and every kind of entry."""
import pytest

from codefiles import (EXAMPLE, assert_round_trips, beta, delta, entry, item, keyword, leaf, model,
                       named, octets, pair, parameters, save, simple, standard, words_of, written)
from support import objlift

HEX = [f"{word:012X}" for word in EXAMPLE]


def variables(path):
    return model(path)["units"][0]["scope"]["variables"]


def entries(tmp_path, words):
    path = save(tmp_path, words)
    module = assert_round_trips(path)
    return module["attributes"]["entries"]


def test_the_example_decodes_as_its_table_says(tmp_path):
    path = save(tmp_path, EXAMPLE, "holiday.jpg")
    assert path.stat().st_size == 222
    module = model(path)
    assert module["format"] == "bindinfo"
    assert module["attributes"]["entries"] == [
        {"entry": "procedure directory", "length": 9, "sector": 10},
        {"entry": "block exit pointer",
         "pointers": [{"at": "0003:001D:2", "lex_level": 2, "d0d1_bit": False}]},
        {"entry": "first executable code", "pointers": [{"at": "0003:0013:0", "lex_level": 2}]},
        {"entry": "end of D[2] code", "pointers": [{"at": "0003:0027:4", "d0d1_bit": False}]},
        {"entry": "global stack size", "value": 7},
        {"entry": "level 2 software control word image", "words": ["800000400800"]}]
    assert [(v["name"], v["location"], v["origin"]["padding"]) for v in variables(path)] == [
        ("ArrayDec", "couple(1, 4)", "B20695B4"), ("BlockExit", "couple(1, 7)", "00412003"),
        ("Structure_Freezer", "couple(1, 5)", "B20EABA3"),
        ("ProgramDump", "couple(1, 6)", "B0B85004")]
    assert {(v["type"]["name"], v["type"]["target"]["name"]) for v in variables(path)} == {
        ("intrinsic_function", "real")}


def test_the_example_round_trips_with_its_stale_padding(tmp_path):
    path = save(tmp_path, EXAMPLE)
    assert_round_trips(path)
    assert "identical; no residue" in objlift("roundtrip", path).stdout


def test_a_missing_procedure_directory_is_reported_and_intrinsics_are_numbered(tmp_path):
    path = save(tmp_path, EXAMPLE)
    absence = "the procedure directory (9 words at sector 10) is not in this file"
    assert absence in objlift("convert", path, "-o", tmp_path / "out.elf").stderr
    report = objlift("info", path).stdout
    assert absence in report
    assert "7 ArrayDec, 10 BlockExit, 21 Structure_Freezer, 23 ProgramDump" in report


TEXTS = {
    "a word a line": "\n".join(HEX) + "\n",
    "lower case, no last line end": "\n".join(HEX).lower(),
    "one line": " ".join(HEX),
    "run together": "".join(HEX),
    "mixed case": " ".join(word[:6].lower() + word[6:] for word in HEX),
    "literals": "\r\n".join(f'4"{word}"' for word in HEX) + "\r\n",
    "a list of literals": ",".join(f'4"{word}"' for word in HEX),
    "curly quotes": "\n".join(f"4\u201c{word}\u201d" for word in HEX),
    "some literals": " ".join(f'4"{word}"' if i % 2 else word for i, word in enumerate(HEX)),
    "C": ", ".join("0x" + word for word in HEX),
    "half words": "\n".join(f"{word[:6]} {word[6:]}" for word in HEX),
    "octets, 16 a line": "\n".join(
        octets(EXAMPLE)[at:at + 16].hex(" ") for at in range(0, 222, 16)),
    "comments": "% @ & ~ ^ ` 123456789ABC\n" + "\n".join(f"{word} # caf\u00e9" for word in HEX),
    "a table": "Index UC SC N Hex Description\n" + "\n".join(
        f'{i} 0 34 9 4"{word}" End of D[2] Stack' for i, word in enumerate(HEX)),
    "old Mac line ends": "\r".join(HEX),
}


@pytest.mark.parametrize("form, charset", [(form, "utf-8") for form in TEXTS] + [
    ("literals", charset) for charset in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")] + [
    ("comments", "latin-1")])
def test_hex_text_gives_the_same_model_and_comes_back_as_typed(tmp_path, form, charset):
    text = save(tmp_path, TEXTS[form].encode(charset), "text")
    objlift("diff", text, save(tmp_path, EXAMPLE))
    assert written(save(tmp_path, written(text, "json")), "native") == text.read_bytes()


def test_words_can_be_written_as_text_and_text_as_words(tmp_path):
    text = save(tmp_path, TEXTS["a table"].encode(), "text")
    assert written(text, "native", "--encoding", "words") == octets(EXAMPLE)
    path = save(tmp_path, EXAMPLE)
    assert written(path, "bindinfo", "--encoding", "hex").decode() == TEXTS["a word a line"]
    refusal = objlift("convert", path, "-O", "bindinfo", "-o", "-", "--encoding", "octal", status=2)
    assert "words and hex" in refusal.stderr


@pytest.mark.parametrize("typo, message", [
    ("00000020001", "line 8: 00000020001 is not a word"),
    ("0000002000001", "line 8: 0000002000001 is not a word"),
    ("00000020000l", "line 8: 00000020000l is not a word"),
    ('4"200001"', "line 8: 200001 is not a word"),
    ("*", "line 8: * stands for lines that were left out"),
    ("0000200001", "line 8: the digits do not make whole words"),
])
def test_a_mistyped_word_is_named_by_its_line(tmp_path, typo, message):
    path = save(tmp_path, "\n".join(HEX[:7] + [typo] + HEX[8:]).encode())
    assert message in objlift("dump", path, status=2).stderr


@pytest.mark.parametrize("data", [
    bytes(222), bytes(1800), b"\xff" * 180, b"Dear reader,\n" * 30, b"deadbeefcafe\n" * 9,
    b"000000000000\n" * 30, b"0123456789ab 123456789012\n", bytes(range(180)),
    b"\x04" + bytes(359), "hello, world".encode("utf-16-le"), "WRAP IT UP".encode("cp037") * 18,
    octets([keyword(0, 1, 0)] + [0] * 29), b"".join(n.to_bytes(4, "big") for n in range(45)),
    # The sequence numbers of these blank lines spell the keyword of a procedure directory.
    b"".join(b"%04d0000\n%04d0000 WRITE A\n%04d0000 WRITE B\n" % (n, n + 1, n + 2)
             for n in (10, 20, 224, 240, 243, 258)),
    ("Some prose.\n" * 9 + "\n".join(HEX)).encode()])
def test_other_files_are_not_taken_for_mcp(tmp_path, data):
    assert "known format" in objlift("dump", save(tmp_path, data), status=2).stderr


@pytest.mark.parametrize("at, word, message", [
    (10, keyword(0, 1, 9), "program description/global directory (0,4)/intrinsic function (36,1)/"
     "identifier (0,1) at word 10: its count of 9 words overruns its parent, which has 4 left"),
    (21, keyword(36, 1, 6), "global directory (0,4)/intrinsic function (36,1) at word 21: its "
     "count of 6 words overruns its parent, which has 5 left"),
    (2, keyword(0, 4, 0xFFFFF), "program description/global directory (0,4) at word 2: its count "
     "of 1048575 words overruns the program description, which has 34 left")])
def test_an_overrun_is_told_with_its_path_and_word(tmp_path, at, word, message):
    path = save(tmp_path, EXAMPLE[:at] + [word] + EXAMPLE[at + 1:])
    assert message in objlift("dump", path, status=0 if "parent" in message else 2).stderr


@pytest.mark.parametrize("size, message", [(120, "at word 2: its count of 24 words overruns"),
                                           (213, "ends inside word 35")])
def test_a_cut_description_gets_its_true_cause(tmp_path, size, message):
    assert message in objlift("dump", save(tmp_path, octets(EXAMPLE)[:size]), status=2).stderr


def test_entries_nested_without_end_are_refused(tmp_path):
    path = save(tmp_path, [keyword(0, 33, count) for count in range(5000, -1, -1)])
    assert "nest deeper than" in objlift("dump", path, status=2).stderr


@pytest.mark.parametrize("first", [leaf(500, 1), item(2, "X", subclass=300), entry(200, 0, [1])])
def test_a_description_may_begin_with_an_unlisted_entry(tmp_path, first):
    assert_round_trips(save(tmp_path, first + EXAMPLE))


def test_a_description_may_be_padded_to_its_sector(tmp_path):
    path = save(tmp_path, EXAMPLE + [0] * 23)
    assert_round_trips(path)
    objlift("diff", path, save(tmp_path, EXAMPLE, "bare"))


def test_a_longer_name_gives_right_counts_all_the_way_up(tmp_path):
    def tree(name):
        formal = item(21, "F", (3, 2), parameters(item(2, name, (4, 2))))
        return entry(0, 4, item(20, "P", (2, 2), parameters(formal)), item(2, "Q")) + leaf(21, 7)
    longer = "A_NAME_OF_SEVERAL_WORDS"
    renamed = written(save(tmp_path, tree("X")), "native", "--redefine-sym", "X=" + longer)
    assert renamed == octets(tree(longer))


def test_an_intrinsic_can_be_given_another_name_or_number(tmp_path):
    path = save(tmp_path, EXAMPLE)
    renamed = words_of(written(path, "native", "--redefine-sym", "BlockExit=MY_OWN_BLOCK_EXIT"))
    assert renamed == (EXAMPLE[:2] + [keyword(0, 4, 26)] + EXAMPLE[3:9]
                       + item(36, "MY_OWN_BLOCK_EXIT", (1, 7)) + EXAMPLE[15:])
    renamed = words_of(written(path, "native", "--redefine-sym", "BlockExit=mcp_intrinsic_345"))
    assert renamed == EXAMPLE[:11] + [0x08010104FFF3, 0xF4F500412003] + EXAMPLE[13:]


@pytest.mark.parametrize("name, cause", [("N" * 252, "holds 251 characters"), ("\u0416", "EBCDIC")])
def test_a_name_that_does_not_fit_is_refused(tmp_path, name, cause):
    error = objlift("convert", save(tmp_path, EXAMPLE), "-O", "native", "-o", "-",
                    "--redefine-sym", "ArrayDec=" + name, status=2).stderr
    assert cause in error and "variable " + name in error


CLASSES = {
    2: "real", 4: "operand_96", 6: "single_descriptor", 8: "single_indexed_descriptor",
    10: "double_descriptor", 12: "double_indexed_descriptor", 14: "string_descriptor",
    16: "string_indexed_descriptor", 18: "subroutine", 20: "function", 22: "file", 24: "task",
    26: "descriptor_pair", 28: "interrupt", 30: "message", 32: "queue", 34: "intrinsic_subroutine",
    36: "intrinsic_function", 38: "pl1_variable", 40: "database", 42: "string_variable",
    44: "string_variable_array", 46: "string_procedure", 48: "alternative_item_group",
    50: "data_dictionary_description", 52: "transaction_base", 54: "library",
    56: "library_entrypoint", 58: "exported_procedure", 60: "by_calling_procedure",
    62: "fortran77_double_function", 64: "fortran77_heap_vector", 66: "cobol_cd", 68: "interlock",
    70: "sim_entity_reference", 72: "sim_query_variable", 74: "unlisted_class",
    76: "single_in_1d_heap", 78: "double_in_1d_heap", 80: "hex_in_1d_heap", 82: "ebcdic_in_1d_heap",
    84: "single_in_2d_heap", 86: "double_in_2d_heap", 88: "hex_in_2d_heap", 90: "ebcdic_in_2d_heap",
    92: "structure_block_item", 94: "global_directory_block", 96: "unlisted_class",
    98: "unlisted_class"}


def test_every_universal_class_is_a_named_type_and_an_odd_one_is_by_name(tmp_path):
    path = save(tmp_path, entry(0, 4, *[item(uc, f"C{uc}", (2, uc)) for uc in range(2, 100)])
                + entry(100, 0, [1, 2, 3]) + entry(101, 5, [4]))
    assert_round_trips(path)
    assert [(v["name"], v["type"]["name"], v.get("passing"), v["location"])
            for v in variables(path)] == [
        (f"C{uc}", CLASSES[uc - uc % 2], "name" if uc % 2 else None, f"couple(2, {uc})")
        for uc in range(2, 100)]
    assert [(e["entry"], e.get("by_name"), len(e["words"]))
            for e in model(path)["attributes"]["entries"]] == [
        ("internal to Binder", None, 3), ("internal to Binder", True, 1)]
    undefined = {s["name"] for s in model(path)["symbols"] if s["place"] == "undefined"}
    procedures = (18, 20, 34, 36, 46, 56, 60, 62)
    assert undefined == {f"C{uc + odd}" for uc in procedures for odd in (0, 1)}


# A word of the spec's description of each subclass, in order from 1. A dash is a blank row.
SUBCLASSES = """identifier couple parameter global D[1] global LT48 segments count file own own
    stack descriptor dimensions size value end first subscripted stack length common complex exit
    intrinsic lower initial copying hex BCL EBCDIC local procedure couples formal controlled SCW
    timestamp SIB structure control epilog epilog timestamps invoked format subformat record
    compiler template invocation usage entrypoint library temporary temporary message critical
    critical descriptor length message Fortran77 message fix query - SIM qualifying driver indices
    vector SDF heap previous stacked host total access ZERO preamble Make_2D_Heap model row
    procedures address LT16 calls information number index LT16 ISOL index stride index table check
    SIRW SIRW building initialization start copy TADS reference last concurrent statistics
    alignment FARHEAP maximum BINDER_MATCH - - - connection connection access large TADS
    segments""".split()


def test_every_subclass_has_its_name_and_its_length(tmp_path):
    assert len(SUBCLASSES) == 123
    words = []
    for subclass in range(1, 124):
        if subclass in (3, 4, 11, 33):
            words += entry(0, subclass, leaf(21, subclass))
        elif subclass == 34:
            words += [keyword(0, 34, 500), pair(500, 7)]
        elif subclass == 65:
            words += leaf(65, beta(3, 1, 2)) + simple("MESSAGES")
        else:  # Contents that would pass for entries, if the leaf were taken for a tree
            words += entry(0, subclass, leaf(21, 0))
    # Within a parameter's own parameter, nothing has a neutral meaning.
    path = save(tmp_path, item(18, "P", None, parameters(item(2, None, None, entry(74, 0, words)))))
    assert_round_trips(path)
    found = variables(path)[0]["type"]["members"][0]["attributes"]["entries"][0]["entries"]
    assert len(found) == 123
    shown = objlift("dump", path).stdout
    for subclass, (word, record) in enumerate(zip(SUBCLASSES, found), 1):
        if word == "-":
            assert (record["universal_class"], record["subclass"]) == (0, subclass)
        else:
            assert word in record["entry"] and record["entry"] in shown
        assert ("entries" in record) == (subclass in (3, 4, 11, 33))
    assert len({record.get("entry") for record in found}) == 123 - 4 + 1


@pytest.mark.parametrize("words, expected", [
    (leaf(9, 1 << 47), {"unknown": True}),
    (leaf(10, *standard("A/FILE", b"junk")), {"name": "A/FILE", "name_has_parts": True}),
    (leaf(13, pair(12, 40)), {"length": 12, "sector": 40}),
    (leaf(16, 5, 1 << 46 | 3), {"values": [5, -3]}),
    (leaf(21, 0x262000000000), {"words": ["262000000000"]}),
    (leaf(54, *simple("ACTUAL"), 77), {"name": "ACTUAL", "type_description": ["00000000004D"]}),
    (leaf(55, *simple("LIB", b"\1\2")), {"name": "LIB"}),
    (leaf(61, delta(0x9ABC, 0x1234, 5, 9)),
     {"pointers": [{"at": "9ABC:1234:5", "version": 1, "lex_level": 9}]}),
    (leaf(65, beta(3, 1, 2, 0), beta(3, 4, 5, 0)) + simple("SIXSIX"),
     {"name": "SIXSIX", "pointers": [{"at": "0003:0001:2"}, {"at": "0003:0004:5"}]}),
    (leaf(65) + simple(""), {"name": "", "pointers": []}),
    (leaf(67, 0x1234), {"fields": {"d1_offset": 0x1234}}),
    (leaf(80, 3), {"fields": {"public": True, "external": True}}),
    (leaf(120, 8), {"fields": {"initialized": True}})])
def test_described_entries_are_decoded(tmp_path, words, expected):
    first, last = entries(tmp_path, words + leaf(21, 7))
    del first["entry"]
    assert (first, last["value"]) == (expected, 7)


def test_the_pcws_of_a_real_listing_decode(tmp_path):
    """From the listing of a Simpson's rule program, by ALGOL 51.190."""
    listing = {0x00040400E006: "0006:0040:2", 0x00080080E003: "0003:0008:4",
               0x000200B0E003: "0003:000B:1", 0x000400C0E003: "0003:000C:2",
               0x000A00F0E003: "0003:000F:5"}
    pointers = entries(tmp_path, leaf(14, *listing))[0]["pointers"]
    assert pointers == [{"at": at, "lex_level": 3} for at in listing.values()]


def test_arrays_have_their_dimensions_and_strings_all_their_couples(tmp_path):
    path = save(tmp_path, entry(
        0, 4, item(6, "A", (2, 2), leaf(15, 2), leaf(16, 10, 5)), item(10, "D", None, leaf(27, 3)),
        item(32, "Q", None, leaf(16, 4)), item(42, "S", None, leaf(2, pair(2, 9), pair(2, 10)))))
    assert_round_trips(path)
    a, d, q, s = variables(path)
    assert [(int(x["lower"]), int(x["upper"])) for x in a["type"]["dimensions"]] == [(0, 9), (0, 4)]
    assert (len(d["type"]["dimensions"]), d["type"]["target"]["size"]) == (3, 96)
    assert (q["type"]["kind"], q["type"]["target"]["name"]) == ("array", "queue")
    assert s["location"] == "couple(2, 9)"
    assert s["attributes"]["more_address_couples"] == ["(2,10)"]


def test_reference_lists_are_relocations_even_without_their_code(tmp_path):
    path = save(tmp_path, entry(0, 4, item(2, "G", (2, 2), leaf(6, beta(3, 1, 2), delta(9, 0, 5))))
                + entry(0, 11, item(2, "O", (2, 3), leaf(12, beta(3, 7, 0)))))
    module = assert_round_trips(path)
    assert {(r["section"], r["offset"], r["symbol"]) for r in module["relocations"]} == {
        ("code.0003", 64, "G"), ("code.0009", 40, "G"), ("code.0003", 336, "O")}
    assert named(module["symbols"], "G")["place"] == "undefined"


def test_an_item_that_is_no_tree_is_kept_with_a_warning(tmp_path):
    path = save(tmp_path, EXAMPLE + entry(40, 0, [0xC1C2C3C4C5C6]))
    assert_round_trips(path)
    shown = objlift("dump", path)
    assert "database (40,0) at word 37: its words are not entries" in shown.stderr
    assert "C1C2C3C4C5C6" in shown.stdout
