"""Follows a route leg by leg, and builds each leg's lateral area with the turn onto it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from pansops.areas import nominal
from pansops.areas.arrival import Arrival, Window
from pansops.areas.direct import ORBIT, Unreachable, direct_to_fix, orbit
from pansops.areas.heading import onto_heading, splayed
from pansops.areas.merging import Outbound
from pansops.areas.patch import WHOLE, Patch, cut, sector, solid, straight_area
from pansops.areas.radius_to_fix import radius_to_fix
from pansops.areas.shapes import LEFT, RIGHT, Side, angle_between, hull, polyline
from pansops.areas.track import Arc, Line, Profile, Track
from pansops.areas.turns import Turn, circular_arcs, intercept, wind_spirals
from pansops.geodesy.plane import Direction, Point, Points
from pansops.procedures.coding import CLIMBING, CodedLeg
from pansops.procedures.layout import Mark
from pansops.procedures.navigation import Navigation, splaying
from pansops.procedures.performance import Performance
from pansops.procedures.site import Site
from pansops.procedures.stretch import STRAIGHT, Stretch
from pansops.procedures.tracks import LARGEST_FLY_BY, LARGEST_KINK_AT_RF, LARGEST_TURN, fixed_track
from pansops.units import DEG, NM

_REVERSAL = 165 * DEG
LARGEST_TURN_ONTO_CA = 30.5 * DEG
_UNLIMITED = Profile.level(100 * NM)
_NARROWEST = Profile.level(1.0)


@dataclass
class NextLeg:
    """Builds the stretch for `leg`, which follows `previous`.

    `width_limit` is the taper onto final. `straight_width` gives the area, all primary, of a leg that
    carries straight on from a precision segment. `across` is the course on which a VI leg ends.
    """

    previous: Stretch
    leg: CodedLeg
    flight: Performance
    site: Site
    navigation: Navigation
    width_limit: Profile = _UNLIMITED
    straight_width: Callable[[CodedLeg, Line], Profile] | None = None
    across: Direction | None = None

    def __post_init__(self) -> None:
        if self.navigation.bounding_circles and self.leg.segment == "missed":
            self.flight = replace(self.flight, turning=replace(self.flight.turning, bounding_circles=True))
        self.start: Point = self.previous.track.end
        self.after_climb = self.previous.leg.path == "CA"
        self.fly_by = not (self.previous.leg.fly_over or self.after_climb)
        self.att_m = self.navigation.at_fix(self.previous.leg, self.start).att_m
        self.early_m, self.late_m = self.previous.tolerance_m or (self.att_m, self.att_m)
        self.entry_m = max(arrival.semi_width.at(0.0) for arrival in self.previous.arrivals)

    def to_fix(self) -> Stretch:
        free = self.previous.leg.path in ("CA", "VI")
        track = None if free else fixed_track(self.start, self.leg, self.site)
        if isinstance(track, Arc):
            return self._round_arc(track)
        if not self.navigation.guides(self.leg):
            return self._dead_reckoning(track)
        if track:
            return self._along(self._straight_on(track) or self._outbound(track))
        return self._direct() if self.leg.path == "DF" else self._intercepting()

    def _dead_reckoning(self, track: Line | None) -> Stretch:
        limit = self.navigation.criteria("straight_missed_max") + 1e-4
        if track is None or abs(self._angle(track.direction)) > limit:
            raise self.leg.refuse(
                "it turns, and has no guidance. Fly DF to a navaid, or give navaid for its track."
            )
        return self._leaving_guidance(track, WHOLE)

    def least_climb_m(self, *, all_primary: bool) -> float:
        """An aircraft that already has the altitude of a CA leg turns at the fix before it, perhaps late.

        A turn at that fix would have a secondary area ahead too, so a leg that has none reaches as much further.
        """
        if self.after_climb:
            return 1.0
        late_m = max(self.late_m, self.previous.waits_m, 1.0)
        if not all_primary or self.previous.leg.role == "MAPt":
            return late_m
        latest = (each.section(late_m + self.flight.delay_m) for each in self.previous.arrivals)
        return late_m + max(corner.width for section in latest for corner in section.corners)

    def to_altitude(self, length_m: float) -> Stretch:
        """With no track to keep to, the area goes on splaying."""
        assert self.leg.course
        direction = self.site.direction(self.leg.course, self.start)
        angle = self._angle(direction)
        if abs(angle) > LARGEST_TURN_ONTO_CA:
            raise self.leg.refuse(
                f"a turn of {abs(angle) / DEG:.0f}° onto a CA leg is not implemented. "
                "Keep its course within 30° of the leg before, and turn with DF or CF."
            )
        line = Line(self.start, direction, length_m + self.entry_m * abs(math.sin(angle)))
        primary = self.previous.arrivals[0].primary if self.navigation.guides(self.leg) else WHOLE
        return self._leaving_guidance(line, primary)

    def _leaving_guidance(self, line: Line, primary: float) -> Stretch:
        """With no guidance at all, the splay starts where the fix may first be passed."""
        if leg := self._straight_on(line):
            return self._along(leg)
        leg, arrivals = self._unguided(line, primary), self.previous.arrivals
        if primary < WHOLE or self.after_climb or not self.early_m:
            return self._along(leg)
        at_earliest = max(each.semi_width.at(-self.early_m) for each in arrivals)
        width = splaying(at_earliest, self.navigation.angles).shifted(-self.early_m)
        stretch = self._along(replace(leg, semi_width=leg.semi_width.at_least(width)))
        # Past the fix, it fills the wedge that a turn opens on the outside.
        past_m = width.at(0.0) * abs(math.sin(stretch.angle))
        stretch.patches += [
            straight_area(each.line, width, -self.early_m, past_m, WHOLE) for each in arrivals
        ]
        return stretch

    def _unguided(self, line: Line, primary: float) -> Outbound:
        angles = self.navigation.angles
        return Outbound(line, splaying(self.entry_m, angles), _UNLIMITED, angles, primary)

    def on_heading(self, heading: Direction, length: Callable[[Point], float]) -> Stretch:
        """A turn of any size. `length` is of the leg from where the turn ends, for any aircraft that makes it."""
        angle, turning = self._angle(heading), self.flight.turning
        if abs(angle) < STRAIGHT:
            return self._leaving_guidance(Line(self.start, heading, length(self.start)), WHOLE)
        path = nominal.curve(self.start, self.previous.inbound, turning.radius_m, angle)
        line = Line(path[-1], heading, length(path[-1]))
        stretch, turn = self._stretch(line, path, angle, self._spiral_method()), Turn()
        splay, leaving = self.navigation.angles.splay, []
        for arrival in self.previous.arrivals:
            own = angle + angle_between(arrival.direction, self.previous.inbound)
            window = self._undefined_window(stretch, arrival, own)
            points, spirals = onto_heading(window, arrival.direction, own, turning, splay)
            leaving.append(points)
            turn.spirals += spirals
        starts = np.hstack(leaving)
        if self.across is None:
            stretch.overrun_m = max(map(line.station, starts.tolist()))
            stretch.track = line = replace(line, length=line.length + stretch.overrun_m)
        turn.turning.append(solid(hull(starts)))
        turn.merging.append(
            splayed(starts, heading, splay, line.length - min(map(line.station, starts.tolist())))
        )
        return self._close(stretch, self._unguided(line, WHOLE), turn)

    def _straight_on(self, line: Line) -> Outbound | None:
        if (
            self.straight_width is None
            or abs(angle_between(self.previous.inbound, line.direction)) >= STRAIGHT
        ):
            return None
        width = self.straight_width(self.leg, line)
        return Outbound(line, width, width, self.navigation.angles, WHOLE)

    def _outbound(self, line: Line, *, from_waypoint: bool = True) -> Outbound:
        entry = self.entry_m if from_waypoint else math.inf
        widths = (self.navigation.semi_width(self.leg, line, each) for each in (entry, math.inf))
        width, full_width = (each.at_most(self.width_limit) for each in widths)
        return Outbound(line, width, full_width, self.navigation.angles)

    def _angle(self, outbound: Direction) -> float:
        angle = angle_between(self.previous.inbound, outbound)
        side = self.leg.side
        if not self.fly_by:
            self._require_direction(abs(angle) > _REVERSAL)
        if side and side * angle <= -STRAIGHT:
            angle += side * math.tau
        return self._possible(angle)

    def _require_direction(self, ambiguous: bool) -> None:
        if ambiguous and not self.leg.side:
            raise self.leg.refuse(
                f"the turn at {self.previous.leg.name} reverses the track, so aircraft could go either way. "
                'Give turn = "left" or "right".'
            )

    def _possible(self, angle: float) -> float:
        way = "left" if angle > 0 else "right"
        turn = f"impossible turn: {abs(angle) / DEG:.0f}° {way} at {self.previous.leg.name}"
        if abs(angle) > LARGEST_TURN:
            raise self.leg.refuse(f"{turn}. The limit is 270°; check turn.")
        limit = min(self.navigation.criteria("fly_by_max"), LARGEST_FLY_BY) if self.fly_by else math.inf
        if abs(angle) > limit + 0.5 * DEG:
            raise self.leg.refuse(
                f"{turn}. A fly-by turn is at most {limit / DEG:.0f}°; add a fix, or make that one fly_over."
            )
        return angle

    def _turning_points(self, angle: float) -> tuple[float, float]:
        """The earliest and latest, as stations from the waypoint."""
        radius = self.flight.turning.radius_m
        if self.after_climb:
            return -self.previous.track.length, self.flight.delay_m
        if not self.fly_by:
            waits = (
                self.previous.waits_m and abs(angle) > self.navigation.criteria("straight_missed_max") + 1e-4
            )
            return -self.early_m, (self.previous.waits_m if waits else self.late_m) + self.flight.delay_m
        anticipation = radius * math.tan(min(abs(angle), LARGEST_FLY_BY) / 2) if abs(angle) >= STRAIGHT else 0
        latest = self.att_m + self.flight.reaction_m - min(radius, anticipation)
        # No turn is anticipated before the previous waypoint has been passed.
        earliest = -self.att_m - min(anticipation, self.previous.track.length)
        return earliest, max(latest, earliest)

    def _open(self, stretch: Stretch, arrival: Arrival, earliest: float, latest: float) -> Window:
        """The window in which the turn starts. Its part of the inbound area belongs to both legs."""
        window = arrival.window(earliest, latest, self.navigation.angles.convergence)
        if self.after_climb:
            patches = (*self.previous.patches, *window.patches)
            window = replace(window, earliest=self.previous.earliest[0], patches=patches)
        elif earliest < (leg_start := -self.previous.track.length) < 0:
            # The fix may be taken as passed before the short leg to it has begun.
            width = arrival.semi_width.at_least(_NARROWEST)
            before = straight_area(arrival.line, width, earliest, leg_start, arrival.primary)
            window = replace(window, patches=(*window.patches, before))
        stretch.earliest.append(window.earliest)
        stretch.earliest_m = min(stretch.earliest_m, earliest)
        stretch.patches += window.patches
        if stretch.is_turn:
            stretch.marks.append(Mark("earliest turn", window.earliest.line))
            if stretch.method != "circular arcs":
                stretch.marks.append(Mark("latest turn", window.latest.line))
        return window

    def _stretch(self, track: Track, path: Points, angle: float, method: str) -> Stretch:
        return Stretch(self.leg, track, [], path, self.previous.leg.name, angle, method, self.flight)

    def _close(self, stretch: Stretch, leg: Outbound, turn: Turn) -> Stretch:
        line = leg.line
        arrival = Arrival(
            line.starting_at(line.length),
            leg.semi_width.shifted(-line.length),
            (leg.area, *turn.merging),
            tuple(turn.turning),
            tuple(turn.exits),
            leg.primary,
            self.across,
            tuple(turn.merging),
        )
        stretch.arrivals.append(arrival)
        stretch.patches += [*turn.turning, *arrival.up_to(0.0)]
        stretch.marks += [Mark("wind spiral", polyline(spiral)) for spiral in turn.spirals if len(spiral) > 1]
        return stretch

    def _spiral_method(self) -> str:
        return (
            f"wind spirals, {'at altitude' if self.after_climb else 'fly-by' if self.fly_by else 'fly-over'}"
        )

    def _uses_arcs(self, angle: float) -> bool:
        if not self.navigation.protects_turn_onto(self.leg):
            return True
        if abs(angle) < STRAIGHT or not self.fly_by or self.leg.segment in CLIMBING:
            return abs(angle) < STRAIGHT
        limit = "arc_method_max_faf" if self.leg.segment == "final" else "arc_method_max"
        return abs(angle) <= self.navigation.criteria(limit) + 1e-4

    def _along(self, leg: Outbound) -> Stretch:
        """TF, CA, and a CF whose course passes through the waypoint."""
        line, radius = leg.line, self.flight.turning.radius_m
        angle = self._angle(line.direction)
        if abs(angle) < STRAIGHT or self.leg.path == "CA":
            path: Points | None = None
        elif self.fly_by:
            room = min(abs(self.start - self.previous.path[-1]), line.length)
            path = nominal.fly_by(self.start, self.previous.inbound, angle, radius, room)
        else:
            path = nominal.onto_course(self.start, self.previous.inbound, angle, radius, line)
        method = "circular arcs" if self._uses_arcs(angle) else self._spiral_method()
        stretch = self._stretch(line, np.array([self.start]) if path is None else path, angle, method)

        turn = Turn()
        for arrival in self.previous.arrivals:
            own = angle + angle_between(arrival.direction, self.previous.inbound)
            earliest, latest = self._turning_points(own)
            if not self.navigation.protects_turn_onto(self.leg):
                abeam = self._open(stretch, arrival, -self.early_m, 0.0).latest
                part = Turn(
                    [
                        sector(
                            arrival.fix, abeam[RIGHT if own >= 0 else LEFT], min(max(own, -math.pi), math.pi)
                        )
                    ]
                )
            elif self._uses_arcs(own):
                self._open(stretch, arrival, earliest, 0.0)
                part = circular_arcs(arrival, leg, own)
            else:
                window = self._open(stretch, arrival, earliest, latest)
                part = wind_spirals(arrival, window, leg, own, self.flight.turning, fly_by=self.fly_by)
            turn.extend(part)
            if abs(own) < STRAIGHT and self.leg.segment == self.previous.leg.segment:
                # With no turn here, the last turn's edges go on as they would without this fix.
                turn.turning += cut(arrival.turning, arrival.fix, arrival.direction)
                turn.merging += cut(arrival.merging, arrival.fix, arrival.direction)
                turn.exits += (each for each in arrival.exits if each not in turn.exits)
        return self._close(stretch, leg, turn)

    def _undefined_window(self, stretch: Stretch, arrival: Arrival, angle: float) -> Window:
        """With no outbound track through the waypoint, even a fly-by turn may start after it."""
        earliest, latest = self._turning_points(angle)
        return self._open(
            stretch, arrival, earliest, self.att_m + self.flight.delay_m if self.fly_by else latest
        )

    def _intercepting(self) -> Stretch:
        """A CF leg whose course does not pass through the turning point."""
        assert self.leg.course
        fix = self.site.point(self.leg.name)
        course = Line(fix, self.site.direction(self.leg.course, fix))
        course = course.starting_at(course.station(self.start))
        angle = self._angle(course.direction)
        inbound, radius = self.previous.inbound, self.flight.turning.radius_m
        path = nominal.onto_course(self.start, inbound, angle, radius, course)
        if self.previous.leg.path == "VI" and abs(angle) < LARGEST_FLY_BY:
            room = min(abs(self.start - self.previous.path[-1]), course.length)
            path = nominal.fly_by(self.start, inbound, angle, radius, room)
        if path is None:
            raise self._too_tight(f"cannot join the course {self.leg.course} before {self.leg.name}")

        stretch = self._stretch(course, path, angle, self._spiral_method())
        stretch.intercepts = True
        for arrival in self.previous.arrivals:
            own = angle + angle_between(arrival.direction, self.previous.inbound)
            window = self._undefined_window(stretch, arrival, own)
            turn, leg = intercept(
                arrival, window, self._outbound(course, from_waypoint=False), own, self.flight.turning
            )
            if self.after_climb:
                turn.merging += self._early_toward(fix, window, course, LEFT if own >= 0 else RIGHT)
            self._close(stretch, leg, turn)
        return stretch

    def _early_toward(self, fix: Point, window: Window, course: Line, inside: Side) -> Iterator[Patch]:
        """From the start of the turn initiation area, the inner boundary splays from the track to the fix."""
        for corner in window.earliest.corners:
            early = self._outbound(Line.between(corner.primary, fix), from_waypoint=False)
            yield solid(hull([corner.primary, fix, course.start, self.start]))
            yield from cut(early.splay(corner, inside), fix, -early.line.direction)

    def _direct(self) -> Stretch:
        fix, turning, inbound = self.site.point(self.leg.name), self.flight.turning, self.previous.inbound
        inbound_line = Line(self.start, inbound)
        widest = max(
            abs(arrival.section(0.0)[side].outer - arrival.fix)
            for arrival in self.previous.arrivals
            for side in (LEFT, RIGHT)
        )
        self._require_direction(inbound_line.station(fix) < 0 and abs(inbound_line.offset(fix)) < widest)
        ahead = fix != self.start and abs(angle_between(inbound, fix - self.start)) < STRAIGHT
        angle = nominal.turn_to_fix(
            self.start, inbound, turning.radius_m, fix, None if ahead else self.leg.side
        )
        may_orbit = self.leg.navaid is not None and self.leg.role == "MAHF"
        if too_close := may_orbit and (angle is None or abs(angle) > LARGEST_TURN):
            angle = (self.leg.side or math.copysign(1, inbound_line.offset(fix))) * 1.5 * math.pi
        if angle is None:
            raise self._too_tight(f"cannot turn tightly enough to head for {self.leg.name}")
        path = nominal.curve(self.start, inbound, turning.radius_m, self._possible(angle))
        stretch = self._stretch(Line.between(path[-1], fix), path, angle, self._spiral_method())

        tolerance = self.navigation.at_fix(self.leg, fix)
        for arrival in self.previous.arrivals:
            own = angle + angle_between(arrival.direction, inbound)
            window = self._undefined_window(stretch, arrival, own)
            try:
                if too_close:
                    raise Unreachable
                direct = direct_to_fix(
                    window,
                    arrival.direction,
                    own,
                    turning,
                    fix,
                    full_width=lambda line: self.navigation.semi_width(self.leg, line),
                    tolerance=(tolerance.att_m, tolerance.xtt_m),
                    angles=self.navigation.angles,
                )
            except Unreachable:
                if not may_orbit:
                    raise self._too_tight(f"has {self.leg.name} inside its wind spiral") from None
                reach = max(
                    self.navigation.semi_width(self.leg, stretch.track).at(stretch.track.length),
                    tolerance.att_m,
                )
                direct = orbit(window, arrival.direction, own, turning, fix, reach)
                stretch.method = ORBIT
            stretch.patches += direct.patches
            stretch.arrivals += direct.arrivals
            stretch.marks += [Mark("wind spiral", polyline(each)) for each in direct.spirals if len(each) > 1]
        return stretch

    def _too_tight(self, problem: str) -> Exception:
        return self.leg.refuse(
            f"impossible turn: Cat {self.navigation.category}, with a radius of "
            f"{self.flight.turning.radius_m / NM:.1f} NM, {problem}. Move the fix away, or give a lower speed."
        )

    def _round_arc(self, arc: Arc) -> Stretch:
        angle = angle_between(self.previous.inbound, arc.direction_at(0.0))
        is_dme_arc = self.leg.navaid is not None
        if abs(angle) > (LARGEST_FLY_BY if is_dme_arc else LARGEST_KINK_AT_RF):
            raise self.leg.refuse(
                f"impossible turn: the arc leaves {self.previous.leg.name} at {abs(angle) / DEG:.0f}° to the "
                "leg before. An RF leg is tangent to it; check centre and turn."
            )
        path = nominal.curve(arc.start, arc.direction_at(0.0), arc.radius, arc.sweep)
        stretch = self._stretch(arc, path, angle, "DME arc" if is_dme_arc else "RF")
        entering = []
        for arrival in self.previous.arrivals:
            abeam = self._open(stretch, arrival, -self.att_m, 0.0).latest
            stretch.patches.append(sector(arrival.fix, abeam[RIGHT if angle >= 0 else LEFT], angle))
            entering += [*abeam.corners, *arrival.exits_beyond(0.0)]
        criteria = self.navigation.criteria
        width = self.navigation.semi_width(self.leg, arc, self.entry_m).at_most(self.width_limit)
        margins = (
            (0.0, 0.0) if is_dme_arc else (criteria("rf_primary_margin"), criteria("rf_secondary_margin"))
        )
        area, arrival = radius_to_fix(arc, width, margins, entering, self.navigation.angles)
        stretch.patches.append(area)
        stretch.arrivals.append(arrival)
        return stretch
