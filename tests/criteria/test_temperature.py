import csv
import math
import random
from dataclasses import astuple

import pytest
from building import DATA, FT

from pansops import InputError
from pansops.criteria.in_force import Criteria
from pansops.criteria.temperature import (
    ar_temperature_limits,
    baro_temperature_limits,
    effective_vpa,
    temperature_correction,
)
from pansops.units import DEG

STANDARD = Criteria()


def published(name):
    with (DATA / name).open() as table:
        return [[*map(float, row)] for row in list(csv.reader(table))[1:]]


def test_all_297_published_temperature_corrections():
    rows = published("temperature-correction.csv")
    assert len(rows) == 297
    for threshold, temperature, height, correction in rows:
        found = temperature_correction(temperature, threshold * FT, height * FT) / FT
        assert found == pytest.approx(correction, abs=0.6), (threshold, temperature, height)


def test_all_99_published_effective_angles():
    rows = published("effective-vpa.csv")
    assert len(rows) == 99
    for angle, elevation, temperature, effective in rows:
        found = effective_vpa(angle * DEG, temperature, elevation * FT, 2000 * FT) / DEG
        assert found == pytest.approx(effective, abs=0.01), (angle, elevation, temperature)


def test_baro_vnav_computed_figures():
    assert temperature_correction(-20, 0, 609.6) == pytest.approx(74.559, abs=5e-4)
    assert baro_temperature_limits(3 * DEG, 0, 609.6, STANDARD).lowest_c == pytest.approx(-32.8, abs=0.05)


def test_at_the_limits_the_effective_vpa_is_at_its_own():
    chance = random.Random(1)
    for _ in range(100):
        angle, threshold, height = (
            chance.uniform(3, 3.3) * DEG,
            chance.uniform(0, 3000),
            chance.uniform(300, 1500),
        )
        limits = astuple(baro_temperature_limits(angle, threshold, height, STANDARD))
        assert [effective_vpa(angle, t, threshold, height) / DEG for t in limits] == pytest.approx([2.5, 3.5])


def test_rnp_ar_limits_take_the_stricter_edition():
    # Worked in feet. For 2.5°, δ = −550.8: −34.62 °C by the logarithm and −39.42 °C by the linear form.
    # For 1.13 × 3.6°, δ = 1178.2: 113.38 °C and 96.40 °C.
    limits = ar_temperature_limits(3 * DEG, 1200 * FT, 1250 * FT, 3300 * FT, "C", STANDARD)
    assert astuple(limits) == pytest.approx((-34.62, 96.40), abs=0.005)


@pytest.mark.parametrize(
    "call",
    [
        lambda: temperature_correction(253, 0, 600),
        lambda: temperature_correction(math.nan, 0, 600),
        lambda: temperature_correction(0, 0, -1),
        lambda: effective_vpa(3, 0, 0, 600),
        lambda: effective_vpa(3 * DEG, 0, 0, 0),
        lambda: baro_temperature_limits(2 * DEG, 0, 600, STANDARD),
        lambda: baro_temperature_limits(3 * DEG, 0, 0, STANDARD),
        lambda: ar_temperature_limits(3 * DEG, 0, 0, 600, "E", STANDARD),
    ],
)
def test_input_out_of_range_is_refused(call):
    with pytest.raises(InputError):
        call()
