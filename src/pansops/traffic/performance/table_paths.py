"""Checks the numbers of one tabulated climb or descent, and works out the columns that it lacks."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pansops.errors import InputError
from pansops.geodesy.plane import Floats
from pansops.traffic.performance.energy import up_to
from pansops.traffic.performance.paths import LevelFlight, Operation, VerticalPath
from pansops.units import FT, KT

_SLOWEST_MS, _FASTEST_MS = 30 * KT, 800 * KT
# Wide enough for wind and rounding, and narrow enough to catch a wrong unit.
_DISAGREEMENT = 1.5


@dataclass(frozen=True, eq=False)
class TabulatedPath:
    path: VerticalPath
    level_fuel_kg_s: Floats | None

    def level_flight(self, cruise_m: float) -> LevelFlight | None:
        known = self.path.altitude_m
        if cruise_m < known[0]:
            return None
        altitude = up_to(known, cruise_m)
        tas, flow = np.interp(altitude, known, self.path.tas_ms), self.level_fuel_kg_s
        return LevelFlight(
            altitude, 1 / tas, None if flow is None else np.interp(altitude, known, flow) / tas
        )


def tabulated_path(
    name: str, operation: Operation, lines: Floats, given: Mapping[str, Floats]
) -> TabulatedPath:
    """`given` holds each quantity in SI units, by the rows on `lines`."""
    order = np.argsort(given["altitude"], kind="stable")
    lines, given = lines[order], {quantity: values[order] for quantity, values in given.items()}

    def require(good: NDArray[np.bool_], problem: str) -> None:
        """`good` is for each row, or for each step from a row to the next."""
        if not good.all():
            at = int(good.argmin())
            rows = f"line {lines[at]:.0f}"
            if len(good) < len(lines):
                rows = "lines {:.0f} and {:.0f}".format(*sorted(lines[at : at + 2]))
            raise InputError(f"{name}, {rows}: {problem}")

    altitude, distance = given["altitude"], given["distance"]
    require(
        np.array([len(lines) > 1]), f"this is the only row of its {operation}. Give at least two altitudes."
    )
    require(
        (altitude >= -500) & (altitude <= 60_000 * FT),
        "the altitude is out of range. Give -1600 ft to 60000 ft; a flight level is in hundreds of feet.",
    )
    require(
        np.diff(altitude) > 0, "the altitude is repeated. Give it once for each type, operation and mass."
    )
    origin = "from lift-off" if operation == "departure" else "to touchdown"
    for quantity in "distance", "time", "fuel":
        if quantity in given:
            steps = np.diff(given[quantity])
            require(given[quantity] >= 0, f"the {quantity} is negative. Count it {origin}.")
            require(
                steps >= 0 if quantity == "fuel" else steps > 0,
                f"the {quantity} does not grow with the altitude. Count it {origin}.",
            )
    if (flow := given.get("level fuel flow")) is not None:
        require(flow > 0, "the level fuel flow is not above zero.")
    tas = given["speed"] if "speed" in given else np.gradient(distance, given["time"])
    require(
        (tas >= _SLOWEST_MS) & (tas <= _FASTEST_MS),
        "the speed is not between 30 kt and 800 kt. Check the units of distance, time and speed.",
    )
    flown = np.cumsum(np.append(distance[0] / tas[0], 2 * np.diff(distance) / (tas[1:] + tas[:-1])))
    time = given.get("time", flown)
    rate = np.abs(given["rate"]) if "rate" in given else 1 / np.gradient(time, altitude)
    for quantity, ratio in (
        ("speed", (flown[-1] - flown[0]) / (time[-1] - time[0])),
        ("rate", np.median((rate[1:] + rate[:-1]) / 2 * np.diff(time) / np.diff(altitude))),
    ):
        if quantity in given and not 1 / _DISAGREEMENT < ratio < _DISAGREEMENT:
            raise InputError(
                f"{name}, from line {lines.min():.0f}: the {quantity} does not agree with the altitudes, "
                "distances and times. Check the units in the header."
            )
    signed = rate if operation == "departure" else -rate
    return TabulatedPath(VerticalPath(altitude, distance, time, tas, signed, given.get("fuel"), None), flow)
