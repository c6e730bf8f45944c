"""A point-mass aircraft flown through coded turns, written from the criteria and not from the product.

Places are (east, north) in metres about an ARP on the equator, where true and grid north agree.
Angles are compass radians, never wrapped, so that a turn of 270° stays a turn of 270°.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyproj
import shapely

import pansops

NM, FT, KT = 1852.0, 0.3048, 1852.0 / 3600
STEP_S = 1.0
INTERCEPT = np.radians(30)
EAST = np.pi / 2
ELEVATION_FT = 400
PLANE = pyproj.Proj(proj="aeqd", lat_0=0, lon_0=-30, datum="WGS84")

# Lowest and highest IAS, kt.
INITIAL = {"A": (90, 150), "B": (120, 180), "C": (160, 240), "D": (185, 250), "H": (70, 120)}
FINAL = {"A": (70, 100), "B": (85, 130), "C": (115, 160), "D": (130, 185), "H": (60, 90)}
MISSED = {"A": (70, 110), "B": (85, 150), "C": (115, 240), "D": (130, 265), "H": (60, 90)}


def tas(ias_kt, altitude_ft):
    lapse = 0.00198 * altitude_ft
    return ias_kt * KT * 171233 * (288 + 15 - lapse) ** 0.5 / (288 - lapse) ** 2.628


def turn_rate(speed, bank_deg):
    return np.radians(np.minimum(3, 3431 * np.tan(np.radians(bank_deg)) / (np.pi * speed / KT)))


def unit(course):
    return np.stack([np.sin(course), np.cos(course)], axis=-1)


def bearing(vector):
    return np.arctan2(vector[..., 0], vector[..., 1])


def nearest(angle, reference):
    return reference + (angle - reference + np.pi) % (2 * np.pi) - np.pi


def ahead(place, course, distance_nm):
    return np.asarray(place, float) + unit(course) * distance_nm * NM


def position(place):
    longitude, latitude = PLANE(*place, inverse=True)
    return f"{latitude:.9f}, {longitude:.9f}"


def side(angle):
    return "right" if angle > 0 else "left"


@dataclass
class Approach:
    """An approach to runway 09, whose threshold is the ARP and the MAPt."""

    category: str
    fixes: dict = field(default_factory=lambda: {"IF": (-12 * NM, 0), "FAF": (-5 * NM, 0)})
    initial: list = field(default_factory=list)
    missed: list = field(default_factory=list)
    altitude_ft: int = 3000
    local_wind_kt: float | None = None

    def design(self):
        fixes = {"END": (10 * NM, 0)} | self.fixes
        aerodrome = {"id": "ZZZZ", "position": position((0, 0)), "elevation": f"{ELEVATION_FT} ft"}
        if self.local_wind_kt is not None:
            aerodrome["wind"] = [{"altitude": "10000 ft", "speed": f"{self.local_wind_kt} kt"}]
        runway = {
            "threshold": position((0, 0)),
            "end": position((2500, 0)),
            "elevation": f"{ELEVATION_FT} ft",
        }
        level = {"altitude": f"{self.altitude_ft} ft"}
        missed = self.missed or [{"fix": "END"}]
        legs = [
            {"fix": "IF", "role": "IF"} | level,
            {"fix": "FAF", "role": "FAF", "altitude": "2050 ft"},
            {"fix": "RW09", "role": "MAPt"},
            *missed[:-1],
            missed[-1] | {"role": "MAHF", "altitude": "5000 ft"},
        ]
        procedure = {"type": "rnp", "runway": "09", "categories": [self.category], "legs": legs}
        if self.initial:
            first, *others = (leg | level for leg in self.initial)
            procedure["transitions"] = {"T": [first | {"role": "IAF"}, *others]}
        return {
            "aerodrome": aerodrome,
            "runways": {"09": runway},
            "fixes": {name: position(place) for name, place in fixes.items()},
            "procedures": {"p": procedure},
        }

    @cached_property
    def result(self):
        return pansops.assess(pansops.Design(**self.design()))

    def area(self, kinds, primary=False):
        areas = self.result.areas()
        chosen = areas[areas.kind.isin(kinds) & ((areas.role == "primary") | (not primary))]
        return shapely.union_all(chosen.geometry.to_numpy())


class Fleet:
    """Aircraft in one phase of flight, each with its own speed, wind and navigation errors."""

    def __init__(self, approach, missed, altitude_ft, count=600, wind_factor=1.0, seed=0):
        self.random, self.count = np.random.default_rng(seed), count
        slowest, fastest = (MISSED if missed else INITIAL)[approach.category]
        self.speed = tas(self.between(slowest, fastest, low=0.15, high=0.6), altitude_ft)
        self.rate = turn_rate(self.speed, 15 if missed else 25)
        self.radius = self.speed / self.rate
        self.reaction_s, self.banking_s = (3, 3) if missed else (6, 5)
        standard_kt = 30 if missed else 2 * altitude_ft / 1000 + 47
        self.design_wind = (approach.local_wind_kt or standard_kt) * KT
        strength = self.between(0, self.design_wind * wind_factor, low=0.05, high=0.8)
        self.wind = unit(self.random.uniform(0, 2 * np.pi, count)) * strength[:, None]
        # An ideal aircraft starts in the primary area with its nose on the track, as the spiral assumes,
        # and regains the nominal track. The others start crabbed and keep an error of up to XTT.
        self.ideal = self.random.random(count) < 0.5
        self.widest_ideal = (0.925 if approach.category == "H" else 1.0) * NM
        self.flown, self.outside_of_turn = [], []

    def between(self, lowest, highest, low=0.35, high=0.35):
        """A value for each aircraft, with the given shares at the two limits."""
        share = np.clip((self.random.random(self.count) - low) / (1 - low - high), 0, 1)
        return lowest + share * (highest - lowest)

    def fly_by(self, turn, att):
        """How far past the waypoint each aircraft turns."""
        return self.between(*self._fly_by_limits(turn, att))

    def _fly_by_limits(self, turn, att):
        anticipation = self.radius * np.tan(abs(turn) / 2)
        delay = self.reaction_s * (self.speed + self.design_wind)
        return -att - anticipation, att + delay - np.minimum(self.radius, anticipation)

    def fly_over(self, att):
        return self.between(-att, att + self.delay())

    def delay(self):
        return (self.reaction_s + self.banking_s) * (self.speed + self.design_wind)

    def start(self, fix, course, past, xtt):
        across = self.between(-xtt, xtt)
        across = np.where(self.ideal, np.clip(across, -self.widest_ideal, self.widest_ideal), across)
        # Spirals are drawn from the latest line at the highest speed, and promise the primary area to those.
        fastest = self.speed == self.speed.max()
        self.promised = self.ideal & fastest & (past > past[fastest].max() - 1)
        self.place = fix + unit(course) * past[:, None] + unit(course + EAST) * across[:, None]
        self.heading = np.where(self.ideal, course, self._heading_for(np.full(self.count, course)))

    def track(self, fix, course, xtt, until=0.0, turn=0.0, make_the_fix=False):
        """Intercept the course to a fix at 30° and hold it, up to `until` past the fix."""
        error = self.between(-xtt, xtt) * ~self.ideal

        def steer():
            along, across = (self.place - fix) @ unit(course), (self.place - fix) @ unit(course + EAST)
            off = across - error
            steepest = np.maximum(INTERCEPT, np.arctan2(abs(off), -along)) if make_the_fix else INTERCEPT
            wanted = course - self._closing(off, steepest)
            # Half way round a reversal an aircraft may be past the fix without having reached it.
            done = (along >= until) & (abs(self.heading - course) < np.radians(100))
            return wanted, done, across * turn < 0

        self._fly(steer)

    def direct(self, fix, nominal_course, turn, onward=None):
        """Turn until the fix is dead ahead and fly to it, or to the fly-by turn onto the course `onward`."""
        wanted = nearest(bearing(fix - self.place), nominal_course)
        lateness = self.between(0, 1)

        def steer():
            nonlocal wanted
            # The bearing swings wildly over the fix, so the last course is held.
            far = np.hypot(*(fix - self.place).T) > 300
            past = ((self.place - fix) * unit(wanted)).sum(axis=1)
            on_course = abs(self._heading_for(wanted) - self.heading) < np.radians(5)
            wanted = np.where(
                far & ~(on_course & (past > 0)), nearest(bearing(fix - self.place), wanted), wanted
            )
            until = 0.0
            if onward is not None:
                earliest, latest = self._fly_by_limits(onward - wanted, 0.8 * NM)
                until = earliest + lateness * (latest - earliest)
            turning = (self._heading_for(wanted) - self.heading) * np.sign(turn) > self.rate * STEP_S
            return wanted, (on_course | ~far) & (past >= until), turning

        self._fly(steer)

    def arc(self, centre, radius, course, turn, xtt):
        error, sense = self.between(-xtt, xtt), np.sign(turn)
        tangent = np.full(self.count, course)

        def steer():
            nonlocal tangent
            tangent = nearest(bearing(self.place - centre) + sense * EAST, tangent)
            off = np.hypot(*(self.place - centre).T) - radius - error
            wanted = tangent + sense * self._closing(off, INTERCEPT, radius)
            return wanted, sense * (tangent - course) >= abs(turn), False

        self._fly(steer)

    def _closing(self, off, steepest, arc_radius=np.inf):
        """The angle at which to close on a track, eased in time to roll out on it even downwind."""
        tightest = self.speed * self.rate / (self.speed + np.hypot(*self.wind.T)) ** 2
        spare = np.maximum(tightest - 1 / arc_radius, tightest / 20)
        roll_out = np.minimum(np.arccos(np.clip(1 - abs(off) * spare, 0, 1)), abs(off) / 500)
        return np.sign(off) * np.minimum(steepest, roll_out)

    def _heading_for(self, course):
        crosswind = (self.wind * unit(course + EAST)).sum(axis=1)
        return course - np.arcsin(np.clip(crosswind / self.speed, -1, 1))

    def _fly(self, steer):
        flying = np.ones(self.count, bool)
        for _ in range(5000):
            wanted, done, outside = steer()
            flying &= ~done
            if not flying.any():
                return
            self.flown.append(self.place[flying])
            self.outside_of_turn.append(self.place[flying & outside & self.promised])
            most = self.rate * STEP_S
            change = np.clip(self._heading_for(wanted) - self.heading, -most, most) * flying
            velocity = unit(self.heading + change / 2) * self.speed[:, None] + self.wind
            self.place = self.place + velocity * STEP_S * flying[:, None]
            self.heading = self.heading + change
        raise AssertionError("some aircraft never finished the leg")


def excursion_m(places, area):
    """How far the worst place lies outside the area."""
    places = np.concatenate(places)
    assert len(places), "nothing was flown"
    shapely.prepare(area)
    out = places[~shapely.contains_xy(area, *places.T)]
    return float(shapely.distance(area, shapely.points(out)).max(initial=0))


@dataclass
class Flight:
    approach: Approach
    fleet: Fleet
    kinds: tuple

    def beyond_area_m(self):
        return excursion_m(self.fleet.flown, self.approach.area(self.kinds))

    def beyond_primary_m(self):
        """On the outside of the turn only."""
        return excursion_m(self.fleet.outside_of_turn, self.approach.area(self.kinds, primary=True))


ARRIVAL = ("initial", "intermediate", "final")
# The final area covers the MAPt's tolerance, where the earliest turns start.
GOING_AROUND = ("final", "missed")
THRESHOLD = np.zeros(2)


def turn_at_if(category, turn_deg, altitude_ft=3000, wind_kt=None, **options):
    turn = np.radians(turn_deg)
    approach = Approach(category, altitude_ft=altitude_ft, local_wind_kt=wind_kt)
    fix = approach.fixes["IF"] = np.array([-17 * NM, 0])
    approach.fixes["IAF"] = ahead(fix, EAST - turn, -9)
    approach.initial = [{"fix": "IAF"}, {"fix": "IF"}]
    fleet = Fleet(approach, False, altitude_ft, **options)
    fleet.start(fix, EAST - turn, fleet.fly_by(turn, 0.8 * NM), NM)
    fleet.track(approach.fixes["FAF"], EAST, 0.3 * NM, until=-2 * NM, turn=turn)
    return Flight(approach, fleet, ARRIVAL)


def turn_at_faf(category, turn_deg, wind_kt=None, **options):
    turn = np.radians(turn_deg)
    approach = Approach(category, local_wind_kt=wind_kt)
    fix = np.array(approach.fixes["FAF"])
    approach.fixes["IF"] = ahead(fix, EAST - turn, -7)
    fleet = Fleet(approach, False, 2050, **options)
    fleet.start(fix, EAST - turn, fleet.fly_by(turn, 0.24 * NM), 0.3 * NM)
    fleet.track(THRESHOLD, EAST, 0.3 * NM, turn=turn)
    return Flight(approach, fleet, ARRIVAL)


def turns_in_a_row(category, first_deg, second_deg, leg_nm, missed=False, fly_over=False, **options):
    """Two turns flown without a break, so that the second starts wherever the first has left the aircraft."""
    first, second = np.radians([first_deg, second_deg])
    approach = Approach(category)
    if missed:
        course, one = EAST, ahead(THRESHOLD, EAST, 7)
        two = ahead(one, course + first, leg_nm)
        end = ahead(two, course + first + second, 14)
        approach.fixes |= {"ONE": one, "TWO": two, "END": end}
        approach.missed = [{"fix": "ONE", "fly_over": fly_over}, {"fix": "TWO"}, {"fix": "END"}]
    else:
        course, two, end = EAST - first - second, np.array([-17 * NM, 0]), np.array([-7 * NM, 0])
        one = ahead(two, course + first, -leg_nm)
        approach.fixes |= {"IAF": ahead(one, course, -8), "ONE": one, "IF": two}
        approach.initial = [{"fix": "IAF"}, {"fix": "ONE", "fly_over": fly_over}, {"fix": "IF"}]
    fleet = Fleet(approach, missed, ELEVATION_FT + 1000 if missed else 3000, **options)
    fleet.start(one, course, fleet.fly_over(0.8 * NM) if fly_over else fleet.fly_by(first, 0.8 * NM), NM)
    fleet.track(two, course + first, NM, until=fleet.fly_by(second, 0.8 * NM))
    fleet.track(end, course + first + second, NM if missed else 0.3 * NM)
    return Flight(approach, fleet, GOING_AROUND if missed else ARRIVAL)


def radius_to_fix(category, turn_deg, radius_nm, missed=False, **options):
    turn, approach = np.radians(turn_deg), Approach(category)
    inward = np.sign(turn) * EAST
    if missed:
        course, entry = EAST, ahead(THRESHOLD, EAST, 7)
        centre = ahead(entry, course + inward, radius_nm)
        leave = ahead(centre, course + turn + inward, -radius_nm)
    else:
        course, leave = EAST - turn, np.array([-17 * NM, 0])
        centre = ahead(leave, EAST + inward, radius_nm)
        entry = ahead(centre, course + inward, -radius_nm)
    end = ahead(leave, course + turn, 5)
    approach.fixes |= {"IN": entry, "OUT": leave, "CENTRE": centre}
    legs = [{"fix": "IN"}, {"path": "RF", "fix": "OUT", "centre": "CENTRE", "turn": side(turn)}]
    if missed:
        approach.fixes["END"], approach.missed = end, [*legs, {"fix": "END"}]
    else:
        approach.fixes["IAF"] = ahead(entry, course, -5)
        approach.initial = [{"fix": "IAF"}, *legs, {"fix": "IF"}]
    fleet = Fleet(approach, missed, ELEVATION_FT + 1000 if missed else 3000, **options)
    fleet.start(entry, course, fleet.between(-0.8 * NM, 0.8 * NM), NM)
    fleet.arc(centre, radius_nm * NM, course, turn, NM)
    fleet.track(end, course + turn, NM)
    return Flight(approach, fleet, GOING_AROUND if missed else ARRIVAL)


def missed_turn(
    category,
    at,
    path,
    turn_deg,
    leg_nm=14,
    shift_nm=0.0,
    then_deg=None,
    distance_nm=7,
    altitude_ft=1400,
    wind_kt=None,
    **options,
):
    """A turn at a "fly-by" or "fly-over" fix, the "MAPt" or an "altitude", onto a TF, DF or CF leg.

    `shift_nm` moves a DF or CF leg toward the inside of the turn. `then_deg` adds a fly-by turn and a TF leg.
    """
    turn, course = np.radians(turn_deg), EAST + np.radians(turn_deg)
    approach = Approach(category, local_wind_kt=wind_kt)
    fleet = Fleet(approach, True, altitude_ft if at == "altitude" else ELEVATION_FT + 1000, **options)
    soc = 0.24 * NM + (8 if category == "H" else 18) * (tas(FINAL[category][1], ELEVATION_FT) + 10 * KT)

    def reaches_altitude(oca_m):
        return soc + max(0, altitude_ft * FT - oca_m) / 0.025

    if at == "altitude":
        origin = np.array([reaches_altitude(ELEVATION_FT * FT + 75), 0])
        approach.missed = [{"path": "CA", "course": "90 T", "altitude": f"{altitude_ft} ft"}]
    elif at == "MAPt":
        origin = THRESHOLD
    else:
        origin = approach.fixes["TURN"] = ahead(THRESHOLD, EAST, distance_nm)
        approach.missed = [{"fix": "TURN", "fly_over": at == "fly-over"}]

    leaves = origin
    if path != "TF":
        inward, radius_nm = np.sign(turn) * EAST, fleet.radius.max() / NM
        leaves = ahead(ahead(origin, EAST + inward, radius_nm), course + inward, shift_nm - radius_nm)
    fix = approach.fixes["NEXT"] = ahead(leaves, course, leg_nm)
    leg = {"path": path, "fix": "NEXT"} | ({"turn": side(turn)} if abs(turn_deg) > 90 else {})
    approach.missed.append(leg | ({"course": f"{np.degrees(course) % 360:.3f} T"} if path == "CF" else {}))
    if then_deg is not None:
        then = np.radians(then_deg)
        approach.fixes["END"] = ahead(fix, course + then, 12)
        approach.missed.append({"fix": "END"})

    if at == "altitude":
        latest = reaches_altitude(approach.result.procedures["p"].minima[0].exact_oca_m) + fleet.delay()
        past = fleet.between(-0.24 * NM, latest)
        # The tolerance grows from the final's to the terminal one as the primary area widens.
        xtt = np.minimum(NM, 0.3 * NM + (past + 0.24 * NM) * np.tan(np.radians(15)) / 2)
        fleet.start(THRESHOLD, EAST, past, xtt)
    elif at == "MAPt":
        fleet.start(origin, EAST, fleet.between(-0.24 * NM, soc + fleet.delay()), 0.3 * NM)
    else:
        past = fleet.fly_over(0.8 * NM) if at == "fly-over" else fleet.fly_by(turn, 0.8 * NM)
        fleet.start(origin, EAST, past, NM)

    if path != "DF":
        until = 0.0 if then_deg is None else fleet.fly_by(then, 0.8 * NM)
        fleet.track(fix, course, NM, until, turn, make_the_fix=path == "CF")
    else:
        fleet.direct(fix, course, turn, onward=None if then_deg is None else course + then)
    if then_deg is not None:
        fleet.track(approach.fixes["END"], course + then, NM)
    return Flight(approach, fleet, GOING_AROUND)
