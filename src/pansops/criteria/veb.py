"""RNP AR: the vertical error budget (VEB), the path over a curved earth, and the distances that go with them."""

import math
from dataclasses import dataclass
from typing import Literal

from pansops.criteria.flight import local_wind
from pansops.criteria.in_force import Criteria
from pansops.criteria.ranges import ELEVATION, PATH_ANGLE, RDH, Range
from pansops.criteria.temperature import rise_per_degree
from pansops.errors import InputError, suggest
from pansops.units import DEG, FT, KT, NM

EARTH_RADIUS_M = 6_367_435.68

_FOUR_SIGMA = 4 / 3  # the random terms are each three standard deviations
_RNP = Range("an RNP", 0.1, 1, "NM", NM)
# Height above the aerodrome in feet, and knots. The speeds are second-hand; the heights are recalled by a model.
_TAILWINDS = ((500, 25), (1000, 38), (1500, 50), (3000, 50), (3500, 55), (11_000, 130))


@dataclass(frozen=True)
class Budget:
    """The errors at one height above the threshold. `isad_m` is negative when cold."""

    height_m: float
    anpe_m: float
    wpr_m: float
    fte_m: float
    ase_m: float
    vae_m: float
    atis_m: float
    isad_m: float
    bg_m: float

    @property
    def moc_m(self) -> float:
        """bg − isad + 4/3 of the root sum square of the rest."""
        random = math.hypot(self.anpe_m, self.wpr_m, self.fte_m, self.ase_m, self.vae_m, self.atis_m)
        return self.bg_m - self.isad_m + _FOUR_SIGMA * random


@dataclass(frozen=True)
class Veb:
    """Two budgets and the surface under them, which leaves threshold level `origin_m` before the threshold."""

    low: Budget
    fap: Budget
    gradient: float
    origin_m: float


def vertical_error_budget(
    *,
    rnp_m: float,
    angle: float,
    threshold_m: float,
    fap_altitude_m: float,
    rdh_m: float,
    isa_deviation_c: float,
    criteria: Criteria,
    rf_bank: float | None = None,
    temperature_term: Literal["logarithmic", "linear"] = "logarithmic",
) -> Veb:
    """Doc 9905's budget. `isa_deviation_c` is the lowest temperature less the aerodrome's ISA: negative if cold."""
    Range("a final approach RNP", 0.1, 0.5, "NM", NM).check(rnp_m)
    _check_path(angle, threshold_m, rdh_m)
    Range("a deviation from ISA", -100, 50, "C").check(isa_deviation_c)
    low_height, fap_height = criteria("veb_low_height"), fap_altitude_m - threshold_m
    Range("a FAP height", low_height + 1, 10_000).check(fap_height)
    if temperature_term not in (terms := ("logarithmic", "linear")):
        raise InputError(
            f"'{temperature_term}' is not a temperature term. {suggest(temperature_term, terms)}"
        )
    slope, lapse = math.tan(angle), criteria("veb_lapse_per_km") / 1000
    body = criteria("veb_body_height")
    if rf_bank is not None:
        Range("an RF bank", 0, 90, "deg", DEG).check(rf_bank)
        # In a gentle turn the wheels still hang lower than the wing tip.
        body = max(body, criteria("veb_semi_span") * math.sin(rf_bank))

    def budget(height_m: float) -> Budget:
        altitude = threshold_m + height_m
        if temperature_term == "logarithmic":
            isad = isa_deviation_c * rise_per_degree(threshold_m, height_m, lapse)
        else:
            isad = height_m * isa_deviation_c / (288 + isa_deviation_c - lapse * altitude / 2)
        return Budget(
            height_m=height_m,
            anpe_m=criteria("veb_anpe_factor") * rnp_m * slope,
            wpr_m=criteria("veb_waypoint_error") * slope,
            fte_m=criteria("veb_fte"),
            ase_m=-2.887e-7 * altitude**2 + 0.0065 * altitude + criteria("veb_ase_sea_level"),
            vae_m=height_m * (slope - math.tan(angle - criteria("veb_angle_error"))) / slope,
            atis_m=criteria("veb_atis"),
            isad_m=isad,
            bg_m=body,
        )

    low, fap = budget(low_height), budget(fap_height)
    low_surface, fap_surface = low_height - low.moc_m, fap_height - fap.moc_m
    if min(low.moc_m, fap.moc_m) <= 0 or fap_surface <= low_surface:
        raise InputError(
            f"a budget of {low.moc_m:.0f} m at {low_height:.0f} m and {fap.moc_m:.0f} m at the FAP gives no surface "
            f"that rises under the path. Check the lowest temperature (ISA {isa_deviation_c:+.0f} C)."
        )
    gradient = (fap_surface - low_surface) * slope / (fap_height - low_height)
    return Veb(low, fap, gradient, origin_m=(low_height - rdh_m) / slope - low_surface / gradient)


def path_altitude(x_m: float, angle: float, threshold_m: float, rdh_m: float) -> float:
    """(Re + LTP + RDH)·exp(x·tan VPA/Re) − Re: the path keeps its angle to the local horizon."""
    _check_path(angle, threshold_m, rdh_m)
    Range("a distance from the threshold", -200, 200, "NM", NM).check(x_m)
    start = threshold_m + rdh_m
    return start + (EARTH_RADIUS_M + start) * math.expm1(x_m * math.tan(angle) / EARTH_RADIUS_M)


def path_distance(altitude_m: float, angle: float, threshold_m: float, rdh_m: float) -> float:
    """The inverse of `path_altitude`."""
    _check_path(angle, threshold_m, rdh_m)
    Range("an altitude", -500, 20_000).check(altitude_m)
    start = threshold_m + rdh_m
    return EARTH_RADIUS_M * math.log1p((altitude_m - start) / (EARTH_RADIUS_M + start)) / math.tan(angle)


def transition_distance(rnp_m: float, angle: float, tas_ms: float, criteria: Criteria) -> float:
    """TrD, from the OCH to the start of climb: time·(TAS + wind) + 4/3·√(anpe² + wpr² + (fte/tan VPA)²)."""
    _RNP.check(rnp_m)
    PATH_ANGLE.check(angle)
    Range("a TAS", 20, 700, "kt", KT).check(tas_ms)
    along_track = math.hypot(
        criteria("veb_anpe_factor") * rnp_m,
        criteria("ar_transition_waypoint_error"),
        criteria("ar_transition_fte") / math.tan(angle),
    )
    return criteria("ar_transition_time") * (tas_ms + criteria("soc_tailwind")) + _FOUR_SIGMA * along_track


def ar_tailwind(height_m: float) -> float:
    """The tailwind in a turn at a height above the aerodrome. Beyond the table its end values hold."""
    Range("a height", -6500, 20_000).check(height_m)
    return local_wind(_TAILWINDS, height_m / FT, 0) * KT


def ar_missed_length_max(rnp_m: float) -> float:
    """How far a missed approach may keep an RNP under 1: 20.625·RNP − 1.031 NM. RNP 1 has no limit."""
    _RNP.check(rnp_m)
    return math.inf if math.isclose(rnp_m, NM) else 20.625 * rnp_m - 1.031 * NM


def _check_path(angle: float, threshold_m: float, rdh_m: float) -> None:
    PATH_ANGLE.check(angle)
    ELEVATION.check(threshold_m)
    RDH.check(rdh_m)
