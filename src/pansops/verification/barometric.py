"""Temperature, Baro-VNAV and RNP AR."""

from collections.abc import Iterator

from pansops.criteria.catalogue import Category
from pansops.criteria.height_loss import baro_z_origin, height_loss
from pansops.criteria.in_force import Criteria
from pansops.criteria.temperature import baro_temperature_limits, effective_vpa, temperature_correction
from pansops.criteria.veb import vertical_error_budget
from pansops.criteria.widths import gnss_tolerance
from pansops.units import DEG, FT, NM
from pansops.verification import sources
from pansops.verification.examples import assessed
from pansops.verification.reference import EXACT, Entry, Known, Reference, read_table

# The sample is worked in feet, whose constants are not exactly the metric ones.
_IN_FEET = {
    "veb_low_height": "250 ft",
    "veb_waypoint_error": "60 ft",
    "veb_fte": "75 ft",
    "veb_ase_sea_level": "50 ft",
    "veb_atis": "20 ft",
    "veb_body_height": "25 ft",
    "veb_semi_span": "132 ft",
    "veb_lapse_per_km": f"{1.98 / FT} C",
}
# As worked, and with the height loss increased by 2 % of the radio margin for each 300 m.
_XZ_AT_2000_M: dict[Category, tuple[str, str]] = {
    "A": ("-461", "-428"),
    "B": ("-728", "-682"),
    "C": ("-1077", "-1021"),
    "D": ("-1421", "-1355"),
}
_UNCORRECTED = (
    "The worked figure follows only if the height loss is not corrected for the aerodrome's elevation. "
    "Assessments leave it uncorrected here too, which starts the Z surface further on and keeps it lower."
)


def _corrections() -> Iterator[Entry]:
    for row in read_table("temperature-correction.csv"):
        threshold, celsius, height, printed = row.values()
        found = temperature_correction(float(celsius), float(threshold) * FT, float(height) * FT)
        inputs = f"threshold {threshold} ft, {celsius} °C, FAP {height} ft above it"
        yield Entry("correction", inputs, "ft", printed, found / FT, 0.6)


def _effective_angles() -> Iterator[Entry]:
    for row in read_table("effective-vpa.csv"):
        angle, elevation, celsius, printed = row.values()
        found = effective_vpa(float(angle) * DEG, float(celsius), float(elevation) * FT, 2000 * FT)
        inputs = f"VPA {angle}°, elevation {elevation} ft, {celsius} °C"
        yield Entry("effective VPA", inputs, "°", printed, found / DEG, 0.01)


def _lowest_temperature() -> Iterator[Entry]:
    found = baro_temperature_limits(3 * DEG, 0, 2000 * FT, Criteria()).lowest_c
    known = Known(
        "The report takes the last row of its table that keeps 2.5°, which has 2.53°. Worked apart, the angle "
        "reaches 2.5° at −32.8 °C.",
        "-32.8",
    )
    yield Entry("lowest temperature", "VPA 3°, sea level, FAP 2000 ft", "°C", "-30", found, known=known)


def _z_origin(category: Category, elevation_m: float, criteria: Criteria, corrected: bool = False) -> float:
    loss = height_loss(category, elevation_m, 3 * DEG, criteria)
    att_m = gnss_tolerance("RNP APCH", "MAPt", criteria).att_m
    return baro_z_origin(
        category, elevation_m, 3 * DEG, 15, loss.total_m if corrected else loss.basic_m, att_m, criteria
    )


def _z_origin_table() -> Iterator[Entry]:
    origins: dict[Category, str] = {"A": "-900", "B": "-900", "C": "-1100", "D": "-1400"}
    for category, printed in origins.items():
        yield Entry(
            "Xz", f"Cat {category}, sea level, 3°", "m", printed, _z_origin(category, 0, Criteria()), 0
        )


def _z_origin_formula() -> Iterator[Entry]:
    formula_only = Criteria({f"baro_z_origin_{category.lower()}": "100 m" for category in _XZ_AT_2000_M})
    for category, (printed, corrected) in _XZ_AT_2000_M.items():
        inputs = f"Cat {category}, elevation 2000 m, 3°, RDH 15 m"
        yield Entry(
            "Xz, as assessments find it", inputs, "m", printed, _z_origin(category, 2000, formula_only)
        )
        found = _z_origin(category, 2000, formula_only, corrected=True)
        yield Entry(
            "Xz, with corrected height loss",
            inputs,
            "m",
            printed,
            found,
            known=Known(_UNCORRECTED, corrected),
        )


def _baro_surface() -> Iterator[Entry]:
    inputs = "sea level, 3°, RDH 15 m, FAP 609.6 m, −20 °C"
    figures = {each.name: each for each in assessed("rnp")["rnp"].figures}
    yield Entry("temperature correction", inputs, "m", "74.559", temperature_correction(-20, 0, 609.6))
    for quantity, name, printed in (
        ("FAP from the threshold", "FAP", "11345.6"),
        ("origin of the final approach surface", "origin", "1589.35"),
        ("its slope, tan α", "tan α", "0.045099"),
    ):
        yield Entry(quantity, inputs, figures[name].unit, printed, float(figures[name].value))


def _error_budget() -> Iterator[Entry]:
    veb = vertical_error_budget(
        rnp_m=0.14 * NM,
        angle=3 * DEG,
        threshold_m=1200 * FT,
        fap_altitude_m=4500 * FT,
        rdh_m=55 * FT,
        isa_deviation_c=-20,
        rf_bank=18 * DEG,
        criteria=Criteria(_IN_FEET),
    )
    inputs = "RNP 0.14, 3°, LTP 1200 ft, FAP 4500 ft, RDH 55 ft, ISA − 20 °C, bank 18°"
    for quantity, printed, metres in (
        ("anpe", "54.6117", veb.fap.anpe_m),
        ("wpr", "3.1445", veb.fap.wpr_m),
        ("ase at the FAP", "77.468", veb.fap.ase_m),
        ("vae at the FAP", "11.020", veb.fap.vae_m),
        ("isad at the FAP", "-233.6329", veb.fap.isad_m),
        ("MOC at 250 ft", "207.536", veb.low.moc_m),
        ("MOC at the FAP", "438.483", veb.fap.moc_m),
    ):
        yield Entry(quantity, inputs, "ft", printed, metres / FT)
    yield Entry("gradient", inputs, "", "0.0484", veb.gradient)
    rounded = Known(
        "The sample rounds the gradient to 0.0484 first. Unrounded, it gives 2844.19 ft.", "2844.19"
    )
    yield Entry("origin", inputs, "ft", "2843.466", veb.origin_m / FT, known=rounded)


REFERENCES = (
    Reference(
        id="temperature-correction",
        title="Temperature correction",
        source=sources.in_pbn_report("Doc 8168's three tables"),
        method="The logarithmic formula.",
        tolerance_reason="0.6 ft, stated with the reference figures, which are in whole feet.",
        entries=_corrections,
    ),
    Reference(
        id="effective-vpa",
        title="Effective VPA",
        source=sources.in_pbn_report("The table of effective angles"),
        method="With a FAP at 2000 ft above the aerodrome and no RDH term. The table states neither.",
        tolerance_reason="0.01°, stated with the reference figures, which are printed to that place.",
        entries=_effective_angles,
    ),
    Reference(
        id="lowest-temperature",
        title="Lowest Baro-VNAV temperature",
        source=sources.in_pbn_report("An example in the text"),
        method="Where the effective VPA falls to 2.5°.",
        entries=_lowest_temperature,
    ),
    Reference(
        id="baro-vnav-surface",
        title="Baro-VNAV final approach surface",
        source=sources.APART,
        basis="computed apart",
        method="The correction by its formula, and the rest from the assessment of examples/rnp.toml.",
        entries=_baro_surface,
    ),
    Reference(
        id="baro-vnav-xz",
        title="Baro-VNAV Xz",
        source=sources.in_pbn_report("The table for runways under 900 m"),
        method="The origin of the Z surface.",
        tolerance_reason=EXACT,
        entries=_z_origin_table,
    ),
    Reference(
        id="baro-vnav-xz-formula",
        title="Baro-VNAV Xz at a high aerodrome",
        source=sources.APART,
        basis="computed apart",
        method="The formula alone. An assessment takes the further of this and the tabulated value.",
        entries=_z_origin_formula,
    ),
    Reference(
        id="veb",
        title="RNP AR vertical error budget",
        source=f"The sample of Doc 9905, from: {sources.SECOND_HAND.lower()}",
        basis="second-hand",
        method="With the criteria overridden by the sample's constants in feet. The defaults are the metric ones.",
        entries=_error_budget,
    ),
)
