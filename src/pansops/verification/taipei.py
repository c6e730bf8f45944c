"""A B744 on Taipei's AU1A arrival, against a light and a heavy FB1 departure. Places are in the radar's plane."""

from collections.abc import Iterator

import numpy as np

from pansops.areas.track import Line
from pansops.design.performance import PerformanceSettings
from pansops.geodesy.plane import Floats
from pansops.traffic.performance.models import Fleet
from pansops.traffic.performance.paths import AircraftModel, VerticalPath
from pansops.units import FT, NM
from pansops.validation.conflict.encounter import encounter_probability
from pansops.validation.conflict.pairs import StraightFlight, conflict_probability
from pansops.validation.conflict.trajectory import Trajectory
from pansops.verification import sources
from pansops.verification.reference import FOLDER, Entry, Known, Reference, read_table

LOADS = "light", "heavy"

_ANNNA_NM, _APU_NM = 453.651 + 447.512j, 426.777 + 423.577j
# The study takes the arriving aircraft's own size as its errors.
_ARRIVAL_ERRORS = {"along_sd_m": 0.04375 * NM, "cross_sd_m": 0.04 * NM, "vertical_sd_m": 64 * FT}

_WHOLE_LEVEL = "The study copied the descent table's row for FL{}, which is reached at {} s."
# By time: why the row is not the interpolation, and the distance, altitude, x and y that are, worked apart.
_ODD_ROWS = {
    "75": (_WHOLE_LEVEL.format(170, 75.8), "9.104 17032 446.852 441.457"),
    "180": (_WHOLE_LEVEL.format(130, 182.5), "21.252 13094 437.781 433.377"),
    "225": (
        "The printed distance is 0.09 NM more than the descent table gives. No cause was found.",
        "26.258 - 434.043 430.048",
    ),
    "240": ("The study kept the speed from above FL110 for the 2 s after it.", "27.877 - 432.834 428.971"),
    "375": (_WHOLE_LEVEL.format(100, 373.1), "40.652 9965 423.293 420.474"),
}
_SIMULATED_WITHIN = 0.005
# By load, and the times of the departure and the arrival. Every other cell of the four tables is 0.
_PRINTED_PROBABILITIES = {
    ("light", "210", "195"): "1",
    ("light", "195", "210"): "1",
    ("heavy", "195", "225"): "1",
    ("heavy", "165", "255"): "0.2453",
    ("heavy", "165", "270"): "0.1297",
}
_DO_NOT_FOLLOW = (
    "The printed probabilities do not follow from the study's inputs, under either convention for headings, at 3 or "
    "at 5 NM. A simulation of those inputs agrees with pansops. A cell that matches does so by chance."
)


def b744_descent() -> VerticalPath:
    table = {"file": "b744-bada-descent.csv", "aircraft_type": "B744", "operation": "arrival"}
    model = Fleet(PerformanceSettings.model_validate({"tables": [table], "openap": False}), FOLDER, 0).model(
        "B744"
    )
    assert isinstance(model, AircraftModel)
    return model.paths["arrival", "nominal"]


def arrival() -> Trajectory:
    """The descent table every 15 s from FL200, laid along the line from ANNNA through APU."""
    path, line = b744_descent(), Line.between(_ANNNA_NM * NM, _APU_NM * NM)
    points = [line.at(path.distance_m[-1] - each) for each in path.distance_m[::-1]]
    levels = Trajectory.through(
        path.time_s[-1] - path.time_s[::-1], points, path.altitude_m[::-1], **_ARRIVAL_ERRORS
    )
    return levels.at(np.arange(0.0, 436, 15))


def departure(load: str) -> Trajectory:
    rows = [row for row in read_table("b744-departure-predictions.csv") if row["load"] == load]
    return _printed(
        rows,
        along_sd_m=_column(rows, "along_track_sd_nm") * NM,
        cross_sd_m=_column(rows, "cross_track_sd_nm") * NM,
        vertical_sd_m=_column(rows, "altitude_sd_ft") * FT,
    )


def _column(rows: list[dict[str, str]], name: str) -> Floats:
    return np.array([float(row[name]) for row in rows])


def _printed(rows: list[dict[str, str]], **errors: Floats | float) -> Trajectory:
    points = (_column(rows, "x_nm") + 1j * _column(rows, "y_nm")) * NM
    return Trajectory.through(_column(rows, "time_s"), points, _column(rows, "altitude_ft") * FT, **errors)


def _straight_on(flight: Trajectory, time_s: Floats) -> StraightFlight:
    """From its rows at these times, at the velocity between the neighbouring rows."""
    at = np.searchsorted(flight.time_s, time_s)
    velocity, climb = (np.gradient(each, flight.time_s)[at] for each in (flight.points, flight.altitude_m))
    along_sd_m = flight.time_sd_s[at] * np.abs(velocity)
    return StraightFlight(
        flight.points[at],
        velocity,
        flight.altitude_m[at],
        climb,
        along_sd_m,
        flight.cross_sd_m[at],
        flight.vertical_sd_m[at],
    )


def _arrival_table() -> Iterator[Entry]:
    found = arrival()
    for row, point, altitude_m in zip(
        read_table("b744-arrival-every-15s.csv"), found.points / NM, found.altitude_m, strict=True
    ):
        reason, instead = _ODD_ROWS.get(row["time_s"], ("", "- - - -"))
        columns = (
            ("distance flown", "distance_nm", "NM", abs(point - _ANNNA_NM), 0.03),
            ("altitude", "altitude_ft", "ft", altitude_m / FT, 10),
            ("x", "x_nm", "NM", point.real, 0.03),
            ("y", "y_nm", "NM", point.imag, 0.03),
        )
        for (quantity, column, unit, computed, tolerance), worked in zip(
            columns, instead.split(), strict=True
        ):
            known = None if worked == "-" else Known(reason, worked)
            yield Entry(
                quantity, f"{row['time_s']} s from FL200", unit, row[column], computed, tolerance, known
            )


def _crossing() -> Iterator[Entry]:
    departing, arriving = (
        Line.between(1j * c, 1 + 1j * (m + c)) for m, c in ((0.064349, 401.8757), (0.890439, 43.56346))
    )
    first, second = (departing.offset(arriving.at(station)) for station in (0, 1))
    crossing, inputs = (
        arriving.at(first / (first - second)),
        "y = 0.064349x + 401.8757 and y = 0.890439x + 43.56346",
    )
    yield Entry("crossing: x", inputs, "NM", "433.7448", crossing.real)
    yield Entry("crossing: y", inputs, "NM", "429.7867", crossing.imag)
    line, inputs = Line.between(_ANNNA_NM, _APU_NM), "ANNNA (453.651, 447.512) to APU (426.777, 423.577)"
    known = Known(
        "The printed line misses APU by 0.004 NM, which moves the crossing by 0.005 NM.", "0.890638"
    )
    yield Entry(
        "slope of the arrival", inputs, "", "0.890439", line.direction.imag / line.direction.real, known=known
    )
    to_runway_nm = b744_descent().distance_m[-1] / NM - line.length
    yield Entry("APU to the runway", inputs, "NM", "53.79382", to_runway_nm, 0.0014)


def _probabilities() -> Iterator[tuple[dict[str, str], str, float]]:
    """Each pair of rows that the study compares, its description, and its probability of conflict."""
    arriving = _printed(read_table("b744-arrival-every-15s.csv"), **_ARRIVAL_ERRORS)
    for load in LOADS:
        rows = [row for row in read_table("b744-simulated-conflicts.csv") if row["load"] == load]
        found = conflict_probability(
            _straight_on(departure(load), _column(rows, "departure_time_s")),
            _straight_on(arriving, _column(rows, "arrival_time_s")),
        )
        for row, probability in zip(rows, found.tolist(), strict=True):
            yield (
                row,
                f"{load} departure at {row['departure_time_s']} s, arrival at {row['arrival_time_s']} s",
                probability,
            )


def _against_the_study() -> Iterator[Entry]:
    for row, inputs, found in _probabilities():
        printed = _PRINTED_PROBABILITIES.get(
            (row["load"], row["departure_time_s"], row["arrival_time_s"]), "0"
        )
        known = Known(_DO_NOT_FOLLOW, row["probability"], _SIMULATED_WITHIN)
        yield Entry("probability", inputs, "", f"{float(printed):.4f}", found, known=known)
    for load in LOADS:
        peak = encounter_probability(arrival(), departure(load)).peak
        yield Entry("highest probability, over all entry times", f"{load} departure", "", "1.0000", peak)


def _against_simulation() -> Iterator[Entry]:
    for row, inputs, found in _probabilities():
        yield Entry("probability", inputs, "", row["probability"], found, _SIMULATED_WITHIN)


REFERENCES = (
    Reference(
        id="b744-arrival",
        title="B744 arrival every 15 s",
        source=f"{sources.CONFLICT_STUDY}, Tables 5.1 and 5.2",
        method="The BADA descent table, read as a performance table, and interpolated in time along the arrival.",
        tolerance_reason="0.03 NM and 10 ft, stated with the reference figures.",
        entries=_arrival_table,
    ),
    Reference(
        id="b744-crossing",
        title="Where the arrival crosses the departure",
        source=sources.CONFLICT_STUDY,
        method="Straight lines in the radar's plane.",
        tolerance_reason="Half the printed place; for the distance, what the rounding of the two fixes can make.",
        entries=_crossing,
    ),
    Reference(
        id="b744-departures",
        title="B744 departure predictions",
        source=f"{sources.CONFLICT_STUDY}, Tables 5.3 and 5.6",
        method="They come from regressions in a chapter that was not available. They are inputs below.",
    ),
    Reference(
        id="conflict-printed",
        title="Conflict probabilities as printed",
        source=f"{sources.CONFLICT_STUDY}, Tables 5.4, 5.5, 5.7 and 5.8",
        method=(
            "Straight flight without end from each pair of printed rows, with 3 NM and 1000 ft. The last two rows "
            "are the study's finding, that the procedures conflict, and take the whole tracks."
        ),
        entries=_against_the_study,
    ),
    Reference(
        id="conflict-simulated",
        title="The same probabilities by simulation",
        source="200,000 random pairs for each cell, drawn from the study's inputs by code apart from pansops",
        basis="computed apart",
        method="Straight flight without end from each pair of printed rows, with 3 NM and 1000 ft.",
        tolerance_reason="0.005: four standard errors of the simulation at their largest, rounded up.",
        entries=_against_simulation,
    ),
    Reference(
        id="wind-shear",
        title="Wind and safety margin in two landings",
        source=sources.WIND_STUDY,
        method="Neither the recordings nor the formula for the margin were printed.",
    ),
)
