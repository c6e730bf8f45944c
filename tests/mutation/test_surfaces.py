"""The heights, slopes and origins of the surfaces under a vertical path, in metres from the threshold."""

import math

import pytest
from building import FAF, FT, IF, KT, NM, Sketch, tas_kt
from worked import (
    GROUND_FT,
    HEIGHT_LOSS_M,
    at,
    by_category,
    every_category,
    figure,
    metres,
    miles,
    semi_widths,
    sin,
    surface_heights,
    tan,
    vertical,
)

SLOPE = tan(3)
ATT = 0.24 * NM


def och(found, threshold_m=30):
    return found.minima[0].exact_oca_m - threshold_m


def equivalent_height(height, x, z_origin):
    return (height / 0.025 + x - z_origin) / (1 / 0.025 + 1 / SLOPE)


def cold_correction(temperature_c, threshold_m, height_m):
    deviation = temperature_c - (15 - 0.0065 * threshold_m)
    return deviation / 0.0065 * math.log(1 - 0.0065 * height_m / (288.15 - 0.0065 * threshold_m))


# ILS and SBAS, from the published constants for 3°, 3000 m and 2.5 %


@every_category
def test_semi_span_and_wheel_height_lower_the_oas(category):
    span, wheels = by_category((30, 6), (30, 6), (32.5, 7), (32.5, 7), (32.5, 7), (15, 3))[category]
    b = 0.2347
    p = max(wheels / b, span + (wheels - 3) / b) - max(6 / b, 30 + 3 / b)
    found = vertical("CAT II", [at(1500, 0, 100), at(1500, 200, 100)], category)
    assert surface_heights(found) == metres(
        [0.0358 * 1500 - 6.19 - (wheels - 6), 0.035282 * 1500 + b * 200 - 21.59 - b * p]
    )


def test_oas_height_is_the_top_of_y():
    assert semi_widths(vertical("CAT I"), [5000 / NM]) == miles(
        [(300 + 0.023948 * 5000 + 21.51) / 0.210054 / NM]
    )


def test_oas_height_cat_2():
    """Here the Cat II Y plane would be 176 m high, and that of Cat I is 132 m."""
    assert surface_heights(vertical("CAT II", [at(1500, 560, 200)])) == metres([150])


@pytest.mark.parametrize(("category", "z_origin"), [("A", -900), ("H", -700)])
def test_oas_z_origin(category, z_origin):
    found = vertical("CAT I", [at(-3000, 0, 100)], category)
    assert och(found) == metres(equivalent_height(100, -3000, z_origin) + HEIGHT_LOSS_M[category])


def test_apv_1_lowering_w_angle_w_depth_and_garp_distance():
    fas = {"ellipsoid_height": "50 m", "fpap": Sketch().place((3000 - 305) / NM)}
    found = vertical("LPV", [at(1500, 0, 100), at(3000, 1500, 400), at(-4000, 0, 100)], fas=fas)
    assert surface_heights(found) == metres(
        [
            0.039290 * 1500 - 38.7545,
            0.023948 * 3000 + 0.210054 * 1500 - 21.51 - 38,
            0.025 * (4000 - 1625.08),
        ]
    )


# Baro-VNAV


def test_baro_hi_low_middle_and_high_and_the_level_steps_between_each_baro_band():
    threshold, fap = 1200, 2400
    correction = cold_correction(-20, threshold, fap)

    def reaches(height, hi):
        slope = (fap - correction - hi) * SLOPE / (fap - hi)
        return (hi - 15) / SLOPE + ATT + height / slope

    middle, high = 5000 * FT - threshold, 10_000 * FT - threshold
    places = [(200, 75), (middle - 5, 105), (1000, 105), (high - 5, 120), (1950, 120)]
    obstacles = [at(reaches(*each), 0, 2100, threshold) for each in places]
    found = vertical("LNAV/VNAV", obstacles, fap_m=fap, threshold_m=threshold)
    assert surface_heights(found, threshold) == metres([200, middle, 1000, high, 1950])


def test_baro_side_height():
    found = vertical("LNAV/VNAV", [at(ATT, 0.95 * NM * 0.95, 100)])
    assert surface_heights(found) == metres([0.9 * 30])


@pytest.mark.parametrize(
    ("category", "z_origin"), [("A", -900), ("B", -900), ("C", -1100), ("D", -1400), ("H", -700)]
)
def test_baro_z_origin(category, z_origin):
    found = vertical("LNAV/VNAV", [at(-3000, 0, 200)], category)
    assert och(found) == metres(equivalent_height(200, -3000, z_origin) + HEIGHT_LOSS_M[category])


def test_baro_deceleration_moves_z_at_a_high_aerodrome():
    v = tas_kt(185, 2500 / FT) * KT
    z_origin = (49 - 15) / SLOPE - ATT - 2 * v * sin(3) * (v + 10 * KT) / (0.08 * 9.80665)
    found = vertical("LNAV/VNAV", [at(-4000, 0, 200, 2500)], "D", threshold_m=2500)
    assert surface_heights(found, 2500) == metres([0.025 * (z_origin + 4000)])


def test_effective_vpa_min_and_max_give_the_temperatures_to_publish():
    found = vertical("LNAV/VNAV", fap_m=600, coldest_c=-50)
    per_degree = cold_correction(13.805, 30, 600)
    lowest, highest = (14.805 + 600 * (tan(each) / SLOPE - 1) / per_degree for each in (2.5, 3.5))
    assert figure(found, "lowest to publish") == math.ceil(lowest)
    assert figure(found, "highest to publish") == math.floor(highest)


# RNP AR


def budget(height, rnp=0.3, body=7.6):
    altitude = 30 + height
    errors = {
        "anpe": 1.225 * rnp * NM * SLOPE,
        "wpr": 18 * SLOPE,
        "fte": 23,
        "ase": -2.887e-7 * altitude**2 + 0.0065 * altitude + 15,
        "vae": height * (SLOPE - tan(2.99)) / SLOPE,
        "atis": 6,
    }
    isad = -cold_correction(-20, 30, height)
    return errors | {"isad": isad, "bg": body, "MOC": body - isad + 4 / 3 * math.hypot(*errors.values())}


def test_every_veb_term_and_the_surface_under_them():
    fap, earth = 1500, 6_367_435.68
    low, high = budget(75), budget(fap)
    gradient = (fap - high["MOC"] - 75 + low["MOC"]) * SLOPE / (fap - 75)
    origin = (75 - 15) / SLOPE - (75 - low["MOC"]) / gradient
    found = vertical("RNP 0.30", [at(x, 0, 1200) for x in (2000, 20_000)], fap_m=fap)
    assert surface_heights(found) == metres(
        [(earth + 30) * math.expm1((x - origin) * gradient / earth) for x in (2000, 20_000)]
    )
    # The small terms move the surface by millimetres, so they are held as the result lists them.
    for where, terms in (("low point", low), ("FAP", high)):
        assert {name: figure(found, name, f"at the {where}") for name in terms} == pytest.approx(
            terms, abs=0.006
        )


def test_veb_semi_span_at_the_ar_bank_on_an_rf_leg():
    arc = {"path": "RF", "fix": "OUT", "centre": "C", "turn": "left"}
    fixes = {"IF": -7 + 9j, "FAF": -7 + 4j, "C": -3 + 4j, "OUT": -3}
    sketch = Sketch(fixes, (IF, FAF | {"altitude": "3000 ft"}, arc), categories="A")
    sketch.procedure, sketch.aerodrome = {"type": "rnp-ar"}, {"minimum_temperature": "-20 C"}
    found = figure(sketch.assess(), "MOC", "RF leg to OUT, at the low point")
    assert found == pytest.approx(budget(75, body=40 * sin(18))["MOC"], abs=0.006)


def test_ar_transition_distance_places_z():
    along_track = math.hypot(1.225 * 0.1 * NM, 18.3, 22.9 / SLOPE)
    z_origin = (40 - 15) / SLOPE - 15 * (tas_kt(100, GROUND_FT) + 10) * KT - 4 / 3 * along_track
    found = vertical("RNP 0.10", [at(-3000, 0, 200)])
    assert och(found) == metres(equivalent_height(200, -3000, z_origin) + 40)
    assert figure(found, "Xz") == pytest.approx(z_origin, abs=0.01)


def test_ar_effective_vpa_factor():
    """Of the two forms of the height error, the linear one gives the lower limit here."""
    feet = 500 / FT
    rise = feet * (tan(1.13 * 3.1) / SLOPE - 1)
    highest = 14.805 + (rise - 0.032 * feet - 4.9) / (0.19 + 0.0038 * feet)
    assert figure(vertical("RNP 0.30", category="D"), "highest to publish") == math.floor(highest)


# The visual segment


def visual_penetrations(found):
    (surface,) = (each for each in found.advisory_surfaces if each.name.startswith("visual"))
    return {row.obstacle: row.surface_m - 30 for row in surface.penetrations if row.penetration_m > 0}


@pytest.mark.parametrize(("line", "half_width"), [("LNAV/VNAV", 150 + 0.15 * 940), ("CAT I", 60)])
def test_vss_start_slope_width_and_splay(line, half_width):
    found = vertical(line, [at(1000, half_width + each, 50) for each in (-1, 1)])
    assert visual_penetrations(found) == metres({"OB1": 940 * tan(3 - 1.12)})


def test_vss_ignored_height():
    found = vertical("LNAV/VNAV", [at(200, 0, 14.8), at(200, 10, 15.2)])
    assert [*visual_penetrations(found)] == ["OB2"]
