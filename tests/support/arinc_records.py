"""ARINC 424 records of an invented aerodrome, placed by column without the product's layouts."""


def record(**columns):
    """`c14="ALPHA"` starts at column 14."""
    line = list("SEURP XXAAXX".ljust(123) + "000012601")
    for key, text in columns.items():
        line[int(key[1:]) - 1 : int(key[1:]) - 1 + len(text)] = text
    assert len(line) == 132
    return "".join(line)


def fix(name, position):
    return record(c13="C", c14=name, c20="XX0", c33=position)


def leg(key, path, name="", marks="", **columns):
    """`key` is columns 13 to 29: subsection, procedure, route type, transition and sequence."""
    section = "PG" if name.startswith("RW") else "D " if len(name) == 3 else "PC"
    where = f"{name:5}XX{section}" if name else ""
    return record(**{"c13": key, "c30": where, "c39": "0", "c40": marks, "c48": path} | columns)


# The runway lies along 10° N, and variation is 2° E.
PLACES = [
    record(c13="A", c22="0", c33="N10000000E020010000E002000100", c86="MWGE", c94='O"HARA \\ <B> #1'),
    record(c13="G", c14="RW09", c22="0120000880", c33="N10000000E020000000", c67="00090000050"),
    record(c13="G", c14="RW27", c22="0120002680", c33="N10000000E020020000", c67="00100000050"),
    record(
        c5="D       ",
        c14="VVV",
        c20="XX011300VD",
        c33="N10000000E020200000",
        c56="N10000000E020200000E005000200",
    ),
    fix("NORTH", "N10060000E019480000"),
    fix("INTER", "N10000000E019480000"),
    fix("FINAL", "N10000000E019540000"),
    fix("AHEAD", "N10000000E020120000"),
    fix("AFTER", "N10000000E020300000"),
    fix("OUTER", "N10200000E019480000"),
]
APPROACH = [
    leg("FR09   ANORTH 010", "IF", "NORTH", "E  A"),
    leg("FR09   ANORTH 020", "TF", "INTER", "EE B", c83="B 0400003000"),
    leg("FR09   R      010", "IF", "INTER", "E  I", c83="+ 03000"),
    leg("FR09   R      020", "TF", "FINAL", "E  F", c83="+ 02000", c39="1"),
    leg("FR09   R      020", "  ", "FINAL", "WN          N          ALNAV", c39="2", c48=""),
    leg("FR09   R      030", "TF", "RW09", "GY M", c85="00140", c103="-310"),
    leg("FR09   R      040", "TF", "AHEAD", "EEM ", c83="- 05000", c100="210", c118="-"),
]
DEPARTURE = [
    leg("DAFTER14RW09  010", "CA", c71="0880", c83="+ 00600"),
    leg("DAFTER14RW09  020", "DF", "AHEAD", "EE"),
    leg("DAFTER16AFTER 010", "IF", "AHEAD", "E"),
    leg("DAFTER16AFTER 020", "TF", "AFTER", "EE", c83="+ FL060"),
    leg("DAFTER16LOSTT 010", "IF", "AHEAD", "E"),
    leg("DAFTER16LOSTT 020", "TF", "LOSTT", "EE"),
]
ARRIVAL = [
    leg("EOUTER15ALL   010", "IF", "LOSTT", "E"),
    leg("EOUTER15ALL   020", "TF", "OUTER", "E", c83="+ 07000"),
    leg("EOUTER15ALL   030", "TF", "NORTH", "EE", c83="+ 04000"),
]
HOLD = record(c5="EPENRT  ", c30="VVV  XXD 02650L   100400008000210")
MSA = record(c13="S", c14="XXAA XXPA", c39="0", c43="0001800302518000004525", c120="M")
EVERYTHING = [*PLACES, *APPROACH, *DEPARTURE, *ARRIVAL, HOLD, MSA]


def written(folder, lines, name="records.txt"):
    (folder / name).write_text("\n".join(lines) + "\n")
    return folder / name
