import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pansops.errors import InputError
from pansops.units import Angle, Course, Duration, Length, Ratio, Speed, Temperature, Variation, round_up

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


@pytest.mark.parametrize(
    ("kind", "text", "si"),
    [
        (Length, "1000 ft", 304.8),
        (Length, "1000FEET", 304.8),
        (Length, "1000′", 304.8),
        (Length, "2.5 nm", 4630),
        (Length, "2,5 km", 2500),
        (Length, "−12\u00a0m", -12),
        (Length, "–12 m", -12),
        (Length, "１２０ ｍ", 120),
        (Speed, "180 kt", 92.6),
        (Speed, "360 km/h", 100),
        (Angle, "90º", math.pi / 2),
        (Duration, "1.5 min", 90),
        (Ratio, "3.3 %", 0.033),
        (Ratio, "1852 ft/NM", 0.3048),
        (Temperature, "-25 ℃", -25),
        (Variation, "15 W", -math.pi / 12),
    ],
)
def test_quantities(kind, text, si):
    assert kind(text).si == pytest.approx(si)


@pytest.mark.parametrize("text", ["335", "", "1,234 ft", "1 234 ft", "12¹ m", "1½ NM", "nan m", "5 kt", 335])
def test_a_doubtful_length_is_refused(text):
    with pytest.raises(InputError, match="335 ft"):
        Length(text)


def test_magnetic_course():
    assert Course("010 M").true_deg(Variation("15 W")) == pytest.approx(355)
    with pytest.raises(InputError, match="variation"):
        Course("010 M").true_deg(None)


def test_rounding_up_ignores_noise_only():
    assert round_up(0.1 + 0.2, 0.1) == pytest.approx(0.3)
    assert round_up(300.001, 10) == 310


@seeded
@given(st.integers(-(10**6), 10**6), st.sampled_from([("m", 1), ("FT", 0.3048), ("NM", 1852)]), st.booleans())
def test_any_length_keeps_its_value(hundredths, unit, comma):
    text = f"{hundredths / 100:.2f} {unit[0]}".replace(".", "," if comma else ".")
    assert Length(text).m == pytest.approx(hundredths / 100 * unit[1])


@seeded
@given(st.text("0123456789.,+-−e mftNM°'¹½", max_size=10))
def test_any_text_is_a_finite_length_or_refused(text):
    try:
        metres = Length(text).m
    except InputError:
        return
    assert math.isfinite(metres)
