"""Cleaning, QNH, and what each flight does."""

import cmath

import numpy as np
import pytest
from building import quick_only
from generating import (
    AIM,
    ELEVATION_FT,
    NOON,
    RUNWAYS,
    SLOPE_FT,
    Flown,
    analysed,
    arrival,
    departure,
    final,
    landing,
    movements,
    noisy,
    on_runway,
    only,
    position,
)

from pansops.geodesy.plane import LocalPlane
from pansops.geodesy.position import Position

OVERFLIGHT = Flown("OVER", [(-20 + 0j, 9000, 300), (20 + 0j, 9000, 300)])


def tallies(result):
    assert result.records.read == result.records.kept + result.records.dropped
    return {each.reason: each.count for each in (*result.records.reasons, *result.records.repaired)}


def setting(name, which, value):
    def edit(found):
        found[name][which] = value(found[name][which]) if callable(value) else value

    return edit


@pytest.mark.parametrize(
    ("origin", "turn_deg"),
    quick_only([((25, 121), 0), ((-17, 179.99), 130), ((69, -20), 251)], ((-17, 179.99), 130)),
)
def test_every_runway_is_told_from_its_parallel_and_its_reciprocal(tmp_path, origin, turn_deg):
    turn = cmath.rect(1, np.radians(turn_deg))
    runways = {name: (start * turn, end * turn) for name, (start, end) in RUNWAYS.items()}
    flights, expected = [], []
    for name in runways:
        for fly, operation in (arrival, "arrival"), (departure, "departure"):
            flights.append(fly(f"F{len(flights)}", name, runways=runways, start=NOON + 100 * len(flights)))
            expected.append((flights[-1].callsign, operation, name))
    assert movements(analysed(tmp_path, flights, runways=runways, origin=origin)) == expected


def test_a_radar_that_is_noisy_and_loses_aircraft_low_down_still_finds_the_runways(tmp_path):
    random = np.random.default_rng(1)
    flights, expected = [], []
    for number in range(120):
        name, (fly, operation) = (
            str(random.choice([*RUNWAYS])),
            [(arrival, "arrival"), (departure, "departure")][number % 2],
        )
        floor = random.choice([0, 200, 500, 900])
        edits = [only(lambda found, floor=floor: found["altitude"] >= floor), noisy(number)]
        flights.append(
            fly(f"F{number}", name, start=NOON + 200 * number, step_s=4.6, flags=False, edits=edits)
        )
        expected.append((f"F{number}", operation, name))
    assert sorted(movements(analysed(tmp_path, flights, qnh="1013.25 hPa"))) == sorted(expected)


def test_a_side_step_lands_on_the_runway_that_it_ends_on(tmp_path):
    flight = Flown("SIDE", [final("09R", 10), final("09R", 3), final("09L", 1.5), *landing("09L")])
    assert movements(analysed(tmp_path, [flight])) == [("SIDE", "arrival", "09L")]


def test_a_flight_lost_midway_between_parallels_gets_no_runway(tmp_path):
    points = [(place + 0.1j, feet, knots) for place, feet, knots in (final("09R", 10), final("09R", 3))]
    result = analysed(tmp_path, [Flown("MID", points)], qnh="1013.25 hPa")
    assert movements(result) == [("MID", "arrival", None)]
    assert result.flights["remark"][0] == "between two runways"
    assert result.runways[-1].runway is None and result.runways[-1].arrivals == 1
    assert any("could not be told" in each for each in result.warnings)


def test_a_landing_on_a_runway_that_the_design_lacks_is_not_given_to_its_parallel(tmp_path):
    result = analysed(
        tmp_path,
        [arrival("A", "09L"), departure("D", "09L", start=NOON + 9)],
        runways={"09R": RUNWAYS["09R"]},
    )
    assert movements(result) == [("A", "arrival", None), ("D", "departure", None)]


@pytest.mark.parametrize("shift", quick_only([-2j, -3.5, -3.5 + 0.02j, 4.5], -2j, -3.5))
@pytest.mark.parametrize("flags", [True, False])
def test_a_neighbour_beside_or_on_the_centre_line_keeps_its_own_flights(tmp_path, shift, flags):
    theirs = {"09": (shift + 0j, shift + 1.2), "27": (shift + 1.2, shift + 0j)}
    flights = [
        fly(f"{fly.__name__[0].upper()}{name}", name, runways=theirs, flags=flags)
        for fly in (arrival, departure)
        for name in theirs
    ]
    result = analysed(tmp_path, flights, qnh="1013.25 hPa", neighbours={"NEXT": position(shift + 0.6)})
    assert set(result.flights["operation"]) == {"other"}
    assert dict(result.flights.select("callsign", "remark").rows()) == {
        "A09": "lands at NEXT",
        "A27": "lands at NEXT",
        "D09": "leaves NEXT",
        "D27": "leaves NEXT",
    }


def test_flights_that_only_pass_are_other(tmp_path):
    low = Flown("LOW", [(-10 + 0j, 1200, 120), (0.5 + 0j, 1200, 120)])
    cut = Flown("CUT", [final("09R", 12), final("09R", 7)])
    blind = arrival("BLIND", flags=False, edits=[setting("altitude", slice(None), np.nan)])
    result = analysed(tmp_path, [OVERFLIGHT, low, cut, blind], qnh="1013.25 hPa")
    assert set(result.flights["operation"]) == {"other"}
    remarks = dict(result.flights.select("callsign", "remark").rows())
    assert (remarks["CUT"], remarks["BLIND"]) == ("last seen on the final for 09R", "no altitude")


def circuit(runway):
    return [(4 + 0j, 3000, 180), (4 - 5j, 3000, 200), (-9 - 5j, 3000, 200), final(runway, 9)]


@pytest.mark.parametrize("lowest_nm", quick_only([3.0, 0.5, 0.0], 0.5))
def test_a_go_around_is_counted_on_its_own_runway_and_left_out_of_the_profile(tmp_path, lowest_nm):
    points = [final("09R", 10), final("09R", lowest_nm), *circuit("09L"), *landing("09L")]
    result = analysed(tmp_path, [Flown("GA", points, step_s=1)])
    assert movements(result) == [("GA", "arrival", "09L")]
    (missed,) = result.go_arounds.rows(named=True)
    assert missed["runway"] == "09R"
    assert missed["height_ft"] == pytest.approx((lowest_nm + AIM) * SLOPE_FT, abs=40)
    assert missed["to_threshold_nm"] == pytest.approx(lowest_nm, abs=0.15)
    assert not result.profiles


def test_two_go_arounds_and_a_diversion_are_no_arrival(tmp_path):
    points = [final("09R", 10), final("09R", 1), *circuit("09R"), final("09R", 1), (25 + 0j, 9000, 220)]
    result = analysed(tmp_path, [Flown("DIV", points)])
    assert result.flights.select("operation", "go_arounds").rows() == [("other", 2)]


def test_a_local_flight_is_a_departure_and_an_arrival(tmp_path):
    points = [*departure("L").points[:3], *circuit("09L"), *landing("09L")]
    result = analysed(tmp_path, [Flown("L", points)])
    assert movements(result) == [("L", "departure", "09R"), ("L", "arrival", "09L")]
    assert result.go_arounds.is_empty()


@pytest.mark.parametrize("seen", [True, False])
def test_a_quick_turnaround_is_two_flights_and_no_go_around(tmp_path, seen):
    edits = [] if seen else [only(lambda found: ~found["ground"])]
    first = arrival("IN1", address="abc123", edits=edits)
    second = departure("OUT2", "09L", address="abc123", start=first.times()[-1] + 200, edits=edits)
    result = analysed(tmp_path, [first, second], qnh="1013.25 hPa")
    assert movements(result) == [("IN1", "arrival", "09R"), ("OUT2", "departure", "09L")]
    assert result.go_arounds.is_empty()


def test_a_callsign_is_a_new_flight_after_a_gap(tmp_path):
    flights = [arrival("SAME", code="1234"), departure("SAME", code="1234", start=NOON + 3600)]
    assert movements(analysed(tmp_path, flights)) == [
        ("SAME", "arrival", "09R"),
        ("SAME", "departure", "09R"),
    ]


@pytest.mark.parametrize(("knots", "count"), [(450, 1), (120, 2)])
def test_a_long_silence_ends_a_flight_unless_it_cruised_on(tmp_path, knots, count):
    silent = only(lambda found: abs(found["time"] - NOON - 1500) > 900)
    flight = Flown("SEA", [(-200 + 0j, 9000, knots), (200 + 0j, 9000, knots)], step_s=10, edits=[silent])
    assert len(analysed(tmp_path, [flight]).flights) == count


@pytest.mark.parametrize("codes", [("1234", "4321"), ("7000", "7000")])
@pytest.mark.parametrize("late_s", quick_only([0, 1.5], 0))
def test_two_aircraft_under_one_callsign_at_once_are_parted(tmp_path, codes, late_s):
    far = Flown("SAME", [(-20 + 15j, 9000, 300), (20 + 15j, 9000, 300)], code=codes[1], start=NOON + late_s)
    result = analysed(tmp_path, [arrival("SAME", code=codes[0]), far])
    assert sorted(movements(result)) == [("SAME", "arrival", "09R"), ("SAME", "other", None)]
    assert tallies(result) == {"a reused callsign, code or address, parted": 1}


def test_a_change_of_code_in_flight_is_one_flight(tmp_path):
    halves = [
        arrival("ONE", code=code, edits=[only(lambda found, late=late: (found["time"] > NOON + 90) == late)])
        for code, late in (("1234", False), ("4321", True))
    ]
    assert analysed(tmp_path, halves).flights.select("operation", "code").rows() == [("arrival", "4321")]


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (setting("place", [0, 10, 11, 30], lambda place: place + 9j), {"a position spike": 4}),
        (setting("place", slice(20, 28), lambda place: place[0]), {"a stale position": 7}),
        (setting("altitude", [0, 20, 21], 38000), {"an altitude spike, removed": 3}),
        (setting("altitude", slice(5, 19), 38000), {"an altitude spike, removed": 14}),
        (setting("ground", slice(0, 6), True), {"a false ground flag, cleared": 6}),
        (setting("ground", slice(62, 66), True), {"a false ground flag, cleared": 4}),
        (setting("ground", [-3, -4], False), {"a false airborne flag, cleared": 2}),
        (
            only(lambda found: abs(found["time"] - NOON - 100) > 50),
            {"a silence of over a minute, not interpolated": 1},
        ),
    ],
)
def test_each_fault_is_counted_and_changes_no_finding(tmp_path, edit, expected):
    clean, spoilt = (
        analysed(tmp_path, [arrival("A", address="abc123", edits=edits)]) for edits in ([], [edit])
    )
    assert tallies(clean) == {}
    assert tallies(spoilt) == expected
    assert movements(spoilt) == [("A", "arrival", "09R")]
    assert spoilt.go_arounds.is_empty()
    assert spoilt.crossings["distance_nm"][0] == pytest.approx(clean.crossings["distance_nm"][0], abs=0.01)


def test_late_positions_do_not_part_a_flight(tmp_path):
    flight = arrival("LATE", step_s=1, edits=[setting("place", slice(100), lambda place: place - 0.8)])
    assert movements(analysed(tmp_path, [flight])) == [("LATE", "arrival", "09R")]


def test_the_same_records_twice_count_once(tmp_path):
    once, twice = (analysed(tmp_path, [arrival("A")] * copies) for copies in (1, 2))
    assert tallies(twice) == {"the same aircraft at the same time": once.records.read}
    assert twice.flights.equals(once.flights)


def test_records_without_a_callsign_are_dropped_unless_asked_for(tmp_path):
    flights = [arrival("A"), departure("", code="7001")]
    assert tallies(analysed(tmp_path, flights)) == {
        "no callsign or address": len(flights[1].samples()["time"])
    }
    assert len(analysed(tmp_path, flights, keep_unidentified=True).flights) == 2


# From the standard atmosphere's table: 1000 hPa is at 364 ft, and 1030 hPa at -454 ft.
@pytest.mark.parametrize(("hpa", "low_ft"), quick_only([(1000, -364), (1030, 454)], (1000, -364)))
@pytest.mark.parametrize("flags", [True, False])
def test_qnh_is_given_or_estimated(tmp_path, hpa, low_ft, flags):
    flights = [arrival(f"A{n}", start=NOON + 300 * n, flags=flags) for n in range(4)]
    for keys, method in ({"qnh": f"{hpa} hPa"}, "given"), ({}, "estimated"):
        result = analysed(tmp_path, flights, low_ft, **keys)
        assert (result.qnh[0].method, result.qnh[0].median_hpa) == (method, pytest.approx(hpa, abs=0.1))
        assert result.crossings["distance_nm"][0] == pytest.approx((1500 - ELEVATION_FT) / SLOPE_FT, abs=0.01)


def test_an_estimate_follows_the_pressure_through_the_day_and_ignores_one_bad_altimeter(tmp_path):
    def drifting(found):
        found["altitude"] -= (found["time"] - NOON) / 3600 * 30

    flights = [arrival(f"A{n}", start=NOON + 600 * n, edits=[drifting]) for n in range(60)]
    flights.append(
        departure("BAD", start=NOON + 9000, edits=[setting("altitude", slice(None), lambda ft: ft + 900)])
    )
    result = analysed(tmp_path, flights)
    distances = result.crossings.join(result.flights.filter(operation="arrival"), on="flight").filter(
        level_ft=2000
    )
    assert distances["distance_nm"].to_numpy() == pytest.approx(1900 / SLOPE_FT, abs=25 / SLOPE_FT)


def test_without_aircraft_on_the_ground_the_lack_of_qnh_is_said(tmp_path):
    flight = arrival("A", edits=[only(lambda found: found["altitude"] > 400)])
    result = analysed(tmp_path, [flight], low_ft=500)
    assert result.qnh[0].method == "unknown"
    assert "pressure altitudes" in result.warnings[0]
    assert movements(result) == [("A", "arrival", "09R")]
    assert not analysed(tmp_path, [flight], altitudes="qnh").warnings


def test_the_time_of_touchdown_is_found_though_it_was_not_seen(tmp_path):
    points = [final("09R", 10, knots=140), *landing("09R")]
    flight = Flown("A", points, edits=[only(lambda found: found["altitude"] > 700)])
    found = analysed(tmp_path, [flight]).flights["runway_time"][0]
    assert found.timestamp() == pytest.approx(flight.times()[1], abs=0.5)


def test_a_design_without_runways_still_gives_operations(tmp_path):
    result = analysed(tmp_path, [arrival("A"), departure("D", start=NOON + 9), OVERFLIGHT], runways={})
    assert sorted(movements(result)) == [
        ("A", "arrival", None),
        ("D", "departure", None),
        ("OVER", "other", None),
    ]


def test_an_aircraft_that_only_taxis_is_no_movement(tmp_path):
    flight = Flown("TOW", [on_runway("09R", 0, 10), on_runway("09R", 1, 10)], edits=[noisy(3, 0.004)])
    assert analysed(tmp_path, [flight]).flights.select("operation", "remark").rows() == [
        ("other", "on the ground")
    ]


@pytest.mark.parametrize("latitude", [0, -35, 49, 78])
def test_the_quick_projection_agrees_with_proj(latitude):
    plane = LocalPlane(Position(latitude=latitude, longitude=179.9))
    around = np.exp(2j * np.pi * np.random.default_rng(0).random(200))
    for reach_m, error_m in (0, 1e-6), (100e3, 0.02), (500e3, 2):
        longitudes, latitudes = plane.longitudes_latitudes(reach_m * around)
        assert (
            abs(plane.many_points(latitude=latitudes, longitude=longitudes) - reach_m * around).max()
            < error_m
        )


@pytest.mark.parametrize("across_nm", quick_only([0.005, 0.06], 0.06))
def test_mode_c_that_flickers_on_the_ground_loses_no_runway_and_invents_no_movement(tmp_path, across_nm):
    random = np.random.default_rng(0)
    flicker = setting("altitude", slice(None), lambda feet: feet + random.normal(45, 12, len(feet)))
    flights = [
        fly(f"F{n}", start=NOON + 400 * n, step_s=4.6, flags=False, edits=[flicker, noisy(n, across_nm)])
        for n, fly in enumerate([arrival, departure] * 30)
    ]
    result = analysed(tmp_path, flights)
    assert [each[1:] for each in movements(result) if each[1] != "other"] == [
        ("arrival", "09R"),
        ("departure", "09R"),
    ] * 30
    assert result.level_offs.is_empty()


@pytest.mark.parametrize(("step_s", "runways"), [(30, {"09R"}), (60, {"09R", None})])
def test_a_sparse_departure_that_turns_early_is_still_a_departure(tmp_path, step_s, runways):
    climb = [(2.5 + 0j, 1000, 160), (3.3 - 0.4j, 1500, 180), (3.6 - 1.2j, 2000, 190), (3.6 - 12j, 8000, 220)]
    flights = [
        Flown(
            f"D{n}",
            [(-0.2j - 0.02j * n, 100, 12), *departure("").points[1:3], *climb],
            NOON + 600 * n,
            step_s,
        )
        for n in range(12)
    ]
    result = analysed(tmp_path, flights)
    assert result.operations == {"arrival": 0, "departure": 12, "other": 0}
    assert set(result.flights["runway"]) == runways


def test_an_arrival_whose_final_was_not_seen_lands_here(tmp_path):
    flight = arrival("A", edits=[only(lambda found: found["ground"] | (found["altitude"] > 1900))])
    result = analysed(tmp_path, [flight])
    assert movements(result) == [("A", "arrival", None)]
    assert result.crossings.filter(level_ft=3000)["distance_nm"][0] == pytest.approx(
        2900 / SLOPE_FT, abs=0.02
    )


def test_a_go_around_is_found_though_its_bottom_was_not_seen(tmp_path):
    points = [final("09R", 0.5), *circuit("09R"), *landing("09R")]
    flights = [Flown(f"G{n}", [final("09R", 10 + 0.13 * n), *points], NOON + 2000 * n, 60) for n in range(20)]
    flights.append(
        flights[0].but(callsign="LOW", step_s=4, edits=[only(lambda found: found["altitude"] > 900)])
    )
    assert analysed(tmp_path, flights).go_arounds["runway"].to_list() == ["09R"] * 21


@pytest.mark.parametrize("flags", [True, False])
def test_touch_and_goes_are_go_arounds_with_or_without_ground_flags(tmp_path, flags):
    lap = [(0.6 + 0j, 100, 55), (1.9 + 0j, 700, 70), (1.9 - 1j, 1100, 75), (-1.2 - 1j, 1100, 90)]
    lap += [(-1.2 + 0j, 600, 70), (AIM + 0j, 100, 65)]
    points = [(-0.2j, 100, 10), (0j, 100, 10), *lap * 4, (0.5 + 0j, 100, 35), (0.5 - 0.2j, 100, 10)]
    result = analysed(tmp_path, [Flown("C", points, flags=flags)])
    assert movements(result) == [("C", "departure", "09R"), ("C", "arrival", "09R")]
    assert result.go_arounds["runway"].to_list() == ["09R"] * 3


def test_a_helicopter_in_the_hover_gives_no_qnh(tmp_path):
    points = [(5 - 8j, 1100, 100), (1 - 0.7j, 1100, 100), (1 - 0.6j, 1100, 3), (5 + 4j, 1100, 100)]
    flights = [arrival("A", flags=False, edits=[only(lambda found: found["altitude"] > 300)])]
    result = analysed(tmp_path, [*flights, Flown("H", points, flags=False)])
    assert result.qnh[0].method == "unknown"
    assert ("A", "arrival", "09R") in movements(result)


def test_zero_written_for_every_altitude_on_the_ground_gives_no_qnh(tmp_path):
    def zero(found):
        found["altitude"][found["ground"]] = 0

    result = analysed(tmp_path, [arrival("A", edits=[zero]), departure("D", start=NOON + 900, edits=[zero])])
    assert result.qnh[0].method == "unknown"
    assert movements(result) == [("A", "arrival", "09R"), ("D", "departure", "09R")]
    assert result.crossings["distance_nm"][0] == pytest.approx(1400 / SLOPE_FT, abs=0.01)


def test_a_movement_in_two_sources_is_said_to_count_twice(tmp_path):
    flights = [arrival("A", address="abc123"), arrival("A", code="1234", start=NOON + 0.5)]
    flights += [arrival("A", code="1234", start=NOON + 4000), arrival("B", "09L")]
    assert any(each.startswith("1 of 4 movements repeat") for each in analysed(tmp_path, flights).warnings)
