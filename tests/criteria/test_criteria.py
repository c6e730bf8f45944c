import pytest
from building import FT, KT, NM

from pansops import InputError
from pansops.criteria.flight import (
    bank_for_radius,
    local_wind,
)
from pansops.criteria.in_force import Criteria
from pansops.criteria.stabilization import fly_by_msd
from pansops.criteria.widths import dme_tolerance, gnss_tolerance
from pansops.units import DEG

STANDARD = Criteria()


def test_rf_bank_follows_the_published_formula():
    assert bank_for_radius(300 * KT, 300**2 / (68626 * 0.36397) * NM) / DEG == pytest.approx(20, abs=0.005)


def test_a_turn_under_50_degrees_counts_as_50():
    # The published cell for 50°, 200 kt and 25° of bank.
    assert fly_by_msd(10 * DEG, 200 * KT, 25 * DEG, STANDARD) / NM == pytest.approx(0.9, abs=0.055)


def test_helicopter_msd_has_its_own_floor_and_time():
    # 90 kt at 3°/s: r = 0.4775 NM; r·tan 15° + 3 s.
    assert fly_by_msd(10 * DEG, 90 * KT, 25 * DEG, STANDARD, "H") / NM == pytest.approx(
        0.1279 + 0.075, abs=1e-3
    )


@pytest.mark.parametrize("phase", ["en-route", "terminal", "close"])
def test_rnp_0_3_is_for_helicopters(phase):
    with pytest.raises(InputError, match="category H only"):
        gnss_tolerance("RNP 0.3", phase, STANDARD, "C")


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
