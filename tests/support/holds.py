"""Holds at every kind of fix, and a pilot who flies them. Distances are in NM, and headings turn left from +x."""

import cmath
import itertools
import math
from dataclasses import dataclass

import numpy as np
from building import FT, NM, Sketch, radius_nm, tas_kt

import pansops
from pansops.areas.rules import Moc
from pansops.criteria.in_force import Criteria
from pansops.procedures.holding import lay_out_hold
from pansops.procedures.site import Site

# In NM from the fix, which is reached along +x.
NAVAIDS = {
    "VOR": ("VOR/DME", 0),
    "NDB": ("NDB", 0),
    "BEHIND": ("VOR/DME", -15),
    "AHEAD": ("VOR/DME", 25),
    "ASIDE": ("VOR", -6 + 14j),
    "BEACON": ("NDB", -12),
    "LOCATOR": ("NDB", 3 - 10j),
    "SHALLOW": ("VOR", -20 + 8j),
    "RANGE": ("DME", -10 + 10j),
    "INLINE": ("VOR", -30),
}
KINDS = {
    "VOR": {"fix": "VOR"},
    "NDB": {"fix": "NDB"},
    "VOR/VOR": {"navaid": "BEHIND", "crossing": "ASIDE"},
    "NDB/NDB": {"navaid": "BEACON", "crossing": "LOCATOR"},
    "VOR/DME": {"navaid": "AHEAD", "crossing": "AHEAD"},
    "waypoint": {},
    "distance": {"distance": "5 NM"},
    "RNP": {"navigation": "RNP", "rnp": "1 NM", "distance": "4 NM"},
}
MANOEUVRES = ("hold", "direct", "offset", "parallel")


def lay_out(category="D", sketch=None, criteria=None, at=0j, moc_m=300.0, **keys):
    sketch = sketch or Sketch()
    hold = {"type": "holding", "categories": [category], "fix": "FIX", "altitude": "10000 ft"}
    hold |= {"course": sketch.course(at, 1), "turn": "right" if sketch.mirrored else "left"}
    design = pansops.Design(
        aerodrome={"id": "ZZZZ", "position": sketch.place(0), "elevation": "0 m", **sketch.aerodrome},
        fixes={"FIX": sketch.place(at)},
        navaids={
            name: {"kind": kind, "position": sketch.place(at + point), "elevation": "0 m"}
            for name, (kind, point) in NAVAIDS.items()
        }
        | {"UNSURVEYED": {"kind": "VOR", "position": sketch.place(at)}},
        procedures={"hold": hold | keys},
    )
    return lay_out_hold(Site(design), design.procedures["hold"], category, Criteria(criteria), Moc(moc_m, ()))


def intersection_corners(kind, altitude_ft):
    homing, other = (complex(NAVAIDS[KINDS[kind][key]][1]) for key in ("navaid", "crossing"))
    tracking, crossing = np.radians((6.9, 6.2) if kind == "NDB/NDB" else (5.2, 4.5))
    rays = [cmath.rect(1, cmath.phase(-homing) + way * tracking) for way in (1, -1)]
    if kind == "VOR/DME":
        error = 0.25 + 0.0125 * abs(other)
        ranges = math.sqrt((abs(other) - error) ** 2 - (altitude_ft * FT / NM) ** 2), abs(other) + error
        return [homing + ray * distance for ray in rays for distance in ranges]
    across = [cmath.rect(1, cmath.phase(-other) + way * crossing) for way in (1, -1)]
    return [
        homing + ray * ((other - homing) / line).imag / (ray / line).imag for ray in rays for line in across
    ]


@dataclass(frozen=True)
class Pilot:
    """Flies headings by the clock and corrects for no wind, or flies tracks for a distance."""

    kind: str
    ias: float = 230
    altitude: float = 10_000
    time: float = 60
    distance: float = 0
    bank: float = 25
    category: str = "D"
    wind_factor: float = 1

    def layout(self, **more):
        keys = {key: value for key, value in KINDS[self.kind].items() if key != "distance"}
        keys |= {"distance": f"{self.distance} NM"} if self.distance else {"time": f"{self.time} s"}
        return lay_out(self.category, speed=f"{self.ias} kt", altitude=f"{self.altitude} ft", **keys, **more)

    def corners(self):
        """The corners of the fix tolerance, and whether they turn with the track that crosses it."""
        if "/" in self.kind:
            return intersection_corners(self.kind, self.altitude), False
        if self.kind in ("VOR", "NDB"):
            cone, entry, leaving = (50, 5, 15) if self.kind == "VOR" else (40, 15, 25)
            z = self.altitude * FT / NM * math.tan(math.radians(cone))
            return z * np.exp(1j * np.radians([leaving, -leaving, 180 + entry, 180 - entry])), True
        att = 1 if self.kind == "RNP" else 0.8
        return [complex(x, y) for x in (att, -att) for y in (1, -1)], True

    def cases(self, manoeuvre, random):
        """Every limit together with every other, each in a wind from a different direction."""
        first, last = {"hold": (0, 0), "direct": (-75, 115), "offset": (105, 185), "parallel": (-185, -65)}[
            manoeuvre
        ]
        corners, swings = self.corners()
        limits = itertools.product((0, 0.5, 1), corners, (5, 11), (-10, 10), (-5, 5), np.arange(0, 360, 30))
        share, corner, delay, late, astray, wind = np.array(list(limits)).T
        share = np.where(share == 0.5, random.uniform(size=share.size), share.real)
        heading = np.radians(first + share * (last - first))
        wind = np.exp(1j * np.radians(wind.real + random.uniform(0, 30, wind.size)))
        start = corner * np.exp(1j * heading) if swings else corner
        return start, heading, delay.real, late.real, np.radians(astray.real), wind

    def fly(self, manoeuvre, seed=8168):
        """Positions from the fix until the aircraft is tracking back to it."""
        random = np.random.default_rng(seed)
        at, heading, delay, late, astray, wind = self.cases(manoeuvre, random)
        tas = tas_kt(self.ias, self.altitude)
        v, wind = tas / 3600, wind * self.wind_factor * (47 + self.altitude / 500) / 3600
        rate, trail = v / radius_nm(tas, self.bank), [at]

        def straight(seconds):
            trail.append(trail[-1] + seconds * (v * np.exp(1j * heading) + wind))

        def turn(angle, pieces):
            nonlocal heading
            step = angle / pieces
            for _ in range(pieces):
                chord = 2 * v / rate * np.abs(np.sin(step / 2)) * np.exp(1j * (heading + step / 2))
                trail.append(trail[-1] + chord + wind * np.abs(step) / rate)
                heading = heading + step

        leg = math.radians({"offset": 150, "parallel": -180}.get(manoeuvre, 180))
        way = -1 if manoeuvre == "parallel" else 1
        straight(delay)
        if self.distance:
            track = np.exp(1j * (leg + astray))
            turn(leg + astray - np.arcsin((wind / track).imag / v) - heading, 24)
            # Half count the distance from abeam the fix as their equipment sees it, half from the turn.
            gone = random.integers(2, size=at.size) * ((trail[-1] - at) / cmath.rect(1, leg)).real
            speed = np.abs(v * np.exp(1j * heading) + wind)
            straight(np.maximum(self.distance - gone, 0) / speed + np.where(late > 0, 11, 0))
        else:
            turn(leg + astray - heading, 24)
            # The clock starts as the turn ends, abeam the fix as the aircraft found it, or truly abeam it.
            clock = random.integers(3, size=at.size)
            short = (clock > 0) * (((clock == 1) * at - trail[-1]) / cmath.rect(1, leg)).real
            closing = ((v * np.exp(1j * heading) + wind) / cmath.rect(1, leg)).real
            straight(np.maximum(short, 0) / closing + self.time + late + 5)
        flown, turning = list(trail), np.ones(at.size, bool)
        for _ in range(150):
            turn(way * math.radians(3), 1)
            flown.append(trail[-1][turning])
            ground = v * np.exp(1j * heading) + wind
            to_fix = way * np.angle(-trail[-1] / ground)
            turning &= ~((to_fix <= 0) & (to_fix > -math.pi / 2))
            if not turning.any():
                break
        return np.concatenate(flown)
