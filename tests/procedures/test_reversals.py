"""Reversals against the published figures, under mirroring and moving, and against simulated flights."""

import cmath
import itertools
import math
from dataclasses import astuple, dataclass, replace

import holds
import numpy as np
import pytest
import shapely
from building import FT, NM, Sketch, quick_only, radius_nm, tas_kt
from patterns import (
    NORTH,
    WEST,
    area,
    escape_m,
    failed,
    figure,
    mark,
    moved_by_m,
    primary,
    reach,
    reaches,
)

import pansops
from pansops.areas.rules import Moc
from pansops.areas.shapes import Discs
from pansops.criteria.in_force import Criteria
from pansops.design.reversal import Reversal
from pansops.errors import InputError
from pansops.procedures.reversal import lay_out_reversal
from pansops.procedures.site import Site

# In NM from the fix, which is reached inbound along +x.
NAVAIDS = {
    "VOR": ("VOR/DME", 0),
    "NDB": ("NDB", 0),
    "AHEAD": ("VOR/DME", 6),
    "PASSED": ("VOR/DME", -4),
    "LOC": ("LOC", 7),
    "ASIDE": ("VOR", 6 + 3j),
    "RANGE": ("DME", 6),
}
TRACKING = {"VOR": 5.2, "NDB": 6.9, "LOC": 2.4}
BOX = np.array([0.5 + 0.6j, -0.7 + 0.7j, -0.7 - 0.7j, 0.5 - 0.6j])
KINDS = ("base turn", "45/180", "80/260", "racetrack")
AS_DRAWN = {"reversal_widening": "0 %", "holding_entry_widening": "0 %"}


def reverse(kind, category="B", navaid="VOR", sketch=None, criteria=None, at=0j, box=BOX, **keys):
    """Away from its navaid, the fix has the tolerance `box`."""
    sketch = sketch or Sketch()
    design = pansops.Design(
        aerodrome={"id": "ZZZZ", "position": sketch.place(0), "elevation": "0 m", **sketch.aerodrome},
        fixes={"FIX": sketch.place(at)},
        navaids={
            name: {"kind": each, "position": sketch.place(at + point), "elevation": "0 m"}
            for name, (each, point) in NAVAIDS.items()
        },
    )
    overhead = NAVAIDS[navaid][1] == 0
    usual = {"fix": navaid if overhead else "FIX", "turn": "right" if sketch.mirrored else "left"}
    usual |= {"altitude": "6000 ft", "time": None if "distance" in keys else "2 min"}
    usual |= {"inbound_altitude": keys.get("altitude", "5000 ft")}
    corners = [sketch.turned(at + corner) * NM for corner in box]
    return lay_out_reversal(
        Site(design),
        Reversal(kind=kind, **usual | keys),
        category,
        Criteria(criteria),
        Moc(300.0, ()),
        navaid=navaid,
        inbound=sketch.turned(1),
        tolerance=None if overhead or not corners else shapely.Polygon([(p.real, p.imag) for p in corners]),
    )


def lay_out(*args, **keys):
    return reverse(*args, **keys).layout


# Doc 8168 Table I-4-3-App C-1: an NDB at sea level, 140 kt, 6000 ft, 2 minutes


def test_the_figures_of_the_published_base_turn():
    layout = lay_out("base turn", navaid="NDB")
    table = {"TAS": 157.23, "rate of turn": 3, "radius": 0.83, "wind": 59, "divergence": 18}
    table |= {"cone radius": 0.83, "outbound leg": 5.24, "earliest turn": 2.31, "latest turn": 9.30}
    assert {name: figure(layout, name) for name in table} == pytest.approx(table, abs=0.011)


def test_the_template_touches_the_published_wind_circles():
    template, out = mark(lay_out("base turn", navaid="NDB"), "template"), cmath.rect(1, math.radians(162))
    edge = cmath.rect(1, math.radians(6.9))
    late_outer, late_inner, early_inner = 9.30 * out / edge, 9.30 * out * edge, 2.31 * out * edge

    def circle(start, heading, turned, radius):
        return start + 0.83j * heading * (1 - cmath.rect(1, math.radians(turned))), radius

    d, e = circle(late_outer, out, 50, 0.27), circle(late_outer, out, 100, 0.55)
    f = circle(late_inner, out, 100, 0.55)
    drift = math.asin(59 / 157.23)
    k = min(c.real - c.imag * math.tan(drift) - radius / math.cos(drift) for c, radius in (e, f))
    g, h = circle(k, -1j, 50, 0.27), circle(k, -1j, 100, 0.55)
    i, j = circle(early_inner, out, 190, 1.04), circle(early_inner, out, 235, 1.28)
    angles = np.arange(0, math.tau, 0.02)
    spare = [reaches(template) - (c / np.exp(1j * angles)).real - r for c, r in (d, e, f, g, h, i, j)]
    assert np.min(spare) > -0.02
    assert all(spare[index].min() < 0.04 for index in (0, 1, 3, 4, 6))


def test_a_fast_base_turn_diverges_by_its_speed():
    result = reverse("base turn", "D", turn="right", sketch=Sketch(aerodrome={"variation": "10 W"}))
    angle = 0.215 * tas_kt(250, 6000) / 2
    assert result.outbound == pytest.approx(cmath.rect(1, math.radians(180 + angle)), abs=1e-4)
    published = f"on {280 - angle:03.0f} M for 2 min for Cat D."
    assert any(note.endswith(published) for note in result.layout.notes)


def test_a_distance_ends_the_leg_within_the_dme_tolerance():
    v, w, height = 157.23 / 3600, 59 / 3600, 6000 * FT / NM
    nearest = math.sqrt(9.625**2 - height**2)
    base, turn = reverse("base turn", distance="10 NM"), reverse("80/260", navaid="LOC", distance="10 NM")
    found = [figure(each.layout, f"{end} turn") for each in (base, turn) for end in ("earliest", "latest")]
    expected = [nearest + 5 * (v - w), 10.375 + 11 * (v + w), nearest - 7, 3.375 + 6 * (v + w)]
    assert found == pytest.approx(expected, abs=0.002)
    assert (base.minutes, turn.minutes) == pytest.approx((10 / v / 60, 3 / v / 60), abs=0.001)


def rectangle(kind, v, w, t):
    """The published reach outbound, to the side of the first turn, and to the other side."""
    return {
        "45/180": [
            v * (0.0165 * t + 0.0431) + w * (0.0165 * t + 0.0278) + 1.8,
            v * (0.002 * t + 0.022) + w * (0.002 * t + 0.0333) - 0.4,
            v * (0.002 * t + 0.0137) + w * (0.002 * t + 0.0594) - 0.9,
        ],
        "80/260": [
            v * (0.0165 * t + 0.0421) + w * (0.0165 * t + 0.0489) - 1.8,
            v * (0.002 * t + 0.0263) + w * (0.002 * t + 0.0322) - 1.0,
        ],
        "base turn": [v * (0.0173 * t + 0.0181) + w * (0.0166 * t + 0.0209) - 0.5],
    }[kind]


@pytest.mark.parametrize(
    ("kind", "categories", "bands"),
    [
        ("base turn", "BCD", [(1, 1.1)]),
        ("base turn", "A", [(1.05, 1.2)]),
        ("45/180", "CD", [(0.95, 1), (0.9, 1), (0.75, 0.85)]),
        ("45/180", "AB", [(0.8, 0.92), (0.8, 0.9), (0.55, 0.7)]),
        ("80/260", "CD", [(0.95, 1.05), (0.87, 0.95)]),
        ("80/260", "AB", [(0.87, 1), (0.68, 0.8)]),
    ],
)
@pytest.mark.parametrize("wide", quick_only([False, True], False))
def test_the_areas_against_the_published_rectangles(kind, categories, bands, wide):
    """docs/reversals.md discusses the shares that are more than 10 % from 1."""
    cases = list(itertools.product(categories, (1, 3)))
    for category, minutes in cases[1:] if wide else cases[:1]:
        layout = lay_out(kind, category, "NDB", time=f"{minutes} min")
        limits = rectangle(kind, figure(layout, "TAS"), figure(layout, "wind"), minutes)
        for way, limit, (low, high) in zip((WEST, -NORTH, NORTH), limits, bands, strict=False):
            assert low < reach(primary(layout), way) / limit < high


@pytest.mark.parametrize("kind", ["45/180", "80/260"])
def test_the_procedure_turn_templates_enclose_their_circles_and_no_more(kind):
    r, e, v, w = 0.834, 59 / 3600 / 3, 157.23 / 3600, 59 / 3600

    def turning(first, astray, seconds, blown, angles):
        heading = cmath.rect(1, math.radians(180 + first))
        end = -5 * v - 1j * r * (1 + heading) + seconds * v * heading * cmath.rect(1, math.radians(astray))
        return [
            (end - 1j * r * heading * (1 - cmath.rect(1, -math.radians(a))), blown + a * e) for a in angles
        ]

    if kind == "45/180":
        circles = turning(45, 5, 55, 75 * w, range(201)) + turning(45, -5, 55, 75 * w, range(201))
        circles += turning(45, -5, 35, 55 * w, range(200, 251))
    else:
        circles = turning(85, 0, 10, 15 * w + 85 * e, range(181))
        circles += turning(75, 0, 10, 15 * w + 75 * e, range(180, 271))
    centres, radii = np.array([(0, 0), *circles]).T
    exact = [(centres / cmath.rect(1, angle) + radii).real.max() for angle in np.arange(0, math.tau, 0.02)]
    assert reaches(mark(lay_out(kind), "template") + 120 * v) == pytest.approx(exact, abs=0.005)


# The area


@pytest.mark.parametrize("kind", KINDS)
def test_clearance_falls_across_the_secondary_area(kind):
    result = reverse(kind)
    layout, corners = result.layout, primary(result.layout)
    edge, beyond = corners[corners.real.argmin()], np.array([-0.1, 0.5, 1.25, 2.49, 2.51])
    demand = area(layout).demand(Discs.at((edge - beyond) * NM), np.zeros(beyond.size))
    assert demand == pytest.approx([300, 240, 150, 1.2, math.nan], abs=0.01, nan_ok=True)
    assert result.furthest_m == pytest.approx(-edge.real * NM)
    assert (layout.protections[0].segment, layout.protections[0].designed.text) == (
        f"initial {kind}",
        "5000 ft",
    )


@pytest.mark.parametrize("category", quick_only("AD", "A"))
@pytest.mark.parametrize("kind", KINDS)
def test_the_nominal_path_is_smooth_and_turns_the_way_it_is_told(kind, category):
    layout = lay_out(kind, category)
    path = layout.paths[layout.name]
    assert (escape_m(layout, path / NM), failed(layout)) == (0, [])
    pieces = np.diff(path)[np.abs(np.diff(path)) > 0.01]
    turns = np.degrees(np.angle(pieces[1:] / pieces[:-1]))
    assert np.abs(turns).max() < 2.1 and turns[0] > 0
    assert (path[0], path[-1], pieces[-1] / abs(pieces[-1])) == pytest.approx((0, 0, 1), abs=1e-3)


def test_a_racetrack_has_the_primary_area_of_a_hold():
    hold = holds.lay_out("B", fix="VOR", speed="140 kt", altitude="6000 ft", time="2 min")
    assert reaches(primary(lay_out("racetrack"))) == pytest.approx(reaches(primary(hold)), abs=0.001)


@pytest.mark.parametrize(
    ("kind", "navaid"),
    quick_only(
        [("base turn", "NDB"), *itertools.product(KINDS[1:], ("VOR", "LOC"))],
        ("base turn", "NDB"),
        ("45/180", "LOC"),
    ),
)
def test_the_area_is_the_same_mirrored_turned_and_moved(kind, navaid):
    def shapes(sketch):
        result = reverse(kind, navaid=navaid, sketch=sketch, at=8 + 3j, box=BOX + 0.2j)
        return result.layout, [result.outbound]

    assert moved_by_m(shapes) < 1


@pytest.mark.parametrize("kind", quick_only(KINDS, "base turn"))
def test_faster_higher_and_longer_reversals_reach_further(kind):
    steps = [{"speed": "200 kt"}, {}, {"altitude": "9000 ft"}, {"altitude": "9000 ft", "time": "3 min"}]
    results = [reverse(kind, "D", **keys) for keys in steps]
    assert np.all(np.diff([each.furthest_m for each in results]) > 0)
    assert np.all(np.diff([area(each.layout).cover.primary.area for each in results[:3]]) > 0)


# Checks and refusals


@pytest.mark.parametrize(
    ("category", "keys", "rules"),
    [
        ("B", {"inbound_altitude": "4400 ft"}, []),
        ("B", {"inbound_altitude": "4300 ft"}, ["descent in each minute outbound"]),
        ("C", {"inbound_altitude": "3700 ft"}, []),
        ("C", {"inbound_altitude": "3600 ft"}, ["descent in each minute outbound"]),
        ("B", {"time": "100 s"}, ["outbound time in steps"]),
        ("B", {"speed": "200 kt"}, []),
        ("D", {"speed": "260 kt"}, ["speed"]),
        ("D", {"speed": "180 kt"}, ["speed for the category"]),
    ],
)
def test_checks(category, keys, rules):
    assert failed(lay_out("base turn", category, **keys)) == rules


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        ("45/180", {"category": "H"}, "Cat H"),
        ("45/180", {"time": None}, "either time or distance"),
        ("45/180", {"time": "1 min", "distance": "9 NM"}, "either time or distance"),
        ("45/180", {"time": "4 min"}, "out of range"),
        ("45/180", {"inbound_altitude": "7000 ft"}, "cannot climb"),
        ("45/180", {"altitude": "0 ft"}, "not above VOR"),
        ("45/180", {"navaid": "RANGE"}, "gives no track"),
        ("45/180", {"navaid": "ASIDE"}, "off the line from ASIDE"),
        ("45/180", {"navaid": "AHEAD", "box": ()}, "not a VOR or NDB"),
        ("80/260", {"navaid": "NDB", "distance": "9 NM"}, "has no DME"),
        ("80/260", {"navaid": "AHEAD", "distance": "5 NM"}, "must be more than"),
        ("80/260", {"distance": "1.1 NM"}, "read overhead"),
        ("80/260", {"criteria": {"icao_wind_base": "150 kt"}}, "too strong"),
        ("base turn", {"navaid": "AHEAD"}, "starts overhead"),
        ("base turn", {"category": "D", "distance": "2 NM"}, "too short"),
        ("racetrack", {"distance": "9 NM"}, "limited by distance"),
    ],
)
def test_refusals(kind, keys, message):
    with pytest.raises(InputError, match=message):
        reverse(kind, **keys)


# Simulated flights. Distances are in NM, and headings turn to the left from +x.


class Fleet:
    """Aircraft that are flown together, in small steps."""

    def __init__(self, at, heading, tas, wind):
        self.trail, self.heading, self.v, self.wind = [at], heading, tas / 3600, wind / 3600
        self.rate = self.v / radius_nm(tas, 25)

    @property
    def ground(self):
        return self.v * np.exp(1j * self.heading) + self.wind

    def heading_for(self, track):
        return track - np.arcsin((self.wind / np.exp(1j * track)).imag / self.v)

    def straight(self, seconds):
        self.trail.append(self.trail[-1] + seconds * self.ground)

    def turn(self, heading, pieces=90):
        step = (heading - self.heading) / pieces
        for _ in range(pieces):
            self.heading = self.heading + step / 2
            self.straight(np.abs(step) / self.rate)
            self.heading = self.heading + step / 2
        return pieces * np.abs(step) / self.rate


@dataclass(frozen=True)
class Pilot:
    """Holds the outbound track, then flies headings by the clock and corrects for no wind."""

    kind: str
    navaid: str = "VOR"
    category: str = "D"
    ias: float = 250
    altitude: float = 6000
    minutes: float = 1
    distance: float = 0
    wind_factor: float = 1

    def layout(self, **more):
        end = {"distance": f"{self.distance} NM"} if self.distance else {"time": f"{self.minutes} min"}
        keys = {"speed": f"{self.ias} kt", "altitude": f"{self.altitude} ft"} | end | more
        return lay_out(self.kind, self.category, self.navaid, **keys)

    @property
    def tas(self):
        return tas_kt(self.ias, self.altitude)

    @property
    def outbound(self):
        minutes = 60 * self.distance / self.tas if self.distance else self.minutes
        divergence = (36 if self.tas <= 170 else 0.215 * self.tas) / minutes
        return math.radians(180 - divergence * (self.kind == "base turn"))

    def corners(self):
        if NAVAIDS[self.navaid][1]:
            return BOX, False
        return holds.Pilot(self.navaid, altitude=self.altitude).corners()

    def cases(self, *limits):
        """Every limit together with every other, each in a wind from a different direction."""
        *cases, wind = np.array(list(itertools.product(*limits, range(0, 360, 10))), complex).T
        wind = np.radians(wind.real + np.random.default_rng(8168).uniform(0, 10, wind.size))
        return *cases, np.exp(1j * wind) * self.wind_factor * (47 + self.altitude / 500)

    def enter(self, outbound):
        """From the fix until closing with the outbound track at 30°."""
        corners, swings = self.corners()
        sector = outbound + np.radians([-30, -17, -1, 12, 30])
        arrival, corner, delay, wind = self.cases([*sector, math.pi], corners, (5, 11))
        arrival = arrival.real
        fleet = Fleet(corner * np.exp(1j * arrival * swings), arrival, self.tas, wind)
        fleet.straight(delay.real)
        fleet.turn(fleet.heading_for(outbound - np.sign(arrival - outbound) * math.radians(30)))
        return np.concatenate(fleet.trail)

    def reverse(self, outbound):
        """From the end of the outbound leg until parallel with the inbound track."""
        (kind, navaid), (corners, swings) = NAVAIDS[self.navaid], self.corners()
        *limits, wind = self.cases((-1, 0, 1), (0, 1), (-10, 10), (-5, 5))
        edge, late, timing, astray = (each.real for each in limits)
        track = outbound + edge * math.radians(TRACKING[kind[:3]])
        fleet = Fleet(0, 0, self.tas, wind)
        fleet.heading = fleet.heading_for(track)
        if self.distance:
            error, height = 0.25 + 0.0125 * self.distance, self.altitude * FT / NM
            gone = np.where(late, self.distance + error, math.sqrt((self.distance - error) ** 2 - height**2))
            seconds = 6 * late
        else:
            first, last = np.abs(corners[0]) * np.array([-1, 1]) if swings else (-0.5, 0.7)
            gone = navaid + np.where(late, last, first)
            seconds = 60 * self.minutes + np.where(late, 16, -10)
        fleet.trail = [navaid + gone * np.exp(1j * track) + seconds * fleet.ground]
        fleet.straight(5)
        if self.kind == "base turn":
            fleet.turn(1.5 * math.pi)
            fleet.straight(np.maximum(fleet.trail[-1].imag / -fleet.ground.imag, 0))
            fleet.turn(fleet.heading_for(math.tau))
        else:
            turning = fleet.turn(np.radians(180 + int(self.kind[:2]) + astray))
            timed = (60 if self.category in "AB" else 75) + timing - turning
            fleet.straight(timed if self.kind == "45/180" else 10)
            fleet.turn(fleet.heading_for(0.0))
        return np.concatenate(fleet.trail)

    def fly(self, outbound=None):
        if self.kind != "racetrack":
            return np.concatenate([part(outbound or self.outbound) for part in (self.enter, self.reverse)])

        class Holder(holds.Pilot):
            corners = self.corners

        pilot = Holder("", self.ias, self.altitude, 60 * self.minutes, wind_factor=self.wind_factor)
        return np.concatenate([pilot.fly(each) for each in holds.MANOEUVRES])


PILOTS = [
    *(Pilot(kind) for kind in KINDS),
    *(Pilot(kind, "NDB", "A", 110, 3000) for kind in KINDS),
    *(Pilot(kind, "NDB", "A", 100, 14_000) for kind in KINDS[:3]),
    *(Pilot(kind, "NDB", "B", 140, 12_000, 3) for kind in KINDS),
    *(Pilot(kind, "VOR", "C", 240, 10_000, distance=9) for kind in KINDS[:3]),
    *(Pilot(kind, navaid, minutes=2) for kind in KINDS[1:] for navaid in ("AHEAD", "PASSED", "LOC")),
    *(Pilot(kind, "LOC", "B", 140, distance=12) for kind in KINDS[1:3]),
]


@pytest.mark.parametrize(
    "pilot",
    quick_only(PILOTS, *PILOTS[:4], PILOTS[15], PILOTS[21], PILOTS[-1]),
    ids=lambda pilot: "-".join(map(str, astuple(pilot)[:7])),
)
def test_reversals_and_their_entries_stay_in_the_primary_area(pilot):
    assert escape_m(pilot.layout(), pilot.fly()) == 0


@pytest.mark.parametrize("kind", quick_only(KINDS, "base turn"))
def test_slower_and_lower_aircraft_stay_in_it_too(kind):
    pilot = Pilot(kind)
    layout = pilot.layout(inbound_altitude="4000 ft")
    others = [replace(pilot, ias=ias) for ias in (185, 215)]
    others += [replace(pilot, ias=185, altitude=4000), replace(pilot, wind_factor=0)]
    assert [escape_m(layout, other.fly(pilot.outbound)) for other in others] == [0] * 4


@pytest.mark.parametrize("kind", quick_only(KINDS, "45/180"))
def test_a_slow_category_stays_in_its_area_for_a_high_published_speed(kind):
    published = Pilot(kind, category="A")
    assert escape_m(published.layout(), replace(published, ias=90).fly(published.outbound)) == 0


@pytest.mark.parametrize("kind", quick_only(KINDS, "80/260"))
def test_control_a_stronger_wind_or_the_other_turn_leaves_the_area(kind):
    pilot = Pilot(kind)
    layout, flown = pilot.layout(), pilot.fly()
    assert escape_m(layout, replace(pilot, wind_factor=1.5).fly()) > 500
    # Its entries make a racetrack's area much the same on both sides.
    assert escape_m(pilot.layout(turn="right"), flown) > (0 if kind == "racetrack" else 500)
    assert escape_m(layout, 1.02 * flown) > 0


@pytest.mark.parametrize("kind", quick_only(KINDS[:3], "base turn"))
def test_control_the_widening_is_no_more_than_the_flights_need(kind):
    pilot = Pilot(kind, "VOR", "C", 240, 10_000, distance=9)
    flown = np.concatenate([pilot.fly(), replace(pilot, ias=160).fly(pilot.outbound)])
    needed = escape_m(pilot.layout(criteria=AS_DRAWN), flown) / NM
    assert needed > 0.05
    assert figure(pilot.layout(), "widened by") == pytest.approx(needed, abs=0.1)
