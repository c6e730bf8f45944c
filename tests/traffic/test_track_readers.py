"""Each format of recording, whole, damaged and as people save it."""

import datetime
import gzip
import io
import json
import random
import sys
import zlib

import polars as pl
import pytest
from building import DATA, FT, KT, NM, SHARED, WGS84, needs_shared, quick_only
from pytest import approx
from recordings import (
    COUNT,
    EXTRACT_HEADER,
    NOON,
    OPENSKY,
    SITE,
    TEXTS,
    TRAFFIC,
    cat048,
    cat062,
    extract_record,
    flat,
    pcap,
    read,
    sbs,
)

from pansops.errors import InputError
from pansops.tabular import stream

TRACKS = SHARED / "data" / "tracks"
CSV = ["flat-extract", "opensky.csv", "traffic.csv", "flightradar24", "sbs", "table"]


@pytest.fixture
def load(tmp_path):
    def load(content, **keys):
        path = tmp_path / "tracks.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, **keys)

    return load


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(stream, "PIECE_BYTES", 701)


@pytest.mark.parametrize("name", TEXTS)
def test_each_text_format_is_told_from_its_content(load, name):
    found = load(TEXTS[name])
    assert found.format == name.partition(".")[0]
    assert found.dated == ("extract" not in name)
    assert found["time"] == [(NOON if found.dated else 43_200) + n for n in range(COUNT)]
    assert found["callsign"] == ["CAL123"] * COUNT
    assert found["altitude"] == approx([4500 * FT] * COUNT)
    assert found.dropped == ({"not a position message": 1} if name == "sbs" else {})
    assert not found.warnings
    if found.dated:
        assert found.records.select("latitude", "longitude").unique().rows() == [(25.125, 121.25)]


@pytest.mark.parametrize(
    "name", quick_only(TEXTS, "extract", "sbs", "table", "traffic.json", "readsb.snapshots")
)
def test_gzip_utf16_and_batch_size_change_nothing(load, name, monkeypatch):
    clean, windows = load(TEXTS[name]), TEXTS[name].replace("\n", "\r\n")
    assert load(windows.rstrip().encode("utf-8-sig")).records.equals(clean.records)
    assert load(gzip.compress(windows.encode("utf-16"))).records.equals(clean.records)
    monkeypatch.setattr(stream, "PIECE_BYTES", 701)
    pieces = load(windows)
    assert pieces.records.equals(clean.records) and pieces.dropped == clean.dropped
    assert pieces.batches > 1 or name in ("opensky.rest", "readsb.trace")


@pytest.mark.parametrize("name", ["opensky.csv", "traffic.csv", "table"])
def test_a_european_spreadsheet_reads_like_the_original(load, name):
    header, _, body = TEXTS[name].replace(",", ";").replace(".", ",").partition("\n")
    found = load(f"Tracks of 2 May\n\n{header.upper()}\n{body};;;;\n")
    assert found.records.equals(load(TEXTS[name]).records) and not found.dropped


@pytest.mark.parametrize("name", [*CSV, "extract", "opensky.jsonl"])
def test_junk_and_another_formats_lines_are_counted(load, name):
    lines = TEXTS[name].splitlines(keepends=True)
    foreign = TEXTS["sbs" if name != "sbs" else "traffic.csv"].splitlines(keepends=True)[3]
    found = load("".join([*lines[:5], 'link "down\n', foreign, "\0\0\0\n", *lines[5:]]))
    assert found.records.equals(load(TEXTS[name]).records)
    assert found.dropped["unreadable record"] == 3
    assert found.examples["unreadable record"] == 'line 6: link "down'


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("step", quick_only([92, 23], 92))
def test_a_file_cut_anywhere_gives_only_whole_records(load, name, step):
    text, whole = TEXTS[name], load(TEXTS[name]).records.drop("on_ground")
    counted = 0
    for cut in range(len(text) - 200, len(text) - 1, step):
        found = load(text[:cut])
        assert found.records.height >= COUNT - 5
        assert found.records.drop("on_ground").equals(whole.head(found.records.height))
        counted += found.dropped["cut short"]
    assert counted


def test_a_last_line_cut_inside_its_last_number_is_not_a_position(load):
    found = load(TEXTS["table"][:-2])
    assert found["longitude"] == [121.25] * (COUNT - 1) and found.dropped == {"cut short": 1}


def test_a_last_line_that_ends_in_a_flag_needs_no_newline(load):
    found = load("time,callsign,lat,lon,onground\n1777723200,A,25,121,false\n1777723205,A,25,121,true")
    assert found["on_ground"] == [False, True] and not found.dropped


def test_truncated_gzip_gives_what_comes_before_the_break(load):
    packer = zlib.compressobj(wbits=31)
    found = load(packer.compress(TEXTS["traffic.json"][:-20].encode()) + packer.flush(zlib.Z_SYNC_FLUSH))
    assert found.records.height == COUNT - 1 and found.dropped == {"cut short": 1}
    assert found.broken


@pytest.mark.parametrize(
    "content", ["Dear all,\nthe tracks follow.\n", '{"a": 1}', b"\x89PNG\r\n\x1a\n\0\0", ""]
)
def test_an_unknown_format_lists_the_known_ones(load, content):
    with pytest.raises(InputError, match=r"^tracks\.dat is .*OpenSky.*SBS-1.*ASTERIX"):
        load(content)


@pytest.mark.parametrize("rounds", quick_only([1, 6], 1))
def test_only_input_errors_come_from_mangled_files(load, rounds):
    chance = random.Random(6)
    sources = [text.encode() for text in TEXTS.values()] + [cat048() * 9, pcap(cat062(), cat062())]
    inserts = [
        b'"',
        b"\n",
        b",",
        b"\t",
        b"-",
        b":",
        b"{",
        b"]",
        b"\0",
        b"\xff",
        b"1e999",
        b"nan",
        b"9" * 30,
        b" ",
    ]
    read_some = 0
    for source in sources * rounds:
        data = bytearray(source[: chance.choice([300, 1000, 9000])])
        for _ in range(chance.randint(1, 12)):
            at = chance.randrange(len(data) + 1)
            data[at : at + chance.choice([0, 1, 5])] = chance.choice(inserts)
        try:
            read_some += load(bytes(data)).records.height > 0
        except InputError as error:
            assert str(error).startswith("tracks.dat")
    assert read_some > len(sources) * rounds / 3


def test_the_printed_two_line_extract():
    found = read(DATA / "radar-records-raw.txt", radar=SITE | {"site_x": "411 NM", "site_y": "417 NM"})
    assert found.records.select("time", "callsign", "track_number", "code").rows() == [
        (1.0, None, 231, None),
        (1.0, "TNA503", 75, "4450"),
        (1.129, "HVN925", 10, "2641"),
    ]
    assert found["altitude"] == [None, approx(4363 * FT), approx(24351 * FT)]
    assert found["vertical_rate"] == [None, approx(34 * FT), approx(12 * FT)]
    assert found["ground_speed"] == approx([58 * KT, 141 * KT, 388 * KT])
    assert found["track_deg"] == approx([38.5, 195.5, 203.5], abs=0.6)


def test_the_printed_flat_extract_steps_back_without_a_midnight():
    found = read(DATA / "radar-records-flat.tsv")
    assert found.records.height == 40 and not found.dropped
    assert found.records.select("callsign", "track_number", "code").row(3) == ("CAL632", 6, "2701")
    assert found["time"][29:31] == approx([5 * 3600 + 40 * 60 + 38.647, 5 * 3600 + 8 * 60 + 30.777])


def test_the_extract_is_read_by_field_across_pages(load):
    def page(number):
        return f"\f雷達 SYSTEM TRACKING DATA   05/02/24   PAGE {number}\n\n{EXTRACT_HEADER}-----\n"

    found = load(
        page(9)
        + extract_record(identity="EVA6608A-0236", turn=" ")
        + extract_record(identity="-0231", x=-12).replace("  ", "\t")
        + page(10)
        + "  "
        + extract_record()
        + extract_record().replace(" 150 ", " ")
        + extract_record("#2:00:00.000")
    )
    assert found.records.select("callsign", "track_number", "code").rows() == [
        ("EVA6608A", 236, "0457"),
        (None, 231, "0457"),
        ("CAL123", 75, "0457"),
    ]
    assert found["longitude"][1] < 121
    assert found["vertical_rate"] == approx([-20 * FT] * 3)
    assert found.dropped == {"unreadable record": 2}


@pytest.mark.parametrize(
    ("times", "days"),
    [
        (["23:59:58", "00:00:01", "23:59:59", "00:00:02"], [0, 1, 0, 1]),
        (["06:00:00", "22:30:00", "05:30:00", "23:00:00", "01:00:00"], [0, 0, 1, 1, 2]),
        (["20:00:00", "01:00:01", "20:00:02"], [0, 0, 0]),
    ],
)
def test_time_runs_on_over_midnight(load, times, days):
    found = load(EXTRACT_HEADER + "".join(extract_record(f"{time}.000") for time in times))
    assert [time // 86_400 for time in found["time"]] == days


def test_midnights_are_counted_across_batches(load, small_pieces):
    found = load("".join(extract_record(f"{hour % 24:02}:00:00.000") for hour in range(72)))
    assert found["time"] == [3600 * hour for hour in range(72)] and found.batches > 10


def test_a_file_sorted_by_callsign_has_midnights_only_inside_a_flight(load):
    times = ["23:00:00", "23:00:05", "01:00:00", "23:59:58", "00:00:03", "00:30:00"]
    found = load(flat(*zip(times, ["AAL1", "AAL1", "BAW2", "CAL3", "CAL3", "DLH4"], strict=True)))
    assert found["time"] == [82_800, 82_805, 3600, 86_398, 86_403, 1800]
    assert "not in order of time" in found.warnings[0]


def test_opensky_is_in_si_and_traffic_in_aviation_units(load):
    names = "address", "code", "ground_speed", "vertical_rate", "track_deg", "position_time"
    assert load(TEXTS["opensky.csv"]).records.select(names).row(0) == (
        "4ca2d6",
        "0457",
        100.5,
        -5.5,
        36.5,
        NOON - 0.5,
    )
    expected = ("4ca2d6", "0457", approx(150 * KT), approx(-20 * FT), 36.5, None)
    assert load(TEXTS["traffic.csv"]).records.select(names).row(0) == expected


# With polars 2.2, the first of these ends the process, and the second makes it panic.
@pytest.mark.parametrize("byte", quick_only([14, 16], 16))
def test_damaged_parquet_is_refused_and_nothing_else_is_printed(load, capfd, byte):
    columns = {"time": [1777723200.0 + n for n in range(21)], "callsign": "A", "lat": 45.0, "lon": -27.0}
    pl.DataFrame(columns).write_parquet(file := io.BytesIO(), compression="uncompressed")
    data = bytearray(file.getvalue())
    data[byte] ^= 1
    with pytest.raises(InputError, match="Parquet that is cut short or damaged"):
        load(bytes(data))
    assert not capfd.readouterr().err


def test_parquet_reads_like_csv(load, tmp_path):
    stamped = pl.col("timestamp").str.to_datetime(time_zone="UTC").dt.convert_time_zone("Asia/Taipei")
    frames = {
        "opensky.csv": pl.DataFrame(OPENSKY),
        "traffic.csv": pl.DataFrame(TRAFFIC).with_columns(stamped),
    }
    for name, frame in frames.items():
        frame.with_columns(pl.col("callsign").cast(pl.Categorical)).write_parquet(tmp_path / "t")
        data = (tmp_path / "t").read_bytes()
        assert load(data).records.equals(load(TEXTS[name]).records)
    assert load(gzip.compress(data)).records.height == COUNT
    with pytest.raises(InputError, match=r"tracks\.dat: it is Parquet that is cut short"):
        load(data[:-50])


def test_json_keys_may_first_appear_late(load):
    bare = {key: value for key, value in TRAFFIC[0].items() if key != "squawk"}
    assert load(json.dumps([bare] * 2000 + TRAFFIC))["code"][1999:2001] == [None, "0457"]


def test_flightradar24_altitude_zero_is_the_ground(load):
    found = load(TEXTS["flightradar24"].replace(",4500,", ",0,", 1))
    assert found.records.select("altitude", "on_ground").rows()[:2] == [
        (None, True),
        (approx(4500 * FT), False),
    ]


def test_sbs_carries_values_for_a_time_and_to_the_same_aircraft(load, monkeypatch):
    monkeypatch.setattr(stream, "PIECE_BYTES", 150)
    here = {"lat": 25.1, "lon": 121.2, "altitude": 4500}
    found = load(
        sbs(1, "21:00:00.000", callsign="CAL123")
        + sbs(6, "21:00:01.000", code="0457")
        + sbs(4, "21:00:02.000", speed=150, track=36, rate=-1200)
        + "STA,,1,1,4CA2D6,1,2024/05/02,21:00:02.500,2024/05/02,21:00:02.500,OK\n"
        + sbs(3, "21:00:03.000", "ABCDEF", **here)
        + sbs(3, "21:00:04.000", **here, ground=0)
        + sbs(3, "21:00:05.000", altitude=4500)
        + sbs(2, "21:01:00.000", **here, ground=-1)
        + sbs(3, "21:30:00.000", **here),
        utc_offset="+09:00",
    )
    assert found.records.select("time", "callsign", "code", "track_deg", "on_ground").rows() == [
        (NOON + 3, None, None, None, None),
        (NOON + 4, "CAL123", "0457", 36, False),
        (NOON + 60, "CAL123", "0457", None, True),
        (NOON + 1800, None, None, None, None),
    ]
    assert found.dropped == {"not a position message": 4, "no position": 1}


def test_readsb_flags(load):
    points = [
        (0, "ground", 0, {"flight": "CAL123 "}),
        (1, 500, 1, None),
        (2, 900, 8, None),
        (3, 700, 2, None),
    ]
    trace = [[time, 25.1, 121.2, altitude, 150, 36, flags, 0, more] for time, altitude, flags, more in points]
    found = load(json.dumps({"icao": "4ca2d6", "t": "B738", "timestamp": NOON, "trace": [*trace, [4, 25.1]]}))
    assert found.records.select("callsign", "aircraft_type", "altitude", "on_ground").rows() == [
        ("CAL123", "B738", None, True),
        ("CAL123", "B738", approx(500 * FT), False),
        ("CAL123", "B738", None, False),
        (None, "B738", approx(700 * FT), False),
    ]
    assert found.dropped == {"unreadable record": 1}


@pytest.mark.parametrize(
    ("cell", "keys"),
    [
        ("1714651200", {}),
        ("1714651200000", {}),
        ("45414.5", {"units": {"time": "excel"}}),
        ("2024-05-02T12:00:00Z", {"utc_offset": "+09:00"}),
        ("2024-05-02T08:30:00.000-03:30", {}),
        ("2024-05-02 21:00", {"utc_offset": "+09:00"}),
        ("2 May 2024 12:00:00 UTC", {}),
        ("5/2/2024 12:00:00 PM", {"date_order": "month-first"}),
        ("02.05.2024 12:00:00", {"date_order": "day-first"}),
    ],
)
def test_forms_of_time(load, cell, keys):
    assert load(f"time,lat,lon\n{cell},25.1,121.2\n", **keys)["time"] == [NOON]


def test_a_column_map_with_units_from_headings_and_keys(load):
    found = load(
        "Day,Clock,FLT,N,E,H,Speed (km/h),Climb ft/min,Notes\n"
        "13/05/2024,12:00:00,cal123,250730N,121.25,45,360,600,\n"
        '02/05/2024,12:00:00, CAL123 ,25.125,121.25,,360,600,"late, again"\n'
        "02/05/2024,12:00:01,CAL123,,,45,360,600,\n"
        "02/05/2024,12:00:02,CAL123,95.0,121.25,45,360,600,\n"
        "02/05/2024,12:00:03,CAL123,25.125,121.25,high,360,600,\n",
        columns={"date": "day", "time": "clock", "callsign": "FLT", "latitude": "N", "longitude": "E"}
        | {"altitude": "H", "vertical_rate": "Climb ft/min"},
        units={"altitude": "FL"},
    )
    assert found.records.select(
        "time", "callsign", "latitude", "altitude", "ground_speed", "vertical_rate"
    ).rows() == [
        (NOON + 11 * 86_400, "CAL123", 25.125, approx(4500 * FT), approx(100), approx(10 * FT)),
        (NOON, "CAL123", 25.125, None, approx(100), approx(10 * FT)),
    ]
    assert found.dropped == {"no position": 1, "position is not on the earth": 1, "unreadable record": 1}


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("time,lat,lon,alt\n12:00,25.1,121.2,900", {}, r"'alt' names no unit.*traffic\.units\.altitude"),
        ("time,lat,lon,alt_ft\n12:00,25.1,121.2,900", {"units": {"altitude": "m"}}, "is in ft, but"),
        ("time,lat,lon\n01/02/2024 12:00,25.1,121.2", {}, "date_order"),
        ("time,lat,lon\n43200,25.1,121.2", {}, r"traffic\.units\.time"),
        ('time,lat,lon,alt_ft\n12:00,25.1,121.2,"4,500"', {}, "decimal"),
        ("time,lat,lon,FLTS\n12:00,25.1,121.2,A", {"columns": {"callsign": "FLT"}}, "Did you mean 'FLTS'"),
        ("time;lat;lon;alt_ft\n12:00;25.1;121.2;4.500", {}, "decimal"),
        ("time,callsign,N,E\n12:00,A,25.1,121.2", {}, r"traffic\.columns"),
        (TEXTS["table"], {"encoding": "klingon"}, "not a text encoding"),
    ],
)
def test_nothing_is_guessed(load, text, keys, message):
    with pytest.raises(InputError, match=rf"^tracks\.dat.*{message}"):
        load(text, **keys)


def test_the_decimal_key_settles_thousands(load):
    found = load("time;lat;lon;alt_m;squawk\n12:00;25,125;121,25;4.500;4.355\n", decimal=",")
    assert found.records.select("latitude", "altitude", "code").row(0) == (25.125, 4500, "4355")


def test_a_forced_format_gives_its_units(load):
    text = "time,lat,lon,alt\n12:00,25.1,121.2,1000\n"
    assert load(text, format="opensky")["altitude"] == [1000]
    assert load(text, format="traffic")["altitude"] == approx([304.8])


def test_cat048(load):
    found = load(cat048(level_quarters=-4) + b"\x22\x00\x06\x80\x01\x02" + cat048() + cat048()[:-3])
    assert (found.format, found.dated, found["time"], found["code"]) == (
        "asterix",
        False,
        [43_200] * 2,
        ["0457"] * 2,
    )
    assert found["altitude"] == approx([-100 * FT, 10_000 * FT])
    course, _, distance = WGS84.inv(121, 25, found["longitude"][0], found["latitude"][0])
    assert (course, distance) == approx((90, 10 * NM), abs=0.5)
    assert found.dropped == {"block of ASTERIX category 034": 1, "cut short": 1}


def test_cat062_in_a_capture_takes_its_date(load):
    found = load(pcap(cat062(), cat062() + cat062()), radar={})
    assert found.dated and found.records.height == 3
    names = (
        "time",
        "latitude",
        "longitude",
        "track_number",
        "altitude",
        "ground_speed",
        "track_deg",
        "vertical_rate",
    )
    assert found.records.select(names).row(0) == approx(
        (NOON, 22.5, -45, 77, 3048, 50, 323.1301, -1000 * FT / 60), abs=1e-3
    )
    assert not load(pcap(cat062(), at=NOON + 7200)).dated


def test_raw_asterix_is_picked_up_again_after_damage(load):
    found = load(cat062() * 2 + b"lost link" + cat062() * 4)
    assert found.records.height == 6 and found.dropped == {"unreadable record": 1}


def test_two_radars_are_not_placed_at_one_site(load):
    data = cat048() + cat048(source=(25, 7))
    with pytest.raises(InputError, match=r"25/201, 25/7.*traffic\.radar\.source"):
        load(data)
    assert load(data, radar=SITE | {"source": "25/7"}).dropped == {"from another source": 1}


def test_asterix_without_its_library_says_what_to_install(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "asterix.base", None)
    with pytest.raises(InputError, match="pip install libasterix"):
        load(cat048())


@needs_shared
@pytest.mark.parametrize(
    ("name", "format", "records", "dropped"),
    [
        ("paris.json.gz", "traffic", 284_505, 0),
        ("zurich.json.gz", "traffic", 17_132, 0),
        ("kansai.parquet", "opensky", 70_475, 0),
        ("basestation.csv", "sbs", 1065, 4935),
        ("readsb-trace.json", "readsb", 2500, 0),
        ("cat062cat065.raw", "asterix", 2, 1),
        ("cat034.raw", "asterix", 0, 1),
    ],
)
def test_real_recordings_reconcile(name, format, records, dropped):
    found = read(TRACKS / name)
    assert (found.format, found.records.height, found.dropped.total()) == (format, records, dropped)


@needs_shared
def test_a_real_radar_report_alone_and_in_its_capture():
    alone = read(TRACKS / "cat048.raw").records
    names = "address", "callsign", "code", "altitude", "on_ground"
    assert alone.select(names).row(0) == ("3c660c", "DLH65A", "1000", approx(33_000 * FT), False)
    captured = read(TRACKS / "cat_034_048.pcap", radar=SITE | {"source": "25/201"}).records
    assert captured.drop("time").row(0) == approx(alone.drop("time").row(0))
    day = datetime.datetime(2016, 5, 5, tzinfo=datetime.UTC).timestamp()
    assert captured["time"][0] == approx(day + 0x356D4D / 128, abs=1e-3)
