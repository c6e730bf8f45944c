"""The obstacle limitation surfaces of Annex 14, by approach type and runway code number.

No copy of the Annex was available, so every value is of standing M.
"""

from collections.abc import Iterator

from pansops.criteria.values import Row, Topic
from pansops.units import Length, Ratio

# The end of each key, and the runways that it is for.
APPROACH_COLUMNS = {
    "visual_code1": ("non-instrument", (1,)),
    "visual_code2": ("non-instrument", (2,)),
    "visual_code3": ("non-instrument", (3,)),
    "visual_code4": ("non-instrument", (4,)),
    "non_precision_code12": ("non-precision", (1, 2)),
    "non_precision_code3": ("non-precision", (3,)),
    "non_precision_code4": ("non-precision", (4,)),
    "precision_code12": ("precision", (1, 2)),
    "precision_code34": ("precision", (3, 4)),
}
TAKE_OFF_COLUMNS = {"code1": ("", (1,)), "code2": ("", (2,)), "code34": ("", (3, 4))}

# Key, unit, a value for each column (None where there is no such part), meaning.
_Table = list[tuple[str, str, tuple[float | None, ...], str]]

# fmt: off
_APPROACH: _Table = [
    ("conical_height", "m", (35, 55, 75, 100, 60, 75, 100, 60, 100), "Height of the conical surface"),
    ("horizontal_radius", "m", (2000, 2500, 4000, 4000, 3500, 4000, 4000, 3500, 4000),
     "Radius of the inner horizontal surface"),
    ("approach_edge", "m", (60, 80, 150, 150, 150, 300, 300, 150, 300), "Inner edge of the approach surface"),
    ("approach_distance", "m", (30, 60, 60, 60, 60, 60, 60, 60, 60), "From that edge to the threshold"),
    ("approach_divergence", "%", (10, 10, 10, 10, 15, 15, 15, 15, 15), "Divergence of each side"),
    ("approach_length", "m", (1600, 2500, 3000, 3000, 2500, 15000, 15000, 15000, 15000), "Its whole length"),
    ("first_length", "m", (1600, 2500, 3000, 3000, 2500, 3000, 3000, 3000, 3000), "Its first section"),
    ("first_slope", "%", (5, 4, 3.33, 2.5, 3.33, 2, 2, 2.5, 2), "Slope of the first section"),
    ("second_length", "m", (None, None, None, None, None, 3600, 3600, 12000, 3600), "Its second section"),
    ("second_slope", "%", (None, None, None, None, None, 2.5, 2.5, 3, 2.5), "Slope of the second section"),
    ("transitional_slope", "%", (20, 20, 14.3, 14.3, 20, 14.3, 14.3, 14.3, 14.3),
     "Slope of the transitional surface"),
]
_TAKE_OFF: _Table = [
    ("take_off_edge", "m", (60, 80, 180), "Inner edge of the take-off climb surface"),
    ("take_off_distance", "m", (30, 60, 60), "From the runway's end to that edge, at least"),
    ("take_off_divergence", "%", (10, 10, 12.5), "Divergence of each side"),
    ("take_off_width", "m", (380, 580, 1800), "Its final width"),
    ("take_off_length", "m", (1600, 2500, 15000), "Its length"),
    ("take_off_slope", "%", (5, 4, 2), "Its slope"),
]
# fmt: on


def _rows() -> Iterator[Row]:
    yield "ols_horizontal_height", Length, "45 m", "M", "Inner horizontal surface, above the aerodrome"
    yield "ols_conical_slope", Ratio, "5 %", "M", "Slope of the conical surface"
    for table, columns in ((_APPROACH, APPROACH_COLUMNS), (_TAKE_OFF, TAKE_OFF_COLUMNS)):
        for key, unit, values, meaning in table:
            for (column, (kind, codes)), value in zip(columns.items(), values, strict=True):
                if value is not None:
                    runways = f"{kind} code {' or '.join(map(str, codes))}".strip()
                    quantity = Length if unit == "m" else Ratio
                    yield f"ols_{key}_{column}", quantity, f"{value:g} {unit}", "M", f"{meaning}, {runways}"


TOPICS = (Topic("Annex 14 obstacle limitation surfaces", "", list(_rows())),)
