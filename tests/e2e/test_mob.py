"""Cedar Mob files as a user meets them. The inputs come from mob_encoder, not from our writer."""
import json
import re
import struct

import pytest

import mob_samples
from mob_encoder import (FIXED, ID_INFO, ID_TYPE, NO_OFFSET, NO_SYMBOL, NULL, SELF, Mob,
                         Segment, Tagged, Units, Word, halves, octets)
from mob_samples import CONSTRUCT, MWCONST, ROWCONS
from support import SAMPLES, assert_sound_elf, convert, gdb, objlift, run, session

FOLDER = SAMPLES / "mob"
NAMES = list(mob_samples.SAMPLES)
each_sample = pytest.mark.parametrize("name", NAMES)


def sample(name, form="32-bit"):
    return FOLDER / (name + ("-16-bit.mob" if form == "16-bit" else ".mob"))


def save(tmp_path, data, name="input.mob"):
    (tmp_path / name).write_bytes(data)
    return tmp_path / name


def to_mob(source, tmp_path, *options):
    return convert(source, tmp_path / "out.mob", "-O", "mob", *options)


def model_of(path):
    return json.loads(objlift("convert", path, "-O", "json", "-o", "-").stdout)


def round_trip(path):
    return json.loads(objlift("roundtrip", "--json", path).stdout)


def assert_comes_back(path, tmp_path):
    """Bit for bit, also through JSON; and with the same meaning when laid out afresh."""
    report = round_trip(path)
    assert report["identical"] and report["residue_bits"] == 0
    text = convert(path, tmp_path / "model.json", "-O", "json")
    assert to_mob(text, tmp_path).read_bytes() == path.read_bytes()
    objlift("diff", path, to_mob(path, tmp_path, "--strip-origins"))


def symbols(elf):
    return {(line.split()[-1], line.split()[-2] == "U")
            for line in run("nm", elf).stdout.splitlines()}


def symbols_of(mob):
    return next(iter(mob.segments.values()))


@pytest.fixture(scope="module")
def elves(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mob")
    return {name: convert(sample(name), folder / name) for name in NAMES}


def test_the_samples_are_what_the_encoder_makes():
    for name, data in mob_samples.sample_files():
        assert (FOLDER / name).read_bytes() == data


def test_the_samples_use_every_table_and_type_class():
    mobs = [make() for make in mob_samples.SAMPLES.values()]
    for table in range(17):
        assert any(struct.unpack_from(">I", mob.encode(), 76 + 8 * table)[0] for mob in mobs)
    heads = [record.fields[0] for record in symbols_of(mobs[0]).tables["se"]]
    assert {head[3] & 0x1F for head in heads if head[2] & 1} == set(range(20))


@each_sample
@pytest.mark.parametrize("form", ["32-bit", "16-bit", "mapped"])
def test_each_form_comes_back_even_with_uncleared_padding(name, form, tmp_path):
    path = save(tmp_path, mob_samples.SAMPLES[name](junk=0xA5).encode(form))
    assert_comes_back(path, tmp_path)
    objlift("diff", path, sample(name))


@each_sample
@pytest.mark.parametrize("source, target", [("32-bit", "16-bit"), ("16-bit", "32-bit")])
def test_encoding_gives_what_the_other_host_would_write(name, source, target, tmp_path):
    assert round_trip(sample(name, source))["identical"]
    written = to_mob(sample(name, source), tmp_path, "--encoding", target)
    assert written.read_bytes() == sample(name, target).read_bytes()


@each_sample
def test_the_elf_is_sound_means_the_same_and_invents_no_code(name, elves):
    assert_sound_elf(elves[name])
    objlift("diff", sample(name), elves[name])
    objlift("diff", sample(name, "16-bit"), elves[name])
    assert "DW_AT_low_pc" not in run("llvm-dwarfdump", elves[name]).stdout


@each_sample
def test_a_mob_made_from_its_elf_has_the_same_symbols(name, elves, tmp_path):
    again = convert(to_mob(elves[name], tmp_path, "--allow-loss"), tmp_path / "again.elf")
    assert {symbol for symbol in symbols(elves[name]) if not symbol[1]} <= symbols(again)


def test_nm_lists_exports_and_imports(elves):
    defined = {(name, False) for name in "ShapesImpl Shapes Canvas Area Bounds drawn".split()}
    undefined = {("Log", True), ("Log.Note", True), ("Log.level", True)}
    assert symbols(elves["ShapesImpl"]) == defined | undefined


def test_readelf_lists_the_links_bound_and_unbound(elves):
    targets = re.findall(r"(\S+) \+ 0$", run("readelf", "-rW", elves["Drawing"]).stdout, re.M)
    assert targets == ["Console.7", "Console.2", "LogImpl.procedure.1", "LogImpl.variable.1"]


def test_the_notes_hold_the_stamps_and_the_file_table(elves):
    for stamp in mob_samples.DRAWING, mob_samples.CONSOLE, mob_samples.LOG_IMPL:
        assert b"%016x" % stamp in elves["Drawing"].read_bytes()


def test_configurations_keep_their_nesting():
    def outline(scope):
        return {inner["name"]: outline(inner) for inner in scope.get("scopes", [])}

    nesting = outline(model_of(sample("Drawing"))["units"][0]["scope"])
    assert nesting == {"Drawing": {"Logging": {"LogImpl": {}}, "ShapesImpl": {}}}


DECLARED = [
    ("ptype Color", ["{red, green, blue}"]),
    ("ptype Code", ["{stop = 1, go = 4, wait = 9}"]),
    ("ptype Year", ["1970..2100"]),
    ("ptype Point", ["INT x;", "INT y;"]),
    ("ptype Cell", ["BOOL lit : 1;", "Color color : 2;", "Year year : 8;", "spare : 13;"]),
    ("ptype Shape", ["Point at;", "Kind kind;", "REAL radius;", "circle", "CARD height;", "box"]),
    ("ptype Node", ["ANY *item;", "Node *next;"]),
    ("ptype Path", ["CARD count;", "Point points["]),
    ("ptype Row", ["{red, green, blue} [16]"]),
    ("ptype Tally", ["INT [3]"]),
    ("ptype Arena", ["UNSPECIFIED *"]),
    ("ptype Visitor", ["Shape *)"]),
    ("ptype Area", ["REAL (", "Shape *, INT)"]),
    ("ptype Bounds", ["Point low;", "Point high;"]),
    ("ptype Points", ["descriptor", "Point"]),
    ("ptype Near", ["offset to Point"]),
    ("ptype Canvas", ["Canvas"]),
    ("print sizeof(Points)", ["= 8"]),
    ("print sizeof(Near)", ["= 4"]),
    ("print sizeof(Row)", ["= 4"]),
    ("print sizeof(Shape)", ["= 20"]),
    ("print limit", ["= -12"]),
    ("print favorite", ["= blue"]),
    ("print epoch", ["= 1984"]),
    ("print half", ["= 0.5"]),
    ("print big", ["= 1099511627776"]),
    ("print corner", ["= {x = 3, y = 4}"]),
    ("print title", ['= "shapes"']),
]


@pytest.mark.parametrize("command, parts", DECLARED)
def test_gdb_shows_what_the_source_declares(command, parts, shown):
    for part in parts:
        assert part in shown(command)


@pytest.fixture(scope="module")
def shown(elves):
    """One run of gdb serves all the commands."""
    commands = [command for command, _ in DECLARED]
    output = gdb(elves["Shapes"], *(line for c in commands for line in (c, r"echo \f")))
    return dict(zip(commands, output.split("\f"))).get


def test_procedures_have_their_parameters_frames_and_nested_bodies():
    area = model_of(sample("ShapesImpl"))["units"][0]["scope"]["scopes"][0]
    assert [(v["name"], v.get("kind"), v.get("location")) for v in area["variables"]] == [
        ("shape", "parameter", "frame(0, 128)"), ("scale", "parameter", "frame(0, 160)"),
        ("area", "result", "frame(0, 192)"), ("total", "data", "frame(0, 224)"),
        ("Square", "entry", None)]
    assert [(s.get("kind", "procedure"), s.get("name")) for s in area["scopes"]] == [
        ("procedure", "Square"), ("block", None)]


@pytest.mark.parametrize("command", ["info", "dump"])
def test_a_user_learns_what_comes_from_which_file(command):
    text = objlift(command, sample("Drawing")).stdout
    assert "imports Console, from file Console, version c0502e0000060006" in text
    assert "exports Shapes, from file Shapes, version 5a17c0de00010001: Canvas, Area" in text
    assert "module LogImpl as quiet in Logging" in text
    assert "symbol segment of LogImpl lies in another file: file LogImpl" in text


# The writer

def names_by_hash(data):
    """Every name that Xerox's lookup finds in the file's last symbol segment."""
    def word(at):
        return struct.unpack_from(">I", data, at)[0]

    base = word(word(120) + word(124) - 12)
    vector, table, text = (base + word(base + at) for at in (44, 52, 60))
    found = set()
    for bucket in range(71):
        index = word(vector + 4 * bucket) & 0xFFFFFF
        while index:
            start, end = word(table + index - 4) >> 16, word(table + index + 4) >> 16
            name = data[text + 5 + start:text + 4 + end]
            assert data[text + 4 + start] == len(name)
            assert ((127 * (name[0] & 0xDF) + (name[-1] & 0xDF)) ^ 15 * len(name)) % 71 == bucket
            found.add(name.decode())
            index = word(table + index) & 0xFFFFFF
    return found


@pytest.mark.parametrize("name, old", [
    ("Shapes", "Area"), ("Shapes", "Point"), ("Shapes", "Twice"), ("Shapes", "radius"),
    ("ShapesImpl", "Area"), ("ShapesImpl", "Note"), ("ShapesImpl", "Log"), ("ShapesImpl", "Canvas"),
    ("ShapesImpl", "ShapesImpl"), ("ShapesImpl", "drawn"), ("Drawing", "Bounds"),
    ("Drawing", "Shapes")])
def test_a_longer_name_gives_a_sound_mob(name, old, tmp_path):
    new = "AVeryMuchLongerNameThanItHadBefore"
    renamed = to_mob(sample(name), tmp_path, f"--redefine-sym={old}={new}")
    before = names_by_hash(sample(name).read_bytes())
    assert names_by_hash(renamed.read_bytes()) == before - {old} | {new}
    assert new in objlift("diff", sample(name), renamed, status=1).stdout
    back = convert(renamed, tmp_path / "back.mob", "-O", "mob", f"--redefine-sym={new}={old}")
    objlift("diff", sample(name), back)
    assert round_trip(renamed)["residue_bits"] == 0


@pytest.mark.parametrize("old", ["Console", "Logging", "LogImpl"])
def test_the_mobs_own_names_can_change_too(old, tmp_path):
    renamed = to_mob(sample("Drawing"), tmp_path, f"--redefine-sym={old}=Longer{old}")
    assert f"Longer{old}" in {symbol["name"] for symbol in model_of(renamed)["symbols"]}


def test_an_edited_bound_and_constant_reach_the_file(tmp_path):
    text = json.dumps(model_of(sample("Shapes")))
    edited = text.replace('"upper": 2100', '"upper": 2200').replace('"value": -12', '"value": 77')
    edited = edited.replace('"value": 1099511627776', '"value": 5')
    elf = convert(to_mob(save(tmp_path, edited.encode(), "a.json"), tmp_path), tmp_path / "a.elf")
    assert gdb(elf, "ptype Year", "print limit", "print big").splitlines() == [
        "type = 1970..2200", "$1 = 77", "$2 = 5"]


@pytest.mark.parametrize("form", ["32-bit", "16-bit"])
def test_a_typed_module_is_laid_out_afresh(form, tmp_path):
    mob = to_mob(FOLDER / "Counter.json", tmp_path, "--encoding", form)
    assert mob.read_bytes()[:4].hex() == ("000d6ec8" if form == "32-bit" else "6ec8000d")
    objlift("diff", "--one-way", FOLDER / "Counter.json", mob)
    assert "exports Counter, from no file: Next, count" in objlift("info", mob).stdout


def test_typed_symbols_keep_their_names_without_declarations(tmp_path):
    model = {"objlift": 1, "machine": "cedar", "name": "Tiny", "symbols": [
        {"name": "Rope.Concat", "kind": "function", "place": "undefined"},
        {"name": "Go", "kind": "function", "place": "nowhere"},
        {"name": "state", "kind": "object", "place": "nowhere"},
        {"name": "Handle", "kind": "type", "place": "nowhere"}]}
    mob = to_mob(save(tmp_path, json.dumps(model).encode(), "a.json"), tmp_path)
    assert {"Concat", "Go", "state", "Handle"} <= names_by_hash(mob.read_bytes())


@pytest.mark.parametrize("change, message", [
    ({"sections": [{"name": "text", "kind": "code"}]}, "holds no code or data"),
    ({"attributes": {"version": "1993"}}, "16 hexadecimal digits"),
    ({"name": "x" * 256}, "longer than a Mob's 255 characters"),
    ({"name": "\u03bb"}, "a character that Cedar lacks"),
    ({"units": [{"name": "A", "attributes": {"file": "Rope"}}]}, "nothing in the file table"),
    ({"units": [{"name": "A", "types": [{"kind": "set"}]}]}, "no type of the kind 'set'"),
])
def test_the_writer_says_what_a_mob_cannot_hold(change, message, tmp_path):
    model = save(tmp_path, json.dumps({"objlift": 1, "machine": "cedar", **change}).encode())
    assert message in objlift("convert", model, "-O", "mob", "-o", "-", status=2).stderr


# Other habits

def test_bodies_that_an_old_compiler_did_not_count_are_read(tmp_path):
    mob = mob_samples.interface()
    symbols_of(mob).uncounted_bodies = 60
    path = save(tmp_path, mob.encode())
    assert_comes_back(path, tmp_path)
    objlift("diff", path, sample("Shapes"))


@pytest.mark.parametrize("index", [0xFFFFFFFD, 0xFFFFFFFB])
def test_older_indexes_for_this_file_mean_the_same(index, tmp_path):
    mob = mob_samples.interface()
    mob.tables["sg"][1].fields[0] = Word(index)
    path = save(tmp_path, mob.encode())
    assert_comes_back(path, tmp_path)
    objlift("diff", path, sample("Shapes"))


def test_a_file_may_be_padded_to_the_page_that_the_binder_counts(tmp_path):
    assert_comes_back(save(tmp_path, sample("Drawing").read_bytes().ljust(8192, b"\0")), tmp_path)


def test_what_the_mapper_leaves_of_a_run_time_block_is_residue(tmp_path):
    data = bytearray(mob_samples.implementation().encode("mapped"))
    at = struct.unpack_from(">I", data, 200)[0]
    struct.pack_into(">8I", data, at + 4, 32, 32, 0, 32, 0, 32, 32, 0)
    report = round_trip(save(tmp_path, data))
    assert report["identical"] and report["residue_bits"] > 0


def test_unusual_hash_chains_are_kept_until_a_name_changes(tmp_path):
    mob = mob_samples.interface()
    symbols_of(mob).heads.reverse()
    path = save(tmp_path, mob.encode())
    assert_comes_back(path, tmp_path)
    renamed = to_mob(path, tmp_path, "--redefine-sym=Area=Volume")
    assert "Volume" in names_by_hash(renamed.read_bytes())


def test_shared_and_stray_records_come_back(tmp_path):
    mob = mob_samples.interface()
    s = symbols_of(mob)
    point, stray = s.members[s.outer][3], s.identifier(None, "stray", s.unspecified, 32, 0)
    fields = point.fields[ID_INFO].fields[2]
    s.type_name(s.outer, "Painted", s.record(64, [], context=fields))
    arguments = s.record(32, [("only", point, 64, 0)], 0x10)
    for name in "First", "Second":
        s.type_name(s.outer, name, s.type(10, arguments, arguments, octets(0, 0), halves(32)))
    tag = s.identifier(None, None, s.enumeration({"p": 0}), 0, 0)
    arms = s.context()
    overlaid = s.record(32, [(None, s.type(12, arms, tag, octets(0x08, 0), halves(8)), 32, 0)])
    arm = s.type_name(arms, "p", s.record(32, [("whole", s.unspecified, 32, 0)], parent=overlaid))
    s.type_name(s.outer, "Bound", arm)
    shared = s.node(128, point, stray, s.name("Area"), s.word_literal(7))
    s.extend(stray, 2, s.node(0, Word(0), shared, shared, s.string_literal(b"")))
    s.name("unused")
    s.add("const", Word(8), Word(2))
    mob.name("unused")
    mob.module("AlsoShapes", 1, 1, *mob.tables["sg"])
    mob.add("lf", halves(0, 1), halves(0x4000, 0))
    for form in "32-bit", "16-bit":
        assert_comes_back(save(tmp_path, mob.encode(form)), tmp_path)


@pytest.mark.parametrize("offset", [0x7F7FFF, 0x7F8000, 0x7FFFFF, 0xFEFFFF, 0xFF0000, 0xFF8000])
def test_any_stale_index_comes_back_from_a_16_bit_host(offset, tmp_path):
    mob = mob_samples.interface()
    symbols_of(mob).word_literal(77).fields[0] = halves(offset & 0xFFFF, 0x0300 | offset >> 16)
    assert_comes_back(save(tmp_path, mob.encode("16-bit")), tmp_path)


def test_a_mob_may_lack_nearly_everything(tmp_path):
    mob = Mob(1, "Empty.config", 0, binder=True)
    assert_comes_back(save(tmp_path, mob.encode()), tmp_path)
    s = Segment("Bare", 1, False)
    del s.tables["se"][2]
    s.outer, s.tables["md"] = s.context(1), []
    s.identifier(s.outer, "count", s.type(2, Word(32)), 32, 128)
    mob.segment(Word(SELF), 1, symbols=s)
    assert_comes_back(save(tmp_path, mob.encode()), tmp_path)
    s.body(None, Tagged(0), 1)
    mob.export("Orphan", Word(NULL), [halves(0x4009, 1), halves(0xC000, 0)])
    assert_comes_back(save(tmp_path, mob.encode("16-bit")), tmp_path)


def test_a_long_chain_of_types_is_no_cycle(tmp_path):
    s = Segment("Chain", 1, True)
    s.outer, last = s.context(1), s.unspecified
    for number in range(1000):
        last = s.type_name(s.outer, f"T{number}", s.record(32, [("next", s.ref(last), 32, 0)]))
    mob = Mob(1, "Chain.mesa", 0)
    mob.module("Chain", 1, 0, Word(NULL), mob.segment(Word(SELF), 1, symbols=s))
    assert_comes_back(save(tmp_path, mob.encode()), tmp_path)


# As Mimosa writes them

def declaring(declare):
    """An interface with the predefined types and what `declare` adds."""
    s = Segment("M", 1, True)
    t = mob_samples.predefined(s)
    s.outer = s.context(1)
    declare(s, t, s.body(None, s.outer, 1, NO_SYMBOL, NO_SYMBOL))
    mob = Mob(1, "M.mesa", 0)
    mob.flags |= 0x80
    mob.module("M", 1, 1, mob.segment(Word(NULL), 0), mob.segment(Word(SELF), 1, symbols=s))
    return mob.encode()


def constants(s, t, _):
    def constant(name, type, value=0):
        return s.identifier(s.outer, name, type, NO_OFFSET, value, FIXED)

    def literals(*values):
        return map(s.word_literal, values)

    digit = s.subrange(t.INT, 10, 69)
    pair = s.record(9, [("d", digit, 6, 0), ("n", s.subrange(t.INT, 0, 6), 3, 6)])
    row = s.type(8, t.INT, s.subrange(t.INT, 0, 1), octets(0, 0, 0, 0))
    mixed = s.record(160, [("p", pair, 32, 0), ("wide", t.DINT, 64, 32), ("row", row, 64, 96)])
    constant("biased", digit, 4)
    constant("unbiased", digit, 65)
    constant("small", pair, 4 << 3 | 5)
    s.extend(constant("negative", t.DINT), 0, lambda: s.node(MWCONST, t.DINT, *literals(-1, -2)))
    s.extend(constant("older", t.DINT), 0, lambda: s.node(MWCONST, t.DINT, s.long_literal(1, 2)))
    s.extend(constant("nested", mixed), 0, lambda: s.constructor(
        CONSTRUCT, mixed, s.word_literal(1 << 3 | 2), s.node(MWCONST, t.DINT, *literals(1, 0)),
        s.constructor(ROWCONS, row, *literals(7, 8))))
    s.extend(constant("partial", row), 0,
             lambda: s.constructor(ROWCONS, row, s.word_literal(1), Tagged(0)))


@pytest.mark.parametrize("name, shown", [
    ("biased", "14"), ("unbiased", "65"), ("small", "{d = 14, n = 5}"), ("negative", "-2"),
    ("older", "4294967298"), ("partial", "<optimized out>"),
    ("nested", "{p = {d = 11, n = 2}, wide = 4294967296, row = {7, 8}}")])
def test_constants_have_their_values(name, shown, tmp_path):
    path = save(tmp_path, declaring(constants))
    assert session(path, f"print {name}").stdout == f"$1 = {shown}\n"
    assert_comes_back(path, tmp_path)


def test_an_edit_overrules_a_constants_tree(tmp_path):
    model = model_of(save(tmp_path, declaring(constants)))
    for variable in model["units"][0]["scope"]["variables"]:
        if variable.get("name") in ("negative", "biased"):
            variable["value"] = 20
    edited = to_mob(save(tmp_path, json.dumps(model).encode(), "m.json"), tmp_path)
    assert session(edited, "print negative", "print biased").stdout == "$1 = 20\n$2 = 20\n"


def test_a_biased_constant_in_json_from_the_first_release_gives_the_same_mob(tmp_path):
    path = save(tmp_path, declaring(constants))
    model = model_of(path)
    for variable in model["units"][0]["scope"]["variables"]:
        if "stored_less" in variable["origin"]:
            variable["value"] -= variable["origin"].pop("stored_less")
    old = save(tmp_path, json.dumps(model).encode(), "old.json")
    assert to_mob(old, tmp_path).read_bytes() == path.read_bytes()
    assert session(old, "print biased").stdout == "$1 = 14\n"


def test_copied_types_are_marked_and_told_apart(tmp_path):
    def declare(s, t, _):
        for name, bits in ("Exec", 96), ("Window", 32):
            module = s.module(name, 2)
            s.type_name(s.included(module, 1), "Handle",
                        s.record(bits, [("a", t.INT, 32, 0)], context=s.included(module)))

    path = save(tmp_path, declaring(declare))
    shown = gdb(convert(path, tmp_path / "elf"), "ptype Exec::Handle", "ptype Window::Handle",
                "print sizeof(Exec::Handle)")
    assert "struct Exec::Handle<incomplete> {" in shown and "struct Window::Handle {" in shown
    assert "$1 = 12" in shown
    objlift("verify", tmp_path / "elf")


def test_a_captured_variable_is_not_in_the_frame(tmp_path):
    def declare(s, t, root):
        frame = s.context(2)
        s.identifier(frame, "plain", t.INT, 32, 128)
        s.captured.append(s.identifier(frame, "shared", t.INT, 32, 32))
        s.body(root, frame, 2, NO_SYMBOL, NO_SYMBOL)

    path = save(tmp_path, declaring(declare))
    variables = model_of(path)["units"][0]["scope"]["scopes"][0]["variables"]
    assert [v["location"] for v in variables] == ["frame(0, 128)",
                                                  'native("frame_extension", 32, 0, 0)']
    assert_comes_back(path, tmp_path)


def test_a_context_that_runs_into_another_takes_none_of_its_names(tmp_path):
    def declare(s, t, _):
        later = s.context(1)
        first = s.identifier(later, "b", t.INT, 32, 128)
        s.members[s.outer] = [s.identifier(s.outer, "a", t.INT, 32, 128), first]

    assert_comes_back(save(tmp_path, declaring(declare)), tmp_path)


# Refusals

def refusal(tmp_path, data):
    return objlift("info", save(tmp_path, data), status=2).stderr


@pytest.mark.parametrize("at, data, message", [
    (0, "000d6ec9", "version is 880329"),
    (16, "24242424", "word size of 36 bits"),
    (4, "03020100", "order of bytes"),
    (64, "09", "did not finish"),
    (72, "00100000", "string table at byte 0x100000: lies outside the file"),
    (88, "000000d0", "overlaps"),
    (248 + 12, "00000004", "file index 0x4 lies outside the file table"),
    (248 + 36, "00000028", "lies outside the segment table"),
])
def test_a_damaged_header_or_table_gets_a_clear_message(at, data, message, tmp_path):
    damaged = bytearray(sample("ShapesImpl").read_bytes())
    damaged[at:at + len(data) // 2] = bytes.fromhex(data)
    assert message in refusal(tmp_path, damaged)


def test_an_unknown_symbol_segment_version_is_refused(tmp_path):
    data = sample("Shapes").read_bytes().replace(halves(0, 8140), halves(0, 2129), 1)
    assert "its version is 2129" in refusal(tmp_path, data)


def named(s, name):
    return next(record for record in s.members[s.outer] if record.fields[5] is s.name(name))


def type_names_in_a_cycle(mob, s):
    named(s, "Point").fields[ID_INFO] = named(s, "Point")


def a_record_within_itself(mob, s):
    point = named(s, "Point")
    s.members[point.fields[ID_INFO].fields[2]][0].fields[ID_TYPE] = point


def identifiers_in_a_cycle(mob, s):
    first, last = s.members[s.outer][0], s.members[s.outer][-1]
    s.chain()
    last.fields[-1:] = halves(0, 2), first


def bodies_in_a_cycle(mob, s):
    root, inline = s.tables["body"]
    inline.fields[2] = root


def siblings_in_a_cycle(mob, s):
    inline = s.tables["body"][1]
    inline.fields[:2] = halves(0, 0), inline


def a_tree_in_a_cycle(mob, s):
    s.tables["tree"][-1].fields[-1] = s.tables["tree"][-1]


def a_hash_chain_in_a_cycle(mob, s):
    s.name("Point").fields[0] = s.name("Point")


def configurations_in_a_cycle(mob, s):
    mob.binder = True
    mob.add("ct", mob.name("Loop"), Word(SELF), Units(0), halves(0, 0))


@pytest.mark.parametrize("damage", [
    type_names_in_a_cycle, a_record_within_itself, identifiers_in_a_cycle, bodies_in_a_cycle,
    siblings_in_a_cycle, a_tree_in_a_cycle, a_hash_chain_in_a_cycle, configurations_in_a_cycle])
def test_a_cycle_gets_a_clear_message(damage, tmp_path):
    mob = mob_samples.interface()
    damage(mob, symbols_of(mob))
    assert "cycle" in refusal(tmp_path, mob.encode())


def test_a_symbol_index_outside_its_table_gets_a_clear_message(tmp_path):
    mob = mob_samples.interface()
    named(symbols_of(mob), "limit").fields[ID_TYPE] = Tagged(0x02100000)
    assert "type index 0x2100000 lies outside the symbol table" in refusal(tmp_path, mob.encode())
