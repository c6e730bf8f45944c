"""Radar records, and climbs and descents against BADA."""

import math
from collections.abc import Iterator

import numpy as np
import polars as pl

from pansops.areas.track import Line
from pansops.design.model import Design
from pansops.traffic.performance.comparison import compare, p_value
from pansops.traffic.performance.paths import AircraftModel, VerticalPath
from pansops.traffic.recorded import read_tracks
from pansops.units import FT, NM
from pansops.verification import sources
from pansops.verification.reference import FOLDER, Entry, Known, Reference, read_table
from pansops.verification.taipei import b744_descent

# In Mercator's plane the y axis is true north everywhere, so a track can be held against the printed heading.
_ANY_PLANE = {
    "aerodrome": {"id": "ZZZZ", "position": "6.9, 6.8", "elevation": "0 m"},
    "traffic": {"date": "2004-04-02", "radar": {"projection": "+proj=merc +datum=WGS84 +units=kmi"}},
}
_FROM_XDOT = "XDOT", "YDOT", "SPD", "HDC", "LF", "APTCA", "APTLA", "W", "EALT", "SALT", "ACC", "ZDOT"


def _two_line_records() -> Iterator[dict[str, str]]:
    """The fields of each first line. Whether or not there is a callsign, XDOT is the fifth after the track number."""
    for line in (FOLDER / "radar-records-raw.txt").read_text(encoding="utf-8").splitlines():
        if line[:1].isdigit():
            time, *identity = line.partition("-")[0].split()
            fields = line.partition("-")[2].split()[5:]
            yield {"ST_TIME": time, "ACID": "".join(identity), **dict(zip(_FROM_XDOT, fields, strict=False))}


def _records(name: str, printed: list[dict[str, str]]) -> Iterator[Entry]:
    read = read_tracks(Design.model_validate(_ANY_PLANE), FOLDER / name)
    for row, found in zip(printed, read.iter_rows(named=True), strict=True):
        record = f"{row['ST_TIME']} {row['ACID'] or 'no callsign'}"
        tolerance = 1 + math.degrees(math.sqrt(2) / float(row["SPD"]))
        inputs = f"{record}, XDOT {float(row['XDOT']):g} kt, YDOT {float(row['YDOT']):g} kt"
        yield Entry("heading", inputs, "°", row["HDC"], found["track_deg"], round(tolerance, 2))
        # The tracker prints zeros for a target that reports no altitude, and the reader gives none.
        if float(row["SALT"]):
            yield Entry("altitude", record, "ft", row["SALT"].lstrip("+"), found["altitude_ft"])
            rate_ft_s = float(row["ZDOT"])
            inputs = f"{record}, ZDOT {rate_ft_s:g} ft/s"
            yield Entry(
                "vertical rate", inputs, "ft/min", f"{60 * rate_ft_s:.0f}", found["vertical_rate_fpm"]
            )


def _radar_records() -> Iterator[Entry]:
    yield from _records("radar-records-raw.txt", list(_two_line_records()))
    yield from _records("radar-records-flat.tsv", read_table("radar-records-flat.tsv", "\t"))


def _midline() -> Iterator[Entry]:
    direction = Line.between(410.401 + 416.845j, 411.818 + 418.096j).direction
    known = Known(
        "The printed slope does not pass through the study's own points. pansops does not use the line: it "
        "tells runways by their geometry and the direction of motion.",
        "0.8829",
    )
    inputs = "from (410.401, 416.845) to (411.818, 418.096)"
    yield Entry("slope", inputs, "", "0.9286", direction.imag / direction.real, known=known)


def _a306_climb() -> Iterator[Entry]:
    table = pl.read_csv(FOLDER / "a306-climb-statistics.csv")
    level_ft, observed, model = (
        table[name].to_numpy() for name in ("flight_level", "distance_mean_nm", "bada_nominal_distance_nm")
    )
    level_ft = 100 * level_ft
    # The table has no times or speeds, and χ² needs none.
    unknown = np.full(len(model), np.nan)
    path = VerticalPath(level_ft * FT, model * NM, unknown, unknown, unknown, None, None)
    crossings = pl.DataFrame({"level_ft": level_ft, "distance_nm": observed}).with_columns(
        flight=1, rate_fpm=0.0
    )
    fit = compare(
        crossings, AircraftModel("A306", "A306", "", (), {("departure", "nominal"): path}, None), "departure"
    )
    assert fit
    from_rounding = float((2 * abs(observed - model) / model * 0.005).sum())
    yield Entry("χ²", "20 levels", "", "0.857704", fit.chi_square, round(from_rounding, 4))
    yield Entry("critical value", "5 %, 19 degrees of freedom", "", "30.14", fit.critical_value)


def _p_values() -> Iterator[Entry]:
    for row in read_table("climb-fit-by-type.csv"):
        score, inputs = float(row["chi_square"]), f"{row['type']}, χ² {row['chi_square']}"
        yield Entry("p", inputs, "", f"{float(row['p_value']):.6f}", p_value(score, 19))


def _descent_distance() -> Iterator[Entry]:
    (row,) = (each for each in read_table("descent-distance-by-type.csv") if each["type"] == "B744")
    path = b744_descent()
    found = np.interp(20_000 * FT, path.altitude_m, path.distance_m) / NM
    yield Entry("from FL200 to landing", "B744, by BADA", "NM", row["bada_fl200_to_landing_nm"], found)


REFERENCES = (
    Reference(
        id="radar-records",
        title="Radar records in both printed forms",
        source=f"{sources.RADAR_STUDY}, Figures 5.2 to 5.4",
        method="Read as by pansops traffic. The track comes from XDOT and YDOT, and not from the printed heading.",
        tolerance_reason=(
            "For a heading 1°, since it is cut to whole degrees, and the angle that 1 kt in each component makes. "
            "Otherwise half the printed place."
        ),
        entries=_radar_records,
    ),
    Reference(
        id="runway-midline",
        title="The line between Taipei's runways",
        source=sources.RADAR_STUDY,
        method="The line through the study's two midpoints.",
        entries=_midline,
    ),
    Reference(
        id="a306-climb",
        title="A306 climbs against BADA",
        source=f"{sources.RADAR_STUDY}, Tables 5.3 and 5.4",
        method="The comparison that pansops traffic makes, on the printed mean distances.",
        tolerance_reason=(
            "For χ², the most that rounding the means to 0.01 NM can change it: the study used them unrounded. "
            "Otherwise half the printed place."
        ),
        entries=_a306_climb,
    ),
    Reference(
        id="p-values",
        title="p of each type's χ²",
        source=f"{sources.RADAR_STUDY}, Table 5.4",
        method="With 19 degrees of freedom. Where the study prints “about 1”, expected is 1.",
        entries=_p_values,
    ),
    Reference(
        id="descent-distances",
        title="Descent distance by type",
        source=f"{sources.RADAR_STUDY}, Table 5.6",
        method=(
            "From the B744's printed BADA table, read as a performance table. The other types' tables, and the "
            "tracks behind the observed means, were not printed."
        ),
        entries=_descent_distance,
    ),
    Reference(
        id="a306-descent",
        title="A306 descent statistics, and flights by type",
        source=f"{sources.RADAR_STUDY}, Tables 5.5 and 5.2",
        method="They summarise six days of radar tracks that were not published.",
    ),
)
