"""Sorts the lines of ARINC 424 files into the records that concern one aerodrome."""

import re
from collections import Counter, defaultdict

from pansops.errors import InputError, counted
from pansops.importing.draft import Draft
from pansops.tabular.arinc424 import LAYOUTS, LENGTH, ArincRecord, section_of

_START = re.compile(r"[ST][A-Z0-9 ]{3}(?:[PH] [A-Z0-9 ]{6}[A-Z]|D[ B]|E[AMPRTUV]|PN|U[CFR]|AS|T[CG]|R )")
_ANYWHERE = ("D", "DB", "PN", "EA", "EP")
Records = defaultdict[str, list[ArincRecord]]


def _spaced(text: str) -> str:
    """Records pasted from a web page or a document have other kinds of space."""
    return text if text.isascii() else re.sub(r"[^\S\n\t]", " ", text)


def is_arinc(text: str) -> bool:
    lines = (line.strip() for line in _spaced(text[:100_000]).split("\n"))
    return any(_START.match(line) and len(line) > 60 and line.count(",") < 5 for line in lines)


def read_records(files: dict[str, str], draft: Draft) -> Records:
    """By section, in the order of the files. A repeated record is read once."""
    records: Records = defaultdict(list)
    seen: set[str] = set()
    for name, text in files.items():
        unread: Counter[str] = Counter()
        strangers = []
        for number, line in enumerate(map(str.strip, _spaced(text).split("\n")), 1):
            if not line or line.startswith(("HDR", "EOF", "VOL")):
                continue
            if not _START.match(line):
                strangers.append(number)
                continue
            # A short line may have lost an altitude, and a long one has its columns shifted.
            if len(line) != LENGTH:
                raise InputError(
                    f"{name}, line {number}: the record has {len(line)} columns, and ARINC 424 has {LENGTH}. "
                    "Use the file as it was issued, with its spaces."
                )
            section, airport = section_of(line), line[6:10].strip()
            if section == "PA":
                draft.other_aerodromes.add(airport)
            if (airport != draft.id and section not in _ANYWHERE) or line[:123] in seen:
                continue
            seen.add(line[:123])
            if section in LAYOUTS:
                records[section].append(ArincRecord(line, section, f"{name}, line {number}"))
            else:
                unread[section] += 1
        for section, count in unread.items():
            draft.left_out(name, f"{counted(count, 'record')} of section {section}, which is not read.")
        if strangers:
            draft.left_out(
                name, f"{counted(len(strangers), 'line')} with no record, from line {strangers[0]}."
            )
    return records


def primary(records: Records, *sections: str) -> list[ArincRecord]:
    return [each for section in sections for each in records[section] if each.is_primary]
