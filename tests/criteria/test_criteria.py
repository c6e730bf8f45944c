import csv

import pytest
from building import DATA, FT, KT, NM

from pansops import InputError
from pansops.criteria.flight import (
    bank_for_radius,
    icao_wind,
    local_wind,
    radius_of_turn,
    rate_of_turn,
    true_airspeed,
)
from pansops.criteria.in_force import Criteria
from pansops.criteria.stabilization import fly_by_msd, fly_over_msd
from pansops.criteria.widths import dme_tolerance, gnss_tolerance
from pansops.units import DEG

STANDARD = Criteria()
MSD = {"fly-by": fly_by_msd, "fly-over": fly_over_msd}


@pytest.mark.parametrize(
    ("altitude_m", "factor"), [(500, 1.0511), (1000, 1.0774), (3000, 1.1928), (6000 * FT, 1.1231)]
)
def test_published_tas_factors(altitude_m, factor):
    assert true_airspeed(1, altitude_m, STANDARD) == pytest.approx(factor, abs=1e-4)


def test_doc_8168_base_turn_example():
    tas = true_airspeed(140 * KT, 6000 * FT, STANDARD)
    assert tas / KT == pytest.approx(157.23, abs=0.01)
    assert rate_of_turn(tas, 25 * DEG, Criteria({"turn_rate_max": "9 deg/s"})) / DEG == pytest.approx(
        3.24, abs=0.005
    )
    assert rate_of_turn(tas, 25 * DEG, STANDARD) / DEG == pytest.approx(3)
    assert radius_of_turn(tas, 25 * DEG, STANDARD) / NM == pytest.approx(0.83, abs=0.005)
    assert icao_wind(6000 * FT, STANDARD) / KT == pytest.approx(59)


def test_rf_bank_follows_the_published_formula():
    assert bank_for_radius(300 * KT, 300**2 / (68626 * 0.36397) * NM) / DEG == pytest.approx(20, abs=0.005)


def test_all_450_published_stabilization_distances():
    with (DATA / "msd.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert len(rows) == 450
    for row in rows:
        turn, tas, bank = (
            float(row["course_change_deg"]) * DEG,
            float(row["tas_kt"]) * KT,
            float(row["bank_deg"]) * DEG,
        )
        assert MSD[row["waypoint"]](turn, tas, bank, STANDARD) / NM == pytest.approx(
            float(row["msd_nm"]), abs=0.055
        ), row


@pytest.mark.parametrize(
    ("waypoint", "bank", "turn", "tas", "published"),
    [
        ("fly-by", 20, 70, 240, 1.9),
        ("fly-by", 25, 50, 200, 0.9),
        ("fly-by", 25, 10, 200, 0.9),
        ("fly-by", 25, 120, 340, 6.7),
        ("fly-over", 20, 70, 200, 4.9),
        ("fly-over", 25, 80, 300, 9.7),
    ],
)
def test_published_stabilization_distances_at_other_banks(waypoint, bank, turn, tas, published):
    assert MSD[waypoint](turn * DEG, tas * KT, bank * DEG, STANDARD) / NM == pytest.approx(
        published, abs=0.055
    )


def test_helicopter_msd_has_its_own_floor_and_time():
    # 90 kt at 3°/s: r = 0.4775 NM; r·tan 15° + 3 s.
    assert fly_by_msd(10 * DEG, 90 * KT, 25 * DEG, STANDARD, "H") / NM == pytest.approx(
        0.1279 + 0.075, abs=1e-3
    )


@pytest.mark.parametrize(
    ("specification", "phase", "xtt", "att", "aeroplane", "helicopter"),
    [
        ("RNAV 5", "en-route", 2.51, 2.01, 5.77, 4.77),
        ("RNP 4", "en-route", 4, 3.2, 8, 7),
        *((name, "en-route", 2, 1.6, 5, 4) for name in ("RNP 2", "RNAV 1", "RNAV 2", "A-RNP")),
        ("RNP 1", "en-route", 1, 0.8, 3.5, 2.5),
        *((name, "terminal", 1, 0.8, 2.5, 2.2) for name in ("RNAV 1", "RNAV 2", "RNP 1", "RNP APCH")),
        *((name, "close", 1, 0.8, 2, 1.85) for name in ("RNAV 1", "RNAV 2", "RNP 1", "RNP APCH")),
        *((name, "FAF", 0.3, 0.24, 1.45, 1.15) for name in ("RNP APCH", "A-RNP")),
        *((name, "MAPt", 0.3, 0.24, 0.95, 0.8) for name in ("RNP APCH", "A-RNP")),
        ("RNP 0.3", "en-route", 0.3, 0.24, None, 1.45),
        ("RNP 0.3", "terminal", 0.3, 0.24, None, 1.15),
        ("RNP 0.3", "close", 0.3, 0.24, None, 0.8),
    ],
)
def test_published_widths(specification, phase, xtt, att, aeroplane, helicopter):
    for category, width in (("C", aeroplane), ("H", helicopter)):
        if width is None:
            with pytest.raises(InputError, match="category H only"):
                gnss_tolerance(specification, phase, STANDARD, category)
            continue
        found = gnss_tolerance(specification, phase, STANDARD, category)
        assert [found.xtt_m / NM, found.att_m / NM, found.semi_width_m / NM] == pytest.approx(
            [xtt, att, width], abs=0.0051
        )


def test_scaled_a_rnp():
    widths = [
        gnss_tolerance("A-RNP", phase, STANDARD, "C", 0.5 * NM).semi_width_m / NM
        for phase in ("en-route", "terminal", "close", "FAF")
    ]
    assert widths == pytest.approx([3.5, 1.75, 1.25, 1.45])


def test_dme_dme_tolerance():
    # At 10 000 ft: D = 123 NM, σ = 0.15375, DTT = 2·√(2·(σ² + 0.05²)) = 0.45729; twice that at 30°.
    found = dme_tolerance("RNAV 1", "terminal", 10_000 * FT, STANDARD)
    assert [found.att_m / NM, found.xtt_m / NM] == pytest.approx([0.5212, 0.7222], abs=2e-4)
    two = dme_tolerance("RNAV 1", "terminal", 10_000 * FT, STANDARD, only_two_stations=True)
    assert two.att_m / NM == pytest.approx(0.9481, abs=2e-4)


def test_a_phase_that_a_specification_lacks_is_refused():
    with pytest.raises(InputError, match="RNP 4 has no terminal phase"):
        gnss_tolerance("RNP 4", "terminal", STANDARD)


@pytest.mark.parametrize(("altitude", "wind"), [(0, 10), (1000, 10), (1500, 15), (2000, 20), (2001, 30)])
def test_local_wind_is_not_extended_upward(altitude, wind):
    assert local_wind([(2000, 20), (1000, 10)], altitude, 30) == pytest.approx(wind)


def test_a_plain_override_reaches_every_category_without_one():
    criteria = Criteria({"descent_max_final": "7 %", "descent_max_final_b": "8 %"})
    assert [criteria("descent_max_final", each) for each in "ABD"] == pytest.approx([0.07, 0.08, 0.07])
