"""Small listings of our own, in the forms of the four translators, each with its object's model."""
from typing import Any

DATE = "1985-03-04T17:00:03.000000Z"
TIME = "03/04/85  1000.0 mst Mon"
LENGTHS = """STORAGE REQUIREMENTS FOR THIS PROGRAM.

\tObject\tText\tLink\tSymbol\tDefs\tStatic
Start          0       0       100         200     300         110
Length       400 {:7o}        20         100      20           4

"""
Name = tuple[str, str, str, str, str, str]


def model(language: str, text: list[int], static: list[int], files: list[str],
          entry: int | None = None) -> dict[str, Any]:
    return {
        "objlift": 1, "machine": "multics", "name": "demo",
        "sections": [{"name": name, "kind": kind, "contents": [f"{word:012o}" for word in words]}
                     for name, kind, words in (("text", "code", text), ("static", "data", static))],
        "symbols": [] if entry is None else [
            {"name": "demo", "kind": "function", "section": "text", "offset": 36 * entry}],
        "units": [{"name": "demo", "language": language,
                   "files": [{"path": path} for path in files],
                   "provenance": {"version": "Ours", "date": DATE}}]}


def numbered(source: str, file: str = "") -> str:
    return "".join(f"{file:>3}{number:6} {line}\n"
                   for number, line in enumerate(source.splitlines(), 1))


def pl1(source: str, names: list[Name], words: int, rest: str) -> str:
    """`source` has its numbers. A name is its row: offset, LOC, class, type and attributes."""
    return ("\tCOMPILATION LISTING OF SEGMENT demo\n\tCompiled by: Ours\n"
            f"\tCompiled on: {TIME}\n\t    Options: map\n\n{source}"
            "\tNAMES DECLARED IN THIS COMPILATION.\n\nIDENTIFIER\t     OFFSET    LOC\n\n"
            + "".join("{:<25}{:<7}{:<7}{:<16}{:<25}{}\n".format(*name) for name in names)
            + "\n" + LENGTHS.format(words) + rest)


ENTRY = [0o200000, 0o000120627000, 0o700034352120, 0o201045272100, 0, 0]
NOP = 0o000000011003
# An on-unit at words 13 to 19, a begin block at 21 and 22, and a quick procedure from 24.
BLOCKS_TEXT = (ENTRY + [NOP] * 3 + [0o000717700100, 0o000004710004, 0, 0o000010710004] + ENTRY
               + [NOP] * 5 + [0o600100650100, NOP, NOP, NOP])
BLOCKS = pl1(
    numbered("""demo: proc (a, b);
dcl (a, n, z) fixed bin, b char (*), grid (n) fixed bin, p ptr; dcl line char (n) based (p);
dcl SIZE fixed bin static options (constant) init (2 * 2), s (SIZE) bit (9) static;
on cleanup begin; dcl inside fixed bin;
end;
/* end; */ do; begin; dcl z float;
again: z = "end;";
end; end;
inner: proc (x) returns (bit (1)); dcl x ptr;""")
    + numbered("dcl 1 pair aligned like model, 1 model based, 2 c char (3), 2 q ptr;\nreturn;", "1")
    + "       10 end demo;\n",
    [("SIZE", "", "", "constant", "fixed bin(17,0)", "initial dcl 3 ref 3"),
     ("a", "", "", "parameter", "fixed bin(17,0)", "dcl 2 ref 1"),
     ("again", "", "000026", "constant", "label", "dcl 7"),
     ("b", "", "", "parameter", "char", "unaligned dcl 2 ref 1"),
     ("demo", "", "000001", "constant", "entry", "external dcl 1"),
     ("grid", "", "000104", "automatic", "fixed bin(17,0)", "array dcl 2 ref 4"),
     ("inner", "", "000030", "constant", "entry", "internal dcl 9"),
     ("inside", "", "000100", "automatic", "fixed bin(17,0)", "dcl 4 ref 4"),
     ("line", "", "", "based", "char", "unaligned dcl 2 ref 4"),
     ("model", "", "", "based", "structure", "level 1 dcl 1-1"),
     ("n", "", "000100", "automatic", "fixed bin(17,0)", "dcl 2 ref 2"),
     ("p", "", "000102", "automatic", "pointer", "dcl 2 ref 2"),
     ("pair", "", "000110", "automatic", "structure", "level 1 dcl 1-1"),
     ("q", " 2", "000110", "automatic", "pointer", "level 2 dcl 1-1 ref 1-2"),
     ("s", "", "000011", "internal static", "bit(9)", "array packed unaligned dcl 3 ref 4"),
     ("x", "", "", "parameter", "pointer", "dcl 9 ref 9"),
     ("z", "", "000101", "automatic", "fixed bin(17,0)", 'dcl 2 in procedure "demo" ref 4'),
     ("z", "", "000105", "automatic", "float bin(27)", "dcl 6 in begin block on line 6 ref 7")],
    len(BLOCKS_TEXT),
    """   LINE    LOC      LINE    LOC      LINE    LOC      LINE    LOC
      1 000000         4 000010         5 000023         6 000025         7 000026
     10 000027         9 000030    1    2 000031
""")
BLOCKS_MODEL = model("pl1", BLOCKS_TEXT, [0, 0o001002003004], [">a>demo.pl1", ">a>x.incl.pl1"], 1)

CLOCK = ((84 * 365 + 21 + 62) * 86400 + 17 * 3600 + 3) * 10 ** 6  # DATE, in microseconds from 1901
# The word at 10 is static, and the binder has made a link direct.
ALM = f"""ASSEMBLY LISTING OF SEGMENT >a>demo.alm
ASSEMBLED ON:\t{TIME}
ASSEMBLED BY:\tOurs
ASSEMBLER CREATED:\t{TIME}

                                     1  " A comment
    000000                           2  start:
    000000  aa   000001 2350 07      3  \tlda\t1,dl
    000001  4a  4 00012 7101 20      4  again:\177\177\ttra\tother
                                     5  \ttwice
    000002  aa   000000 0110 03         \tnop\t0,du
    000003  aa   000000 0110 03         \tnop\t0,du
    000010  aa   000000 000007       6  count:\tdec\t7
                                     7  \tend
NO LITERALS
SYMBOL TABLE HEADER
    000006  aa   000000 {CLOCK >> 36:06o}
    000007  aa   {CLOCK >> 18 & 0o777777:06o} {CLOCK & 0o777777:06o}
"""
ALM_MODEL = model("assembler", [0o000001235007, 0o000400710000, NOP, NOP] + [0] * 6, [7],
                  [">a>demo.alm"])

FORTRAN = f"""\tCOMPILATION LISTING OF demo (>a>demo.fortran)

\tCompiled by: Ours
\tCompiled on: {TIME}
\t    Options: map

\t\t    Function demo
{numbered(" function demo (x, n)")}        2  demo = u(1,2)
\tNAMES USED IN THIS PROGRAM UNIT

NAME       TYPE OF NAME        LOC      STORAGE   ATTRIBUTES AND REFERENCES
demo       entry point         000001   constant  real on line 1
k                              000010   static    integer array(2,2) ref 2
n                                       parameter position 2 integer ref 1
t                              000100   automatic double precision ref 2
x                                       parameter position 1 real ref 1

     LINE   LOC      LINE   LOC
        1 000000        2 000006
OBJECT SEGMENT SUMMARY

{LENGTHS.format(8)}"""
FORTRAN_MODEL = model("fortran", ENTRY + [NOP] * 2, [11, 21, 12, 22], [">a>demo.fortran"], 1)

LISP = f"""LISTING FOR  >a>demo
COMPILED BY Ours
ON {TIME}

(defun car-of (x) (car x))

\t\t\tFunctions Defined

Name\t\t\tOffset\t\tOffset\t\tName

car-of                           2\t\t   0\t\twhen macro
when macro                       0\t\t   2\t\tcar-of
"""
LISP_MODEL = model("lisp", [NOP] * 6, [], [])
