"""Profiles, level-offs, flight strips and groups."""

import statistics

import numpy as np
import pytest
from generating import (
    AIM,
    ELEVATION_FT,
    NOON,
    SLOPE_FT,
    Flown,
    analysed,
    arrival,
    departure,
    final,
    landing,
    noisy,
    only,
)

LEVELS = [1500, *range(2000, 20001, 1000)]


def climbs(gradients, **rest):
    return [
        departure(f"D{n}", ft_per_nm=each, out_nm=24000 / each, start=NOON + 900 * n, **rest)
        for n, each in enumerate(gradients)
    ]


def stepped(callsign="STEP", levels=((4000, 5), (9000, 3)), **rest):
    """A 3° descent at 240 kt, with so many NM of level flight at each altitude."""
    points, added = [], 0
    for feet, length in (*levels, (22000, 0)):
        out = (feet - ELEVATION_FT) / SLOPE_FT - AIM + added
        points += [(-out + 0j, feet, 240), (-out - length + 0j, feet, 240)][: 1 + bool(length)]
        added += length
    return Flown(callsign, [*points[::-1], final("09R", 3, knots=240), *landing("09R")], **rest)


def test_means_and_deviations_at_each_level(tmp_path):
    gradients = [400, 500, 650]
    (profile,) = analysed(tmp_path, climbs(gradients, step_s=1)).profiles
    assert [each.level_ft for each in profile.levels] == LEVELS
    for level in profile.levels:
        distances = [(level.level_ft - ELEVATION_FT) / each for each in gradients]
        assert level.distance_mean_nm == pytest.approx(statistics.mean(distances), abs=0.005)
        assert level.distance_sd_nm == pytest.approx(statistics.stdev(distances), abs=0.005)
        assert level.rate_mean_fpm == pytest.approx(statistics.mean(gradients) * 200 / 60, abs=1)
        assert level.rate_sd_fpm == pytest.approx(statistics.stdev(gradients) * 200 / 60, abs=1)
    assert (profile.flights, profile.model, profile.fit) == (3, None, None)


def test_distances_are_from_the_runway_however_much_of_it_was_seen(tmp_path):
    edits = [only(lambda found: found["altitude"] > 900)]
    flights = [*climbs([500], edits=edits), arrival("A", out_nm=70, edits=edits, start=NOON + 9000)]
    result = analysed(tmp_path, flights, qnh="1013.25 hPa")
    assert result.crossings.filter(level_ft=10000)["distance_nm"].to_list() == pytest.approx(
        [19.8, 9900 / SLOPE_FT], abs=0.01
    )


def test_radar_noise_does_not_lengthen_a_flight(tmp_path):
    flights = [arrival(f"A{n}", out_nm=70, start=NOON + 999 * n, edits=[noisy(n, 0.05)]) for n in range(8)]
    (profile,) = analysed(tmp_path, flights, qnh="1013.25 hPa").profiles
    # Adding up the steps would give 7 % more.
    assert profile.fl200_mean_nm == pytest.approx(19900 / SLOPE_FT, rel=0.01)
    assert profile.level_offs.share == 0


def test_fl200_is_a_pressure_altitude(tmp_path):
    result = analysed(tmp_path, [arrival("A", out_nm=70)], low_ft=400)
    assert result.flights["fl200_distance_nm"][0] == pytest.approx((20400 - ELEVATION_FT) / SLOPE_FT, abs=0.1)
    assert result.profiles[0].levels[-1].distance_mean_nm == pytest.approx(19900 / SLOPE_FT, abs=0.01)


@pytest.mark.parametrize("edits", [[], [noisy(0, 0.02)]])
def test_level_offs_are_found_with_their_altitude_and_length(tmp_path, edits):
    result = analysed(tmp_path, [stepped(edits=edits)], low_ft=300)
    found = result.level_offs.sort("altitude_ft")
    assert found["altitude_ft"].to_list() == pytest.approx([4000, 9000], abs=1)
    assert found["flight_level"].to_list() == [37, 87]
    assert found["distance_nm"].to_list() == pytest.approx([5, 3], abs=0.4)
    assert found["duration_s"].to_list() == pytest.approx([75, 45], abs=6)
    assert result.flights["level_offs"][0] == 2
    # The level is passed in the middle of the level-off.
    at_4000 = result.crossings.filter(level_ft=4000)["distance_nm"][0]
    assert at_4000 == pytest.approx(3900 / SLOPE_FT + 2.5, abs=0.15)


def test_a_cruise_and_a_moment_of_level_flight_are_no_level_off(tmp_path):
    top = final("09R", 30)
    cruising = Flown("CRUISE", [(top[0] - 20, top[1], 200), top, *landing("09R")])
    assert analysed(
        tmp_path, [cruising, stepped(levels=[(5000, 1)], start=NOON + 5000)]
    ).level_offs.is_empty()


@pytest.mark.parametrize(("fpm", "step_s", "step_ft"), [(150, 1, 25), (250, 4.6, 100), (350, 4.6, 100)])
def test_a_gentle_descent_is_no_level_off_and_hides_none(tmp_path, fpm, step_s, step_ft):
    drop = fpm * 60 / 90 * 6
    points = [(-20 + 0j, 2000 + drop, 90), (-14 + 0j, 2000, 90), (-11 + 0j, 2000, 90)]
    points += [(-5 + 0j, 2000 - drop, 90), *landing("09R")]
    flight = Flown("SLOW", points, step_s=step_s, edits=[noisy(1, 0, step_ft)])
    (found,) = analysed(tmp_path, [flight]).level_offs.rows(named=True)
    assert found["altitude_ft"] == pytest.approx(2000, abs=1)
    # The last and first 50 ft of the descents cannot be told from the level.
    assert 120 <= found["duration_s"] <= 120 + 2 * 50 / fpm * 60 + 10


def test_a_level_passed_in_a_silence_is_not_recorded(tmp_path):
    silent = only(lambda found: abs(found["altitude"] - 6500) > 1200)
    passed = analysed(tmp_path, climbs([500], edits=[silent])).crossings["level_ft"]
    assert set(LEVELS) - set(passed) == {6000, 7000}


def test_level_offs_cost_time_and_fuel_in_proportion(tmp_path):
    flights = [
        stepped(f"A{n}", levels, type="B738", start=NOON + 3000 * n)
        for n, levels in enumerate([(), ((4000, 6),), ((4000, 12),), ((15000, 12),)])
    ]
    result = analysed(tmp_path, flights)
    none, short, long, high = result.flights["level_cost_kg"]
    assert none == 0 and 0 < high < long
    assert long == pytest.approx(2 * short, rel=0.06)
    # 12 NM at about 240 kt instead of about 440 kt.
    assert 60 < result.flights["level_cost_s"][2] < 130
    assert result.profiles[0].level_offs.level_cost_kg == pytest.approx(
        np.mean([none, short, long, high]), abs=0.01
    )


def test_a_table_is_compared_with_what_was_flown(tmp_path):
    rows = [
        f"{mass},{feet},{(feet - 100) / slope},{feet / 2000}"
        for mass, slope in (("minimum", 700), ("nominal", 500), ("maximum", 420))
        for feet in (100, 21000)
    ]
    (tmp_path / "x.csv").write_text("\n".join(["mass,altitude_ft,distance_nm,time_min", *rows]))
    tables = [{"file": tmp_path / "x.csv", "aircraft_type": "ZZZ1", "operation": "departure"}]
    (profile,) = analysed(tmp_path, climbs([400, 450], type="ZZZ1"), performance={"tables": tables}).profiles
    heights = np.array(LEVELS) - 100
    error = heights * ((1 / 400 + 1 / 450) / 2 - 1 / 500)
    assert profile.fit.bias_nm == pytest.approx(error.mean(), abs=0.03)
    assert profile.fit.chi_square == pytest.approx((error**2 / (heights / 500)).sum(), rel=0.02)
    assert profile.fit.inside_envelope_share == 0.5
    assert profile.fl200_model_nm == pytest.approx(39.8)


def test_no_type_stands_in_for_another_unless_asked(tmp_path):
    flights = climbs([500], type="A306")
    alone = analysed(tmp_path, flights)
    assert (alone.profiles[0].model, alone.profiles[0].fit) == (None, None)
    assert any("no performance model of A306" in each for each in alone.warnings)
    asked = analysed(tmp_path, flights, performance={"substitutes": {"A306": "A332"}})
    assert asked.profiles[0].modelled_as == "A332"
    assert "A306 is modelled as A332, as the design asks." in asked.warnings


def with_strips(folder, flights, text, **keys):
    (folder / "strips.csv").write_text(text)
    return analysed(folder, flights, strips=[{"file": folder / "strips.csv"}], **keys)


def test_strips_join_on_callsign_and_code(tmp_path):
    flights = [
        arrival(name, code=code, start=NOON + 2000 * n)
        for n, (name, code) in enumerate([("A1", "0011"), ("A1", "0022"), ("A1", "0033"), ("B2", "0044")])
    ]
    result = with_strips(
        tmp_path, flights, "callsign,code,type,origin\nA1,22,B744,KLAX\nA1,11,A321,VHHH\nB2,,B738,RJAA\n"
    )
    assert result.flights.select("aircraft_type", "origin").rows() == [
        ("A321", "VHHH"),
        ("B744", "KLAX"),
        (None, None),
        ("B738", "RJAA"),
    ]
    assert "1 of 4 movements have no flight strip." in result.warnings


def test_a_reused_callsign_takes_the_nearest_strip_and_a_tie_takes_none(tmp_path):
    flights = [arrival("A1", start=NOON + hours * 3600) for hours in (0, 5, 24)]
    text = "callsign,date,time,type\nA1,2026-05-02,12:10,B744\nA1,2026-05-02,17:00,A321\nA1,2026-05-03,12:00,B738\n"
    assert with_strips(tmp_path, flights, text).flights["aircraft_type"].to_list() == ["B744", "A321", "B738"]
    by_day = with_strips(
        tmp_path, flights, "callsign,date,type\nA1,2026-05-02,B744\nA1,2026-05-02,A321\nA1,2026-05-03,B738\n"
    )
    assert by_day.flights["aircraft_type"].to_list() == [None, None, "B738"]
    assert any("2 flights fit strips that disagree" in each for each in by_day.warnings)


def test_long_and_short_haul_get_profiles_and_masses_of_their_own(tmp_path):
    groups = {
        "long haul": {"aerodromes": ["K*", "EGLL"], "mass": "maximum"},
        "short": {"callsigns": ["*"], "mass": "minimum"},
    }
    text = "callsign,type,destination\nD0,B744,KSFO\nD1,B744,EGLL\nD2,B744,RKSI\n"
    whole, long, short = with_strips(tmp_path, climbs([300, 340, 600]), text, groups=groups).profiles
    assert [(each.group, each.flights) for each in (whole, long, short)] == [
        (None, 3),
        ("long haul", 2),
        ("short", 1),
    ]
    assert short.fl200_mean_nm == pytest.approx(19900 / 600, abs=0.1)
    assert short.fl200_model_nm < whole.fl200_model_nm < long.fl200_model_nm
