"""Object decks into the model and back."""
import json
import re

import pytest
from decks import (A, CM, CXD, DECKS, ER, LD, LR, PC, Q, REAL_ROWS, SAMPLE_NAMES, SD, V, WX, XD,
                   card, cards_of, deck_file, deck_of, end, esd, files, image_of, item, model_of,
                   module, number, rld, sample, text, through, txt, without_origins, xsd)
from support import objlift, real

MAIN = esd(1, item("MAIN", SD, 8))
CODE = txt(1, 0, "07FE0000 00000004")
PLAIN = MAIN + CODE + rld((1, 1, A, 4)) + end(1, 0)
LONG_NAME = "a_name_that_runs_on_to_a_second_card_of_the_dictionary"


def sym(data):
    return card("SYM", data)


def sym_item(organisation, offset, name, rest=""):
    return (bytes([organisation + len(name) - 1]) + number(offset, 3) + text(name, 0)
            + bytes.fromhex(rest))


# Each is a deck, and the start of the image that it links to.
QUIRKS = {
    "a hole": (esd(1, item("MAIN", SD, 8)) + txt(1, 6, "0102") + end(), "0000000000000102"),
    "text that goes back": (MAIN + txt(1, 4, "11223344") + txt(1, 2, "AABBCC") + end(),
                            "0000AABBCC223344"),
    "an assembled address": (esd(1, item("MAIN", SD, 4, 0x5000)) + txt(1, 0x5000, "00005002")
                             + rld((1, 1, A, 0x5000)) + end(1, 0x5000), "00000002"),
    "no text": (MAIN + end(), "0000000000000000"),
    "the length on the END card": (
        esd(1, item("", PC, 0), item("MAIN", SD, 0)) + txt(2, 0, "0102") + end(length=9)
        + module("NEXT", "03"), "0102" + "00" * 14 + "03"),
    "a length on the END card that no section lacks": (MAIN + CODE + end(length=8), "07FE"),
    "ESD after TXT and TXT after RLD": (
        MAIN + txt(1, 0, "07FE") + esd(2, item("TWO", SD, 4, 8)) + rld((2, 1, A, 4))
        + txt(1, 4, "0000000A") + end(), "07FE00000000000A"),
    "text cards all about": (text("//LKED EXEC PGM=IEWL") + MAIN + text(" ALIAS M") + CODE + end()
                             + text(" NAME MAIN(R)") + text("/*"), "07FE"),
    "blank and zero cards": (text("") + MAIN + text("") + CODE + end() + bytes(80)
                             + module("NEXT", "03") + text(""), "07FE00000000000403"),
    "END cards without a module": (PLAIN + end(words="OPT(2) NOLIST") * 2 + module("NEXT", "03")
                                   + end(1, 0, words="LONGNAME"), "07FE00000000000403"),
    "gaps in the ESDIDs": (esd(7, item("MAIN", SD, 4)) + esd(300, item("TWO", SD, 4, 8))
                           + txt(7, 0, "00000009") + rld((300, 7, A, 0)) + end(), "00000009"),
    "a count of 13": (MAIN + esd(2, item("MAIN", ER, address=None, flag=0), count=13) + CODE
                      + rld((2, 1, V, 4)) + end(0, 0), "07FE000000000000"),
    "zeros for filler": (
        b"\x02\xc5\xe2\xc4" + bytes(7) + b"\x10\0\0\0\1" + item("MAIN", SD, 8, flag=0) + bytes(48)
        + CODE + end(), "07FE"),
    "labels alone on a numbered card": (MAIN + esd(2, item("HERE", LD, 1, 4, 0)) + CODE + end(),
                                        "07FE"),
    "a label before its section": (esd(1, item("HERE", LD, 1, 4), item("MAIN", SD, 8)) + CODE
                                   + end(), "07FE"),
    "a label with an ESDID": (MAIN + esd(2, item("HERE", LR, 1, 6)) + txt(1, 0, "00000007")
                              + rld((2, 1, A, 0)) + end(2, 6), "00000007"),
    "one name referred to thrice": (
        MAIN + esd(2, item("NEXT", WX), item("NEXT", ER), item("NEXT", ER))
        + rld((4, 1, V, 0), (2, 1, A, 4)) + end() + module("NEXT", "03"), "000000080000000803"),
    "full items that could be short": (MAIN + CODE + rld((1, 1, A, 4), (1, 1, A, 4)) + end(),
                                       "07FE000000000004"),
    "a chained last item": (MAIN + CODE + rld((1, 1, A + 1, 4)) + end(), "07FE000000000004"),
    "the reserved flag": (MAIN + CODE + rld((1, 1, 0x8C, 4)) + end(), "07FE000000000004"),
    "a constant of eight bytes": (
        esd(1, item("MAIN", SD, 16), item("NEXT", ER)) + txt(1, 0, "FFFFFFFFFFFFFFF8")
        + rld((2, 1, 0x4C, 0)) + end() + module("NEXT", "03"), "0000000000000008"),
    "constants in a hole": (
        esd(1, item("MAIN", SD, 8), item("ONE", XD, 3, flag=0), item("TWO", XD, 2, flag=1))
        + rld((3, 1, Q, 0), (0, 1, CXD, 4)) + end(), "0000000400000006"),
    "quadword alignment": (esd(1, item("MAIN", SD, 1), item("TWO", 0x0D, 1, 16), item("", 0x0E, 1))
                           + txt(1, 0, "00") + txt(2, 16, "01") + txt(3, 0, "02") + end(),
                           "00" * 16 + "01" + "00" * 15 + "02"),
    "a common with text and a label": (
        esd(1, item("BLOCK", CM, 8), item("IN", LD, 1, 4), item("MAIN", SD, 4))
        + txt(1, 4, "05") + txt(2, 0, "00000004") + rld((1, 2, A, 0)) + end(),
        "0000000C000000000000000005"),
    "long names": (xsd(1, LONG_NAME, SD, 8, flags=0x0120) + xsd(None, "label", LD, 1, 4)
                   + xsd(2, "label", ER) + rld((2, 1, V, 0)) + end(), "00000004"),
    "an entry by name": (MAIN + CODE + end(name="NEXT") + module("NEXT", "03"), "07FE"),
    "entries in two modules": (PLAIN + module("NEXT", "03", entry=True), "07FE"),
    "one name in two modules": (PLAIN + PLAIN, "07FE000000000004"),
    "empty cards": (card("ESD") + MAIN + card("TXT") + CODE + card("RLD") + card("SYM") + end(),
                    "07FE"),
    "bit fields at the end of a section": (
        sym(sym_item(0x10, 0, "MAIN") + sym_item(0xC0, 7, "FLAGS", "080000000008")) + PLAIN,
        "07FE"),
    "a loader before the module": (
        bytes.fromhex("0000000000000000 0200010060000050").ljust(80, b"\1") + PLAIN, "07FE"),
    "SYM items at assembled addresses": (
        sym(sym_item(0x10, 0x100, "MAIN") + sym_item(0x80, 0x104, "WORD    ", "1003"))
        + esd(1, item("MAIN", SD, 8, 0x100)) + txt(1, 0x104, "01") + end(), "0000000001"),
}

DAMAGE = {
    "card 2: the byte count is 57, but TXT cards hold 0 to 56":
        MAIN + card("TXT", address=0, esdid=1, count=57) + end(),
    "card 1: the byte count is 56, but ESD cards hold 0 to 48": esd(1, count=56) + end(),
    "card 1: an ESD item has the unknown type 0x09": esd(1, item("MAIN", 9, 8)) + end(),
    "card 1: an ESD item has no ESDID": esd(None, item("MAIN", SD, 8)) + end(),
    "card 2: ESDID 1 was already given on card 1": MAIN + MAIN + end(),
    "card 2: this is an object of the JCC compiler": MAIN + MAIN + card("RNT", esdid=1) + end(),
    "card 2: the section of the text is ESDID 5, which no ESD item": MAIN + txt(5, 0, "01") + end(),
    "card 2: the section of the text is ESDID 1, which is not a control section":
        esd(1, item("FAR", ER)) + CODE + end(),
    "card 2: the text at 0x7 lies before HIGH": (esd(1, item("HIGH", SD, 8, 8)) + txt(1, 7, "0102")
                                                 + end()),
    "card 2: the section of a label is ESDID 4": MAIN + esd(None, item("L", LD, 4)) + end(),
    "card 2: the target of a constant is ESDID 2": MAIN + rld((2, 1, A, 0)) + end(),
    "card 2: the byte count, 4, ends in the middle of an RLD item": MAIN + rld((A, 0)) + end(),
    "card 2: the entry is ESDID 3": MAIN + end(3, 0),
    "card 4: the file ends in the middle of it": PLAIN[:-30],
    "card 1: only 40 of the 54 characters": xsd(1, LONG_NAME, SD, 8)[:80] + end(),
    "card 1: this piece of a name does not continue": xsd(1, LONG_NAME, SD, 8)[80:] + end(),
    "card 1: the deck has been translated to ASCII": PLAIN.decode("cp037").encode("latin-1"),
    "card 4: no line end follows": b"\n".join(cards_of(PLAIN)) + b"X\n" + PLAIN,
    "card 5: its record descriptor word":
        b"".join(b"\0T\0\0" + one for one in cards_of(PLAIN)) + b"\1T\0\0" + MAIN,
    "card 6: the holes in the file's text come to more than 32 MiB": b"".join(
        esd(n, item("", PC, 0xFFFFFF)) + txt(n, 0xFFFFF0, "01") for n in (1, 2, 3)) + end(),
}


def records(deck, trim=False):
    cards = [one.rstrip(b"\x40") if trim else one for one in cards_of(deck)]
    return [number(len(one) + 4, 2) + bytes(2) + one for one in cards]


def blocks(deck, size):
    every = records(deck)
    groups = [b"".join(every[at:at + size]) for at in range(0, len(every), size)]
    return b"".join(number(len(group) + 4, 2) + bytes(2) + group for group in groups)


def lines(line_end):
    return lambda deck: b"".join(one + line_end for one in cards_of(deck))


ENCODINGS = {
    "rdw": lambda deck: b"".join(records(deck)),
    "bdw": lambda deck: blocks(deck, 38),
    "lf": lines(b"\n"),
    "crlf": lines(b"\r\n"),
    "cr": lines(b"\r"),
    "ebcdic-nl": lines(b"\x15"),
    "ebcdic-lf": lines(b"\x25"),
    "ebcdic-crlf": lines(b"\x0d\x25"),
}
FRAMINGS = {
    **ENCODINGS,
    "small blocks": lambda deck: blocks(deck, 4),
    "trimmed records": lambda deck: b"".join(records(deck, trim=True)),
    "padded records": lambda deck: b"".join(records(deck)).ljust(4096, b"\0"),
    "no last line end": lambda deck: b"\r\n".join(cards_of(deck)),
    "lines and a DOS end mark": lambda deck: lines(b"\r\n")(deck) + b"\x1a",
    "zeros to a block": lambda deck: deck.ljust(3200, b"\0"),
    "zeros to a sector": lambda deck: deck.ljust(4096, b"\0"),
    "blanks to a block": lambda deck: deck.ljust(3120, b"\x40"),
    "one line end": lambda deck: deck + b"\n",
}


def assert_same_meaning(folder, first, second):
    objlift("diff", *files(folder, first=first, second=second))


def assert_round_trips(folder, deck):
    """Exactly with its origins, through JSON, and in meaning without them."""
    model = model_of(deck)
    assert through(deck, "deck") == deck
    assert deck_of(model) == deck
    fresh = deck_of(without_origins(model))
    assert_same_meaning(folder, deck, fresh)
    return fresh


def refusal(data, *options):
    done = objlift("convert", "-", "-O", "deck", *options, input=data, binary=True, status=2)
    assert done.stdout == b""
    return done.stderr.decode()


@pytest.mark.parametrize("name", SAMPLE_NAMES + list(REAL_ROWS))
def test_a_deck_round_trips_and_its_fresh_form_links_alike(name, tmp_path):
    path = deck_file(name)
    fresh, = files(tmp_path, fresh=assert_round_trips(tmp_path, path.read_bytes()))
    assert image_of(fresh, "--allow-unresolved") == image_of(path, "--allow-unresolved")


def dictionary_columns(model):
    """The model in the terms of the table of expected values, a list for each module."""
    columns = {key: [[] for _ in model["units"]] for key in ("sections", "entry_labels",
                                                             "external_refs")}
    sections = {section["name"]: section for section in model["sections"]}
    owner = {}
    for index, unit in enumerate(model["units"]):
        for section in (sections[part["section"]] for part in unit["ranges"]):
            owner[section["name"]] = index
            origin = section["origin"]
            columns["sections"][index].append((origin["item"], "%s@%X:%X" % (
                section["name"].replace("$PRIVATE", "(private)"), origin.get("address", 0),
                section.get("size", 0) // 8)))
    for symbol in model["symbols"]:
        origin = symbol.get("origin", {})
        if symbol["kind"] == "plain" and "section" in symbol:
            address = sections[symbol["section"]]["origin"].get("address", 0)
            columns["entry_labels"][owner[symbol["section"]]].append(
                (origin["item"], "%s@%X" % (symbol["name"], address + symbol["offset"] // 8)))
        for reference in origin.get("references", []):
            weak = symbol.get("binding") == "weak" or reference.get("weak")
            columns["external_refs"][reference.get("unit", 0)].append(
                (reference["item"], symbol["name"] + ("?" if weak else "")))
    return {key: "|".join(",".join(entry for _, entry in sorted(entries)) for entries in modules)
            for key, modules in columns.items()}


@pytest.mark.parametrize("name", REAL_ROWS)
def test_a_real_deck_holds_what_another_decoder_found(name):
    row, model = REAL_ROWS[name], model_of(real(name).read_bytes())
    for key, value in dictionary_columns(model).items():
        assert value == row[key], key
    assert "residue" not in model
    assert len(model["units"]) == int(row["modules"])
    assert len(model.get("relocations", [])) == int(row["rld_items"])
    assert not (row["commons"] + row["external_dummies"]).strip("|")
    assert not [one for one in model["symbols"] if one.get("place") in ("common", "dummy")]
    info = objlift("info", real(name)).stdout
    assert re.search(rf"\b{row['cards']} cards", info)
    assert re.findall(r"(\d+) SYM items", info) == [n for n in [row["sym_items"]] if n != "0"]


@pytest.mark.parametrize("quirk", QUIRKS)
def test_a_quirk_is_an_ordinary_file(quirk, tmp_path):
    deck, image = QUIRKS[quirk]
    fresh = assert_round_trips(tmp_path, deck)
    assert objlift("info", "-", input=deck, binary=True).stderr == b""
    for path in files(tmp_path, deck=deck, fresh=fresh):
        assert image_of(path).hex().upper().startswith(image)


@pytest.mark.parametrize("cause", DAMAGE)
def test_a_damaged_deck_is_refused_with_its_card_and_cause(cause):
    assert cause in refusal(DAMAGE[cause])


def test_the_real_damaged_deck_is_refused_with_its_card_and_cause():
    deck = real("refused/database.obj").read_bytes()
    count = int.from_bytes(cards_of(deck)[30][10:12], "big")
    assert f"card 31: the byte count is {count}, but TXT cards hold 0 to 56" in refusal(deck)


@pytest.mark.parametrize("framing", FRAMINGS)
@pytest.mark.parametrize("deck", [sample("origin").read_bytes(), PLAIN], ids=["origin", "plain"])
def test_framing_is_kept_and_is_no_part_of_the_meaning(framing, deck, tmp_path):
    framed = FRAMINGS[framing](deck)
    assert deck_of(model_of(framed)) == framed
    assert through(framed, "deck", "--encoding", "cards") == deck
    assert_same_meaning(tmp_path, deck, framed)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encoding_picks_the_framing(encoding):
    deck = PLAIN * 11
    assert through(deck, "deck", "--encoding", encoding) == ENCODINGS[encoding](deck)


def test_an_unknown_encoding_is_refused_with_the_known_ones():
    assert "there are cards, " in refusal(PLAIN, "--encoding", "tape")


def test_sym_items_agree_with_the_assemblers_cross_reference():
    model = model_of(sample("symtypes").read_bytes())
    unit, = model["units"]
    base = {section["name"]: section["address"] for section in model["sections"]}
    found = {}
    common = [scope for scope in unit["scope"]["scopes"] if scope["kind"] == "module"]
    for variable in unit["scope"]["variables"] + common[0]["variables"]:
        place = re.fullmatch(r'\w+\("(\w+)", (\d+)\)', variable.get("location", ""))
        if place:
            found[variable.get("name")] = base.get(place[1], 0) + int(place[2]), variable
    found.update({one["name"]: (one["offset"], one) for one in unit["types"][0]["members"]})
    listed = re.findall(r"^(\w+) +(\d{5}) ([0-9A-F]{8}) \d{5}",
                        (DECKS / "symtypes.lst").read_text(), re.M)
    assert {name for name, _, _ in listed} - set(found) == {
        "ABSEQU", "PSEUDO", "REC", "SECOND", "SHARED", "SYMTYPES"}
    for name, length, value in listed:
        if name not in found:
            continue
        address, variable = found[name]
        assert address == 8 * int(value, 16), name
        kind = variable.get("type")
        if kind and name != "VCCW":
            first = kind["members"][0]["type"] if "members" in kind else kind.get("target", kind)
            assert re.match(rf"[A-Z]L{int(length)}(S|$)", first["name"]), name


def test_sym_cards_of_another_dialect_are_kept_as_residue(tmp_path):
    deck = sym(sym_item(0x10, 0, "MAIN") + sym_item(0x70, 4, "WHAT")) + PLAIN
    done = objlift("convert", "-", "-O", "json", input=deck, binary=True)
    assert b"card 1: SYM item 2 is of an unknown kind" in done.stderr
    model = json.loads(done.stdout)
    assert not model["units"][0]["scope"] and model["residue"][0]["area"] == "SYM"
    assert cards_of(assert_round_trips(tmp_path, deck))[0][:72] == deck[:72]


def test_a_relative_immediate_constant_is_kept_but_not_linked(tmp_path):
    deck = esd(1, item("MAIN", SD, 8), item("FAR", ER)) + CODE + rld((2, 1, 0x78, 2)) + end()
    assert rld((2, 1, 0x78, 2))[:72] in assert_round_trips(tmp_path, deck)
    done = objlift("link", *files(tmp_path, deck=deck), "--map", "--allow-unresolved", status=2)
    assert "cannot apply the 32-bit relative-immediate relocation at MAIN+0x2" in done.stderr


def test_a_rep_card_is_kept_with_a_warning():
    deck = MAIN + CODE + b"\x02" + text("REP  000000 0001 4700", 79) + end()
    done = objlift("convert", "-", "-O", "deck", input=deck, binary=True)
    assert done.stdout == deck and b"card 3: this REP card is kept" in done.stderr


def test_the_end_card_gives_the_provenance():
    unit, = model_of(sample("manyrld").read_bytes())["units"]
    assert unit["provenance"] == {"translator": "5741SC103", "version": "0201",
                                  "date": "1998-12-21"}  # as in the listing's heading
    assert unit["attributes"] == {"second_idr": "MYLANG    010276001"}


def test_modes_are_attributes():
    model = model_of(esd(1, item("MAIN", SD, 8, flag=0x0E)) + end())
    section, = model["sections"]
    assert section["attributes"] == {"amode": "31", "rmode": "any", "access": "read-only"}
    section["attributes"] = {"amode": "any"}
    assert deck_of(model) == esd(1, item("MAIN", SD, 8, flag=0x03)) + end()


def test_a_changed_name_and_byte_change_only_their_columns():
    model = json.loads(json.dumps(model_of(PLAIN)).replace("MAIN", "OTHER").replace("07FE", "0A03"))
    assert deck_of(model) == PLAIN.replace(text("MAIN", 8), text("OTHER", 8)).replace(
        b"\x07\xfe", b"\x0a\x03")


def add_label(model):
    model["symbols"].append({"name": "ADDED", "kind": "plain", "section": "ORIGIN", "offset": 32,
                             "unit": "ORIGIN"})


def fill_hole(model):
    model["sections"][0]["contents"][1] = "12345678" + model["sections"][0]["contents"][1][8:]


def change_overlaid_text(model):
    model["sections"][0]["contents"][0] = "F1" + model["sections"][0]["contents"][0][2:]


def move_variable(model):
    model["units"][0]["scope"]["variables"][0]["location"] = 'at("NOTEXT", 8)'


EDITS = [
    add_label, fill_hole, change_overlaid_text, move_variable,
    lambda model: model["relocations"].pop(),
    lambda model: model["relocations"][0].update(addend=12),
    lambda model: model["symbols"][-1].update(binding="weak"),
    lambda model: model["units"][0]["scope"]["variables"].pop(2),
    lambda model: model["units"][0]["origin"]["cards"].pop(3),
    lambda model: model["sections"][2]["origin"].update(id=1),
    lambda model: model.pop("entry"),
]


@pytest.mark.parametrize("edit", EDITS)
def test_stale_origins_do_not_overrule_an_edit(edit, tmp_path):
    model = model_of(sample("origin").read_bytes())
    edit(model)
    deck = deck_of(model)
    assert deck.startswith(text(" SETSSI 01020304"))
    assert_same_meaning(tmp_path, json.dumps(model).encode(), deck)


def test_a_typed_module_becomes_the_deck_that_an_assembler_would_punch():
    deck = through((DECKS / "hello.json").read_bytes(), "deck")
    assert [one[:72] for one in cards_of(deck)] == [one[:72] for one in [
        esd(1, item("HELLO", SD, 25), item("GREETING", LD, 1, 20), item("PUTLINE", ER)),
        txt(1, 0, "5810F010 58F0F00C 07FF0000 00000000 00000014 C8C5D3D3D6"),
        rld((2, 1, V, 12), (1, 1, A, 16)),
        end(1, 0)]]


def typed(**parts):
    section = {"name": "MAIN", "kind": "code", "contents": ["00000000"]}
    return json.dumps({"objlift": 1, "machine": "s370", "sections": [section], **parts}).encode()


@pytest.mark.parametrize("parts, cause", [
    ({"symbols": [{"name": "ZERO", "place": "absolute"}]}, "symbol ZERO: a deck cannot hold"),
    ({"symbols": [{"name": "π", "section": "MAIN"}]}, "a character that EBCDIC lacks"),
    ({"symbols": [{"place": "undefined"}]}, "has no name"),
    ({"relocations": [{"section": "MAIN", "width": 12, "kind": "address", "target": "MAIN"}]},
     "relocation at MAIN+0x0: its width is 12 bits"),
    ({"relocations": [{"section": "MAIN", "width": 32, "kind": "offset", "target": "MAIN"}]},
     'no constant of the kind "offset"'),
    ({"sections": [{"name": "BIG", "kind": "data", "size": 8 << 24}]},
     "section BIG: it has 16777216 bytes"),
    ({"units": [{"scope": {"variables": [{"name": "X", "location": "frame(0, 0)",
                                          "type": {"kind": "integer"}}]}}]},
     "variable X: it lies in no section"),
])
def test_what_a_deck_cannot_hold_is_refused_by_name(parts, cause):
    assert cause in refusal(typed(**parts))


def test_a_long_name_goes_on_xsd_cards_with_a_warning():
    done = objlift("convert", "-", "-O", "deck", binary=True,
                   input=typed(symbols=[{"name": LONG_NAME, "place": "undefined"}]))
    assert b"XSD card" in done.stderr
    assert [one[:72] for one in cards_of(done.stdout)[1:3]] == [
        one[:72] for one in cards_of(xsd(2, LONG_NAME, ER))]
