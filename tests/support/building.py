"""Designs laid out in NM east and north of a threshold, with geodesy that is not the product's."""

import cmath
import json
import math
from dataclasses import dataclass, field, replace
from pathlib import Path

import pytest
import shapely
from pyproj import Geod

import pansops

NM, FT, KT = 1852.0, 0.3048, 1852 / 3600
ROOT = Path(__file__).parents[2]
DATA = ROOT / "samples" / "published"
ANSWERS = json.loads((DATA / "answers" / "expected.json").read_text())
SHARED = ROOT.parent / "shared"
WGS84 = Geod(ellps="WGS84")

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the real data in ../shared is absent")

IF = {"fix": "IF", "role": "IF", "altitude": "3000 ft"}
FAF = {"fix": "FAF", "role": "FAF", "altitude": "1750 ft"}
MAPT = {"fix": "RW09", "role": "MAPt"}
END = {"fix": "END", "role": "MAHF", "altitude": "9000 ft"}


def quick_only(cases, *quick):
    """Parameters of which all but `quick` are left to the long tests."""
    return [
        pytest.param(
            *(each if isinstance(each, tuple) else [each]), marks=() if each in quick else pytest.mark.long
        )
        for each in cases
    ]


def tas_kt(ias_kt, altitude_ft):
    lapse = 0.00198 * altitude_ft
    return ias_kt * 171233 * math.sqrt(303 - lapse) / (288 - lapse) ** 2.628


def radius_nm(tas, bank_deg):
    return tas / (20 * math.pi * min(3, 3431 * math.tan(math.radians(bank_deg)) / (math.pi * tas)))


def soc_m(final_ias_kt, elevation_m=30):
    return 0.24 * NM + 18 * (tas_kt(final_ias_kt, elevation_m / FT) + 10) * KT


@dataclass
class Sketch:
    """A straight-in approach along +x to a threshold at the origin, which is also the ARP.

    With a `localizer`, so many NM past the threshold, it is an ILS.
    """

    fixes: dict = field(default_factory=dict)
    approach: tuple = (IF, FAF)
    missed: tuple = (END,)
    categories: str = "D"
    obstacles: list = field(default_factory=list)
    procedure: dict = field(default_factory=dict)
    aerodrome: dict = field(default_factory=dict)
    rest: dict = field(default_factory=dict)
    mapt: dict = field(default_factory=lambda: MAPT)
    localizer: float | None = None
    origin: tuple = (25.0, 121.0)
    rotation_deg: float = 0.0
    mirrored: bool = False
    _start = 0j

    def turned(self, point):
        point = complex(point)
        return (point.conjugate() if self.mirrored else point) * cmath.rect(
            1, math.radians(self.rotation_deg)
        )

    def longitude_latitude(self, point):
        point = self.turned(point)
        azimuth = 90 - math.degrees(cmath.phase(point))
        return WGS84.fwd(self.origin[1], self.origin[0], azimuth, abs(point) * NM)[:2]

    def place(self, point):
        return "{1:.10f}, {0:.10f}".format(*self.longitude_latitude(point))

    def course(self, at, direction):
        ahead = at + 0.01 * direction / abs(direction)
        return f"{WGS84.inv(*self.longitude_latitude(at), *self.longitude_latitude(ahead))[0] % 360:.6f} T"

    def _leg(self, leg):
        leg = dict(leg)
        if isinstance(leg.get("course"), complex):
            leg["course"] = self.course(self.points.get(leg.get("fix"), self._start), leg["course"])
        if self.mirrored and leg.get("turn"):
            leg["turn"] = {"left": "right", "right": "left"}[leg["turn"]]
        return leg

    def _obstacle(self, number, obstacle):
        where, elevation_m, *more = obstacle
        keys = dict(*more)
        if isinstance(where, list):
            keys[keys.pop("shape", "line")] = [self.place(point) for point in where]
        else:
            keys["position"] = self.place(where)
        return {"id": f"OB{number}", "elevation": f"{elevation_m:.4f} m", **keys}

    @property
    def points(self):
        return {"IF": -11, "FAF": -5, "END": 14} | self.fixes

    def document(self):
        procedure = {
            "type": "rnp",
            "runway": "09",
            "categories": list(self.categories),
            "legs": [self._leg(leg) for leg in (*self.approach, self.mapt, *self.missed)],
        }
        navaids = {}
        if self.localizer:
            navaids["LOC"] = {"kind": "LOC", "position": self.place(self.localizer)}
            procedure |= {"type": "ils", "localizer": "LOC"}
        return {
            "navaids": navaids,
            "aerodrome": {"id": "ZZZZ", "position": self.place(0), "elevation": "30 m", **self.aerodrome},
            "runways": {"09": {"threshold": self.place(0), "end": self.place(1.5), "elevation": "30 m"}},
            "fixes": {name: self.place(point) for name, point in self.points.items()},
            "obstacles": [self._obstacle(number, each) for number, each in enumerate(self.obstacles, 1)],
            "procedures": {"test": procedure | self.procedure},
            **self.rest,
        }

    def result(self):
        return pansops.assess(pansops.Design(**self.document()))

    def assess(self):
        return self.result().procedures["test"]

    def oca(self):
        return self.assess().minima[-1].exact_oca_m


@dataclass
class Terminal(Sketch):
    """`procedure` is of any other type. Runway 09 ends 1.5 NM from the origin. Directions are complex numbers."""

    navaids: dict = field(default_factory=dict)
    runway: dict = field(default_factory=dict)
    with_approach: dict | None = None

    @property
    def _start(self):
        if self.procedure.keys() >= {"course", "reversal"}:
            return self.points[self.procedure["reversal"]["fix"]]
        return 1.5 if self.procedure["type"] == "departure" else 0j

    def _bearings(self, sector):
        centre = self.points.get(self.procedure.get("centre"), self._start)
        ends = [self.course(centre, sector[key]) for key in ("from", "to")]
        return sector | dict(zip(("from", "to"), ends[::-1] if self.mirrored else ends, strict=True))

    @property
    def points(self):
        return super().points | {name: at for name, (_, at) in self.navaids.items()}

    def document(self):
        document, procedure = super().document(), dict(self.procedure)
        document["runways"]["09"] |= {"end_elevation": "30 m"} | self.runway
        for name, (kind, _) in self.navaids.items():
            document["navaids"][name] = {
                "kind": kind,
                "position": document["fixes"].pop(name),
                "elevation": "30 m",
            }
        if procedure["type"] not in ("msa", "taa"):
            procedure["categories"] = list(self.categories)
        for key, convert in (
            ("legs", self._leg),
            ("sectors", self._bearings),
            ("prohibited", self._bearings),
        ):
            if key in procedure:
                procedure[key] = [convert(each) for each in procedure[key]]
        if "reversal" in procedure:
            procedure["reversal"] = self._leg(procedure["reversal"])
        if "transitions" in procedure:
            procedure["transitions"] = {
                name: [*map(self._leg, legs)] for name, legs in procedure["transitions"].items()
            }
        document["procedures"] = {"test": self._leg(procedure)}
        if self.with_approach is not None:
            approach = Sketch.document(replace(self, procedure=self.with_approach))
            document["procedures"]["approach"] = approach["procedures"]["test"]
        return document


def heading(degrees):
    """Anticlockwise from the runway's direction."""
    return cmath.rect(1, math.radians(degrees))


def departure(legs, fixes=None, obstacles=(), categories="C", navaids=None, **keys):
    procedure = {"type": "departure", "runway": "09", "navigation": "conventional" if navaids else "RNAV 1"}
    procedure |= ({"legs": legs} if legs else {}) | keys
    return Terminal(
        fixes or {},
        categories=categories,
        obstacles=list(obstacles),
        procedure=procedure,
        navaids=navaids or {},
    )


def conventional(
    kind="VOR/DME",
    at=2,
    legs=(IF, FAF, MAPT, END),
    fixes=None,
    obstacles=(),
    categories="C",
    navaids=None,
    **keys,
):
    """On the navaid AID, which stands `at` NM past the threshold."""
    procedure = {"type": kind[:3].lower(), "runway": "09", "navaid": "AID", "legs": list(legs)} | keys
    navaids = {"AID": (kind, at)} | (navaids or {})
    return Terminal(
        fixes or {}, categories=categories, obstacles=list(obstacles), procedure=procedure, navaids=navaids
    )


def transition(*names, altitude="4000 ft"):
    return {
        "transitions": {
            name: [{"fix": name, "role": "IAF", "altitude": altitude}, {"fix": "IF"}] for name in names
        }
    }


def shape(procedure, segment="", roles=("primary", "secondary"), category=None):
    """The union of the areas whose segment begins so, in NM."""
    chosen = [
        each.shape.buffer(0.01)
        for each in procedure.features
        if each.segment.startswith(segment)
        and each.role in roles
        and (category or each.categories[0]) in each.categories
    ]
    return shapely.transform(shapely.union_all(chosen), lambda xy: xy / NM)


def span(area, x=None, y=None):
    """Where a north-south or east-west line enters and leaves the area."""
    line = shapely.LineString([(x, -99), (x, 99)] if y is None else [(-99, y), (99, y)])
    west, south, east, north = area.intersection(line).bounds
    return (south, north) if y is None else (west, east)


def segment(procedure, name):
    return next(each for each in procedure.segments if each.name.startswith(name))


def check(procedure, rule):
    (found,) = (each for each in procedure.checks if each.rule.startswith(rule))
    return found
