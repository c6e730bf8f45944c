"""Airspeeds, turns, reversals and holding."""

from collections.abc import Iterator
from functools import cache
from typing import Literal

from pansops.areas.rules import Moc
from pansops.areas.shapes import vertices
from pansops.criteria.catalogue import Category
from pansops.criteria.flight import icao_wind, rate_of_turn, true_airspeed
from pansops.criteria.holding import Template
from pansops.criteria.in_force import Criteria
from pansops.criteria.stabilization import fly_by_msd, fly_over_msd
from pansops.design.reversal import Reversal
from pansops.geodesy.plane import Points
from pansops.procedures.circling import circling_radius
from pansops.procedures.layout import Layout
from pansops.procedures.reversal import lay_out_reversal
from pansops.procedures.site import Site
from pansops.units import DEG, FT, KT, NM, Length
from pansops.verification import sources
from pansops.verification.examples import example
from pansops.verification.reference import Entry, Known, Reference, read_table

_Kind = Literal["base turn", "45/180", "80/260"]

_MSD_TOLERANCE_NM = 0.055
_MSD_REASON = "0.055 NM, stated with the reference figures, which are printed to 0.1 NM."

# Each limit of a rectangle is V(a·t + b) + W(c·t + d) + e, in NM, with knots and minutes.
# Last come the reaches for Cat B and D that pansops gave when the differences were looked into.
_RECTANGLES: tuple[tuple[_Kind, str, tuple[float, ...], tuple[str, str]], ...] = (
    ("45/180", "outbound", (0.0165, 0.0431, 0.0165, 0.0278, 1.8), ("15.10", "26.35")),
    ("45/180", "to the side of the first turn", (0.002, 0.022, 0.002, 0.0333, -0.4), ("4.94", "8.62")),
    ("45/180", "to the other side", (0.002, 0.0137, 0.002, 0.0594, -0.9), ("3.47", "6.35")),
    ("80/260", "outbound", (0.0165, 0.0421, 0.0165, 0.0489, -1.8), ("13.58", "24.47")),
    ("80/260", "to the side of the first turn", (0.002, 0.0263, 0.002, 0.0322, -1.0), ("4.27", "8.75")),
    ("base turn", "outbound", (0.0173, 0.0181, 0.0166, 0.0209, -0.5), ("11.66", "18.44")),
)
_WAYS = {"outbound": -1, "to the side of the first turn": -1j, "to the other side": 1j}
_APPROXIMATE = (
    "The formulas are straight lines that roughly bound the areas from 90 to 290 kt, and are not the "
    "construction. Radius and drift grow faster than that with speed, so a procedure turn's rectangle lies "
    "well outside the area of a slow aircraft."
)
_UNEXPLAINED = (
    "The area is narrower than the rectangle by more than the approximation accounts for, and this is not "
    "fully explained. The template agrees with its wind circles worked apart, and holds simulated flights."
)


def _tas_factors() -> Iterator[Entry]:
    for altitude, factor in (
        ("500 m", "1.0511"),
        ("1000 m", "1.0774"),
        ("3000 m", "1.1928"),
        ("6000 ft", "1.1231"),
    ):
        found = true_airspeed(1, Length(altitude).m, Criteria())
        yield Entry("TAS ÷ IAS", f"{altitude}, ISA + 15 °C", "", factor, found)


def _msd(waypoint: str, bank_deg: str, turn_deg: str, tas_kt: str, printed: str) -> Entry:
    formula = {"fly-by": fly_by_msd, "fly-over": fly_over_msd}[waypoint]
    found = formula(float(turn_deg) * DEG, float(tas_kt) * KT, float(bank_deg) * DEG, Criteria())
    inputs = f"bank {bank_deg}°, turn {turn_deg}°, TAS {tas_kt} kt"
    return Entry(f"{waypoint} MSD", inputs, "NM", printed, found / NM, _MSD_TOLERANCE_NM)


def _msd_table() -> Iterator[Entry]:
    for row in read_table("msd.csv"):
        yield _msd(row["waypoint"], row["bank_deg"], row["course_change_deg"], row["tas_kt"], row["msd_nm"])


def _msd_at_other_banks() -> Iterator[Entry]:
    yield _msd("fly-by", "20", "70", "240", "1.9")
    yield _msd("fly-by", "25", "50", "200", "0.9")
    yield _msd("fly-by", "25", "120", "340", "6.7")
    yield _msd("fly-over", "20", "70", "200", "4.9")
    yield _msd("fly-over", "25", "80", "300", "9.7")


def _reversal(site: Site, kind: _Kind, category: Category) -> Layout:
    """Overhead an NDB at sea level, at 6000 ft, for 2 minutes. The inbound track is eastward."""
    keys = {
        "fix": "NDB",
        "turn": "left",
        "altitude": "6000 ft",
        "inbound_altitude": "6000 ft",
        "time": "2 min",
    }
    reversal = Reversal.model_validate({"kind": kind, **keys})
    return lay_out_reversal(
        site, reversal, category, Criteria(), Moc(0.0, ()), navaid="NDB", inbound=1, tolerance=None
    ).layout


def _template(ias_kt: float, altitude_ft: float, time_s: float) -> Template:
    criteria = Criteria()
    tas, wind = true_airspeed(ias_kt * KT, altitude_ft * FT, criteria), icao_wind(altitude_ft * FT, criteria)
    return Template.of(tas, wind, criteria("bank_holding"), criteria, time_s=time_s)


def _base_turn() -> Iterator[Entry]:
    inputs = "NDB at sea level, 140 kt, 6000 ft, 2 min"
    figures = {each.name: each for each in _reversal(Site(example("conventional")), "base turn", "B").figures}
    for name, printed in {
        "TAS": "157.23",
        "radius": "0.83",
        "wind": "59",
        "divergence": "18",
        "cone radius": "0.83",
        "outbound leg": "5.24",
        "earliest turn": "2.31",
        "latest turn": "9.30",
    }.items():
        yield Entry(name, inputs, figures[name].unit, printed, float(figures[name].value))
    template, uncapped = _template(140, 6000, 120), Criteria({"turn_rate_max": "10 deg/s"})
    rate = rate_of_turn(template.tas_ms, uncapped("bank_holding"), uncapped)
    yield Entry("rate of turn, before the cap of 3°/s", inputs, "°/s", "3.24", rate / DEG)
    for turned_deg, printed in (1, "0.00546"), (50, "0.27"), (100, "0.55"), (190, "1.04"), (235, "1.28"):
        yield Entry(
            f"wind effect over {turned_deg}°", inputs, "NM", printed, template.blown_m(0, turned_deg) / NM
        )


def _rectangles() -> Iterator[Entry]:
    site, wind_kt, minutes = Site(example("conventional")), 59, 2
    aircraft: tuple[tuple[Category, float], ...] = ("B", 157.23), ("D", 280.77)

    @cache
    def primary(kind: _Kind, category: Category) -> Points:
        (patch,) = _reversal(site, kind, category).protections[0].area.cover.patches
        return vertices(patch.primary) - site.point("NDB")

    for kind, way, (a, b, c, d, e), reaches in _RECTANGLES:
        for (category, tas_kt), reach in zip(aircraft, reaches, strict=True):
            limit = tas_kt * (a * minutes + b) + wind_kt * (c * minutes + d) + e
            found = (primary(kind, category) / _WAYS[way]).real.max()
            inputs = f"Cat {category}, TAS {tas_kt} kt, wind {wind_kt} kt, {minutes} min"
            known = Known(_UNEXPLAINED if way == "to the other side" else _APPROXIMATE, reach, 0.05)
            yield Entry(f"{kind}: reach {way}", inputs, "NM", f"{limit:.1f}", found / NM, known=known)


def _holding() -> Iterator[Entry]:
    template, inputs = _template(220, 10_000, 60), "220 kt, 10 000 ft, 1 min"
    yield Entry("TAS", inputs, "kt", "263.07", template.tas_ms / KT)
    yield Entry("rate of turn", inputs, "°/s", "1.936", template.rate / DEG)
    for name, printed, metres in (
        ("radius", "2.163", template.radius_m),
        ("outbound leg", "4.384", template.leg_m),
        ("ab", "0.365", template.ab_m),
        ("ac", "0.804", template.ac_m),
        ("g–i1", "4.019", template.g_i1_m),
        ("g–i2", "5.919", template.g_i2_m),
        ("W1", "2.959", template.w1_m),
        ("W2", "3.219", template.w2_m),
        ("radius at n3", "4.689", template.w1_m + template.blown_m(0, 180)),
        ("YE", "6.940", template.ye_m),
    ):
        yield Entry(name, inputs, "NM", printed, metres / NM)
    rounded = Known(
        "The worked figure follows from the radius rounded to 2.163 NM. Unrounded, it is 13.281.", "13.281"
    )
    yield Entry("XE", inputs, "NM", "13.282", template.xe_m / NM, known=rounded)


def _circling() -> Iterator[Entry]:
    radii: dict[Category, str] = {"A": "1.68", "B": "2.66", "C": "4.20", "D": "5.28", "E": "6.94"}
    for category, printed in radii.items():
        found = circling_radius(1000 * FT, category, Criteria())
        yield Entry("circling radius", f"Cat {category}, elevation 1000 ft", "NM", printed, found / NM, 0.03)


REFERENCES = (
    Reference(
        id="tas",
        title="TAS factors",
        source="Published factors for Doc 8168's formula; their table is not identified",
        method="The formula for true airspeed.",
        entries=_tas_factors,
    ),
    Reference(
        id="msd",
        title="Minimum stabilization distance at 15° of bank",
        source=sources.in_pbn_report("Doc 8168 Tables III-2-1-7 and III-2-1-10"),
        method="The MSD formulas. The report omits the fly-over's 30° intercept and 10 s, which are second-hand.",
        tolerance_reason=_MSD_REASON,
        entries=_msd_table,
    ),
    Reference(
        id="msd-other-banks",
        title="Minimum stabilization distance at other banks",
        source="Single published cells for 20° and 25°; their tables are not identified",
        method="The MSD formulas.",
        tolerance_reason=_MSD_REASON,
        entries=_msd_at_other_banks,
    ),
    Reference(
        id="base-turn",
        title="Base turn example",
        source="Doc 8168 Table I-4-3-App C-1",
        method="The figures with which a Cat B base turn is laid out. The first eight are kept to three places.",
        entries=_base_turn,
    ),
    Reference(
        id="reversal-rectangles",
        title="Rectangles round the reversal areas",
        source="Published formulas for Doc 8168's reversal areas; their table is not identified",
        method=(
            "Expected is the formula. Computed is the reach of the primary area from an NDB at sea level, at "
            "6000 ft. Each is held to 0.05 NM of the reach that pansops gave when the difference was looked into."
        ),
        tolerance_reason="The formulas state no accuracy. Their constant terms are printed to 0.1 NM.",
        entries=_rectangles,
    ),
    Reference(
        id="holding",
        title="Holding template",
        source=sources.APART,
        basis="computed apart",
        method="The figures from which the template is drawn.",
        entries=_holding,
    ),
    Reference(
        id="circling",
        title="Circling radii",
        source="Doc 8168 Vol II, not confirmed against its text",
        basis="recalled by a model",
        method="Twice the radius of turn, and the straight part.",
        tolerance_reason="0.03 NM, stated with the reference figures.",
        entries=_circling,
    ),
)
