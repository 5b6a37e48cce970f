"""Every class and subclass of "Binder Information", and what undescribed words cost."""
import json
import re

import pytest
from codefiles import (EXAMPLE, assert_round_trips, beta, entry, field, item, keyword, leaf, model,
                       named, pair, save, simple, standard, words_of, written)
from support import CASES, SAMPLES, objlift

POINTER, AT = beta(3, 0x12, 4, 0), {"at": "0003:0012:4"}
RAW = [0x123456789ABC], {"words": ["123456789ABC"]}
KINDS = {
    # The spec gives these a layout, or says that they are pointers, numbers or names.
    (5, 6, 12, 7, 14, 18, 19, 20, 23, 25, 30, 31, 32, 44, 57, 60, 61, 62, 63, 64, 73, 76, 77, 81,
     88, 93, 94, 96, 110, 113, 119): ([POINTER], {"pointers": [AT]}),
    (8, 9, 15, 16, 17, 21, 22, 27, 35, 56, 75, 85, 86, 89, 91, 92, 106, 108, 112, 121, 122, 123):
        ([7], {"value": 7}),
    (1, 10): (standard("NAME"), {"name": "NAME"}),
    (2, 40): ([pair(2, 10)], {"address_couples": ["(2,10)"]}),
    (13, 74): ([pair(5, 9)], {"length": 5, "sector": 9}),
    (36,): ([pair(3, 2), POINTER, POINTER],
            {"address_couple": "(3,2)", "mpcw": AT, "first_executable": AT}),
    (41,): (standard("PARTS", b"\xb2" * 5) + [4, pair(2, 9)] + simple("SET") + [5, pair(2, 10)],
            {"groups": [{"structure_name": {"name": "PARTS"}, "structure": 4,
                         "address_couple": "(2,9)"},
                        {"structure_name": {"name": "SET", "simple_form": True}, "structure": 5,
                         "address_couple": "(2,10)"}]}),
    (54,): (simple("ACTUAL") + [1], {"name": "ACTUAL", "type_description": ["000000000001"]}),
    (55,): (simple("LIB"), {"name": "LIB"}),
    (67,): ([9], {"fields": {"d1_offset": 9}}),
    (78, 79): ([POINTER | field(1, 46, 1)], {"pointer": {**AT, "double_stack": True}}),
    (80,): ([3], {"fields": {"public": True, "external": True}}),
    (82, 83): ([POINTER, 11], {"pointer": AT, "syllables": 11}),
    (84,): ([2], {"memory_model": "Large", "value": 2}),
    (114,): (simple("KEY") + simple("VALUE1"),
             {"option": {"name": "KEY"}, "match": {"name": "VALUE1"}}),
    (120,): ([10], {"fields": {"initialized": True, "public": True}}),
    # It only names these, or leaves them blank.
    (24, 26, 28, 29, 37, 38, 39, 42, 43, 45, 46, 47, 48, 49, 50, 51, 52, 53, 58, 59, 66, 68, 69, 70,
     71, 72, 87, 90, 95, 97, 98, 99, 100, 101, 102, 103, 104, 105, 107, 109, 111, 115, 116, 117,
     118): RAW,
}
SUBCLASSES = {number: row for numbers, row in KINDS.items() for number in numbers}
DIRECTORIES = {3: "parameter", 4: "external", 11: "static", 33: "automatic"}
CLASSES = {
    "float": {2: "operand_48", 4: "operand_96"}, "file": {22: "file"},
    "string": {42: "string_variable"},
    "descriptor": {6: "single_descriptor", 8: "single_indexed_descriptor", 10: "double_descriptor",
                   12: "double_indexed_descriptor", 14: "string_descriptor",
                   16: "string_indexed_descriptor", 44: "string_variable_array"},
    "procedure": {18: "subroutine", 20: "function", 34: "intrinsic_subroutine",
                  36: "intrinsic_function", 46: "string_procedure", 56: "library_entrypoint",
                  58: "exported_procedure", 60: "by_calling_procedure",
                  62: "fortran77_double_function"},
    "opaque": {24: "task", 26: "descriptor_pair", 28: "interrupt", 30: "message", 32: "queue",
               38: "pl1_variable", 40: "database", 48: "alternative_item_group",
               50: "data_dictionary_description", 52: "transaction_base", 54: "library",
               64: "fortran77_heap_vector", 66: "cobol_cd", 68: "interlock",
               70: "sim_entity_reference", 72: "sim_query_variable", 74: "unlisted_class",
               76: "single_in_1d_heap", 78: "double_in_1d_heap", 80: "hex_in_1d_heap",
               82: "ebcdic_in_1d_heap", 84: "single_in_2d_heap", 86: "double_in_2d_heap",
               88: "hex_in_2d_heap", 90: "ebcdic_in_2d_heap", 92: "structure_block_item",
               94: "global_directory_block", 96: "unlisted_class", 98: "unlisted_class"}}
TYPES = {number: (kind, name) for kind, names in CLASSES.items() for number, name in names.items()}
ANCHOR = entry(0, 4, item(2, "A", (2, 2)))


def variables(tree):
    """Every variable of a model, wherever it is."""
    if isinstance(tree, dict):
        yield from tree.get("variables", [])
    for part in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else []:
        yield from variables(part)


def test_the_tables_have_a_row_for_all_that_the_spec_lists():
    assert sorted([*SUBCLASSES, *DIRECTORIES, 34, 65]) == list(range(1, 124))
    assert sorted([*TYPES, 100]) == list(range(2, 101, 2))


@pytest.mark.parametrize("number", sorted(SUBCLASSES))
def test_a_subclass_is_decoded_as_the_spec_says(number, tmp_path):
    words, wanted = SUBCLASSES[number]
    found = assert_round_trips(save(tmp_path, ANCHOR + entry(100, 0, [0]) + leaf(number, *words)))
    if number in (5, 6, 12):
        relocation, = found["relocations"]
        assert (relocation["section"], relocation["offset"]) == ("code.0003", 0x12 * 48 + 32)
        return
    internal, record = found["attributes"]["entries"]
    assert internal["entry"] == "internal to Binder"
    assert {key: value for key, value in record.items()
            if key not in ("entry", "universal_class", "subclass")} == wanted


def test_the_two_subclasses_whose_count_is_not_their_length(tmp_path):
    words = ANCHOR + [keyword(0, 34, 9), pair(9, 10), keyword(0, 65, 1), POINTER] + simple("MSGS")
    directory, messages = assert_round_trips(save(tmp_path, words))["attributes"]["entries"]
    assert (directory["length"], directory["sector"]) == (9, 10)
    assert (messages["name"], messages["pointers"]) == ("MSGS", [AT])


@pytest.mark.parametrize("number", DIRECTORIES)
def test_a_directory_gives_its_items_their_storage(number, tmp_path):
    found = named(variables(model(save(tmp_path, entry(0, number, item(2, "X", (2, 2)))))), "X")
    assert DIRECTORIES[number] in (found.get("kind"), found["storage"])


@pytest.mark.parametrize("number", sorted(TYPES))
def test_a_class_is_a_type_and_the_next_is_the_same_by_name(number, tmp_path):
    found = list(variables(assert_round_trips(save(tmp_path, entry(
        0, 4, item(number, "V", (2, 2), subclass=0), item(number + 1, "N", (2, 3), subclass=0))))))
    assert [(one["type"]["kind"], one["type"]["name"]) for one in found] == [TYPES[number]] * 2
    assert [one.get("passing") for one in found] == [None, "name"]


def test_a_common_block_is_one_pair_of_descriptors_for_its_words(tmp_path):
    found = model(CASES / "mcp/items.hex")
    common = named(variables(found), "COM")
    kind = common["type"]
    assert (kind["kind"], kind["name"]) == ("descriptor", "descriptor_pair")
    assert kind["target"]["dimensions"] == [{"lower": 0, "upper": 99}]
    common["type"] = {**kind["target"], "target": {"kind": "opaque", "name": "descriptor_pair"}}
    earlier = save(tmp_path, json.dumps(found).encode())
    assert written(earlier, "native") == (CASES / "mcp/items.hex").read_bytes()


def test_json_with_the_raw_words_of_the_first_release_is_written_back(tmp_path):
    found = model(CASES / "mcp/undecoded.hex")
    first = found["attributes"]["entries"][0]
    found["attributes"]["entries"][0] = {"entry": first["entry"], "words": ["00080120A003"]}
    assert written(save(tmp_path, json.dumps(found).encode()), "native") == (
        CASES / "mcp/undecoded.hex").read_bytes()


def entries_of(words, at, end):
    """(start, end) of each entry of a tree, and of those inside them."""
    while at < end:
        number, subclass, count = words[at] >> 40, words[at] >> 20 & 0xFFFFF, words[at] & 0xFFFFF
        count = 1 if (number, subclass) == (0, 34) else count
        yield at, at + 1 + count
        if number or subclass in DIRECTORIES:
            yield from entries_of(words, at + 1, at + 1 + count)
        at += 1 + count


@pytest.mark.parametrize("junk", [0x12345678ABCD, 0xFFFFFFFFFFFF, 0x7B0000000000])
@pytest.mark.parametrize("sample", ["host", "series"])
def test_undescribed_words_in_place_of_any_entry_cost_no_other(sample, junk, tmp_path):
    data = written(SAMPLES / f"mcp/{sample}.hex", "mcp", "--encoding", "words")
    words = words_of(data)

    def keywords(path):
        shown = objlift("dump", "--records", path).stdout
        return {int(at, 16) for at in re.findall(r"^ *0x(\w+) .*universal_class", shown, re.M)}

    starts = keywords(save(tmp_path, data))
    spans = set()
    for at in sorted(starts):
        if not any(start <= at < end for start, end in spans):
            spans |= set(entries_of(words, at, at + 1))
    assert {start for start, _ in spans} == starts and len(spans) > 40
    for start, end in spans:
        path = save(tmp_path, words[:start] + [junk] * (end - start) + words[end:])
        lost = starts - keywords(path) - set(range(start, end))
        # The procedure directory is the only way to the local ones.
        assert not lost or words[start] >> 20 == 34, hex(start)
        assert "identical" in objlift("roundtrip", path).stdout


def test_one_word_after_an_items_name_costs_nothing_else():
    done = objlift("convert", CASES / "mcp/raw-word-in-item.code", "-O", "json", "-o", "-")
    assert "1 word is kept undecoded" in done.stderr and "left out" not in done.stderr
    assert [one["name"] for one in variables(json.loads(done.stdout))] == ["A", "DB", "L"]


def test_the_specs_example_is_known_with_a_heading_and_prose(tmp_path):
    text = ("Program Description\n\n" + "This is some prose about the root of the BindInfo.\n\n" * 9
            + "Index UC SC N Hex Description\n"
            + "".join(f'{n} 0 4"{word:012X}" Entry\n' for n, word in enumerate(EXAMPLE)))
    assert "BlockExit" in objlift("info", save(tmp_path, text.encode())).stdout
