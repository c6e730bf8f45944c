"""Tables of plain values, against the criteria in force."""

from collections.abc import Iterator, Mapping
from typing import get_args

from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.units import DEG, KT, NM
from pansops.verification import sources
from pansops.verification.reference import EXACT, Entry, Known, Reference

_UNITS = {"kt": KT, "NM": NM, "°": DEG, "m": 1.0, "%": 0.01}

# By criterion: the unit, then the figures for Cat A, B, C, D, E and H. A dash stands for none.
_SPEEDS = {
    "ias_initial_min": "kt 90 120 160 185 185 70",
    "ias_initial_max": "kt 150 180 240 250 250 120",
    "ias_reversal_max": "kt 110 140 240 250 250 -",
    "ias_final_min": "kt 70 85 115 130 155 60",
    "ias_final_max": "kt 100 130 160 185 230 90",
    "ias_circling": "kt 100 135 180 205 240 -",
    "ias_missed_intermediate": "kt 100 130 160 185 230 90",
    "ias_missed_final": "kt 110 150 240 265 275 90",
}
_BUFFERS = {
    "buffer_en_route": "NM 2.0 2.0 2.0 2.0 2.0 1.0",
    "buffer_terminal": "NM 1.0 1.0 1.0 1.0 1.0 0.7",
    "buffer_close": "NM 0.5 0.5 0.5 0.5 0.5 0.35",
}
_RNP_AR = {
    "ar_ias_min_initial": "kt 110 140 210 210 - -",
    "ar_ias_min_intermediate": "kt 110 140 180 180 - -",
    "ar_ias_min_final": "kt 100 120 140 165 - -",
    "ar_ias_min_missed": "kt 100 130 165 185 - -",
    "descent_max_initial": "% 8 8 8 8 - -",
    "ar_vpa_max": "° 5.7 4.2 3.6 3.1 - -",
}


def _in_force(table: Mapping[str, str]) -> Iterator[Entry]:
    criteria = Criteria()
    for key, row in table.items():
        unit, *figures = row.split()
        for category, printed in zip(get_args(Category), figures, strict=True):
            if printed != "-":
                yield Entry(key, f"Cat {category}", unit, printed, criteria(key, category) / _UNITS[unit], 0)


def _rnp_ar() -> Iterator[Entry]:
    yield from _in_force(_RNP_AR)
    stricter = Known("pansops holds all of Cat A to the lower limit, which is that for 80 to 90 kt.", "5.7")
    yield Entry(
        "ar_vpa_max", "Cat A under 80 kt", "°", "6.4", Criteria()("ar_vpa_max", "A") / DEG, 0, stricter
    )


_METHOD = "The value that assessments take for each criterion, by its key."

REFERENCES = (
    Reference(
        id="speeds",
        title="Speeds for procedure design",
        source=sources.in_general_report("Doc 8168's speeds in knots, Table 3.2.4"),
        method=f"{_METHOD} Cat H reversals are not implemented, and the table in km/h is not used.",
        tolerance_reason=EXACT,
        entries=lambda: _in_force(_SPEEDS),
    ),
    Reference(
        id="buffer-values",
        title="Buffer values",
        source=sources.in_pbn_report("Doc 8168 Table III-1-1-3"),
        method=_METHOD,
        tolerance_reason=EXACT,
        entries=lambda: _in_force(_BUFFERS),
    ),
    Reference(
        id="rnp-ar-limits",
        title="RNP AR speeds, gradient and steepest VPA",
        source=sources.in_pbn_report("Doc 9905 Tables 3-1, 4-2 and 4-3"),
        method=f"{_METHOD} Table 4-2 prints 8 % as 4.7°, which is 4.57°; pansops uses the percentage.",
        tolerance_reason=EXACT,
        entries=_rnp_ar,
    ),
)
