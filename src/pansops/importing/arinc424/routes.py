"""SIDs and STARs, as far as their fixes and legs can be carried over."""

from collections.abc import Iterator

from pansops.errors import InputError
from pansops.importing.arinc424.legs import TO_FIX, LegReader, routes_of, tidy
from pansops.importing.arinc424.places import Places
from pansops.importing.draft import Keys, given
from pansops.tabular.arinc424 import ArincRecord

Routes = dict[tuple[str, str], list[ArincRecord]]
_RNAV = tuple("456FMS")


def read_departures(places: Places) -> None:
    """A departure has no branches, so each runway and en-route transition makes one."""
    draft = places.draft
    for ident, routes in routes_of(places.records["PD"]).items():
        starts, commons, exits = (_of_types(routes, types) for types in ("14FT", "25M", "36SV"))
        _list_others(places, ident, routes, "14FT25M36SV")
        served = {runway: legs for name, legs in starts.items() for runway in _runways(places, name)}
        if not starts:
            served = {runway: [] for name in commons for runway in _runways(places, name)}
        for name in starts if starts else commons or [""]:
            if not _runways(places, name) or not (starts or commons):
                draft.left_out(
                    f"procedures.{ident.lower()}", f"{name or 'all of it'}: it starts at no known runway."
                )
        for runway, start in served.items():
            trunk = start + _common(commons, runway)
            name = f"{ident}-{runway}".lower()
            is_whole = _departure(places, name, f"{ident} RWY {runway}", runway, trunk, keep=not exits)
            if exits and not is_whole:
                draft.left_out(f"procedures.{name}", f"the transitions beyond: {', '.join(exits)}.")
            elif exits:
                for way, legs in exits.items():
                    title = f"{ident} RWY {runway}, {way} transition"
                    _departure(places, f"{name}-{way.lower()}", title, runway, trunk + legs, keep=True)


def _departure(
    places: Places, name: str, title: str, runway: str, records: list[ArincRecord], *, keep: bool
) -> bool:
    """Whether every leg was read. A whole one is put in the draft only if it is to `keep`."""
    draft, reader = places.draft, _reader(places, name, records)
    notes, rows = len(draft.notes), list[Keys]()
    lost = None
    for before, record in zip([None, *records], records, strict=False):
        try:
            if not (before is None and record["path"] == "IF" and record["fix_section"] == "PG"):
                _extend(rows, reader, record, before)
        except InputError as error:
            lost = error
            break
    if not lost and not keep:
        del draft.notes[notes:]
        return True
    while lost and rows and rows[-1]["path"] == "VI":
        rows.pop()
    if lost:
        draft.left_out(reader.subject, f"{f'all after leg {len(rows)}' if rows else 'all of it'}: {lost}")
    if rows:
        keys = {"type": "departure", "name": f"{title} (part)" if lost else title, "runway": runway}
        draft.procedures[name] = keys | _flown_by(reader) | {"legs": rows}
    return not lost


def _extend(rows: list[Keys], reader: LegReader, record: ArincRecord, before: ArincRecord | None) -> None:
    """Each route starts with an IF leg, at the fix where the last one ended."""
    if rows and rows[-1]["path"] in ("VM", "FM"):
        raise InputError("radar vectors lead to the rest.")
    if record["path"] == "IF" and (before["fix"] != record["fix"] if before else record.section == "PD"):
        raise InputError(f"no coded leg leads to {record['fix']}.")
    row = reader.read(record, before)
    if row["path"] == "IF" and rows:
        rows[-1] = row | rows[-1]
    else:
        rows.append(row)


def read_arrivals(places: Places) -> None:
    """Each runway transition makes an arrival, which the en-route transitions join."""
    for ident, routes in routes_of(places.records["PE"]).items():
        entries, commons, ends = (_of_types(routes, types) for types in ("147F", "258M", "369S"))
        _list_others(places, ident, routes, "147F258M369S")
        trunks = {name: _common(commons, name[2:]) + legs for name, legs in ends.items()} or commons
        for way, trunk in (trunks or {"": []}).items():
            suffix = [way[2:]] if way.startswith("RW") else []
            name, title = "-".join([ident, *suffix]).lower(), " RWY ".join([ident, *suffix])
            if len(trunk) > 1:
                _arrival(places, name, title, trunk, entries)
                continue
            for entry, legs in entries.items():
                _arrival(places, f"{name}-{entry.lower()}", f"{title}, {entry} transition", legs + trunk, {})
            if not entries:
                places.draft.left_out(f"procedures.{name}", "all of it: it has no leg.")


def _arrival(
    places: Places, name: str, title: str, trunk: list[ArincRecord], entries: dict[str, list[ArincRecord]]
) -> None:
    draft, reader = places.draft, _reader(places, name, trunk)
    legs, is_whole = _last_run(reader, trunk, "")
    if not legs:
        for entry, records in entries.items():
            _arrival(places, f"{name}-{entry.lower()}", f"{title}, {entry} transition (part)", records, {})
        return
    transitions = {}
    for entry, records in entries.items():
        rows, _ = _last_run(reader, records, f"transition {entry}")
        if rows:
            transitions[entry] = tidy(rows)
    keys = {
        "type": "arrival",
        "name": title if is_whole else f"{title.removesuffix(' (part)')} (part)",
    } | _flown_by(reader)
    draft.procedures[name] = given(keys | {"legs": tidy(legs), "transitions": transitions})


def _last_run(reader: LegReader, records: list[ArincRecord], what: str) -> tuple[list[Keys], bool]:
    """The last unbroken legs, and whether they are all."""
    runs: list[list[Keys]] = [[]]
    faults: list[str] = []
    for before, record in zip([None, *records], records, strict=False):
        try:
            _extend(runs[-1], reader, record, before if runs[-1] else None)
        except InputError as error:
            faults.append(str(error))
            runs.append([])
    rows = next(
        (
            run
            for run in reversed(runs)
            if sum(row["path"] in TO_FIX for row in run) > 1 and run[0]["path"] in TO_FIX
        ),
        [],
    )
    if rows:
        rows[0] = {"path": "IF"} | {
            key: rows[0][key] for key in ("fix", "altitude", "speed") if key in rows[0]
        }
    if faults or not rows:
        kept = f"all but {rows[0]['fix']} to {rows[-1].get('fix', 'its end')}" if rows else "all of it"
        reason = " ".join(_grouped(faults)) or "it has no leg between two fixes."
        reader.places.draft.left_out(reader.subject, f"{', '.join(filter(None, (what, kept)))}: {reason}")
    return rows, not faults


def _grouped(faults: list[str]) -> Iterator[str]:
    ending = " is not defined in the files."
    if names := dict.fromkeys(each.removesuffix(ending) for each in faults if each.endswith(ending)):
        yield f"the files do not define {', '.join(names)}."
    yield from dict.fromkeys(each for each in faults if not each.endswith(ending))


def _reader(places: Places, name: str, records: list[ArincRecord]) -> LegReader:
    conventional = not any(each["route"] in _RNAV for each in records)
    guided = conventional and any(each.section == "PD" for each in records)
    return LegReader(places, f"procedures.{name}", conventional, guided)


def _flown_by(reader: LegReader) -> Keys:
    draft = reader.places.draft
    if reader.conventional:
        return {"categories": draft.categories}
    draft.assumed("procedures", "RNAV SIDs and STARs are RNAV 1.")
    return {"categories": draft.categories, "navigation": "RNAV 1"}


def _of_types(routes: Routes, types: str) -> dict[str, list[ArincRecord]]:
    return {name: legs for (route, name), legs in routes.items() if route and route in types}


def _list_others(places: Places, ident: str, routes: Routes, types: str) -> None:
    for route, name in routes:
        if not route or route not in types:
            places.draft.left_out(
                f"procedures.{ident.lower()}", f"route {name} of type {route!r}, which is not read."
            )


def _runways(places: Places, transition: str) -> list[str]:
    """RW16B is both, or all, of the parallel runways 16."""
    names = places.draft.runways
    if transition in ("", "ALL"):
        return list(names)
    return [name for name in names if transition in (f"RW{name}", f"RW{name[:2]}B")]


def _common(commons: dict[str, list[ArincRecord]], runway: str) -> list[ArincRecord]:
    serving = (
        legs for name, legs in commons.items() if name in ("", "ALL", f"RW{runway}", f"RW{runway[:2]}B")
    )
    return next(serving, [])
