"""Holding speeds and times, and the figures from which the template is drawn."""

import math
from dataclasses import dataclass

from pansops.criteria.catalogue import Category
from pansops.criteria.flight import radius_of_turn, rate_of_turn, true_airspeed
from pansops.criteria.in_force import Criteria
from pansops.errors import InputError
from pansops.units import DEG, KT

SECTOR_EDGE = 70 * DEG
"""From the inbound track to the line that bounds the direct sector. XE and YE are derived for it."""

_SOUND_MS = 20.0468  # × √kelvin
_STRATOSPHERE_KELVIN = 216.65
_LARGEST_TOLERANCE = 45 * DEG
_LARGEST_DRIFT = 75 * DEG


@dataclass(frozen=True)
class SpeedBand:
    """Levels that share a speed limit, up to `top_m`. `tas_ms` is the highest at those in use."""

    top_m: float
    ias_ms: float
    tas_ms: float
    key: str
    mach: float | None = None


def speed_bands(
    lowest_m: float, highest_m: float, category: Category | None, criteria: Criteria, turbulence: bool = False
) -> list[SpeedBand]:
    """The standard speeds between two altitudes, lowest first."""
    bands: list[SpeedBand] = []
    for name in ("low", "middle", "high"):
        top = criteria(f"holding_top_{name}", category)
        if lowest_m <= top:
            key = criteria.key(f"ias_holding_{'turbulence' if turbulence else name}", category)
            bands.append(
                SpeedBand(
                    top, criteria(key), true_airspeed(criteria(key), min(top, highest_m), criteria), key
                )
            )
        if highest_m <= top:
            return bands
    # A Mach number is fastest where the air is warmest, at the foot of its band.
    kelvin = max(288 - 0.006496 * max(lowest_m, top), _STRATOSPHERE_KELVIN) + criteria("isa_deviation")
    mach = criteria("holding_mach")
    tas = mach * _SOUND_MS * math.sqrt(kelvin)
    return [
        *bands,
        SpeedBand(math.inf, tas / true_airspeed(1, highest_m, criteria), tas, "holding_mach", mach),
    ]


def time_key(altitude_m: float, criteria: Criteria) -> str:
    """The criterion that gives the outbound time."""
    return "holding_time_low" if altitude_m <= criteria("holding_time_altitude") else "holding_time_high"


@dataclass(frozen=True)
class Template:
    """How a hold is flown. With `distance_m`, `time_s` is the time that it takes in still air."""

    tas_ms: float
    wind_ms: float
    rate: float
    time_s: float
    distance_m: float | None
    reaction_s: float
    banking_s: float
    timing_s: float
    heading_tolerance: float

    @classmethod
    def of(
        cls,
        tas_ms: float,
        wind_ms: float,
        bank: float,
        criteria: Criteria,
        *,
        time_s: float,
        distance_m: float | None = None,
    ) -> "Template":
        """A distance takes the place of the time."""
        heading_tolerance = small_angle("holding_heading_tolerance", criteria)
        # In such a wind the aircraft may make no way along the outbound leg.
        if wind_ms >= tas_ms * math.sin(_LARGEST_DRIFT - heading_tolerance):
            raise InputError(
                f"the wind, {wind_ms / KT:.0f} kt, is too strong for the aircraft, {tas_ms / KT:.0f} kt TAS. "
                "Give a higher speed, or the local wind."
            )
        return cls(
            tas_ms,
            wind_ms,
            rate_of_turn(tas_ms, bank, criteria),
            distance_m / tas_ms if distance_m else time_s,
            distance_m,
            criteria("reaction_time_holding"),
            criteria("banking_time_holding"),
            criteria("holding_timing_tolerance"),
            heading_tolerance,
        )

    @property
    def radius_m(self) -> float:
        return self.tas_ms / self.rate

    @property
    def drift(self) -> float:
        """The largest drift angle."""
        return math.asin(self.wind_ms / self.tas_ms)

    @property
    def leg_m(self) -> float:
        return self.time_s * self.tas_ms

    @property
    def delay_s(self) -> float:
        """From the fix to the latest turn: 11 s."""
        return self.reaction_s + self.banking_s

    @property
    def shortest_s(self) -> float:
        """From the end of one turn to the start of the next: t − 5."""
        return max(self.time_s - self.timing_s + self.banking_s, 0.0)

    @property
    def longest_s(self) -> float:
        """t + 15."""
        return self.time_s + self.timing_s + self.banking_s

    @property
    def ab_m(self) -> float:
        return self.banking_s * self.tas_ms

    @property
    def ac_m(self) -> float:
        return self.delay_s * self.tas_ms

    @property
    def g_i1_m(self) -> float:
        return self.shortest_s * self.tas_ms

    @property
    def g_i2_m(self) -> float:
        return (self.longest_s + self.reaction_s) * self.tas_ms

    def blown_m(self, straight_s: float, turned_deg: float = 0.0) -> float:
        """The wind effect over some straight flight and some turning."""
        return (straight_s + turned_deg * DEG / self.rate) * self.wind_ms

    @property
    def w1_m(self) -> float:
        """(t + 6)w + 180E."""
        return self.blown_m(self.delay_s + self.shortest_s, 180)

    @property
    def w2_m(self) -> float:
        """W1 + 14w."""
        return self.blown_m(self.banking_s + self.longest_s, 180)

    @property
    def xe_m(self) -> float:
        """2r + (t + 15)v + (t + 26 + 195/R)w; with a distance, 2r + D + 11v + (22 + 195/R)w."""
        leg = self.distance_m + self.ac_m if self.distance_m else self.longest_s * self.tas_ms
        return 2 * self.radius_m + leg + self.blown_m(self._uncorrected_s, 195)

    @property
    def ye_m(self) -> float:
        """11v·cos 20° + r(1 + sin 20°) + (t + 15)v·tan 5° + (t + 26 + 125/R)w.

        With a distance there is no heading term, and t + 26 becomes 22.
        """
        turn = self.ac_m * math.sin(SECTOR_EDGE) + self.radius_m * (1 + math.cos(SECTOR_EDGE))
        astray = 0.0 if self.distance_m else self.longest_s * self.tas_ms * math.tan(self.heading_tolerance)
        return turn + astray + self.blown_m(self._uncorrected_s, 125)

    @property
    def _uncorrected_s(self) -> float:
        """Straight flight in an entry during which the wind goes uncorrected."""
        return self.delay_s + (self.delay_s if self.distance_m else self.longest_s)


@dataclass(frozen=True)
class RnpPattern:
    """The racetrack over the ground, d1 by d2, and the margins round it."""

    length_m: float
    diameter_m: float
    margin_m: float
    buffer_m: float

    @classmethod
    def of(
        cls, template: Template, bank: float, rnp_m: float, category: Category, criteria: Criteria
    ) -> "RnpPattern":
        # The bank must hold the arc downwind, so the rate of turn too is taken at the ground speed.
        ground_speed = template.tas_ms + template.wind_ms
        return cls(
            template.distance_m or template.time_s * ground_speed,
            2 * radius_of_turn(ground_speed, bank, criteria),
            criteria("rnp_holding_turn_margin") * rnp_m,
            max(rnp_m + criteria("rnp_holding_buffer"), criteria("rnp_holding_buffer_min", category)),
        )

    @property
    def sector_4_m(self) -> float:
        """d2(1 − sin 20°) / (2 cos 20°)."""
        return self.diameter_m * (1 - math.cos(SECTOR_EDGE)) / (2 * math.sin(SECTOR_EDGE))


def rnp_bank(altitude_m: float, criteria: Criteria) -> float:
    high = altitude_m >= criteria("rnp_holding_high_altitude")
    return criteria("bank_rnp_holding_high" if high else "bank_rnp_holding")


def small_angle(key: str, criteria: Criteria) -> float:
    """A criterion whose construction has no meaning once it is overridden with a large angle."""
    if criteria(key) > _LARGEST_TOLERANCE:
        raise InputError(f"{key}: {criteria(key) / DEG:g} deg is out of range. Give 0 deg to 45 deg.")
    return criteria(key)
