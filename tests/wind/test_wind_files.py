"""Recordings and channel maps, sound and damaged."""

import contextlib
import gzip
import io
import json
import random

import numpy as np
import polars as pl
import pytest
import scipy.io
from building import SHARED, needs_shared, quick_only
from wind_flights import SAMPLE_MAP, as_text, rms, saved, steady

from pansops.errors import InputError
from pansops.wind.channel_map import ChannelMap, load_map
from pansops.wind.run import estimate_wind

TEXT = as_text(steady())


def wind_of(path, channels=None):
    series = estimate_wind(path, channels=channels).series
    return series["wind_speed_kt"].mean(), series["wind_from_deg"].mean()


def matlab(columns, **keys):
    stream = io.BytesIO()
    names = {heading: heading[:-1].split(" (") for heading in list(columns)[1:]}
    channels = {
        n.replace(" ", "_"): {"data": columns[h], "Rate": 1, "Units": u} for h, (n, u) in names.items()
    }
    scipy.io.savemat(stream, channels, **keys)
    return stream.getvalue()


def parquet(columns):
    stream = io.BytesIO()
    pl.DataFrame(columns).rename(lambda name: name.replace(" (", "_").rstrip(")").lower()).write_parquet(
        stream
    )
    return stream.getvalue()


FORMS = {
    "plain.csv": TEXT.encode(),
    "german.csv": TEXT.replace(",", ";").replace(".", ",").encode("utf-16"),
    "units.csv": (
        "Flight 12\n\nt,tas,gs,trk,th,alt\n(s),kts,knots,°,deg,feet\n" + TEXT.split("\n", 1)[1]
    ).encode(),
    "clock.csv": as_text(
        steady() | {"Time (s)": [f"{'23:59' if n < 60 else '00:00'}:{n % 60:02}" for n in range(50, 71)]}
    ).encode(),
    "packed.csv.gz": gzip.compress(TEXT.encode(), mtime=0),
    "table.parquet": parquet(steady()),
    "plain.mat": matlab(steady()),
    "packed.mat": matlab(steady(), do_compression=True),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_wind_of_the_triangle(tmp_path, name):
    (tmp_path / name).write_bytes(FORMS[name])
    assert wind_of(tmp_path / name) == pytest.approx((20, 90), abs=0.3)


@pytest.mark.parametrize("damage", ["fast", "1,2"])
def test_a_cell_or_row_that_cannot_be_read_makes_the_result_incomplete(tmp_path, damage):
    (tmp_path / "a.csv").write_text(TEXT.replace("150.0", damage, 1))
    result = estimate_wind(tmp_path / "a.csv")
    assert not result.complete and result.warnings[0].startswith("Incomplete: a.csv, line 2")


def two_flights(first, second):
    """In 20 kt of wind and then in 40 kt. Each time is a format for the second."""
    one, other = (
        as_text(steady(knots) | {"Time (s)": [time.format(n) for n in range(21)]})
        for knots, time in ((20, first), (40, second))
    )
    return one + other.split("\n", 1)[1]


@pytest.mark.parametrize(
    "dates", [("2026-05-02", "2026-05-03"), ("02/05/2026", "03/05/2026"), ("05/02/2026", "05/03/2026")]
)
def test_flights_at_the_same_time_on_two_days_are_both_read(tmp_path, dates):
    (tmp_path / "a.csv").write_text(two_flights(*(f"{each} 10:00:{{:02}}" for each in dates)))
    result = estimate_wind(tmp_path / "a.csv")
    assert [each.start_s for each in result.flights] == [36_000, 36_000 + 86_400]
    assert result.series.filter(flight=2)["wind_speed_kt"].mean() == pytest.approx(40, abs=0.3)


@pytest.mark.parametrize("second", ["{}", "{}.5"])
def test_a_time_that_starts_again_is_refused(tmp_path, second):
    (tmp_path / "a.csv").write_text(two_flights("{}", second))
    with pytest.raises(InputError, match="time starts again, from 20 s to 0"):
        estimate_wind(tmp_path / "a.csv")


def test_rows_that_are_repeated_or_out_of_order_are_one_flight(tmp_path):
    header, *rows = as_text(steady(seconds=60)).splitlines()
    for order in rows + rows, rows[::-1], rows[30:] + rows[:30]:
        (tmp_path / "a.csv").write_text("\n".join([header, *order]))
        assert [(each.start_s, each.end_s) for each in estimate_wind(tmp_path / "a.csv").flights] == [(0, 60)]


@pytest.mark.parametrize("delimiter", ["\t", ";"])
def test_a_point_is_no_decimal_mark_where_the_other_columns_have_commas(tmp_path, delimiter):
    text = TEXT.replace(",", delimiter).replace(".", ",").replace("3000,0", "3.000")
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match="could be 3000"):
        estimate_wind(tmp_path / "a.csv")
    result = estimate_wind(tmp_path / "a.csv", channels=ChannelMap(decimal=","))
    assert result.series["altitude_ft"].mean() == pytest.approx(3000, abs=1)


def test_a_map_that_overrules_the_unit_in_a_heading_says_so(tmp_path):
    path = saved(tmp_path / "a.csv", steady())
    for unit, warned in ("m", True), ("feet", False):
        chart = ChannelMap(channels={"altitude": {"column": "Altitude", "unit": unit}})
        said = f"a.csv: 'Altitude (ft)' is in ft, but is read in {unit}, as the channel map says."
        assert (said in estimate_wind(path, channels=chart).warnings) == warned


def test_a_map_gives_names_units_calibrations_and_the_variation(tmp_path):
    columns = steady()
    columns["V1"] = (columns.pop("TAS (kt)") * 1.852 - 10) / 2
    columns["PSI"] = columns.pop("True heading (deg)") + 15
    (tmp_path / "map.toml").write_text(
        'variation = "15 W"\n[channels]\nmagnetic_heading = { column = "psi", unit = "deg" }\n'
        'true_airspeed = { column = "V1", unit = "km/h", scale = 2, offset = 10 }\n'
    )
    found = wind_of(saved(tmp_path / "a.csv", columns), tmp_path / "map.toml")
    assert found == pytest.approx((20, 90), abs=0.3)


def test_calibrated_airspeed_and_positions_stand_in(tmp_path):
    # At 10,000 ft in the standard atmosphere, 150 kt true is 129.1 kt calibrated.
    columns = steady(20, 0, 10_000)
    columns |= {"CAS (kt)": columns.pop("TAS (kt)") * 129.1 / 150, "lon": np.full(21, 8.0)}
    columns["lat"] = 45 + columns["Time (s)"] * 130 * 1852 / 3600 / 111_132
    del columns["GS (kt)"], columns["Track (deg)"]
    result = estimate_wind(saved(tmp_path / "a.csv", columns))
    assert result.series["wind_north_kt"].mean() == pytest.approx(-20, abs=0.3)
    assert len(result.flights[0].assumptions) == 2


def test_values_repeated_on_every_row_count_once(tmp_path):
    columns = {key: np.repeat(each, 4) for key, each in steady(seconds=40).items()}
    columns["Time (s)"] = np.arange(164) / 4
    columns["GS (kt)"] += np.repeat(np.random.default_rng(0).normal(0, 0.2, 41), 4)
    used = estimate_wind(saved(tmp_path / "a.csv", columns)).flights[0].channels
    assert {each.channel: each.rate_hz for each in used}["ground_speed"] == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("TAS (kt)", "TAS", "no unit, and were not used: TAS"),
        ("TAS (kt)", "TAS (ft)", "'ft' is not a unit of true airspeed. Use kt"),
        ("True heading", "Other", "missing or unusable: true heading"),
        ("True heading", "Heading (magnetic)", "magnetic heading with the map's variation"),
        ("Altitude (ft)", "Ground speed (kt)", "both 'GS .kt.' and 'Ground speed .kt.'"),
        ("Time (s)", "Time (min)", "a sample every 60 s"),
        ("Time (s)", "Frame", "has no times"),
        ("150.0", "fast", "line 2, TAS .kt.: 'fast' is not a number"),
        ("150.0", "15.0", "no 15 s of flight"),
    ],
)
def test_a_recording_that_cannot_be_used_says_why(tmp_path, old, new, message):
    (tmp_path / "a.csv").write_text(TEXT.replace(old, new))
    with pytest.raises(InputError, match=f"^a.csv.*{message}"):
        estimate_wind(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('channels.true_airsped = "TAS"', "Did you mean 'true_airspeed'"),
        ('channels.pitch = { column = "P", unit = "kt" }', "not a unit of pitch"),
        ('channels.true_airspeed = "TASS"', "no column 'TASS'.*Did you mean 'TAS'"),
        ("aircraft.mass = 50000", "has no unit"),
        ("aircraft.wing_area = 120", "not a wing area"),
        ("aircraft.side_force_slope = 0.8", "side_force_slope"),
        ("[channels", "not valid TOML"),
    ],
)
def test_a_map_that_cannot_be_used_says_why(tmp_path, text, message):
    (tmp_path / "map.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        estimate_wind(saved(tmp_path / "a.csv", steady()), channels=tmp_path / "map.toml")


def test_what_unpacks_without_end_is_refused(tmp_path):
    (tmp_path / "a.mat").write_bytes(matlab({"t": 0, "TAS (kt)": np.zeros(5_000_000)}, do_compression=True))
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(bytes(40 << 20)))
    for name in "a.mat", "a.csv.gz":
        with pytest.raises(InputError, match="unpacks to more than the limit"):
            estimate_wind(tmp_path / name)


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data))
        other = [
            bytes([chance.randrange(256)]),
            b"",
            b"1e308",
            b"-",
            b"inf",
            b"99999",
            b",",
            b"\n",
            b'"',
            b":",
        ]
        data[at : at + chance.choice([0, 1, 1, 1, 9])] = chance.choice(other)
    return bytes(data)


@pytest.mark.parametrize("rounds", quick_only([2, 12], 2))
def test_damaged_files_give_a_result_or_an_input_error(tmp_path, rounds):
    chance, refused = random.Random(0), 0
    for name, data in [*FORMS.items()] * rounds:
        (tmp_path / name).write_bytes(damaged(data, chance))
        try:
            assert estimate_wind(tmp_path / name).series["wind_speed_kt"].is_finite().all()
        except InputError:
            refused += 1
        (tmp_path / "map.toml").write_bytes(damaged(SAMPLE_MAP.read_bytes(), chance))
        with contextlib.suppress(InputError):
            assert isinstance(load_map(tmp_path / "map.toml"), ChannelMap)
    assert 0 < refused < rounds * len(FORMS)


@needs_shared
def test_dashlink_flight_lands_and_agrees_with_its_recorded_wind():
    path = SHARED / "data/recorder/dashlink-666.mat"
    result = estimate_wind(path)
    (flight,) = result.flights
    # The left gear's switch closes at 6,106.5 s, and weight on wheels follows at 6,110 s.
    assert flight.touchdown.time_s == pytest.approx(6106.25, abs=0.5)
    assert flight.compatible and not flight.hazards
    raw = scipy.io.loadmat(path, variable_names=["WS", "WD"])
    speed, direction = (raw[name][0, 0]["data"].ravel() for name in ("WS", "WD"))
    last = result.series.tail(2400)
    theirs = (-speed * np.exp(1j * np.radians(direction)))[np.rint(last["time_s"].to_numpy() * 4).astype(int)]
    difference = rms(abs(last["wind_north_kt"].to_numpy() + 1j * last["wind_east_kt"].to_numpy() - theirs))
    assert difference < 3
    assert flight.recorded_wind_rms_kt == pytest.approx(difference, abs=0.05)
    assert {each.channel: each.dropouts for each in flight.channels}["normal_acceleration"] > 1000


@needs_shared
def test_a320_gives_a_result_that_names_what_is_missing(tmp_path):
    whole = json.loads(gzip.decompress((SHARED / "data/recorder/a320.json.gz").read_bytes()))
    (tmp_path / "a320.json").write_text(json.dumps({k: dict([*v.items()][-400:]) for k, v in whole.items()}))
    result = estimate_wind(tmp_path / "a320.json")
    assert result.flights[0].verdict == "Not assessed: longitudinal shear, crosswind, descent rate."
    assert all(name in " ".join(result.warnings) for name in ("angle of attack", "lateral acceleration"))
