"""Approaches with vertical guidance against scalar formulas written from the criteria, not from the product.

Metres from the threshold: x is positive before it, y is to the left and heights are above it.
"""

import cmath
import math
import random
from dataclasses import dataclass

import pytest
from building import END, FT, KT, NM, Sketch, tas_kt

FINAL_KT = {"A": 100, "B": 130, "C": 160, "D": 185}
RADIO_LOSS = {"A": 13, "B": 18, "C": 22, "D": 26}
PRESSURE_LOSS = {"A": 40, "B": 43, "C": 46, "D": 49}
SPAN_AND_WHEELS = {"A": (30, 6), "B": (30, 6), "C": (32.5, 7), "D": (32.5, 7)}
BARO_XZ = {"A": -900, "B": -900, "C": -1100, "D": -1400}
CLIMB, SPLAY, ATT, EARTH = 0.025, math.tan(math.radians(15)), 0.24 * NM, 6367435.68

# For 3°, a localizer at 3000 m and a climb of 2.5 %.
CAT_1 = {"W": (0.0285, 0, -8.01), "X": (0.027681, 0.1825, -16.72), "Y": (0.023948, 0.210054, -21.51)}
CAT_2 = {"W": (0.0358, 0, -6.19), "X": (0.035282, 0.2347, -21.59), "Y": (0.031955, 0.280291, -28.70)}
AUTOPILOT = CAT_2 | {"W*": (0.042, 0, -12.39), "X": (0.04137, 0.2752, -25.32)}


@dataclass(frozen=True, kw_only=True)
class Oracle:
    """`surface` is None outside the area. `demand` is the OCH for an obstacle that penetrates it."""

    category: str = "D"
    elevation: float = 30
    angle: float = 3
    rdh: float = 15
    fap_height: float = 500

    losses = PRESSURE_LOSS
    below_isa = 25

    @property
    def slope(self):
        return math.tan(math.radians(self.angle))

    @property
    def fap(self):
        return (self.fap_height - self.rdh) / self.slope

    @property
    def tas(self):
        return tas_kt(FINAL_KT[self.category], self.elevation / FT) * KT

    @property
    def loss(self):
        share = 0.02 * self.elevation / 300 * (self.elevation > 900) + 0.5 * max(self.angle - 3.2, 0)
        return self.losses[self.category] + share * RADIO_LOSS[self.category]

    def demand(self, x, y, height):
        return height + self.loss if x >= self.xz else self.climbing_over(x, height)

    def climbing_over(self, x, height):
        return (height / CLIMB + x - self.xz) / (1 / CLIMB + 1 / self.slope) + self.loss

    def sketch(self, final=(), **keys):
        def altitude(height):
            return f"{self.elevation + height} m"

        sketch = Sketch(
            fixes={"FAF": -self.fap / NM, "IF": -self.fap / NM - 6, "END": 14} | keys.pop("fixes", {}),
            approach=(
                {"fix": "IF", "role": "IF", "altitude": altitude(self.fap_height + 100)},
                {"fix": "FAF", "role": "FAP", "altitude": altitude(self.fap_height)},
            ),
            missed=keys.pop("missed", (END | {"altitude": altitude(2500)},)),
            categories=self.category,
            aerodrome={"elevation": altitude(0), "minimum_temperature": f"{self.coldest} C"},
            **keys,
        )
        sketch.approach += final
        sketch.procedure = {"rdh": f"{self.rdh} m"} | self.procedure(sketch)
        sketch.rest = {
            "runways": {
                "09": {"threshold": sketch.place(0), "end": sketch.place(1.5), "elevation": altitude(0)}
            },
            "navaids": {"LOC": {"kind": "LOC", "position": sketch.place(3000 / NM)}},
        }
        return sketch

    @property
    def coldest(self):
        return 15 - 0.0065 * self.elevation - self.below_isa

    def cold_error(self, height):
        return self.below_isa / -0.0065 * math.log(1 - 0.0065 * height / (288.15 - 0.0065 * self.elevation))


@dataclass(frozen=True, kw_only=True)
class Ils(Oracle):
    line: str = "CAT I"
    autopilot: bool = False

    xz = -900

    @property
    def losses(self):
        return RADIO_LOSS if self.line == "CAT II" else PRESSURE_LOSS

    def procedure(self, sketch):
        keys = {"type": "ils", "localizer": "LOC", "navigation": "RNAV 1"}
        return keys | {"minima": [self.line], "autopilot": self.autopilot}

    def planes(self, constants, x, y):
        span, wheels = SPAN_AND_WHEELS[self.category]
        bx = constants["X"][1]
        wider = max(wheels / bx, span + (wheels - 3) / bx) - max(6 / bx, 30 + 3 / bx)
        return {
            name: a * x + b * abs(y) + c + self.rdh - 15 - (b * wider if b else wheels - 6)
            for name, (a, b, c) in constants.items()
        } | {"Z": CLIMB * (self.xz - x)}

    def surface(self, x, y):
        planes = self.planes(CAT_1, x, y)
        height = max(0, *planes.values())
        if height > 300:
            onward = max(planes["W"], planes["X"])
            return onward if planes["Y"] < onward < self.fap_height - 150 and x < self.fap else None
        if self.line == "CAT II" and height < 150:
            return min(150, max(0, *self.planes(AUTOPILOT if self.autopilot else CAT_2, x, y).values()))
        return height

    def half_width(self, x):
        """Of the 300 m contour of Y, and of the splay beyond E″."""
        end = self.xz - 300 / CLIMB
        return (300 - self.planes(CAT_1, max(x, end), 0)["Y"]) / CAT_1["Y"][1] + SPLAY * max(end - x, 0)


@dataclass(frozen=True, kw_only=True)
class Sbas(Ils):
    level: str = "APV I"
    line: str = "LPV"

    @property
    def xz(self):
        return -900 - 38 / self.slope * (self.level == "APV I")

    def procedure(self, sketch):
        # The GARP, 305 m beyond the FPAP, then stands where the published localizer does.
        fas = {"ellipsoid_height": "50 m", "fpap": sketch.place(2695 / NM)}
        return {"minima": ["LPV"], "sbas": self.level, "fas": fas}

    def surface(self, x, y):
        planes = self.planes(CAT_1, x, y)
        if self.level == "APV I":
            near = math.tan(math.radians(0.75 * self.angle))
            planes["W"] = min(planes["W"], near * (x + self.rdh / self.slope) - 50)
            planes["X"] -= 38
            planes["Y"] -= 38
        height = max(0, *planes.values())
        return height if abs(y) < 0.95 * NM and height < 300 else None


@dataclass(frozen=True, kw_only=True)
class Baro(Oracle):
    def procedure(self, sketch):
        return {"minima": ["LNAV/VNAV"], "vpa": f"{self.angle} deg"}

    @property
    def xz(self):
        if self.elevation <= 900 and self.angle <= 3.2:
            return BARO_XZ[self.category]
        sink = self.tas * math.sin(math.radians(self.angle))
        run = ATT + 2 * sink * (self.tas + 10 * KT) / (0.08 * 9.80665)
        # The criteria leave open which height loss this is. The uncorrected one is the more protective.
        return min(BARO_XZ[self.category], (self.losses[self.category] - self.rdh) / self.slope - run)

    def half_width(self, x):
        narrowing = 1.45 * NM - (self.fap - x) * math.tan(math.radians(30))
        return max(0.95 * NM, narrowing, min(2 * NM, 0.95 * NM + (ATT - x) * SPLAY))

    def origin(self, hi):
        return (hi - self.rdh) / self.slope + ATT

    def band(self, height):
        altitude = (self.elevation + height) / FT
        return 75 if altitude < 5000 else 105 if altitude < 10000 else 120

    def final(self, x):
        """The height of the final approach surface and its Hi. It is level between bands, with the lower Hi."""
        height, side = 0, self.band(0)
        for hi, top in ((75, 5000 * FT), (105, 10000 * FT), (120, math.inf)):
            if top <= self.elevation:
                continue
            rise = (self.fap_height - self.cold_error(self.fap_height) - hi) / (self.fap_height - hi)
            if (plane := (x - self.origin(hi)) * rise * self.slope) > height:
                height, side = plane, hi
            if height < top - self.elevation:
                break
            height = top - self.elevation
        return min(height, self.fap_height - 150), side

    def side(self, x, y):
        """The share of the secondary area crossed, and the height that adds."""
        share = max(0, 2 * abs(y) / self.half_width(x) - 1)
        hi = self.final(x)[1]
        grown = min(max((x - ATT) / (self.origin(self.band(0)) - ATT), 0), 1)
        return share, share * (30 + (hi - 30) * grown)

    def surface(self, x, y):
        if abs(y) > self.half_width(x) or x > self.fap:
            return None
        return max(self.final(x)[0], CLIMB * (self.xz - x)) + self.side(x, y)[1]

    def demand(self, x, y, height):
        share, added = self.side(x, y)
        if x < self.xz:
            return self.climbing_over(x, height - added)
        return max(height + self.loss * (1 - share), self.loss)


@dataclass(frozen=True, kw_only=True)
class RnpAr(Oracle):
    rnp: float = 0.3
    bank: float = 0

    def procedure(self, sketch):
        return {"type": "rnp-ar", "minima": [f"RNP {self.rnp:.2f}"], "vpa": f"{self.angle} deg"}

    @property
    def fap(self):
        base = EARTH + self.elevation
        return EARTH * math.log((base + self.fap_height) / (base + self.rdh)) / self.slope

    @property
    def xz(self):
        error = math.hypot(1.225 * self.rnp * NM, 18.3, 22.9 / self.slope)
        return (self.loss - self.rdh) / self.slope - 15 * (self.tas + 10 * KT) - 4 / 3 * error

    def budget(self, height):
        altitude, slope = self.elevation + height, self.slope
        altimetry = -2.887e-7 * altitude**2 + 0.0065 * altitude + 15
        angle = height * (1 - math.tan(math.radians(self.angle - 0.01)) / slope)
        scatter = math.hypot(1.225 * self.rnp * NM * slope, 18 * slope, 23, 6, altimetry, angle)
        body = max(7.6, 40 * math.sin(math.radians(self.bank)))
        return body + self.cold_error(height) + 4 / 3 * scatter

    def along(self, x):
        low = 75 - self.budget(75)
        gradient = (
            (self.fap_height - self.budget(self.fap_height) - low) * self.slope / (self.fap_height - 75)
        )
        origin = (75 - self.rdh) / self.slope - low / gradient
        final = (EARTH + self.elevation) * math.expm1((x - origin) * gradient / EARTH)
        return max(0, final, CLIMB * (self.xz - x))

    def half_width(self, x, och=90):
        return min(2 * NM, 2 * self.rnp * NM + SPLAY * max((och - self.rdh) / self.slope - x, 0))

    def surface(self, x, y):
        return self.along(x) if abs(y) < self.half_width(x) and x < self.fap else None


def assessed(oracle, obstacles, **keys):
    sketch = oracle.sketch(**keys)
    sketch.obstacles = [(complex(-x, y) / NM, oracle.elevation + height) for x, y, height in obstacles]
    return sketch.assess()


def rows_of(procedure, number, sets="OCA"):
    return [row for row in procedure.penetrations if row.obstacle == f"OB{number}" and row.sets == sets]


def required(oracle, procedure, number, sets="OCA"):
    heights = [row.required_m for row in rows_of(procedure, number, sets) if row.required_m is not None]
    return max(heights) - oracle.elevation if heights else None


def near_the_surface(oracle, seed, count):
    """Obstacles a little over or under the surface, and too far from any edge or step for doubt."""
    chance, obstacles = random.Random(seed), []
    while len(obstacles) < count:
        x = chance.choice([chance.uniform(-2500, 2500), chance.uniform(-12500, oracle.fap)])
        y = chance.uniform(-1, 1) * chance.choice([300, 1500, 3700])
        around = [oracle.surface(x + dx, y + dy) for dx in (-3, 3) for dy in (-3, 3)]
        if None not in around and max(around) - min(around) < 5:
            height = oracle.surface(x, y) + chance.choice([-1, 1, 1]) * chance.uniform(0.4, 12)
            obstacles.append((x, y, height))
    return obstacles


def disagreements(oracle, obstacles, procedure, tolerance=0.2):
    for number, (x, y, height) in enumerate(obstacles, 1):
        expected = oracle.demand(x, y, height) if height > oracle.surface(x, y) else None
        found = required(oracle, procedure, number)
        surfaces = [row.surface_m for row in rows_of(procedure, number) if row.surface_m is not None]
        surface = min(surfaces, default=math.inf) - oracle.elevation
        if found != pytest.approx(expected, abs=tolerance) or abs(surface - oracle.surface(x, y)) > tolerance:
            yield {"at": (x, y, height), "OCH": (found, expected), "surface": (surface, oracle.surface(x, y))}


ORACLES = [
    Ils(category="A"),
    Ils(category="D", rdh=17, fap_height=900),
    Ils(category="C", elevation=1800, rdh=12),
    Ils(category="B", line="CAT II"),
    Ils(category="D", line="CAT II", autopilot=True),
    Sbas(category="C", level="CAT I"),
    Sbas(category="A"),
    Sbas(category="D", rdh=17, elevation=1200),
    Baro(category="A"),
    Baro(category="C", rdh=17),
    Baro(category="D", elevation=1350, fap_height=750),
    Baro(category="C", elevation=2850, fap_height=750),
    Baro(category="B", elevation=3300),
    Baro(category="C", angle=3.5),
    RnpAr(category="D"),
    RnpAr(category="A", rnp=0.1, angle=3.5),
    RnpAr(category="C", rnp=0.5, elevation=2000, fap_height=800),
]


@pytest.fixture(autouse=True)
def list_every_obstacle(monkeypatch):
    """Each is compared, also those too low to be listed as a rule."""
    monkeypatch.setattr("pansops.assessment.assessor.LISTED", 1000)


@pytest.mark.parametrize("oracle", ORACLES, ids=repr)
def test_each_obstacle_demands_what_the_criteria_say(oracle):
    obstacles = near_the_surface(oracle, seed=repr(oracle), count=120)
    procedure = assessed(oracle, obstacles)
    assert list(disagreements(oracle, obstacles, procedure)) == []
    highest = max(oracle.demand(*each) for each in obstacles if each[2] > oracle.surface(*each[:2]))
    assert procedure.minima[0].exact_oca_m - oracle.elevation == pytest.approx(highest, abs=0.2)


@pytest.mark.parametrize("oracle", [Ils(category="A"), Ils(category="D", line="CAT II")], ids=repr)
def test_the_straight_missed_approach_splays_beyond_the_precision_segment(oracle):
    chance, obstacles = random.Random(1), []
    for _ in range(80):
        x = chance.uniform(-25000, -13000)
        y = chance.choice([-1, 1]) * (oracle.half_width(x) + chance.choice([10, -10, -1500]))
        obstacles.append((x, y, CLIMB * (oracle.xz - x) + chance.uniform(1, 80)))
    procedure = assessed(oracle, obstacles)
    for number, (x, y, height) in enumerate(obstacles, 1):
        expected = oracle.climbing_over(x, height) if abs(y) < oracle.half_width(x) else None
        assert required(oracle, procedure, number) == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize("height", [10, 130])
def test_the_rnp_ar_area_splays_from_the_och(height):
    oracle = RnpAr()
    controlling = (0, 0, height)
    och = max(90, height + oracle.loss)
    # Each is just through Z, so that none raises the OCH and moves the splay.
    obstacles = [
        (x, oracle.half_width(x, och) + aside, oracle.along(x) + 2)
        for x in range(500, -15000, -700)
        for aside in (-5, 5)
    ]
    procedure = assessed(oracle, [*obstacles, controlling])
    assert procedure.minima[0].exact_oca_m - oracle.elevation == pytest.approx(och)
    for number, (x, y, top) in enumerate(obstacles, 1):
        expected = oracle.demand(x, y, top) if y < oracle.half_width(x, och) else None
        assert required(oracle, procedure, number) == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize("radius", [2.6 * NM, 5 * NM])
def test_an_rf_final_is_measured_along_its_arc(radius):
    # At these radii the bank is under the standard 18°.
    oracle, roll_out = RnpAr(category="B", fap_height=700, bank=18), 3 * NM
    centre = complex(-roll_out, radius)

    def on_arc(x, outward=0):
        return centre - 1j * (radius + outward) * cmath.rect(1, (roll_out - x) / radius)

    chance, along, obstacles = random.Random(2), [], []
    for _ in range(60):
        x, outward = chance.uniform(roll_out + 700, oracle.fap), chance.uniform(-0.59, 0.59) * NM
        point = on_arc(x, outward)
        along.append(oracle.along(x))
        obstacles.append((-point.real, point.imag, along[-1] + chance.choice([-0.5, 0.5])))
    fap = on_arc(oracle.fap) / NM
    fixes = {"FAF": fap, "FROP": -roll_out / NM, "CENTR": centre / NM}
    fixes["IF"] = fap - 6 * cmath.rect(1, (roll_out - oracle.fap) / radius)
    arc = {"path": "RF", "fix": "FROP", "centre": "CENTR", "turn": "left"}
    procedure = assessed(oracle, obstacles, fixes=fixes, final=(arc,))
    for number, ((_, _, height), surface) in enumerate(zip(obstacles, along, strict=True), 1):
        expected = height + oracle.loss if height > surface else None
        assert required(oracle, procedure, number) == pytest.approx(expected, abs=0.2)


TURNING = [Ils(category="C"), Ils(line="CAT II"), Sbas(category="B"), Baro(category="D")]


@pytest.mark.parametrize("oracle", TURNING, ids=repr)
@pytest.mark.parametrize(("turn", "moc"), [(12, 30), (70, 50)])
def test_a_turn_at_a_fix_counts_the_climb_to_line_k_and_on_from_it(oracle, turn, moc):
    fix, way = 6 * NM, cmath.rect(1, math.radians(turn))
    earliest = fix - 0.8 * NM
    if isinstance(oracle, Baro):
        half_width = oracle.half_width(-earliest)
    else:
        half_width = 0.95 * NM if isinstance(oracle, Sbas) else oracle.half_width(-earliest)
    chance, obstacles, expected = random.Random(turn), [], []
    for _ in range(40):
        point = fix + way * complex(chance.uniform(2, 7), chance.uniform(-0.4, 0.4)) * NM
        onward = math.hypot(point.real - earliest, max(abs(point.imag) - half_width, 0))
        height = CLIMB * (earliest + onward) + chance.uniform(0, 100)
        obstacles.append((-point.real, point.imag, height))
        expected.append(oracle.climbing_over(-earliest - onward, height + moc))
    missed = ({"fix": "TP", "role": "MATF", "fly_over": True}, END)
    procedure = assessed(oracle, obstacles, fixes={"TP": fix / NM, "END": fix / NM + 14 * way}, missed=missed)
    found = [required(oracle, procedure, number) for number in range(1, len(obstacles) + 1)]
    assert found == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize("oracle", TURNING, ids=repr)
def test_a_turn_at_an_altitude_counts_the_climb_from_its_initiation_area(oracle):
    och, turn_height = 120, 400
    soc = oracle.xz + (och - oracle.loss) / oracle.slope
    turning_point = soc - (turn_height - och + oracle.loss) / CLIMB
    chance = random.Random(3)
    # All stay under Z, so that the first obstacle alone sets the OCH.
    inside = [(x, chance.uniform(-500, 500), 20) for x in range(-4000, int(turning_point), -500)]
    beyond = [(turning_point - ahead, chance.uniform(0, 500), 200) for ahead in range(100, 2500, 200)]
    climb = {"path": "CA", "course": 1 + 0j, "altitude": f"{oracle.elevation + turn_height} m"}
    procedure = assessed(
        oracle,
        [(0, 0, och - oracle.loss), *inside, *beyond],
        fixes={"END": 2 + 18j},
        missed=(climb, END | {"path": "DF", "turn": "left"}),
    )
    assert procedure.minima[0].exact_oca_m - oracle.elevation == pytest.approx(och)
    for number, (x, _, height) in enumerate([*inside, *beyond], 2):
        expected = height + 50 - CLIMB * max(turning_point - x, 0)
        assert required(oracle, procedure, number, "turn altitude") == pytest.approx(expected, abs=0.2)
