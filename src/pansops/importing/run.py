"""Reads files of any of the formats into one design."""

import re
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import get_args
from xml.etree.ElementTree import Element

from pansops.criteria.catalogue import Category
from pansops.errors import InputError, counted, located, suggest
from pansops.importing.aixm import Aixm
from pansops.importing.arinc424.approaches import read_approaches
from pansops.importing.arinc424.places import Places, read_aerodrome
from pansops.importing.arinc424.records import is_arinc, read_records
from pansops.importing.arinc424.routes import read_arrivals, read_departures
from pansops.importing.arinc424.terminal import read_holds, read_msas
from pansops.importing.draft import FURTHEST_NM, NEAR_NM, Draft
from pansops.importing.fitting import fit_procedures
from pansops.importing.imported import ImportedDesign, finish
from pansops.importing.ourairports import OurAirports
from pansops.tabular.text import decode, first_sign, read_bytes
from pansops.tabular.xml import parse_xml

MOST_BYTES = 500 << 20
File = str | PathLike[str]


def import_design(
    files: File | Iterable[File],
    aerodrome: str,
    out: File | None = None,
    *,
    categories: Sequence[str] | None = None,
    minimum_temperature: str | None = None,
    force: bool = False,
) -> ImportedDesign:
    """The design of one aerodrome, from ARINC 424, AIXM 5.1 and OurAirports files, saved as `out` if given.

    Where formats give the same thing, ARINC 424 comes first and OurAirports last. What cannot be carried
    over is listed in the notes. Raises InputError for a file that cannot be read, or an absent aerodrome.
    """
    paths = [Path(each) for each in ([files] if isinstance(files, str | PathLike) else files)]
    letters = re.findall(r"[^\s,]", ",".join(categories or ()).upper())
    draft = Draft(aerodrome.strip().upper(), sorted(set(letters or "ABCD")))
    for each in draft.categories:
        if each not in get_args(Category):
            raise InputError(f"categories: {each!r} is not a category. Choose from A, B, C, D, E and H.")
    _read(paths, draft, minimum_temperature)
    if not letters and any("categories" in each for each in draft.procedures.values()):
        draft.assumed("procedures", "the categories are A to D, because the records give none.")
    fit_procedures(draft)
    imported = finish(draft, [path.name for path in paths])
    if out is not None:
        if Path(out).resolve() in (path.resolve() for path in paths):
            raise InputError(f"{out} is one of the files to import. Give another name for the design.")
        imported.save(out, force=force)
    return imported


def _read(paths: list[Path], draft: Draft, minimum_temperature: str | None) -> None:
    texts: dict[str, str] = {}
    roots: dict[str, Element] = {}
    tables = OurAirports(draft)
    for path in paths:
        name = path.name if sum(each.name == path.name for each in paths) == 1 else str(path)
        data = _content(path)
        if first_sign(data, name) == "<":
            roots[name] = parse_xml(data, name)
            if not any("aixm.aero/schema/5.1" in each.tag for each in roots[name].iter()):
                raise InputError(f"{name} is XML, but not AIXM 5.1 or 5.1.1.")
            continue
        decoded = decode(data, name)
        if decoded.warning:
            draft.assumed(name, f"its text is {decoded.assumed}. If names look wrong, save it as UTF-8.")
        if is_arinc(decoded.text):
            texts[name] = decoded.text
        else:
            tables.add(name, decoded.text)

    records, aixm, names = read_records(texts, draft), Aixm(roots, draft), ", ".join(p.name for p in paths)
    with located("aerodrome"):
        read_aerodrome(records, draft)
        aixm.read_aerodrome()
        tables.read_aerodrome()
    if not draft.aerodrome:
        advice = "Add the file that has its aerodrome record, AirportHeliport or runways."
        raise InputError(
            f"{names}: there is no aerodrome '{draft.id}'. "
            f"{suggest(draft.id, sorted(draft.other_aerodromes)) if draft.other_aerodromes else advice}"
        )
    if minimum_temperature:
        draft.aerodrome["minimum_temperature"] = minimum_temperature
        draft.set_aerodrome()

    places = Places(records, draft)
    for read in (places.read, aixm.read, tables.read):
        read()
    for read_procedures in (read_departures, read_arrivals, read_approaches, read_holds, read_msas):
        read_procedures(places)
    if any(records[section] for section in ("PD", "PE", "PF")):
        draft.left_out(
            "ARINC 424",
            "frequencies, transition altitudes, altitudes at a MAPt or on a glide path, the RNP of legs outside "
            "RNP AR, and continuation records other than levels of service.",
        )
    if count := sum(not draft.point(name) for name in draft.distant):
        draft.left_out(
            "fixes",
            f"{counted(count, 'point')} from {NEAR_NM} to {FURTHEST_NM} NM away that no procedure names.",
        )


def _content(path: Path) -> bytes:
    if not path.is_file():
        found = "a folder" if path.is_dir() else "no such file"
        raise InputError(f"{path}: {found}. Give ARINC 424, AIXM or OurAirports files.")
    return read_bytes(path, str(path), MOST_BYTES)
