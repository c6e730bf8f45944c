"""The traffic command as a whole: days and files, the cluster, the outputs and real recordings."""

import csv
import gzip
import json
import socket
import subprocess
import sys
from collections import Counter

import polars as pl
import pytest
from building import DATA, SHARED, needs_shared
from generating import (
    MIDNIGHT,
    NOON,
    aerodrome,
    analysed,
    arrival,
    departure,
    movements,
    only,
    real_aerodrome,
    write_csv,
)

import pansops
from pansops.cli import main
from pansops.traffic import workers

TRACKS = SHARED / "data/tracks"
PARIS = SHARED / "cases/paris.toml"
DAY = 86400


def three_days():
    flights = [
        fly(f"{fly.__name__[0].upper()}{day}{n}", start=MIDNIGHT + day * DAY + offset, out_nm=40, type="B738")
        for day in range(3)
        for n, (fly, offset) in enumerate(
            [(arrival, -40000), (arrival, -500), (departure, -200), (arrival, -470)]
        )
    ]
    return [*flights, arrival("LAST", "09L", start=MIDNIGHT + 2 * DAY + 150)]


def by_day(folder, flights):
    def on(day):
        return [only(lambda found: (found["time"] - MIDNIGHT) // DAY == day)]

    return [
        write_csv(folder / f"day{day + 1}.csv", [each.but(edits=on(day)) for each in flights])
        for day in range(-1, 3)
    ]


def contents(result, folder):
    files = {path.name: path.read_bytes() for path in pansops.write(result, folder)}
    assert len(files) == 12
    return files


def test_flights_that_cross_midnight_and_files_stay_whole(tmp_path):
    flights = three_days()
    whole = analysed(tmp_path, flights)
    parted = pansops.analyse_traffic(aerodrome(), by_day(tmp_path, flights)[::-1])
    assert sorted(parted.flights.select("callsign", "records").rows()) == sorted(
        (each.callsign, len(each.samples()["time"])) for each in flights
    )
    for table in "flights", "crossings", "encounters":
        assert getattr(parted, table).equals(getattr(whole, table))
    pairs = parted.encounters.filter(label="same final")
    assert pairs.select("first_callsign", "second_callsign").rows() == [
        (f"A{n}1", f"A{n}3") for n in range(3)
    ]
    # The last flight is of the next day, and meets those of the day before.
    assert "LAST" in parted.encounters["second_callsign"]


def test_a_dask_cluster_in_this_process_gives_the_same_tables(tmp_path):
    from distributed import LocalCluster

    files = by_day(tmp_path, [arrival("A", start=MIDNIGHT - 100), arrival("B", start=MIDNIGHT - 70)])[:2]
    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        there = pansops.analyse_traffic(aerodrome(), files, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks >= 4
    here = pansops.analyse_traffic(aerodrome(), files)
    assert len(here.encounters) == 1
    assert there.flights.equals(here.flights) and there.encounters.equals(here.encounters)


@pytest.mark.long
def test_a_dask_cluster_gives_the_same_bytes(tmp_path):
    from distributed import LocalCluster

    files = by_day(tmp_path, three_days())
    here = contents(pansops.analyse_traffic(aerodrome(), files), tmp_path / "here")
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        keys = {"scheduler": cluster.scheduler_address, "work": tmp_path / "work"}
        there = contents(pansops.analyse_traffic(aerodrome(), files, **keys), tmp_path / "there")
        assert cluster.scheduler.n_tasks >= 8
        files[0].write_text("not tracks")
        with pytest.raises(pansops.InputError, match="no known format"):
            pansops.analyse_traffic(aerodrome(), files, **keys)
    assert here == there
    assert not list((tmp_path / "work").iterdir())


def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_S", 0.3)
    with socket.socket() as mine:
        mine.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{mine.getsockname()[1]}"
        with pytest.raises(pansops.InputError, match="no Dask scheduler answers"):
            pansops.analyse_traffic(
                aerodrome(), write_csv(tmp_path / "a.csv", [arrival("A")]), scheduler=address
            )


def test_a_long_run_shows_progress(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(workers, "_QUIET_S", 0)
    pansops.analyse_traffic(aerodrome(), by_day(tmp_path, three_days()), progress=True)
    said = capsys.readouterr()
    assert "Files read: 4 of 4" in said.err and "Days classified: 2 of 4" in said.err
    assert not said.out


def undated(folder, names):
    """Two files with only the time of day, parted at midnight in the middle of an approach."""
    table = pl.read_csv(write_csv(folder / "dated.csv", [arrival("A", start=MIDNIGHT - 100)]))
    clock = (pl.col("time") % DAY * 1e9).cast(pl.Int64).cast(pl.Time).dt.strftime("%H:%M:%S")
    for name, late in zip(names, (False, True), strict=True):
        table.filter((pl.col("time") >= MIDNIGHT) == late).with_columns(time=clock).write_csv(folder / name)
    return [folder / name for name in names]


@pytest.mark.parametrize(
    ("names", "keys"),
    [(("a.csv", "b.csv"), {"date": "2026-05-02"}), (("x20260502.csv", "2026-05-03.csv"), {})],
)
def test_times_of_day_take_their_dates_from_the_design_or_the_names(tmp_path, names, keys):
    (flight,) = pansops.analyse_traffic(aerodrome(**keys), undated(tmp_path, names)).flights.rows(named=True)
    assert (flight["operation"], flight["start"].timestamp()) == ("arrival", MIDNIGHT - 100)


def test_times_of_day_without_any_date_are_refused(tmp_path):
    with pytest.raises(pansops.InputError, match=r"a.csv has only the time of day. Give date"):
        pansops.analyse_traffic(aerodrome(), undated(tmp_path, ("a.csv", "b.csv")))


@pytest.mark.parametrize(("name", "flights"), [("radar-records-raw.txt", 2), ("radar-records-flat.tsv", 12)])
def test_the_source_s_radar_samples_are_placed_and_give_flights(name, flights):
    radar = {"projection": "+proj=stere +lat_0=25 +lon_0=121 +x_0=759650 +y_0=772623 +datum=WGS84"}
    design = aerodrome(date="2004-04-02", radar=radar)
    result = pansops.analyse_traffic(design, DATA / name)
    assert (len(result.flights), result.complete) == (flights, True)
    assert result.records.read == len(pansops.read_tracks(design, DATA / name))


def test_a_recording_as_one_table(tmp_path):
    (tmp_path / "a.csv").write_text(
        "time,callsign,lat,lon,alt_m,gs_kt\n23:59:58,a1,25,121,3048,250\n00:00:02,a1,25.01,121,,\n"
    )
    table = pansops.read_tracks(aerodrome(date="2026-05-02"), tmp_path / "a.csv")
    assert [each.timestamp() - MIDNIGHT for each in table["time"]] == [-2, 2]
    assert table.select("callsign", "altitude_ft", "ground_speed_kt").rows() == [
        ("A1", 10000, 250),
        ("A1", None, None),
    ]


def test_a_folder_and_a_wildcard_stand_for_their_files(tmp_path):
    files = by_day(tmp_path, three_days()[:2])[:2]
    for tracks in tmp_path, tmp_path / "day*.csv", [*files, files[0]]:
        assert len(pansops.analyse_traffic(aerodrome(), tracks).flights) == 2
    with pytest.raises(pansops.InputError, match=r"none\.csv: no such file"):
        pansops.analyse_traffic(aerodrome(), tmp_path / "none.csv")


def test_a_damaged_file_gives_its_good_records_and_is_incomplete(tmp_path):
    path = write_csv(tmp_path / "a.csv", [arrival("A"), departure("D", start=NOON + 900)])
    lines = path.read_text().splitlines()
    path.write_text("\n".join([*lines[:20], "MSG,3,111", "<html>", *lines[20:-1], lines[-1][:25]]))
    result = pansops.analyse_traffic(aerodrome(), path)
    assert movements(result) == [("A", "arrival", "09R"), ("D", "departure", "09R")]
    assert (result.records.read, result.records.dropped, result.complete) == (len(lines) + 1, 3, False)
    assert result.warnings[0].startswith("Incomplete: a.csv")


def test_a_gzip_cut_short_is_incomplete(tmp_path):
    packed = gzip.compress(write_csv(tmp_path / "a.csv", three_days()).read_bytes())
    (tmp_path / "a.gz").write_bytes(packed[: len(packed) // 2])
    result = pansops.analyse_traffic(aerodrome(), tmp_path / "a.gz")
    assert not result.complete and 3 < len(result.flights) < 13


def test_tracks_far_from_the_aerodrome_are_said_to_be(tmp_path):
    result = pansops.analyse_traffic(
        aerodrome(origin=(45, 8)), write_csv(tmp_path / "a.csv", [arrival("A")], origin=(8, 45))
    )
    assert any("not swapped" in each for each in result.warnings)
    assert contents(result, tmp_path / "out")


def test_encounters_that_are_not_sought_are_not_reported_as_none(tmp_path):
    result = pansops.analyse_traffic(
        aerodrome(),
        write_csv(tmp_path / "a.csv", [arrival("A", out_nm=4), arrival("B", out_nm=4, start=NOON + 30)]),
        encounters=False,
    )
    assert result.encounters.is_empty() and b"Not sought" in contents(result, tmp_path / "out")["report.html"]


def test_one_record_is_a_result(tmp_path):
    result = analysed(tmp_path, [arrival("A", step_s=9999)])
    assert movements(result) == [("A", "other", None)]
    assert contents(result, tmp_path / "out")


def test_users_text_stays_text(tmp_path):
    (tmp_path / "s.csv").write_text("callsign,type,route\n=1+1,<B>$X^$,桃園\n", encoding="utf-8")
    keys = {"strips": [{"file": tmp_path / "s.csv"}], "neighbours": {"$<i>桃園$": "25.1, 121.1"}}
    files = contents(analysed(tmp_path, [arrival("=1+1")], **keys), tmp_path / "out")
    (row,) = csv.DictReader(files["flights.csv"].decode("utf-8-sig").splitlines())
    assert (row["callsign"], row["route"]) == ("'=1+1", "桃園")
    assert pl.read_parquet(files["flights.parquet"])["callsign"][0] == "=1+1"
    assert b"<B>" not in files["report.html"] and b"&lt;B&gt;" in files["report.html"]


def run(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "pansops", *map(str, arguments)], capture_output=True, text=True
    )


def test_an_unknown_format_lists_the_known_ones_and_writes_nothing(tmp_path, monkeypatch, capsys):
    (tmp_path / "notes.txt").write_text("Dear reader,\nthese are no tracks.\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["pansops", "traffic", str(DATA / "answers/msa.toml"), "notes.txt"])
    with pytest.raises(SystemExit, match=r"^2$"):
        main()
    said = capsys.readouterr().err
    assert not (tmp_path / "out").exists()
    assert all(name in said for name in ("notes.txt", "OpenSky", "SBS-1", "ASTERIX", "Flightradar24"))


@needs_shared
def test_paris_landings_agree_with_the_peer(tmp_path):
    assert run("traffic", PARIS, TRACKS / "paris.json.gz", "--out", tmp_path).returncode == 0
    found = json.loads((tmp_path / "results.json").read_text())
    landings = Counter(each["runway"] for each in found["flights"] if each["operation"] == "arrival")
    # The peer's twentieth on 08R is still 5 NM out when the recording ends.
    assert landings == {"08R": 19, "26L": 18, "09R": 7, "27L": 2, "08L": 1}
    assert sum(each["remark"] == "last seen on the final for 08R" for each in found["flights"]) == 1
    assert found["records"]["read"] == 284_505 == found["records"]["kept"] + found["records"]["dropped"]
    assert found["qnh"][0]["correction_ft"] == pytest.approx(385, abs=25)
    assert {"parallel finals"} < {each["label"] for each in found["encounters"]}


@needs_shared
def test_orly_has_its_own_landings_in_the_same_tracks():
    result = pansops.analyse_traffic(real_aerodrome("LFPO"), TRACKS / "paris.json.gz")
    assert result.operations["arrival"] == pytest.approx(27, abs=2)


@needs_shared
def test_kansai_is_in_si_units():
    result = pansops.analyse_traffic(real_aerodrome("RJBB"), TRACKS / "kansai.parquet")
    # Of the 32, nine are first heard in the cruise and one at 7000 ft.
    assert Counter(result.flights["runway"].drop_nulls()) == {"06R": 22}
    assert (result.operations["departure"], result.flights["callsign"].n_unique()) == (22, 32)
    (profile,) = result.profiles
    assert 25 < profile.fl200_mean_nm < 55
    assert all(1500 < each.rate_mean_fpm < 3500 for each in profile.levels)


@needs_shared
def test_zurich_is_read_through_its_noise():
    result = pansops.analyse_traffic(real_aerodrome("LSZH"), TRACKS / "zurich.json.gz")
    # As the plotted tracks show them.
    assert sorted(movements(result), key=str) == [
        ("ACA879", "departure", "16"),
        ("AEE5ZH", "departure", "28"),
        ("CAI3208", "arrival", "14"),
        ("EDW229", "arrival", "28"),
        ("ENT57BW", "departure", "28"),
        ("SWISS", "other", None),
        ("SWR137H", "departure", "28"),
        ("SWR5220", "arrival", "14"),
        ("SWR5220", "departure", "28"),
        ("SWR75C", "other", None),
        ("VJT796", "arrival", "28"),
    ]


@needs_shared
@pytest.mark.parametrize(
    ("name", "callsign"), [("basestation.csv", "AHK209"), ("readsb-trace.json", "DAL1812")]
)
def test_the_format_samples_give_flights(name, callsign):
    assert callsign in pansops.analyse_traffic(real_aerodrome("RJBB"), TRACKS / name).flights["callsign"]
