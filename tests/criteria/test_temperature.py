import math
import random
from dataclasses import astuple

import pytest
from building import FT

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
