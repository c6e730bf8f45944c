import itertools
import math
from dataclasses import astuple

import pytest
from building import NM

from pansops import InputError
from pansops.criteria.height_loss import baro_z_origin, height_loss
from pansops.criteria.in_force import Criteria
from pansops.criteria.oas import (
    apv_1,
    oas_constants,
    template_points,
    z_origin,
)
from pansops.criteria.supplied_oas import read_oas, supplied_oas
from pansops.units import DEG

STANDARD = Criteria()
W_2, Y_2, Z = (0.0358, 0, -6.19), (0.031955, 0.280291, -28.70), (-0.025, 0, -22.5)
CAT_1 = {"W": (0.0285, 0, -8.01), "X": (0.027681, 0.1825, -16.72), "Y": (0.023948, 0.210054, -21.51), "Z": Z}
CAT_2 = {"W": W_2, "X": (0.035282, 0.2347, -21.59), "Y": Y_2, "Z": Z}
AUTOPILOT = {"W": W_2, "W*": (0.042, 0, -12.39), "X": (0.04137, 0.2752, -25.32), "Y": Y_2, "Z": Z}


def oas(kind="I", degrees=3.0, localizer=3000, gradient=0.025, **more):
    return oas_constants(kind, degrees * DEG, localizer, gradient, **more)


def constants(surfaces):
    return {plane.name: (plane.a, plane.b, plane.c) for plane in surfaces.planes}


def corners(surfaces):
    return {point.name: astuple(point)[1:] for point in template_points(surfaces, 300)}


def export(planes=CAT_1, line="{},{}"):
    pairs = [
        (name + letter, v) for name, values in planes.items() for letter, v in zip("ABC", values, strict=True)
    ]
    rows = [line.format(*pair) for pair in pairs]
    return "\n".join(["---Approach data", "GP,3.0", "---OAS constants", *rows, "---Template", "XC,281"])


def test_between_anchors():
    # The quadratic through 394, 281 and 195 at a quarter of its span; yE midway between 198 and 187.
    assert corners(oas(degrees=2.75))["C"][0] == pytest.approx(0.375 * 394 + 0.75 * 281 - 0.125 * 195)
    assert corners(oas(gradient=0.035))["E"][1] == pytest.approx(192.5)


def test_only_one_set_is_called_published():
    assert oas().origin == "published"
    others = oas("II"), oas(degrees=3.01), oas(localizer=3001), oas(gradient=0.03)
    assert {each.origin for each in others} == {"interpolated"}


def test_the_localizer_distance_is_clamped():
    assert oas(localizer=900) == oas(localizer=2000)
    assert oas(localizer=6000) == oas(localizer=4500)


def test_size_and_rdh_corrections():
    # P = 32.5 + 4/0.1825 − (30 + 3/0.1825) = 7.9795 m.
    large = oas(semi_span_m=32.5, wheel_height_m=7)
    assert [large[n].c - oas()[n].c for n in "WXYZ"] == pytest.approx([-1, -1.45625, -1.67611, 0], abs=1e-5)
    low = oas("IIAP", rdh_m=12)
    assert [low[n].c - oas("IIAP")[n].c for n in AUTOPILOT] == pytest.approx([-3, -3, -3, -3, 0])


def test_the_wheels_govern_a_narrow_aircraft():
    # P = 9/0.1825 − (30 + 3/0.1825).
    assert oas(semi_span_m=10, wheel_height_m=9)["X"].c - oas()["X"].c == pytest.approx(-0.525)


def test_steep_angles():
    steep, last = oas(degrees=5.5), oas(degrees=3.5)
    assert constants(steep)["W"] == pytest.approx((0.0515, 0, -6.45))
    assert constants(steep)["Z"] == pytest.approx((-0.025, 0, -47.5))
    assert [*constants(steep)["X"], *constants(steep)["Y"]] == pytest.approx(
        [*constants(last)["X"], *constants(last)["Y"]]
    )
    origins = [z_origin(degrees * DEG, category, STANDARD) for degrees in (3.5, 5.5) for category in "DH"]
    assert origins == pytest.approx([-900, -700, -1900, -1700])


@pytest.mark.parametrize(
    "wrong",
    [
        {"degrees": 2},
        {"degrees": 2.499},
        {"degrees": math.nan},
        {"kind": "II", "degrees": 3.6},
        {"kind": "III"},
        {"gradient": 0.019},
        {"gradient": 0.051},
        {"localizer": -3000},
        {"rdh_m": 50},
        {"semi_span_m": -1},
    ],
)
def test_input_out_of_range_is_refused(wrong):
    with pytest.raises(InputError):
        oas(**wrong)


def test_apv_1_lowers_x_and_y_and_starts_from_cat_1():
    apv = apv_1(oas(), 3 * DEG, 15, STANDARD)
    assert [apv[name].c - oas()[name].c for name in "WXY"] == pytest.approx([0, -38, -38])
    with pytest.raises(InputError, match="Cat I constants"):
        apv_1(apv, 3 * DEG, 15, STANDARD)


@pytest.mark.parametrize(
    "text",
    [
        export(),
        export().lower(),
        export().replace(".", ","),
        export(line="{};{};;").replace(".", ","),
        export(line='"{}","{}"').replace(".", ","),
        "\ufeff" + export(line="{}\t{:E}").replace("\n", "\r\n"),
        export(line=" {} = {} ").replace("= -", "= −"),
        export().split("---")[2].removeprefix("OAS constants"),
        export(CAT_1 | {"W*": (0, 0, 0), "W'": ("", "", "")}),
    ],
)
def test_the_official_export_as_people_save_it(text):
    found = read_oas(text, "oas.csv")
    assert (constants(found), found.origin) == (CAT_1, "supplied")


@pytest.mark.parametrize("spelling", ["W*", "Wstar"])
def test_an_autopilot_export(spelling):
    assert constants(read_oas(export(AUTOPILOT).replace("W*", spelling), "oas.csv")) == AUTOPILOT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no OAS constants"),
        (export().replace("YB,0.210054", "YB,"), "no value for YB"),
        (export().replace("0.1825", "n/a"), "line 8: XB"),
        (export().replace("0.0285", "0.0285,0.0358"), "one number"),
        (export() + "\n" + export(CAT_2), "another value"),
        (export().replace("-8.01", "8.01"), "WC = 8.01 is not plausible"),
        (export().replace("0.0285", "0.285"), "WA"),
    ],
)
def test_a_faulty_export_is_refused(text, message):
    with pytest.raises(InputError, match=rf"^oas\.csv.*{message}"):
        read_oas(text, "oas.csv")


@pytest.mark.parametrize(
    ("planes", "message"),
    [
        ({name: CAT_1[name] for name in "WXZ"}, "no constants for Y"),
        (CAT_1 | {"V": Z}, "not an OAS plane"),
        (CAT_1 | {"w": W_2}, "twice"),
        (CAT_1 | {"W": (0.0285, -8.01)}, "three"),
        (CAT_1 | {"W": (math.nan, 0, -8.01)}, "not plausible"),
        (CAT_1 | {"W'": (0.03929, 0, -38.75)}, "APV I"),
        (CAT_1 | {"Z": (-0.05, 0, -22.5)}, "Z origin"),
        (CAT_1 | {"X": CAT_1["Y"], "Y": CAT_1["X"]}, "swapped"),
    ],
)
def test_implausible_planes_are_refused(planes, message):
    with pytest.raises(InputError, match=message):
        supplied_oas(planes)


def test_every_generated_set_is_plausible_as_a_supplied_one():
    paths = [*itertools.product(("I", "II", "IIAP"), (2.5, 2.8, 3.5)), ("I", 10)]
    for path, localizer, gradient, (span, wheels, rdh) in itertools.product(
        paths, (2000, 4500), (0.02, 0.05), ((15, 3, 18), (40, 8, 12))
    ):
        made = oas(*path, localizer, gradient, semi_span_m=span, wheel_height_m=wheels, rdh_m=rdh)
        assert hash(supplied_oas(constants(made)).planes) == hash(made.planes)


def test_cat_e_height_loss_is_uncorrected_up_to_900_m_and_3_2_degrees():
    # From the Vat formulas at 210 kt: 54.55 and 33.97 m.
    assert [height_loss("E", 900, 3.2 * DEG, STANDARD, radio=radio).total_m for radio in (False, True)] == [
        55,
        34,
    ]


def test_height_loss_corrections_are_shares_of_the_radio_margin():
    # 22 m × 2 % × 1650/300, and 22 m × 5 % × 3.
    loss = height_loss("C", 1650, 3.5 * DEG, STANDARD)
    assert (*astuple(loss), loss.total_m) == pytest.approx((46, 2.42, 3.3, 51.72))
    assert height_loss("C", 0, 4.2 * DEG, STANDARD).angle_m == pytest.approx(11)


def test_baro_z_origin_is_the_further_of_the_table_and_the_formula():
    def origins(elevation, degrees):
        return [
            baro_z_origin(category, elevation, degrees * DEG, 15, loss, 0.24 * NM, STANDARD)
            for category, loss in zip("ABCD", (40, 43, 46, 49), strict=True)
        ]

    assert origins(2000, 3) == pytest.approx([-900, -900, -1100, -1421], abs=0.5)
    assert origins(900, 3.2) == [-900, -900, -1100, -1400]
    assert origins(0, 3.5)[3] < -1400


def test_baro_vnav_has_no_category_e():
    with pytest.raises(InputError, match="category E"):
        baro_z_origin("E", 0, 3 * DEG, 15, 55, 444.5, STANDARD)
