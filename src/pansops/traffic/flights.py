"""Flights as arrivals, departures or other, with each sample's distance from the runway."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from pansops.geodesy.plane import Floats, Points
from pansops.traffic.airfield import Airfield
from pansops.traffic.movements import Finder, Movement
from pansops.traffic.series import Flags, Indices, Series, numbered
from pansops.units import FT, NM

_LOW_M = 600.0  # above the aerodrome; a flight that ends lower has landed somewhere

_FLIGHTS = pl.Schema(
    {
        "operation": pl.String(),
        "runway": pl.String(),
        "runway_time": pl.Float64(),
        "runway_offset_m": pl.Float64(),
        "final": pl.String(),
        "established": pl.Float64(),
        "left_elsewhere": pl.Float64(),
        "landed_elsewhere": pl.Float64(),
        "go_arounds": pl.Int32(),
        "remark": pl.String(),
        "runway_distance": pl.Float64(),
    }
)
_GO_AROUNDS = pl.Schema(
    {
        "flight": pl.Int64(),
        "runway": pl.String(),
        "time": pl.Float64(),
        "established": pl.Float64(),
        "height_ft": pl.Float64(),
        "to_threshold_nm": pl.Float64(),
    }
)


@dataclass(frozen=True)
class Classified:
    """`table` has a row for each flight. `to_runway` is flown since lift-off, or left to touchdown."""

    series: Series
    table: pl.DataFrame
    go_arounds: pl.DataFrame
    to_runway: Floats


def classify(
    series: Series, ground: Flags, velocity: Points, distance: Floats, airfield: Airfield, doubt_m: float
) -> Classified:
    """A flight that leaves the aerodrome and returns becomes two, parted at its furthest point."""
    sorter = _Sorter(series, ground, velocity, distance, Finder(airfield, doubt_m), series.begins.copy())
    usable = np.flatnonzero(~ground & np.isfinite(series.altitude))
    first, last = series.bounds
    starts, stops = np.searchsorted(usable, first), np.searchsorted(usable, last, side="right")
    for start, end, low, high in zip(first, last, starts, stops, strict=True):
        sorter.add(int(start), int(end), usable[low:high])
    table = pl.DataFrame(sorter.rows, schema=_FLIGHTS).with_row_index("flight")
    owner = numbered(sorter.begins)
    sign = table["operation"].replace_strict({"arrival": -1, "departure": 1, "other": 0}).to_numpy()
    return Classified(
        series.replace(owner=owner),
        table.drop("runway_distance").with_columns(pl.col("flight").cast(pl.Int64)),
        pl.DataFrame(sorter.go_arounds, schema=_GO_AROUNDS),
        sign[owner] * (distance - table["runway_distance"].to_numpy()[owner]),
    )


@dataclass
class _Sorter:
    series: Series
    ground: Flags
    velocity: Points
    distance: Floats
    finder: Finder
    begins: Flags
    rows: list[dict[str, Any]] = field(default_factory=list)
    go_arounds: list[dict[str, Any]] = field(default_factory=list)

    def add(self, start: int, end: int, aloft: Indices) -> None:
        if not len(aloft):
            why = "on the ground" if self.ground[start : end + 1].all() else "no altitude"
            self.rows.append({"operation": "other", "go_arounds": 0, "remark": why})
            return
        flight = self.series[aloft]
        before = np.flatnonzero(self.ground[start : aloft[0]])[-1:] + start
        after = np.flatnonzero(self.ground[aloft[-1] : end + 1])[:1] + aloft[-1]
        take_off = self.finder.take_off(flight, self._sample(before))
        landing = self.finder.landing(flight, self._sample(after))
        if take_off and landing and take_off.index >= landing.index:
            take_off = landing = None
        parting = len(flight) if take_off else 0
        if take_off and landing:
            between = abs(flight.place[take_off.index + 1 : landing.index + 1])
            parting = take_off.index + 1 + int(between.argmax())
            self.begins[aloft[parting]] = True
        remark = "returns to the aerodrome" if take_off and landing else None
        if take_off:
            self._add_row("departure", take_off, flight, aloft, range(parting), remark)
        if landing:
            self._add_row("arrival", landing, flight, aloft, range(parting, len(flight)), remark)
        if not take_off and not landing:
            self._add_row("other", None, flight, aloft, range(len(flight)), None)
            self.rows[-1] |= self._elsewhere(flight, aloft, bool(len(before)), bool(len(after)))

    def _sample(self, index: Indices) -> tuple[float, complex] | None:
        return (self.series.time[index[0]], self.series.place[index[0]]) if len(index) else None

    def _add_row(
        self,
        operation: str,
        movement: Movement | None,
        flight: Series,
        aloft: Indices,
        part: range,
        remark: str | None,
    ) -> None:
        missed = [(index, match) for index, match in self.finder.go_arounds(flight) if index in part]
        for index, match in missed:
            self.go_arounds.append(
                {
                    "flight": len(self.rows),
                    "runway": self._name(match.runway),
                    "time": flight.time[index],
                    "established": self._established(flight, aloft, index, match.runway),
                    "height_ft": match.height_m / FT,
                    "to_threshold_nm": -match.along_m / NM,
                }
            )
        row: dict[str, Any] = {"operation": operation, "go_arounds": len(missed), "remark": remark}
        if movement:
            sign = 1 if operation == "arrival" else -1
            row |= {
                "runway": self._name(movement.runway),
                "runway_time": flight.time[movement.index] + sign * movement.remaining_s,
                "runway_offset_m": movement.offset_m,
                "runway_distance": self.distance[aloft[movement.index]] + sign * movement.remaining_m,
            }
            if movement.runway is None:
                between = movement.offset_m is not None
                row["remark"] = "between two runways" if between else "on no runway of the design"
            if operation == "arrival":
                row["final"] = row["runway"]
                row["established"] = self._established(flight, aloft, movement.index, movement.runway)
        self.rows.append(row)

    def _name(self, runway: int | None) -> str | None:
        return None if runway is None else self.finder.airfield.runways[runway]

    def _established(self, flight: Series, aloft: Indices, index: int, runway: int | None) -> float | None:
        return (
            None if runway is None else self.finder.established(flight, self.velocity[aloft], index, runway)
        )

    def _elsewhere(
        self, flight: Series, aloft: Indices, from_ground: bool, to_ground: bool
    ) -> dict[str, Any]:
        """How a flight that is none of this aerodrome's begins and ends."""
        airfield = self.finder.airfield
        found: dict[str, Any] = {}
        remarks = []
        ends = [(0, from_ground, "left_elsewhere", "leaves", "first seen low")]
        if not to_ground and (runway := self.finder.final(flight)) is not None:
            found["final"] = self._name(runway)
            found["established"] = self._established(flight, aloft, len(flight) - 1, runway)
        else:
            ends.append((-1, to_ground, "landed_elsewhere", "lands at", "last seen low"))
        for index, seen, key, verb, unseen in ends:
            low = flight.altitude[index] < airfield.elevation_m + _LOW_M + self.finder.doubt_m
            if seen or (low and flight.altitude.max() > flight.altitude[index] + _LOW_M / 4):
                name = airfield.neighbour_at(flight.place[index])
                if name or (seen and abs(flight.place[index]) > airfield.radius_m):
                    remarks.append(f"{verb} {name or 'another aerodrome'}")
                    found[key] = flight.time[index]
                else:
                    remarks.append(unseen)
        if "final" in found:
            remarks.append(f"last seen on the final for {found['final']}")
        return found | {"remark": ", ".join(remarks) or "in flight throughout"}
