"""Whole codefiles: segments, the search for BindInfo, procedures, edits and damage."""
import json
import random

import pytest

from codefiles import (Codefile, assert_round_trips, beta, delta, entry, field, item, keyword, leaf,
                       model, named, octets, pair, parameters, save, simple, standard, words_of,
                       written)
from support import SAMPLES, objlift

CODE = [0xFFB0B0B0B0A3] * 12
STALE = 0xC1C2C3C4C5C6
both_versions = pytest.mark.parametrize("version", [0, 1])


def local(*parts):
    return entry(0, 33, *parts)


def program(version=0, stale=0, name="INNER"):
    code = Codefile(version)
    code.add([0x010000E02000] + standard("LINE"))
    for index in (3, 4, 5):
        code.code(index, CODE, stale)
    code.enter_at(2, beta(3, 2, 1))
    code.procedure("MAIN", 2, 3, local(item(2, "G", (2, 2))), extra=[7, 8, 9, 10])
    code.procedure("OUTER", 3, 4, local(
        parameters(item(2, "A", (3, 2)), item(3, "B", (3, 3))), item(2, "OUTER", (3, 4)),
        item(18, name, (3, 5)), entry(0, 11, item(4, "KEPT", (2, 9)))), word=17, padding=b"stale")
    code.procedure(name, 4, 5, local(item(2, "L", (4, 2)), leaf(19, delta(5, 3, 4, 4))))
    code.procedure("FAR", 3, 0, external=True)
    return code


def outline(scope):
    return {inner["name"]: outline(inner) for inner in scope.get("scopes", [])}


def procedures(module):
    def within(scope):
        return [found for inner in scope.get("scopes", []) for found in [inner] + within(inner)]
    return {scope["name"]: scope for scope in within(module["units"][0]["scope"])}


def places(module):
    return {symbol["name"]: (symbol.get("section") or symbol["place"], symbol.get("offset"))
            for symbol in module["symbols"]}


def edited(tmp_path, module):
    path = tmp_path / "edited.json"
    path.write_text(json.dumps(module))
    return path


@both_versions
def test_a_codefile_gives_its_procedures_and_round_trips_with_stale_sectors(tmp_path, version):
    path = save(tmp_path, program(version, STALE).finish(stale=STALE))
    module = assert_round_trips(path)
    assert module["attributes"]["procedure_directory_version"] == version
    assert outline(module["units"][0]["scope"]) == {"MAIN": {"OUTER": {"INNER": {}}}}
    assert places(module) == {
        "MAIN": ("code.0003", 2 * 48 + 8), "OUTER": ("code.0004", 0), "FAR": ("undefined", None),
        "INNER": ("code.0005", 3 * 48 + 32), "KEPT": ("nowhere", None)}
    scopes = procedures(module)
    assert scopes["MAIN"]["attributes"]["directory_entry"]["extra_segments"] == [7, 8, 9, 10]
    assert scopes["OUTER"]["attributes"]["directory_entry"]["entry_unknown"]
    assert [(v["name"], v.get("kind", "data"), v.get("passing"), v["storage"])
            for v in scopes["OUTER"]["variables"]] == [
        ("A", "parameter", "value", "automatic"), ("B", "parameter", "name", "automatic"),
        ("OUTER", "result", None, "automatic"), ("INNER", "entry", None, "automatic"),
        ("KEPT", "data", None, "static")]


@pytest.mark.parametrize("version, word, mark", [(0, 9, 0), (1, 29, 0), (0, 17, 1), (1, 19, 0x40)])
def test_the_root_and_the_version_are_found_wherever_they_stand(tmp_path, version, word, mark):
    code = program(version)
    code.words[10] = pair(3, 1)  # locates something else
    path = save(tmp_path, code.finish(root_word=word, mark=mark))
    assert_round_trips(path)
    report = objlift("info", path).stdout
    assert f"from word {word} of Segment Zero" in report and f"version {version}, 4 entr" in report


def test_an_option_names_the_word_of_the_root(tmp_path):
    code = program()
    other = entry(0, 4, item(2, "OTHER", (2, 2)))
    code.words[25] = pair(len(other), code.add(other))
    path = save(tmp_path, code.finish(entry(0, 4, item(2, "FIRST"))))
    assert "FIRST" in places(model(path))
    assert list(places(model(path, "--bindinfo-word", "25"))) == ["OTHER", "outer_block"]
    for word, cause in [(11, "locates nothing"), (18, "has another use")]:
        assert cause in objlift("dump", path, "--bindinfo-word", word, status=2).stderr


def test_a_codefile_without_bindinfo_has_its_segments_and_intrinsics(tmp_path):
    code = Codefile()
    code.data(1, [1, 2])
    code.code(3, CODE)
    code.enter_at(2, beta(3, 0, 1))
    code.data(4, list(range(600)), paged=True, stale=STALE)
    code.data(5, words_of("SEVEN..".encode("cp037")), size=4, length=7)
    code.dictionary[6] = (5, field(7, 42, 3) | field(0x7FF, 23, 11) | 10)
    code.dictionary[7] = (5, field(7, 42, 3) | 3)
    code.dictionary[9] = (6, STALE)
    path = save(tmp_path, code.finish())
    module = assert_round_trips(path)
    assert [(s["name"], s["size"] // 48) for s in module["sections"]] == [
        ("data.0001", 2), ("code.0003", 12), ("data.0004", 600), ("data.0005", 2)]
    paged = " ".join(named(module["sections"], "data.0004")["contents"]).split()
    assert [int(word, 16) for word in paged] == list(range(600))
    assert list(places(module)) == ["BlockExit", "system_intrinsic_3", "outer_block"]
    assert "lines" not in module["units"][0]
    report = objlift("info", path).stdout
    assert "no BindInfo" in report and "LINEINFO" in report
    assert "by its number alone" in objlift("convert", path, "-O", "mcp", "-o", "-",
                                            "--redefine-sym", "BlockExit=X", status=2).stderr


def test_segment_zero_gives_the_compiler_and_the_date(tmp_path):
    code = program()
    code.words[4], = words_of("071918".encode("cp037"))
    code.words[5] = round((17 * 3600 + 15 * 60 + 0.5) / 2.4e-6)
    code.words[8] = field(1, 42, 1) | field(51, 23, 8) | 190
    path = save(tmp_path, code.finish() + b"\x1a")
    module = assert_round_trips(path)
    assert module["provenance"] == {"translator": "ALGOL", "version": "51.190",
                                    "date": "2018-07-19T17:15:00"}
    assert module["attributes"]["segment_zero"]["privileged_program"] is True


def test_a_dictionary_may_have_its_flags_before_its_tags(tmp_path):
    code = program()
    data = bytearray(code.finish())
    start = (code.words[18] & 0xFFFFF) * 180
    for at in range(start, start + 6 * 8, 8):
        data[at], data[at + 1] = data[at + 1], data[at]
    path = save(tmp_path, bytes(data))
    assert_round_trips(path)
    objlift("diff", path, save(tmp_path, program().finish(), "usual"))


def test_procedures_that_share_a_segment_are_entered_as_a_real_listing_says(tmp_path):
    """The PCWs and couples are those of a Simpson's rule program, by ALGOL 51.190."""
    listing = {"SIMPS": (9, 0x00040400E006, 6, 0x40, 2), "TORADS": (10, 0x00080080E003, 3, 8, 4),
               "SINE": (11, 0x000200B0E003, 3, 0xB, 1), "DARCTAN": (12, 0x000400C0E003, 3, 0xC, 2),
               "LOGISTICSIGMOID": (13, 0x000A00F0E003, 3, 0xF, 5)}
    outer, cells = [0] * 0x40, [0] * 9
    for _, pcw, *_ in listing.values():
        cells.append(field(10, 47, 16) | field(2, 31, 3) | field(len(outer), 28, 13) | 3)
        outer += [0xB0B0BFFFFFFF, pcw]
    code = Codefile()
    code.code(3, outer)
    code.code(6, [0] * 67)
    code.enter_at(2, beta(3, 0x35, 3))
    declared = [item(20, name, (2, row[0])) for name, row in listing.items()]
    code.procedure("BLOCK#1", 2, 3, local(*declared))
    for name, row in listing.items():
        code.procedure(name, 3, row[2])
    path = save(tmp_path, code.finish(leaf(13, pair(len(cells), code.add(cells)))))
    assert_round_trips(path)
    expected = {name: (f"code.{segment:04X}", 48 * word + 8 * syllable)
                for name, (_, _, segment, word, syllable) in listing.items()}
    assert places(model(path)) == {"BLOCK#1": ("code.0003", 48 * 0x35 + 24), **expected}


def test_no_entry_is_guessed_among_procedures_that_share_a_segment(tmp_path):
    code = Codefile()
    code.code(3, [0xBFFFFFFFFFFF, beta(3, 4, 0, 3), 0xBFFFFFFFFFFF, beta(3, 5, 0, 3), 0, 0])
    code.enter_at(2, beta(3, 0, 0))
    code.dictionary[4] = (7, beta(3, 5, 2, 4))
    for name, level, index in [("P", 3, 3), ("Q", 3, 3), ("R", 4, 4)]:
        code.procedure(name, level, index)
    path = save(tmp_path, code.finish())
    module = assert_round_trips(path)
    assert places(module) == {
        "P": ("nowhere", None), "Q": ("nowhere", None), "R": ("code.0003", 256),
        "outer_block": ("code.0003", 0), "proc_0003_0004_0": ("code.0003", 192),
        "proc_0003_0005_0": ("code.0003", 240)}


@pytest.mark.parametrize("order", ["A A1 B B1", "A1 A B1 B", "A B A1 B1"])
def test_procedures_nest_in_whatever_order_they_are_listed(tmp_path, order):
    code = Codefile()
    code.enter_at(2, beta(3, 0, 1))
    for index, name in enumerate(order.split(), 3):
        code.code(index, CODE)
        declares = order == "A B A1 B1" and len(name) == 1
        code.procedure(name, 2 + len(name), index,
                       local(item(18, name + "1")) if declares else None)
    path = save(tmp_path, code.finish())
    module = assert_round_trips(path)
    assert outline(module["units"][0]["scope"]) == {"A": {"A1": {}}, "B": {"B1": {}},
                                                    "outer_block": {}}


X, Y, Z = item(2, "X", (3, 2)), item(3, "Y", (3, 3)), item(2, "Z", (3, 4))
UNNAMED = parameters(item(2, None), item(3, None))


@pytest.mark.parametrize("locals_, description", [
    ([parameters(X, Y), Z], []),
    ([Z], entry(0, 4, item(18, "P", (2, 2), parameters(X, Y)))),
    ([item(18, "P", (2, 2), parameters(X, Y)), Z], []),
    ([X, Y, Z], entry(0, 4, item(18, "P", (2, 2), UNNAMED))),
    ([Z], parameters(X, Y))])
def test_a_procedure_has_its_parameters_wherever_they_are_listed(tmp_path, locals_, description):
    code = Codefile()
    code.code(3, CODE)
    code.procedure("P", 3, 3, local(*locals_))
    path = save(tmp_path, code.finish(description))
    assert_round_trips(path)
    assert [(v["name"], v["passing"]) for v in procedures(model(path))["P"]["variables"]
            if v.get("kind") == "parameter"] == [("X", "value"), ("Y", "name")]
    renamed = save(tmp_path, written(path, "mcp", "--redefine-sym", "X=W"), "renamed")
    assert renamed.read_bytes() == path.read_bytes().replace(octets(standard("X")),
                                                             octets(standard("W")))


@both_versions
def test_a_longer_name_gives_right_counts_and_locators(tmp_path, version):
    path = save(tmp_path, program(version).finish())
    longer = "INNER_IS_LONGER"
    assert (written(path, "mcp", "--redefine-sym", "INNER=" + longer)
            == program(version, name=longer).finish())
    longest = "I" * 200
    moved = save(tmp_path, written(path, "mcp", "--redefine-sym", "INNER=" + longest), "moved")
    objlift("diff", moved, save(tmp_path, program(version, name=longest).finish(), "expected"))
    assert moved.read_bytes()[180:360] == path.read_bytes()[180:360]
    assert words_of(moved.read_bytes())[3] * 180 == moved.stat().st_size


@both_versions
def test_the_directory_can_be_written_in_the_other_version(tmp_path, version):
    module = model(save(tmp_path, program(version).finish()))
    module["attributes"]["procedure_directory_version"] = 1 - version
    assert written(edited(tmp_path, module), "mcp") == program(1 - version).finish()


def test_a_moved_entry_and_a_retargeted_relocation_are_written(tmp_path):
    module = model(SAMPLES / "mcp/series.hex")
    named(module["symbols"], "ADDTERM").update(offset=8, size=184)
    procedures(module)["ADDTERM"]["entry"] = 'at("code.0004", 8)'
    relocation = module["relocations"][0]
    assert relocation["symbol"] == "TOTAL"
    relocation["symbol"] = "CLEAR"
    result = model(save(tmp_path, written(edited(tmp_path, module), "mcp")))
    assert places(result)["ADDTERM"] == ("code.0004", 8)
    assert [r["symbol"] for r in result["relocations"] if r["offset"] == relocation["offset"]] == [
        "CLEAR"]


def test_owns_of_one_name_keep_their_own_references(tmp_path):
    code = Codefile()
    for index, name in [(3, "P"), (4, "Q")]:
        code.code(index, CODE)
        own = item(2, "COUNT", (2, index), leaf(12, beta(index, 1, 0)))
        code.procedure(name, 3, index, local(entry(0, 11, own)))
    path = save(tmp_path, code.finish())
    afresh = written(path, "mcp", "--strip-origins")
    for index in (3, 4):
        assert octets(item(2, "COUNT", (2, index), leaf(12, beta(index, 1, 0)))) in afresh


@pytest.mark.parametrize("sample", ["host.hex", "series.hex"])
def test_everything_in_a_sample_can_be_renamed(tmp_path, sample):
    path = SAMPLES / "mcp" / sample
    module = model(path)
    names = set(places(module)) | {variable["name"] for scope in procedures(module).values()
                                   for variable in scope.get("variables", [])}
    forth = [f"--redefine-sym={name}={name}_AND_MUCH_MORE" for name in names]
    back = [f"--redefine-sym={name}_AND_MUCH_MORE={name}" for name in names]
    renamed = save(tmp_path, written(path, "mcp", *forth))
    assert set(places(model(renamed))) == {name + "_AND_MUCH_MORE" for name in places(module)}
    objlift("diff", path, save(tmp_path, written(renamed, "mcp", *back), "back"))


def test_the_description_can_be_cut_out_of_a_codefile(tmp_path):
    code = program()
    path = save(tmp_path, code.finish(leaf(21, 7)))
    assert "cannot hold" in objlift("convert", path, "-O", "bindinfo", "-o", "-", status=2).stderr
    start = (code.words[20] & 0xFFFFF) * 30
    assert written(path, "bindinfo", "--allow-loss") == octets(code.words[start:start + 4])


def test_a_typed_module_becomes_the_description_that_the_spec_asks_for():
    x, k = item(2, "X", (3, 2)), item(3, "K", (3, 3))
    blockexit = entry(36, 1, leaf(1, 0x08010104FFF0, 0xF1F000000000))
    assert written(SAMPLES / "mcp/typed.json", "bindinfo") == octets(entry(
        0, 4, item(2, "TOTAL", (2, 2)), item(6, "GRID", (2, 3), leaf(15, 2), leaf(16, 10, 5)),
        blockexit, item(20, "SCALE", None, local(parameters(x, k), item(2, "SCALE", (3, 4))))))


def test_a_typed_module_becomes_a_codefile(tmp_path):
    module = json.loads((SAMPLES / "mcp/typed.json").read_text())
    assert "SCALE" in procedures(model(save(tmp_path, written(edited(tmp_path, module), "mcp"))))
    module["sections"] = [
        {"name": "text", "kind": "code", "contents": ["FFAE6004ABA3 3002A7FFFFFF"]},
        {"name": "table", "kind": "constant", "contents": ["262000000000"]}]
    module["entry"] = 'at("text", 8)'
    module["symbols"] += [{"name": "SCALE", "kind": "function", "section": "text", "offset": 48},
                          {"name": "TABLE", "kind": "object", "section": "table"}]
    module["relocations"] = [
        {"section": "text", "offset": 16, "width": 16, "kind": "link", "symbol": "BlockExit"}]
    path = save(tmp_path, written(edited(tmp_path, module), "mcp"))
    assert_round_trips(path)
    result = model(path)
    assert result["entry"] == 'at("code.0003", 8)'
    assert places(result)["SCALE"] == ("code.0003", 48)
    assert places(result)["TABLE"] == ("data.0004", 0)
    assert [(r["offset"], r["symbol"]) for r in result["relocations"]] == [(16, "BlockExit")]


@pytest.mark.parametrize("variable, cause", [
    ({"location": "frame(0, 48)"}, "variable V: its location must be an address couple"),
    ({"type": {"kind": "record"}}, "variable V: BindInfo has no class for this record type"),
    ({"kind": "label"}, "variable V: BindInfo has no item for a label"),
    ({"attributes": {"entries": [{"entry": "colour"}]}}, 'no entry called "colour"'),
    ({"type": {"kind": "integer"}}, "their subclasses are not published")])
def test_what_bindinfo_cannot_hold_is_refused_by_name(tmp_path, variable, cause):
    module = {"objlift": 1, "machine": "mcp",
              "units": [{"name": "u", "scope": {"variables": [{"name": "V", **variable}]}}]}
    path = edited(tmp_path, module)
    assert cause in objlift("convert", path, "-O", "bindinfo", "-o", "-", status=2).stderr


@pytest.mark.parametrize("data, cause", [
    (program().finish()[:-180], "segment dictionary at word 0x14A: lies outside the file"),
    (program().finish()[:150], "Segment Zero at word 0x0: runs past the end"),
    (b"\3" + program().finish()[1:], "operating-system codefile"),
    (b"\3" + bytes(899), "operating-system codefile"),
    (b"\0\1" + "UNISYS WRAP".encode("cp037") + bytes(200), "WRAP container")], ids=lambda x: len(x))
def test_what_cannot_be_read_is_refused_with_its_cause(tmp_path, data, cause):
    assert cause in objlift("dump", save(tmp_path, data), status=2).stderr


def test_a_segment_outside_the_file_is_named(tmp_path):
    code = program()
    code.dictionary[4] = (3, pair(12, 999))
    assert "segment code.0004" in objlift("dump", save(tmp_path, code.finish()), status=2).stderr


@both_versions
@pytest.mark.parametrize("old, new, warning", [
    (item(2, "L", (4, 2)), [keyword(2, 1, 99)],
     "procedure INNER/local directory (0,33)/48-bit operand (2,1) at word 1 (word 0x"),
    (item(2, "TOP"), [keyword(2, 1, 99)], "program description/global directory (0,4)/48-bit"),
    (standard("FAR"), [0xF00101EC0000], "procedure directory/entry 4 at word")])
def test_a_damaged_table_is_reported_and_loses_nothing(tmp_path, version, old, new, warning):
    data = program(version).finish(entry(0, 4, item(2, "TOP")))
    path = save(tmp_path, data.replace(octets(old), octets(new + old[1:])))
    shown = objlift("dump", path)
    assert warning in shown.stderr and "overruns" in shown.stderr and "code.0005" in shown.stdout
    assert written(path, "native") == path.read_bytes()


def test_a_local_directory_that_holds_no_entries_is_kept(tmp_path):
    code = program()
    code.procedure("ODD", 3, 4, local([STALE]))
    assert_round_trips(save(tmp_path, code.finish()))


def test_the_parameters_of_a_program_are_those_of_its_outer_block(tmp_path):
    code = Codefile()
    code.code(3, CODE)
    code.procedure("MAIN", 2, 3)
    path = save(tmp_path, code.finish(parameters(item(6, "ARGUMENT", (2, 2)))))
    assert procedures(assert_round_trips(path))["MAIN"]["variables"][0]["name"] == "ARGUMENT"


def test_a_large_index_gives_no_version_to_a_file_without_a_directory(tmp_path):
    code = Codefile()
    code.code(3, CODE)
    assert_round_trips(save(tmp_path, code.finish(entry(0, 4, item(36, "FAR", (1, 9000))))))


def random_entries(rng, depth=0):
    """Entries of any class in any order, sound or not in their contents."""
    def pointer():
        return rng.choice([beta, delta])(rng.randint(2, 5), rng.randrange(13), rng.randrange(6))

    def one():
        kind = rng.randrange(12 if depth < 4 else 7)
        if kind < 2:
            return leaf(1, *standard(rng.choice(["A", "B", "P", "A/B", "", "Hold", "\x9f010"]),
                                     rng.randbytes(5)))
        if kind == 2:
            return leaf(2, *[pair(rng.randint(1, 4), rng.randrange(6))] * rng.randrange(3))
        if kind == 3:
            return leaf(rng.choice([5, 6, 12, 19]), *[pointer() for _ in range(rng.randrange(3))])
        if kind == 4:
            return leaf(rng.choice([9, 15, 16, 27]), *[rng.randrange(3)] * rng.randrange(3))
        if kind == 5:
            return leaf(65, pointer()) + simple("M", rng.randbytes(4))
        if kind == 6:
            subclass = rng.choice([n for n in range(1, 130) if n not in (3, 4, 11, 33, 34, 65)])
            return leaf(subclass, *[rng.getrandbits(48) for _ in range(rng.randrange(3))])
        if kind < 9:
            return entry(0, rng.choice([3, 4, 11, 33]), random_entries(rng, depth + 1))
        return entry(rng.choice([2, 3, 6, 18, 20, 36, rng.randrange(1, 104)]), rng.randrange(3),
                     random_entries(rng, depth + 1))
    return [word for _ in range(rng.randrange(5)) for word in one()]


def random_codefile(seed):
    rng = random.Random(seed)
    stale = rng.choice([0, STALE])
    code = Codefile(rng.randrange(2))
    for index in (3, 4):
        code.code(index, CODE, stale)
    code.data(5, [1, 2, 3])
    code.enter_at(2, beta(3, 2, 1))
    level = 2
    for _ in range(rng.randrange(5)):
        bodiless = rng.choice([{}] * 8 + [{"external": True}, {"value_array": True}])
        code.procedure(rng.choice("ABP"), level, rng.randint(2, 6),
                       entry(*rng.choice([(0, 33)] * 4 + [(20, 1)]), random_entries(rng)),
                       word=rng.randrange(30), extra=[rng.randrange(3)] * rng.randrange(5),
                       **bodiless)
        level = level if bodiless else rng.randint(2, level + 1)
    return code.finish(item(2, "FIRST") + random_entries(rng), stale=stale)


def test_trees_of_any_shape_round_trip(tmp_path):
    paths = [save(tmp_path, random_codefile(seed), f"code{seed}") for seed in range(150)]
    paths += [save(tmp_path, item(2, "FIRST") + random_entries(random.Random(seed)), f"bare{seed}")
              for seed in range(150)]
    assert objlift("roundtrip", *paths).stdout.count(": identical") == len(paths)
    for path in paths[::30]:
        assert_round_trips(path)
