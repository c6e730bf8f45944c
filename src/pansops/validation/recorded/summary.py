"""Gathers what was observed of one procedure into its result."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from pansops.assessment.results import ProcedureResult
from pansops.design.legs import HOLDS
from pansops.design.procedures import AnyProcedure
from pansops.geodesy.plane import Points
from pansops.traffic.survey import Survey
from pansops.traffic.tables import published
from pansops.units import FT, NM
from pansops.validation.recorded import assumptions, statistics
from pansops.validation.recorded.following import could_serve
from pansops.validation.recorded.measuring import true_altitude
from pansops.validation.recorded.observing import Tables, ValidationSubject
from pansops.validation.recorded.results import Flow, ProcedureValidation

_VISUAL_M = 400 * FT  # over the aerodrome
_MOST_DRAWN = 200
_SMALLEST_FLOW = 3
_GOING_AROUND_S = 30.0


def _points(table: pl.DataFrame) -> Points:
    return np.asarray(table["east"].to_numpy() + 1j * table["north"].to_numpy(), np.complex128)


@dataclass(frozen=True)
class Summary:
    """`on_routes` are the flights that fly any route of the design."""

    survey: Survey
    on_routes: pl.Series
    ground: statistics.Ground

    def of(
        self, subject: ValidationSubject, assessed: ProcedureResult, tables: Tables
    ) -> ProcedureValidation:
        design = self.survey.design
        procedure = design.procedures[subject.name]
        notes, unseen = tuple(_notes(subject, assessed)), tuple(_beyond_validation(procedure, subject))
        found = ProcedureValidation(assessed.name, assessed.type, "not applicable", notes, unseen)
        climb = None
        if subject.demand:
            observed = (
                self._named(tables["gradients"], "aircraft_type"),
                tables["climb passages"],
                tables["curves"],
            )
            climb = assumptions.climbs_flown(subject.demand, *observed, design)
        if "parts" not in tables:
            return replace(found, climb=climb)
        parts, deviations = self._placed(subject, tables["parts"]), tables["deviations"]
        flown = parts.filter(
            pl.col("route").is_in([r.name for r in subject.routes if r.kind == "missed approach"]).not_()
        )
        vectored = flown.filter((pl.col("joined") == "from vectors") | (pl.col("left") == "vectored off"))
        ceiling = max((each.exact_oca_m for each in assessed.minima), default=0.0)
        visual_m = max(ceiling, design.aerodrome.elevation.m + _VISUAL_M)
        corrected = deviations.with_columns(
            altitude=true_altitude(
                deviations["altitude"].to_numpy(),
                design.aerodrome.elevation.m,
                design.traffic.performance.isa_deviation.si,
            )
        ).fill_nan(None)
        drawn = deviations["flight"].unique(maintain_order=True)
        drawn = drawn.gather_every(len(drawn) // _MOST_DRAWN + 1).implode()
        empty = pl.DataFrame()
        return replace(
            found,
            candidates=len(self._theirs(subject)) if subject.routes else None,
            flights=flown["flight"].n_unique(),
            whole=flown.filter(joined="at the start", left="at the end")["flight"].n_unique(),
            vectored=vectored["flight"].n_unique(),
            in_primary=statistics.always(deviations, pl.col("primary")),
            in_area=statistics.always(deviations, pl.col("inside")),
            legs=tuple(
                statistics.legs_flown(
                    subject.routes, parts, corrected, design.validation, self.ground, visual_m
                )
            ),
            constraints=tuple(assumptions.constraints(tables["passages"], design)) if subject.routes else (),
            turns=tuple(assumptions.turns_flown(subject.routes, tables.get("turns", empty))),
            clearances=tuple(
                assumptions.clearances(subject.areas, self._named(tables["clearances"], "callsign"), design)
            )
            if subject.routes
            else (),
            climb=climb,
            flows=tuple(self._flows(subject, tables["flows"], flown["flight"])) if subject.routes else (),
            stretches=self._stretches(parts),
            routes=tuple(statistics.route_flown(route, deviations) for route in subject.routes),
            deviations=self._deviations(subject, deviations),
            areas=subject.areas,
            flown=tuple(
                piece
                for _, each in deviations.filter(pl.col("flight").is_in(drawn)).group_by(
                    "flight", "route", maintain_order=True
                )
                for piece in np.split(
                    _points(each), np.flatnonzero(abs(np.diff(each["station"].to_numpy())) > 3 * NM) + 1
                )
            ),
            outside=_points(deviations.filter(~pl.col("inside"))),
        )

    def _named(self, table: pl.DataFrame, *columns: str) -> pl.DataFrame:
        return table.join(self.survey.flights.select("flight", *columns), on="flight", maintain_order="left")

    def _theirs(self, subject: ValidationSubject) -> pl.DataFrame:
        return self.survey.flights.filter(could_serve(subject.routes[0], self.survey.go_arounds))

    def _placed(self, subject: ValidationSubject, parts: pl.DataFrame) -> pl.DataFrame:
        """With the legs on which each flight joined and left, and its go-around as a way of leaving."""
        routes = {route.name: route for route in subject.routes}

        def leg(name: str, station_m: float) -> str:
            return routes[name].legs[int(routes[name].leg_at(np.array(station_m)))].area if routes else name

        legs = {
            f"{way}_leg": pl.Series(
                [leg(*row) for row in parts.select("route", f"{way}_m").rows()], dtype=pl.String
            )
            for way in ("joined", "left")
        }
        parts = parts.with_row_index("part")
        missed = parts.join(self.survey.go_arounds.select("flight", "time"), on="flight").filter(
            (pl.col("time") - pl.col("end")).abs() < _GOING_AROUND_S, left="vectored off"
        )
        around = pl.col("part").is_in(missed["part"].implode())
        return parts.with_columns(left=pl.when(around).then(pl.lit("went around")).otherwise("left"), **legs)

    def _stretches(self, parts: pl.DataFrame) -> pl.DataFrame:
        table = self._named(parts, "callsign", "aircraft_type").select(
            *("flight", "callsign", "aircraft_type", "route", "start", "end", "joined", "joined_leg"),
            joined_nm=pl.col("joined_m") / NM,
            left="left",
            left_leg="left_leg",
            left_nm=pl.col("left_m") / NM,
        )
        return published(table.sort("start", "flight"))

    def _deviations(self, subject: ValidationSubject, deviations: pl.DataFrame) -> pl.DataFrame:
        lengths = pl.DataFrame(
            [(each.name, each.length_m) for each in subject.routes],
            {"route": pl.String, "length": pl.Float64},
            orient="row",
        )
        table = self._named(deviations, "callsign").join(
            lengths, on="route", how="left", maintain_order="left"
        )
        return published(
            table.select(
                *("flight", "callsign", "route", "leg"),
                distance_nm=pl.col("station") / NM,
                to_end_nm=(pl.col("length") - pl.col("station")) / NM,
                cross_track_m="offset",
                vertical_ft=pl.col("vertical") / FT,
                in_primary="primary",
                in_area="inside",
            )
        )

    def _flows(self, subject: ValidationSubject, crossings: pl.DataFrame, flown: pl.Series) -> Iterator[Flow]:
        """The runway's own flights are in sequence with it, and no flow, unless no route explains them."""
        theirs = self._theirs(subject)["flight"]
        if flown.n_unique() < self.survey.design.validation.minimum_flights:
            theirs = theirs.filter(theirs.is_in(self.on_routes.implode()))
        flown = pl.concat([flown, theirs])
        operation, runway = pl.col("operation"), pl.col("runway")
        traffic = pl.coalesce(
            pl.when(operation == "arrival").then(pl.coalesce("arrivals to " + runway, pl.lit("arrivals"))),
            pl.when(operation == "departure").then(
                pl.coalesce("departures from " + runway, pl.lit("departures"))
            ),
            pl.when(pl.col("left_elsewhere").is_not_null()).then(pl.lit("departures from other aerodromes")),
            pl.when(pl.col("landed_elsewhere").is_not_null()).then(pl.lit("arrivals to other aerodromes")),
            pl.lit("other flights"),
        )
        table = (
            self._named(crossings, "operation", "runway", "left_elsewhere", "landed_elsewhere")
            .filter(~pl.col("flight").is_in(flown.implode()))
            .sort("gap", maintain_order=True)
            .unique("flight", keep="first", maintain_order=True)
            .with_columns(traffic=traffic)
            .sort(pl.len().over("traffic", "way", "leg"), descending=True, maintain_order=True)
        )
        for (kind, way, leg), each in table.group_by("traffic", "way", "leg", maintain_order=True):
            points, gaps = _points(each), each["gap"].to_numpy() / NM
            # A real place on the flow, which a mean of two streams would not be.
            middle = complex(
                points[abs(points - np.median(points.real) - 1j * np.median(points.imag)).argmin()]
            )
            yield Flow(
                kind,
                way,
                leg,
                len(each),
                len(each) >= _SMALLEST_FLOW,
                len(each) / self._hours,
                float(np.median(gaps)),
                float(gaps.min()),
                "right" if each["right"].sum() > len(each) / 2 else "left",
                float(np.median(each["altitude"].to_numpy()) / FT),
                self.survey.plane.position(middle),
                points,
                middle,
            )

    @property
    def _hours(self) -> float:
        """For which the recording has any flight."""
        flights = self.survey.flights.sort("start")
        start, end = flights["start"].to_numpy(), np.maximum.accumulate(flights["end"].to_numpy())
        silences = start[1:] - end[:-1]
        return float(max(end[-1] - start[0] - silences[silences > 3600].sum(), 60.0) / 3600)


def _notes(subject: ValidationSubject, assessed: ProcedureResult) -> Iterator[str]:
    if not subject.routes and not subject.hold:
        yield "It has no path for flights to follow."
    elif assessed.categories:
        line = f" and {assessed.lines[0]}" if assessed.lines else ""
        yield f"Areas and assumptions are those of Cat {assessed.largest_category}{line}."
    if not subject.hold and any(each.kind == "holding" for each in assessed.features):
        yield "A hold that is coded as a leg is not held against traffic."


def _beyond_validation(procedure: AnyProcedure, subject: ValidationSubject) -> Iterator[str]:
    """The parts that flights use as a rule, and that are held against none."""
    if getattr(procedure, "reversal", None):
        yield "The reversal before its inbound track."
    # The hold that ends a procedure is as seldom flown as a missed approach.
    rows = [leg for name, legs in procedure.tables.items() for leg in (legs[:-1] if name == "legs" else legs)]
    if holds := dict.fromkeys(leg.fix or "" for leg in rows if leg.path in HOLDS):
        yield f"The hold at {', '.join(holds)}."
    if subject.demand and not subject.routes:
        yield "Where departures turn, and onto which tracks."
