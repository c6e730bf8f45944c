"""Pairs that come close, against geometry worked by hand and a search of every instant."""

import itertools
import math

import numpy as np
import pytest
from building import quick_only
from generating import MIDNIGHT, NOON, Flown, analysed, arrival, departure, final, landing, only

from pansops.traffic.proximity import close_pairs
from pansops.traffic.series import Series


def level(callsign, here, there, feet=9000, **rest):
    return Flown(callsign, [(here + 0j, feet, 360), (there + 0j, feet, 360)], **rest)


@pytest.mark.parametrize("start", [NOON, MIDNIGHT - 205, MIDNIGHT - 20])
def test_the_closest_approach_falls_between_samples(tmp_path, start):
    # At right angles and 0.1 NM/s, one 20 s behind the other: 2 NM × sin 45° at 210 s, and within 3 NM for
    # 2√(9 − 2) ÷ 0.1√2 s.
    flights = [
        level("EAST", -20, 20, start=start, step_s=60),
        level("NORTH", -19j, 20j, 9400, start=start + 30, step_s=47),
    ]
    (found,) = analysed(tmp_path, flights).encounters.rows(named=True)
    assert (found["first_callsign"], found["second_callsign"], found["label"]) == ("EAST", "NORTH", None)
    assert found["horizontal_nm"] == pytest.approx(math.sqrt(2), abs=0.001)
    assert found["vertical_ft"] == pytest.approx(400, abs=0.1)
    assert found["time"].timestamp() == pytest.approx(start + 210, abs=0.01)
    assert found["duration_s"] == pytest.approx(2 * math.sqrt(7) / 0.1 / math.sqrt(2), abs=0.01)


def without_altitude(found):
    found["altitude"] = found["altitude"] * np.nan


def to_the_minute(found):
    found["time"] = found["time"] // 60 * 60


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"edits": [without_altitude]}, "2 flights have no altitude"),
        # 400 s of flight has samples at 0, 120, 240 and 360 s.
        ({"step_s": 120}, "Flights fall silent for over 65 s 6 times in 8 records"),
        ({"edits": [to_the_minute]}, "times may have lost their seconds"),
    ],
)
def test_a_recording_that_could_hide_an_encounter_says_so(tmp_path, keys, said):
    head_on = [level("EAST", -20, 20), level("WEST", 20, -20)]
    assert not any(said in each for each in analysed(tmp_path, head_on).warnings)
    assert any(said in each for each in analysed(tmp_path, [e.but(**keys) for e in head_on]).warnings)


@pytest.mark.parametrize(
    ("feet", "aside_nm", "separation", "labels"),
    [
        (10000, 0, {}, []),
        (9900, 0, {}, ["within level keeping"]),
        (9000, 3.01, {}, []),
        (9000, 2.99, {}, [None]),
        (9000, 4.9, {"horizontal": "5 NM"}, [None]),
        (10500, 0, {"vertical": "2000 ft"}, [None]),
        (9000, 1, {"above": "9500 ft"}, []),
    ],
)
def test_the_separation_is_the_one_chosen(tmp_path, feet, aside_nm, separation, labels):
    flights = [level("A", -20, 20), level("B", 20 + 1j * aside_nm, -20 + 1j * aside_nm, feet)]
    assert analysed(tmp_path, flights, separation=separation).encounters["label"].to_list() == labels


def test_nothing_is_invented_in_a_silence(tmp_path):
    silent = only(lambda found: abs(found["time"] - NOON - 200) > 60)
    result = analysed(tmp_path, [level("A", -20, 20, edits=[silent]), level("B", 20, -20)])
    assert result.encounters.is_empty()


JOINING = Flown(
    "B", [(-16 + 4j, final("09L", 9)[1], 200), final("09L", 9, knots=200), *landing("09L")], NOON - 50
)


@pytest.mark.parametrize(
    ("second", "label"),
    [
        (arrival("B", "09L", start=NOON + 10), "parallel finals"),
        (arrival("B", "09R", start=NOON + 50), "same final"),
        (JOINING, "joining parallel finals"),
        (departure("B", "09L", start=NOON + 180), "near the runways"),
        (level("B", -6 - 9j, -6 + 9j, 2000, start=NOON + 50), None),
    ],
)
def test_labels(tmp_path, second, label):
    assert analysed(tmp_path, [arrival("A"), second]).encounters["label"].to_list() == [label]


def test_one_aircraft_in_two_sources_is_said_to_be_so(tmp_path):
    flights = [arrival("A", address="abc123"), arrival("A", code="1234", start=NOON + 0.5)]
    assert analysed(tmp_path, flights).encounters["label"].to_list() == ["possibly one aircraft"]


@pytest.mark.parametrize("seed", quick_only(range(4), 0))
def test_wandering_flights_give_what_a_search_of_every_instant_gives(seed):
    random = np.random.default_rng(seed)
    flights = []
    for _ in range(25):
        time = random.uniform(0, 200) + np.cumsum(random.uniform(0.5, random.choice([2, 12, 60]), 30))
        moves = np.diff(time, prepend=time[0])
        heading = np.cumsum(random.normal(0, 0.4, 30)) + random.uniform(0, 7)
        place = random.uniform(-7e3, 7e3, 2) @ [1, 1j] + np.cumsum(230 * moves * np.exp(1j * heading))
        flights.append((time, place, random.uniform(0, 1500) + np.cumsum(random.normal(0, 12, 30) * moves)))
    owner = np.repeat(np.arange(25), 30)
    found = close_pairs(Series(owner, *map(np.hstack, zip(*flights, strict=True)), owner), 5556, 304.8)
    expected = {}
    for (one, first), (other, second) in itertools.combinations(enumerate(flights), 2):
        time = np.arange(max(first[0][0], second[0][0]), min(first[0][-1], second[0][-1]), 0.01)
        apart, above = (
            abs(np.interp(time, first[0], first[n]) - np.interp(time, second[0], second[n])) for n in (1, 2)
        )
        if (lost := (apart < 5556) & (above < 304.79)).any():
            expected[one, other] = time[lost][0], time[lost][-1], apart[lost].min(), above[lost].min()
    assert len(expected) > 10
    assert set(found.select("first", "second").rows()) == set(expected)
    for (one, other), (start, end, horizontal, vertical) in expected.items():
        pair = found.filter(first=one, second=other)
        assert (pair["start"].min(), pair["end"].max()) == pytest.approx((start, end), abs=0.011)
        assert pair["least_horizontal_m"].min() == pytest.approx(horizontal, abs=5)
        assert pair["least_vertical_m"].min() == pytest.approx(vertical, abs=1)
