"""A SID's coding table, read and checked."""

from dataclasses import replace
from itertools import pairwise

from pansops.areas.shapes import angle_between
from pansops.areas.track import Line
from pansops.design.legs import HOLDS
from pansops.design.procedures import Departure
from pansops.procedures.coding import CodedLeg, Route, coded, without_holds
from pansops.procedures.departure.base import Departing
from pansops.procedures.ground_based import GroundBased
from pansops.procedures.navigation import Navigation
from pansops.procedures.site import Site
from pansops.units import FT, Course, Length, round_up

DER = CodedLeg(
    "legs", "IF", "DER", None, None, None, None, None, None, None, fly_over=True, segment="departure"
)
TO_FIX = ("TF", "CF", "DF", "RF")


class CodedDeparture(Departing):
    """`route` starts at the DER, and has each leg's navaid and any climb that a first turn implies."""

    def __init__(self, site: Site, procedure: Departure, navigation: Navigation) -> None:
        super().__init__(site, procedure, navigation)
        self.notes: list[str] = []
        self.route = self._route()

    def _route(self) -> Route:
        rows = coded("legs", self.procedure.legs, "TF")
        for leg in rows[:-1]:
            if leg.path in HOLDS:
                raise leg.refuse(
                    "a climb that goes on from a hold is not implemented. End the departure there."
                )
        legs = [replace(leg, segment="departure") for leg in without_holds(rows)]
        if not legs or any(leg.path == "IF" for leg in legs) or legs[0].path == "RF":
            raise DER.refuse(
                "a departure starts at the DER, with CA, VA, CF, TF, DF or VI. It has no IF leg."
            )
        legs = [self._with_guidance(leg) for leg in legs]
        if (first := self.procedure.legs[0]).path in ("FA", "FM") and first.fix:
            miss = abs(self._first_line(legs[0]).offset(self.site.point(first.fix)))
            if miss > self.half_width_m:
                raise legs[0].refuse(
                    f"its course from {first.fix} misses the DER by {miss:.0f} m. Start with CA or CF."
                )
        if self._starts_with_turn(legs[0]):
            legs[:1] = self._climb_then(legs[0])
        for before, leg in pairwise(legs):
            free = before.path in ("CA", "VI")
            if (
                (free and leg.path in ("TF", "RF"))
                or (before.path, leg.path) == ("DF", "RF")
                or (before.path == "VI" and leg.path != "CF")
            ):
                instead = "CF" if before.path == "VI" else "DF or CF"
                raise leg.refuse(f"leg sequence: {leg.path} cannot follow {before.path}. Use {instead}.")
        if legs[-1].path == "VI":
            raise legs[-1].refuse("leg sequence: a VI leg needs a CF leg to intercept.")
        for leg in legs[1:]:
            if (
                isinstance(self.navigation, GroundBased)
                and leg.path in TO_FIX
                and (not leg.navaid or leg.path == "RF" or (leg.path == "DF" and leg.navaid != leg.name))
            ):
                raise leg.refuse(
                    f"a conventional {leg.path} leg has no guidance here. Fly DF to a navaid, or CF with navaid."
                )
        return (DER, *legs)

    def _starts_with_turn(self, first: CodedLeg) -> bool:
        """A course that passes well to one side of the DER has to be intercepted."""
        directions = [self._first_line(first).direction, *([self._course(first)] if first.course else [])]
        if any(abs(angle_between(self.der.direction, each)) > self._straight_max for each in directions):
            return True
        if first.path != "CF":
            return False
        course = Line(self.site.point(first.name), self._course(first))
        return abs(course.offset(self.der.start)) > 2 * self.half_width_m

    def _with_guidance(self, leg: CodedLeg) -> CodedLeg:
        if not isinstance(self.navigation, GroundBased):
            if leg.navaid or self.procedure.navaid:
                raise leg.refuse('a navaid guides only where navigation = "conventional".')
            return leg
        homing = leg.name if self.site.is_beacon(leg.name) and leg.path in TO_FIX else None
        alone = [each.path for each in self.procedure.legs] in (["CA"], ["FA"], ["FM"])
        usual = self.procedure.navaid if leg.path in TO_FIX or alone else None
        # Without RNAV, a pilot turns on reaching the fix.
        return replace(leg, navaid=leg.navaid or homing or usual, fly_over=leg.fly_over or leg.path in TO_FIX)

    @property
    def _straight_max(self) -> float:
        return self.criteria("departure_straight_max") + 1e-4

    def _course(self, leg: CodedLeg) -> complex:
        assert leg.course
        return self.site.direction(
            leg.course, self.site.point(leg.name) if leg.path == "CF" else self.der.start
        )

    def _first_line(self, leg: CodedLeg) -> Line:
        if leg.path not in TO_FIX:
            return Line(self.der.start, self._course(leg))
        if abs(self.site.point(leg.name) - self.der.start) < 10:
            raise leg.refuse(f"{leg.name} is the DER itself. The first leg starts there.")
        return Line.between(self.der.start, self.site.point(leg.name))

    def _climb_then(self, leg: CodedLeg) -> list[CodedLeg]:
        """A first leg that turns is flown from the lowest turn height."""
        altitude = Length(f"{round_up(self.lowest_turn_m / FT, 10):.0f} ft")
        course = Course(f"{self.site.plane.true_deg(self.der.start, self.der.direction):.6f} T")
        self.notes.append(f"Publish: climb straight ahead to {altitude} before turning.")
        climb = replace(
            DER, key=leg.key, path="CA", name=str(altitude), altitude=altitude, course=course, fly_over=False
        )
        return [climb, replace(leg, path="DF") if leg.path == "TF" else leg]
