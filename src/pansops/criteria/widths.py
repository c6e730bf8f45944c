"""XTT, ATT and area semi-width for each navigation specification and phase of flight."""

import math
from dataclasses import dataclass
from typing import Literal

from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.errors import InputError
from pansops.units import FT, NM

Specification = Literal[
    "RNAV 5", "RNAV 2", "RNAV 1", "RNP 4", "RNP 2", "RNP 1", "A-RNP", "RNP 0.3", "RNP APCH"
]
# "close" is a departure or missed approach within 15 NM of the ARP.
Phase = Literal["en-route", "terminal", "close", "FAF", "MAPt"]

_RNAV: dict[Phase, str] = {"en-route": "xtt_en_route", "terminal": "xtt_terminal", "close": "xtt_terminal"}
_FINAL: dict[Phase, str] = {"FAF": "xtt_final", "MAPt": "xtt_final"}
XTT_KEYS: dict[Specification, dict[Phase, str]] = {
    "RNAV 5": {"en-route": "xtt_rnav_5"},
    "RNAV 2": _RNAV,
    "RNAV 1": _RNAV,
    "RNP 4": {"en-route": "xtt_rnp_4"},
    "RNP 2": {"en-route": "xtt_en_route"},
    "RNP 1": dict.fromkeys(_RNAV, "xtt_terminal"),
    "A-RNP": _RNAV | _FINAL,
    "RNP 0.3": dict.fromkeys(_RNAV, "xtt_final"),
    "RNP APCH": {"terminal": "xtt_terminal", "close": "xtt_terminal", **_FINAL},
}
_BUFFER_KEYS: dict[Phase, str] = {
    "en-route": "buffer_en_route",
    "terminal": "buffer_terminal",
    "close": "buffer_close",
    "FAF": "buffer_terminal",
    "MAPt": "buffer_close",
}
_FTE_NM = {"RNAV 5": 2.5, "RNAV 2": 1.0, "RNAV 1": 0.5}


@dataclass(frozen=True)
class Tolerance:
    xtt_m: float
    att_m: float
    buffer_m: float
    semi_width_m: float


def semi_width(xtt_m: float, buffer_m: float, criteria: Criteria) -> float:
    """1.5·XTT + BV."""
    return criteria("xtt_factor") * xtt_m + buffer_m


def gnss_tolerance(
    specification: Specification,
    phase: Phase,
    criteria: Criteria,
    category: Category | None = None,
    rnp_m: float | None = None,
) -> Tolerance:
    """`rnp_m` scales A-RNP: 0.3 to 1 NM, and no less than 1 NM en route. Final is not scaled."""
    _require_phase(specification, phase)
    if specification == "RNP 0.3" and category != "H":
        raise InputError("RNP 0.3 is for category H only.")
    xtt = criteria(XTT_KEYS[specification][phase])
    if rnp_m is not None:
        if specification != "A-RNP" or not 0.3 * NM <= rnp_m <= NM:
            raise InputError("an RNP value goes with A-RNP only, and is 0.3 NM to 1 NM.")
        if phase not in _FINAL:
            xtt = criteria("xtt_terminal") if phase == "en-route" else rnp_m
    return _tolerance(xtt, criteria("att_ratio") * xtt, phase, criteria, category)


def dme_tolerance(
    specification: Specification,
    phase: Phase,
    altitude_m: float,
    criteria: Criteria,
    category: Category | None = None,
    *,
    only_two_stations: bool = False,
) -> Tolerance:
    """DME/DME, at the radio horizon for the altitude. The formula is second-hand (standing I)."""
    if specification not in _FTE_NM:
        raise InputError(f"DME/DME does not support {specification}. Use {', '.join(_FTE_NM)}.")
    _require_phase(specification, phase)
    range_nm = 300 if specification == "RNAV 5" else 1.23 * math.sqrt(max(altitude_m, 0) / FT)
    sigma_nm = max(0.085, 0.00125 * range_nm)
    crossing = math.radians(30 if only_two_stations else 90)
    dtt_nm = 2 * math.sqrt(2 * (sigma_nm**2 + 0.05**2)) / math.sin(crossing)
    att_nm = math.hypot(dtt_nm, 0.25)
    return _tolerance(math.hypot(att_nm, _FTE_NM[specification]) * NM, att_nm * NM, phase, criteria, category)


def _require_phase(specification: Specification, phase: Phase) -> None:
    if phase not in XTT_KEYS[specification]:
        raise InputError(
            f"{specification} has no {phase} phase. It has {', '.join(XTT_KEYS[specification])}."
        )


def _tolerance(
    xtt: float, att: float, phase: Phase, criteria: Criteria, category: Category | None
) -> Tolerance:
    buffer = criteria(_BUFFER_KEYS[phase], category)
    return Tolerance(xtt, att, buffer, semi_width(xtt, buffer, criteria))


def dme_distance_tolerance(distance_m: float, criteria: Criteria) -> float:
    return criteria("dme_tolerance") + criteria("dme_tolerance_growth") * distance_m


def cone_radius(kind: str, height_m: float, criteria: Criteria) -> float:
    """Over a navaid of kind "vor" or "ndb"."""
    return height_m * math.tan(criteria(f"{kind}_cone"))
