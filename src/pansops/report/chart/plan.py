"""The plan view."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely

from pansops.areas.shapes import polyline, vertices
from pansops.assessment.results import Penetration, Waypoint
from pansops.design.approaches import ConventionalApproach
from pansops.design.legs import HOLDS, TO_ALTITUDE
from pansops.geodesy.plane import Floats, Points
from pansops.report.chart import ground, symbols
from pansops.report.chart.placing import Placer
from pansops.report.chart.sheet import Box, Sheet, Words
from pansops.report.chart.subject import Subject
from pansops.report.chart.tracks import Track, tracks
from pansops.units import NM

_WIDEST_NAME = 80.0
_SHARES = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82])
_MINIMA = ("OCA", "gradient", "turn altitude")


def plan(
    sheet: Sheet, subject: Subject, frame: Box, side: float
) -> tuple[ground.Map, ground.Tints, Box | None]:
    """Keeps a square of `side` free in a corner, unless that is zero, and returns it."""
    result, lines, obstacles = subject.result, tracks(subject), _controlling(subject)
    shown = [
        *(each.points for each in lines),
        *result.runways.values(),
        *([subject.point(name)] for name in subject.navaids),
        *([each.point] for each in subject.procedure.waypoints),
        *([each.point] for each in obstacles if each.sets in _MINIMA),
    ]
    extent = [np.asarray(each, np.complex128) for each in shown]
    view, inset = (
        ground.Map.with_inset(extent, frame, side)
        if side
        else (ground.Map.round(np.hstack(extent), frame), None)
    )
    tints, placer = ground.relief(sheet, view, result.relief), Placer(sheet, frame)
    if inset:
        placer.reserve(inset)

    def in_view(at: complex) -> bool:
        return frame.inset(8).holds(at) and not (inset and inset.inset(-8).holds(at))

    for track in lines:
        sheet.line(view.line(track.points), track.width, dash=(4, 2.5) if track.dashed else ())
        placer.track(view.line(track.points))
    for ends in result.runways.values():
        sheet.line(view.line(np.array(ends)), 4.6, sheet.style.colours.paper)
    for ends in result.runways.values():
        sheet.line(view.line(np.array(ends)), 3.0, sheet.style.colours.quiet)
        placer.bar(view.line(np.array(ends)), 2.0)

    fixes = list(_fixes(sheet, subject, view, in_view))
    spots = [
        (each, at, symbols.obstacle(sheet, at, each.kind == "terrain"))
        for each in obstacles
        if in_view(at := view.at(each.point))
    ]
    for _, at, radius, _ in fixes:
        placer.symbol(at, radius)
    for each, at, radius in spots:
        placer.symbol(*((at, radius) if each.kind == "terrain" else (at - 2.4j, 3.4)))
    for track in lines:
        _arrows(sheet, placer, view.line(track.points), track)

    ground.graticule(sheet, view, result.plane, placer)
    # What must lie along a track has the fewest places to go, so it goes first.
    waiting = [(track, _along(placer, view.line(track.points), track)) for track in lines]
    for label, at, radius, framed in fixes:
        placer.near(label, at, radius, framed=framed)
    for track, rest in waiting:
        _beside(placer, view.line(track.points), track, rest)
    colour = sheet.style.colours.obstacle
    for each, at, radius in spots:
        label = [Words(str(each.elevation_ft), 0.92, True, colour)]
        if each.kind == "terrain":
            placer.near(label, at, radius, 1)
        else:
            name = sheet.fitted(Words(each.obstacle, 0.75, colour=colour), _WIDEST_NAME / 2, 1)
            placer.near([*label, name], at - 2.4j, 3.4, 1j)
    sheet.line(frame.ring, 0.7)
    return view, tints, inset


def _controlling(subject: Subject) -> list[Penetration]:
    found: dict[object, Penetration] = {}
    for row in sorted(subject.procedure.penetrations, key=lambda row: row.sets not in _MINIMA):
        if row.controlling:
            found.setdefault(row.position if row.kind == "terrain" else row.obstacle, row)
    return list(found.values())


def _fixes(
    sheet: Sheet, subject: Subject, view: ground.Map, in_view: Callable[[complex], bool]
) -> Iterator[tuple[list[Words], complex, float, bool]]:
    """Draws each symbol, and yields its label, place and radius, and whether it is a navaid."""
    waypoints, navaids = (
        {each.name: each for each in subject.procedure.waypoints},
        subject.result.design.navaids,
    )
    # A navaid's symbol is the larger, so it goes underneath.
    names = [*subject.navaids, *waypoints]
    if subject.msa and (centre := subject.msa.sectors[0].centre) in navaids:
        at = view.at(subject.point(centre))
        apart = all(abs(view.at(each.point) - at) > 11 for each in waypoints.values())
        names[:0] = [centre] * (in_view(at) and apart)
    for name in dict.fromkeys(names):
        if name == "DER" and name not in (*navaids, *subject.result.design.fixes):
            continue
        waypoint = waypoints.get(name)
        at = view.at(waypoint.point if waypoint else subject.point(name))
        label = [sheet.fitted(Words(name, 1.08, bold=True), _WIDEST_NAME)]
        if name in navaids:
            radius = symbols.navaid(sheet, at, navaids[name].kind)
            label.insert(0, Words(navaids[name].kind, 0.85))
        elif subject.navigation == "conventional":
            radius = symbols.fix(sheet, at)
        else:
            radius = symbols.waypoint(sheet, at, bool(waypoint and waypoint.fly_over))
        if waypoint:
            label = [*([Words(waypoint.role, 0.85)] if waypoint.role else []), *label]
            label += [sheet.fitted(each, _WIDEST_NAME) for each in _constraints(subject, waypoint)]
        yield label, at, radius, name in navaids


def _constraints(subject: Subject, waypoint: Waypoint) -> Iterator[Words]:
    name, design = waypoint.name, subject.design
    rows = [row for row in subject.rows if row.leg.fix == name and row.leg.path not in (*TO_ALTITUDE, "FM")]
    dme = next(
        (row.leg.crossing for row in rows if row.leg.crossing),
        None if waypoint.role == "MAHF" else subject.dme,
    )
    if dme and subject.result.design.has_dme(dme) and name not in subject.result.design.navaids:
        yield Words(f"D{abs(waypoint.point - subject.point(dme)) / NM:.1f} {dme}", 0.85)
    altitudes: dict[float, str] = {}
    if isinstance(design, ConventionalApproach) and design.reversal and design.reversal.fix == name:
        altitudes[round(design.reversal.altitude.ft)] = "outbound"
    for row in rows:
        if row.coding.altitude_ft is not None and row.leg.path not in HOLDS:
            missed = "missed" * (row in subject.climb_out and design.type != "departure")
            via = row.coding.table.replace("transition", "via") if row.coding.table != "legs" else ""
            if altitudes.get(row.coding.altitude_ft) == "outbound" and row.leg.role:
                altitudes[row.coding.altitude_ft] = f"outbound, {row.leg.role}"
            elif row.leg.role or row.coding.altitude_ft not in altitudes:
                altitudes[row.coding.altitude_ft] = row.leg.role or missed or via
    several = len(altitudes) > 1 or "/" in (waypoint.role or "")
    for altitude, use in altitudes.items():
        yield Words(f"{use * (several or 'outbound' in use)} {altitude:.0f}".strip(), underlined=True)
    if speeds := [row.coding.speed_kt for row in rows if row.coding.speed_kt]:
        yield Words(f"MAX {min(speeds):.0f} kt", 0.85)


def _on(points: Points, shares: Floats, span: float = 2.0) -> tuple[Points, Points]:
    """Places along a line, and its direction over `span` at each."""
    line = polyline(points)
    before, at, after = (
        vertices(shapely.line_interpolate_point(line, np.clip(shares * line.length + off, 0, line.length)))
        for off in (-span / 2, 0, span / 2)
    )
    return at, np.exp(1j * np.angle(after - before))


def _arrows(sheet: Sheet, placer: Placer, points: Points, track: Track) -> None:
    length = 4.5 + 1.5 * track.width
    for share in track.arrows:
        # Toward the end of a leg, which leaves its middle for the figures.
        shares = np.array([share] if share == 1 or track.remark else [0.8, 0.7, 0.6, 0.5, 0.4])
        for at, way in zip(*(each.tolist() for each in _on(points, shares, length)), strict=True):
            if placer.is_free(at - way * length / 2, 0 if share == 1 else length / 2 + 1):
                symbols.arrow(sheet, at, way, length)
                placer.symbol(at - way * length * 0.6, 0.36 * length)
                break


def _along(placer: Placer, points: Points, track: Track) -> list[Words]:
    """Writes the course above the track and the distance below it. Returns what found no room."""
    rest, length = [], polyline(points).length
    for text, side in ((track.above, -1j), (track.below, 1j)):
        if not text:
            continue
        whole = [Words(text, 0.92)]
        folded = [
            Words(each, 0.92 if each[0] != "(" else 0.8) for each in text.replace(" (", "\n(").split("\n")
        ]
        for label in (whole, folded):
            size = placer.size(label)
            at, way = _on(points, _SHARES, min(size.real, 20))
            way = np.where(way.real < -1e-6, -way, way)
            offsets = [each * (size.imag / 2 + gap) for each in (side, -side) for gap in (1.3, 3.6)]
            middles = np.hstack([at + way * offset for offset in offsets])
            if size.real < length + 6 and placer.at_one_of(label, middles, np.tile(way, len(offsets))):
                break
        else:
            rest += folded if side == -1j else [Words(f"{text} NM", 0.92)]
    return rest


def _beside(placer: Placer, points: Points, track: Track, rest: list[Words]) -> None:
    if track.end:
        placer.near([Words(track.end, underlined=True)], complex(points[-1]), 3.0)
    if rest:
        placer.near(rest, complex(_on(points, _SHARES[:1])[0][0]), 1.5, 1j)
    if track.remark:
        at = complex(_on(points, np.array([0.5]))[0][0])
        outward = np.exp(1j * np.angle(at - points.mean()))
        placer.near([Words(each, 0.88) for each in track.remark], at, 1.5, complex(outward))
