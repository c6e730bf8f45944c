"""Height loss in a go-around, and where it puts the start of the Baro-VNAV Z surface."""

import math
from dataclasses import dataclass

from pansops.criteria.catalogue import Category
from pansops.criteria.flight import true_airspeed
from pansops.criteria.in_force import Criteria
from pansops.criteria.ranges import ELEVATION, PATH_ANGLE, RDH, Range
from pansops.errors import InputError
from pansops.units import DEG, G


@dataclass(frozen=True)
class HeightLoss:
    """The category's margin, and what a high aerodrome and a steep path add to it."""

    basic_m: float
    elevation_m: float
    angle_m: float

    @property
    def total_m(self) -> float:
        return self.basic_m + self.elevation_m + self.angle_m


def height_loss(
    category: Category, elevation_m: float, angle: float, criteria: Criteria, *, radio: bool = False
) -> HeightLoss:
    """Both corrections are shares of the radio altimeter's margin, whichever altimeter is used.

    The sources stop the angle correction at 3.5°. It goes on here, since a steeper path cannot lose less.
    """
    ELEVATION.check(elevation_m)
    PATH_ANGLE.check(angle)
    for_elevation = for_angle = 0.0
    if _is_high(elevation_m, criteria):
        share = criteria("height_loss_per_300_m") * elevation_m / 300
        for_elevation = share * criteria("height_loss_radio", category)
    if _is_steep(angle, criteria):
        share = criteria("height_loss_per_tenth_degree") * (angle - criteria("steep_path")) / (0.1 * DEG)
        for_angle = share * criteria("height_loss_radio", category)
    basic = criteria("height_loss_radio" if radio else "height_loss", category)
    return HeightLoss(basic, for_elevation, for_angle)


def baro_z_origin(
    category: Category,
    elevation_m: float,
    angle: float,
    rdh_m: float,
    height_loss_m: float,
    att_m: float,
    criteria: Criteria,
) -> float:
    """Xz, which is negative.

    At a high aerodrome or a steep angle it is the further of the tabulated value and
    (HL − RDH)/tan VPA − [ATT + 2·V·sin VPA·(V + wind)/γ].
    """
    if not criteria.has("baro_z_origin", category):
        raise InputError(f"Baro-VNAV has no criteria for category {category}. Use A to D, or H.")
    ELEVATION.check(elevation_m)
    PATH_ANGLE.check(angle)
    RDH.check(rdh_m)
    Range("a height loss", 0, 500).check(height_loss_m)
    Range("an ATT", 0, 20_000).check(att_m)
    tabulated = -criteria("baro_z_origin", category)
    if not (_is_high(elevation_m, criteria) or _is_steep(angle, criteria)):
        return tabulated
    tas = true_airspeed(criteria("ias_final_max", category), elevation_m, criteria)
    recovery_s = 2 * tas * math.sin(angle) / (criteria("baro_deceleration") * G)
    flown = att_m + recovery_s * (tas + criteria("soc_tailwind"))
    return min(tabulated, (height_loss_m - rdh_m) / math.tan(angle) - flown)


def _is_high(elevation_m: float, criteria: Criteria) -> bool:
    return elevation_m > criteria("high_aerodrome")


def _is_steep(angle: float, criteria: Criteria) -> bool:
    return angle > criteria("steep_path") + 1e-12
