"""The lines of the plan, in the local plane, each with what is written along it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from pansops.areas.shapes import polyline, vertices
from pansops.assessment.results import ProcedureResult
from pansops.design.approaches import ConventionalApproach
from pansops.design.legs import HOLDS, TO_ALTITUDE
from pansops.design.procedures import Departure
from pansops.geodesy.plane import Points
from pansops.procedures.layout import NominalRoute
from pansops.report.chart import phrases
from pansops.report.chart.subject import Row, Subject
from pansops.units import NM

_ON_TRACK_M = 50.0
_FAN_M = 3 * NM


@dataclass(frozen=True, eq=False)
class Track:
    """`above` and `below` go along the line, `remark` beside it, and `end` at its end."""

    points: Points
    width: float
    dashed: bool = False
    above: str = ""
    below: str = ""
    remark: tuple[str, ...] = ()
    end: str = ""
    arrows: tuple[float, ...] = (0.55,)


def tracks(subject: Subject) -> list[Track]:
    reversal = _drawn(subject.procedure, ", outbound")
    return [*_legs(subject, reversal), *_reversal(subject, reversal), *_holds(subject), *_any_track(subject)]


def reversal_length_m(subject: Subject, route: NominalRoute) -> float | None:
    """How far before the route's end the nominal reversal joins it. The route itself starts further out."""
    pattern = _drawn(subject.procedure, ", outbound")
    if pattern is None or route.legs[-1].role != "MAPt":
        return None
    line, spots = polyline(route.points), np.asarray(shapely.points(pattern.real, pattern.imag))
    near = spots[shapely.distance(line, spots) < _ON_TRACK_M]
    return float(line.length - shapely.line_locate_point(line, near).min()) if len(near) else None


def _drawn(procedure: ProcedureResult, ending: str) -> Points | None:
    """Of the largest category."""
    for each in procedure.features:
        if (
            each.role == "track"
            and each.segment.endswith(ending)
            and procedure.largest_category in each.categories
        ):
            return vertices(each.shape)
    return None


def _legs(subject: Subject, reversal: Points | None) -> Iterator[Track]:
    rows: dict[tuple[str | None, str], Row] = {}
    for table in subject.tables.values():
        flown = [row for row in table if row.leg.path not in HOLDS or row is table[0]]
        for before, row in zip((None, *flown), flown, strict=False):
            rows[before.name if before else None, row.name] = row
    seen, routes = set(), {each.name: each for each in reversed(subject.procedure.routes)}
    for route in reversed(routes.values()):
        line, last = polyline(route.points), ""
        joined = reversal_length_m(subject, route) if reversal is not None else None
        for previous, leg in pairwise(route.legs):
            start = previous.station_m if joined is None else max(previous.station_m, line.length - joined)
            if leg.station_m - start < 1:
                continue
            points = vertices(substring(line, start, leg.station_m))
            coded = rows.get((previous.name, leg.name)) or rows.get((None, leg.name))
            above, below = _figures(subject, coded, points)
            # A course is given once for a straight run of legs, and again for the final.
            same = above[:4] == last[:4] and leg.path == "TF" and previous.role not in ("FAF", "MAPt")
            above, last = "" if same else above, above
            if leg.turning_m and previous.fix is not None and leg.turning_m[0] < previous.station_m - 1:
                # A fly-by turn passes inside its fix.
                ends = vertices(shapely.line_interpolate_point(line, leg.turning_m))
                yield Track(np.array([ends[0], previous.fix, ends[1]]), 0.35, arrows=())
            if joined is not None and previous is route.legs[0]:
                above = f"INBD {above}"
            width = {"final": 2.0, "missed": 1.1}.get(leg.segment, 1.4)
            key = previous.name, leg.name, leg.segment == "missed"
            if key in seen:
                # Each route has its own turn onto a shared leg.
                yield Track(points, width, leg.segment == "missed", arrows=())
                continue
            seen.add(key)
            climbs = coded and coded.coding.path in TO_ALTITUDE
            end = f"{coded.coding.altitude_ft:.0f}" if coded and climbs else ""
            arrows = (1.0,) if leg.fix is None else (0.55,)
            yield Track(points, width, leg.segment == "missed", above, below, end=end, arrows=arrows)


def _figures(subject: Subject, row: Row | None, points: Points) -> tuple[str, str]:
    """The course, and the distance."""
    if row is None or (row.coding.true_course_deg is None and row.coding.path in ("IF", "TF")):
        way = complex(points[-1] - points[0])
        true_deg = subject.result.plane.true_deg(complex(points[0]), way / abs(way))
        return phrases.course(subject, true_deg, both=True), ""
    coding, leg = row.coding, row.leg
    distance = "" if coding.distance_nm is None else f"{coding.distance_nm:.1f}"
    if leg.centre and leg.fix:
        radius = abs(subject.point(leg.fix) - subject.point(leg.centre)) / NM
        return (
            f"{radius:.1f} DME {leg.centre[:12]}" if coding.path == "AF" else f"RF r {radius:.1f}",
            distance,
        )
    if coding.true_course_deg is None:
        return "", distance
    if coding.path.startswith("V"):
        return f"HDG {phrases.course(subject, leg.course or coding.true_course_deg)}", ""
    return phrases.course(subject, leg.course or coding.true_course_deg, both=True), distance


def _reversal(subject: Subject, points: Points | None) -> Iterator[Track]:
    design = subject.design
    if points is None or not isinstance(design, ConventionalApproach) or not design.reversal:
        return
    reversal = design.reversal
    length = f"{reversal.time.si / 60:g} min" if reversal.time else f"to {reversal.distance} DME"
    remark = f"{reversal.kind.capitalize()}, Cat {subject.procedure.largest_category}", length
    yield Track(points, 1.4, remark=remark, arrows=(0.5,))
    # The outbound leg is the first straight of any length.
    steps = np.diff(points)
    first = int(np.argmax(abs(steps) > 0.3 * abs(steps).max()))
    leg = points[first : first + 2]
    yield Track(leg, 1.4, above=f"OUTBD {_figures(subject, None, leg)[0]}")


def _holds(subject: Subject) -> Iterator[Track]:
    for hold, source in subject.holds:
        points = _drawn(source, f"holding {hold.fix}")
        if points is None or not hold.course or not hold.altitude:
            continue
        remark = (
            f"Hold {phrases.course(subject, hold.course)} {phrases.outbound(hold)}".strip(),
            f"MNM {hold.altitude.ft:.0f}",
            *["NOT VALID"] * (not source.valid and source is not subject.procedure),
        )
        yield Track(points, 0.8, remark=remark, arrows=(0.42, 0.9))


def _any_track(subject: Subject) -> Iterator[Track]:
    """An omnidirectional departure: the climb ahead, then a fan of arrows that is not to scale."""
    design, climb = subject.design, _drawn(subject.procedure, "initial climb")
    if not isinstance(design, Departure) or not design.turn_altitude or climb is None:
        return
    ahead = _figures(subject, None, climb)[0]
    yield Track(climb, 1.4, above=ahead, end=f"{design.turn_altitude.ft:.0f}", arrows=(1.0,))
    plane, variation = subject.result.plane, subject.result.design.aerodrome.variation
    centre = complex(climb[-1])
    for first, last in [
        (each.start.true_deg(variation), each.to.true_deg(variation)) for each in design.sectors
    ] or [(0.0, 0.0)]:
        sweep = (last - first) % 360 or 360
        ways = np.array(
            [plane.direction(plane.position(centre), each) for each in np.linspace(first, first + sweep, 49)]
        )
        remark = ("Any track", *([f"to {design.altitude.ft:.0f}"] if design.altitude else []))
        yield Track(centre + _FAN_M * ways, 0.4, remark=remark, arrows=())
        for index in range(0, 49, 24) if sweep < 360 else range(3, 48, 6):
            edge = sweep < 360 and index in (0, 48)
            label = phrases.course(subject, last if index else first) if edge else ""
            yield Track(centre + _FAN_M * ways[index] * np.array([0.15, 1]), 0.7, above=label, arrows=(1.0,))
