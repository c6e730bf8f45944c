"""Flight strips from CSV or a workbook: what type each flight was, and where it went."""

import datetime
import glob
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pansops.design.recording import Recording, StripFile
from pansops.errors import InputError, located, suggest
from pansops.tabular.dates import parse_date, parse_time, shown_order
from pansops.tabular.headings import Heading
from pansops.tabular.numbers import AmbiguityError
from pansops.tabular.sheets import read_sheets
from pansops.tabular.table import Table, parse_table
from pansops.tabular.text import read_bytes
from pansops.traffic.readers import values
from pansops.traffic.records import DAY_S

SCHEMA = pl.Schema(
    {
        **dict.fromkeys(("callsign", "code", "address"), pl.String()),
        "date": pl.Date(),
        "time_of_day": pl.Float64(),  # seconds, UTC
        **dict.fromkeys(("aircraft_type", "origin", "destination", "route"), pl.String()),
    }
)
# Where a table has two headings for a field, the earlier name here is taken.
_NAMES = {
    "callsign": "callsign acid arcid aircraftid flightid flight flt flightno flightnumber ident",
    "code": "squawk ssr ssrcode beaconcode beacon rbc bcn mode3a modea code",
    "address": "icao24 address icaoaddress hex modes arcaddr",
    "date": "date dof dateofflight flightdate day",
    "time": "time datetime timestamp utc atd ata atot aldt etd eta eobt",
    "aircraft_type": "aircrafttype actype arctyp typecode icaotype type aircraft equipment",
    "origin": "origin adep from dep departure orig departureaerodrome departureairport",
    "destination": "destination ades to dest des arr arrival destinationaerodrome arrivalairport",
    "route": "route routing rte airway sidstar",
}
_IDENTITIES = ("callsign", "code", "address")
# Excel's count of days, from 1954 to 2064, or a fraction of a day alone.
_SERIAL = re.compile(r"(?:[2-5]\d{4}(?:[.,]\d+)?|0[.,]\d+)", re.ASCII)
_EXCEL_ZERO = datetime.date(1899, 12, 30)


@dataclass(frozen=True)
class Strips:
    table: pl.DataFrame
    warnings: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()


def read_strips(recording: Recording, folder: Path) -> Strips:
    frames, files = [SCHEMA.to_frame()], []
    warnings: list[str] = []
    for number, source in enumerate(recording.strips, 1):
        with located(f"traffic.strips[{number}]"):
            for path in _find(source.file, folder):
                files.append(path)
                for table in _tables(path, source, warnings):
                    frames.append(_strips(table, source, source.date_order or recording.date_order, warnings))
    return Strips(pl.concat(frames), tuple(warnings), tuple(files))


def _find(pattern: Path, folder: Path) -> list[Path]:
    text = str(pattern).replace("\\", "/")
    try:
        names = [text] if (folder / text).is_file() else glob.glob(text, root_dir=folder, recursive=True)  # noqa: PTH207
    except (OSError, ValueError) as error:
        raise InputError(f"{text} cannot be read: {getattr(error, 'strerror', error)}.") from None
    # Excel keeps a ~$ file beside a workbook that is open.
    if paths := [folder / name for name in sorted(names) if not Path(name).name.startswith("~$")]:
        return paths
    raise InputError(f"no file matches '{text}'. Names are relative to {folder.resolve()}.")


def _columns(headings: list[Heading], source: StripFile) -> dict[str, Heading]:
    mapped = {n: h for n, text in source.columns if text for h in reversed(headings) if h.is_called(text)}
    free = [heading for heading in headings if heading not in mapped.values()]
    keys = {re.sub(r"(?<=.)(?:utc|z|local|hhmm)$", "", heading.key): heading for heading in reversed(free)}
    named = {
        name: keys[key] for name, each in _NAMES.items() for key in reversed(each.split()) if key in keys
    }
    return named | mapped


def _tables(path: Path, source: StripFile, warnings: list[str]) -> Iterator[Table]:
    def parse(text: str, name: str) -> Table:
        return parse_table(text, name, lambda headings: len(_columns(headings, source)))

    data = read_bytes(path, path.name)
    if not data.strip():
        raise InputError(f"{path.name} is empty.")
    sheets = read_sheets(data, path.name, source.encoding, source.sheet, warnings)
    faults = []
    for name, sheet, text in sheets:
        try:
            table = _checked(parse(text, name), source)
        except InputError as error:
            faults.append(error)
            warnings.append(
                f"{path.name}: sheet {sheet!r} holds no strips that are recognised, and was not read."
            )
        else:
            yield table
    if len(faults) == len(sheets):
        raise faults[0] if faults else InputError(f"{path.name} is empty.")


def _checked(table: Table, source: StripFile) -> Table:
    columns, headings = _columns(table.headings, source), [heading.text for heading in table.headings]
    for name, text in source.columns:
        if text and not (name in columns and columns[name].is_called(text)):
            raise InputError(
                f"{table.name} has no column {text!r}, which columns.{name} names. {suggest(text, headings)}"
            )
    if columns.keys().isdisjoint(_IDENTITIES):
        raise InputError(
            f"{table.name} has no column that is recognised as the callsign, code or address, among "
            f'{", ".join(headings)[:200]}. Give columns = {{ callsign = "…" }}.'
        )
    return table


def _strips(table: Table, source: StripFile, order: str | None, warnings: list[str]) -> pl.DataFrame:
    columns = _columns(table.headings, source)
    order = order or shown_order(c for n in ("date", "time") if n in columns for c in table.cells(columns[n]))
    faults = [(row.line, f"{row.fault} The row was left out.") for row in table.rows if row.fault]
    records = []
    for row in (row for row in table.rows if not row.fault):
        cells = {name: row.cells[heading.index] for name, heading in columns.items()}
        try:
            date, time = _when(cells.get("date", ""), cells.get("time", ""), order, source.utc_offset_s)
        except AmbiguityError as error:
            raise InputError(f"{table.name}, line {row.line}: {error}") from None
        except InputError as error:
            # Without its date, the strip could be joined to another day's flight.
            faults.append((row.line, f"{error} The row was left out."))
        else:
            records.append(cells | {"date": date, "time_of_day": time, "line": row.line})
    given = pl.DataFrame(records, {**SCHEMA, "line": pl.Int64})
    frame = given.with_columns(
        *(
            values.name(pl.col(name))
            for name in ("callsign", "aircraft_type", "origin", "destination", "route")
        ),
        values.code(pl.col("code")),
        values.address(pl.col("address")),
    )
    for name in "code", "address":
        spoilt = values.name(pl.col(name)).str.contains("[^0]") & frame[name].is_null()
        cells_lost = given.filter(spoilt).select("line", name).rows()
        faults += [(line, f"{cell!r} is not a valid {name}, and was ignored.") for line, cell in cells_lost]
    nameless = pl.all_horizontal(pl.col(*_IDENTITIES).is_null())
    faults += [
        (n, "it has no callsign, code or address, and was left out.") for n in frame.filter(nameless)["line"]
    ]
    if faults:
        line, fault = min(faults)
        others = f" Later rows have {len(faults) - 1} more faults." if len(faults) > 1 else ""
        warnings.append(f"{table.name}, line {line}: {fault}{others}")
    return frame.filter(~nameless).drop("line")


def _when(
    date: str, time: str, order: str | None, offset_s: int
) -> tuple[datetime.date | None, float | None]:
    """The date and the time of day in UTC. Either cell may hold both."""
    day, seconds, zone = _moment(date, order, is_date=True)
    # A spreadsheet's plain date comes with a time of midnight.
    seconds = seconds or None
    other_day, other_seconds, other_zone = _moment(time, order, is_date=False)
    day = day or other_day
    if other_seconds is not None:
        seconds, zone = other_seconds, other_zone
    if seconds is None:
        return day, None
    days, seconds = divmod(seconds - (offset_s if zone is None else zone), DAY_S)
    return day and day + datetime.timedelta(days), seconds


def _moment(
    cell: str, order: str | None, is_date: bool
) -> tuple[datetime.date | None, float | None, int | None]:
    cell = cell.removeprefix('="').strip("'\" ")
    if cell.upper() in values.BLANKS:
        return None, None, None
    if _SERIAL.fullmatch(cell) and (is_date or not cell.isdigit()):
        days, seconds = divmod(round(float(cell.replace(",", ".")) * DAY_S), DAY_S)
        return _EXCEL_ZERO + datetime.timedelta(days) if days else None, float(seconds), None
    if is_date and ":" not in cell:
        return parse_date(cell, order), None, None
    date, time, zone = parse_time(cell)
    return parse_date(date, order) if date else None, time, zone
