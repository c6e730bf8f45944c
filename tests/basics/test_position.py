import random
from contextlib import suppress

import pytest

from pansops.errors import InputError
from pansops.geodesy.position import Position, parse_coordinate


@pytest.mark.parametrize(
    "text",
    [
        "44.51, -73.26",
        "44.51,-73.26",
        "(44.51, −73.26)",
        "44,51; -73,26",
        "44,51 -73,26",
        "4.451e+01 -7.326e+01",
        "44.51° N 73.26° W",
        "443036N0731536W",
        "443036.00N 731536.00W",
        "N443036 W0731536",
        "0731536W 443036N",
        "4430.6N/07315.6W",
        "N44°30.6' W073°15.6'",
        "44°30′36″N, 73°15′36″W",
        "44º 30’ 36’’ n 73º 15’ 36’’ w",
        "44 - 30 - 36.00 N 73 - 15 - 36.00 W",
        "44:30:36 -73:15:36",
        "44d30m36sN 73d15m36sW",
        "44d30'36\"N 73d15'36\"W",
    ],
)
def test_spellings(text):
    place = Position.parse(text)
    assert (place.latitude, place.longitude) == pytest.approx((44.51, -73.26), abs=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "nan",
        "inf",
        "91",
        "44E",
        "-44N",
        "44 60 00N",
        "443060N",
        "44303N",
        "000030",
        "44.5 30N",
        '44°19"N',
    ],
)
def test_a_doubtful_latitude_is_refused(text):
    with pytest.raises(InputError, match="not a latitude"):
        parse_coordinate(text, "latitude")


@pytest.mark.parametrize("text", ["", "  "])
def test_an_empty_latitude_is_called_empty(text):
    with pytest.raises(InputError, match="the latitude is empty"):
        parse_coordinate(text, "latitude")


@pytest.mark.parametrize("text", ["44,51", "44.51", "44.5, -73.2, 100", "44N 45N", "121.2, 25.1", "4¹, 5"])
def test_a_doubtful_position_is_refused(text):
    with pytest.raises(InputError):
        Position.parse(text)


def test_sign_survives_zero_degrees():
    assert parse_coordinate("-0 30 00", "longitude") == -0.5


def test_seconds_rounded_to_sixty():
    assert parse_coordinate("10 02 60.00 N", "latitude") == pytest.approx(10.05)
    assert Position(latitude=10.9999999, longitude=-0.5).aip == "110000.00N 0003000.00W"


def test_any_longitude_in_any_notation():
    chance = random.Random(1)
    for _ in range(500):
        d, m, s = chance.randrange(180), chance.randrange(60), chance.randrange(6000) / 100
        side, sign = chance.choice([("E", ""), ("W", "-")])
        expected = (d * 3600 + m * 60 + s) / (-3600 if sign else 3600)
        for text in (
            f"{d:03}{m:02}{s:05.2f}{side}",
            f"{side}{d:03}{m + s / 60:012.9f}",
            f"{d}°{m}′{s}″{side}",
            f"{sign}{d} {m} {s}".replace(".", ","),
            repr(expected),
        ):
            assert parse_coordinate(text, "longitude") == pytest.approx(expected, abs=1e-9), text


def test_any_position_reads_back():
    chance = random.Random(2)
    for _ in range(500):
        place = Position(latitude=chance.uniform(-90, 90), longitude=chance.uniform(-180, 180))
        for back in Position.parse(place.aip), Position.parse(str(place)):
            assert (back.latitude, back.longitude) == pytest.approx(
                (place.latitude, place.longitude), abs=2e-6
            )


def test_any_text_is_read_or_refused():
    chance = random.Random(3)
    for _ in range(5000):
        with suppress(InputError):
            Position.parse("".join(chance.choices("0123456..,, -+NSEWdms°'\"/()²", k=chance.randrange(16))))
