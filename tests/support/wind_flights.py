"""Recordings for the wind tests: JSBSim's, and plain ones worked out by hand."""

import runpy
from functools import cache
from types import SimpleNamespace

import numpy as np
from building import ROOT

from pansops.wind.run import estimate_wind

SAMPLE = ROOT / "samples/harrowmere/generated-landing.csv.gz"
SAMPLE_MAP = SAMPLE.with_name("generated-landing.toml")


@cache
def simulator():
    return SimpleNamespace(**runpy.run_path(ROOT / "samples/make_recording.py"))


@cache
def circuit(seed, orbits=0):
    """Downwind, round and down, in a wind that grows with height and blows from a side of its own."""
    return simulator().fly(
        lambda height: (15 + height / 150, 40 + 110 * seed, np.sin(height / 100 + seed)),
        gust_kt=3.0,
        seed=seed,
        height_ft=900,
        turn_deg=(180 + 360 * orbits) * (-1) ** seed,
        level_s=45 + 144 * orbits,
    )


def recorded(folder, truth, *, seed=0, without=(), more=None, errors=None, spoil=None, channels=SAMPLE_MAP):
    """The result for `truth` as a recorder would hold it. `spoil` changes the columns first."""
    sim = simulator()
    held = {name: each for name, each in (sim.CHANNELS | (more or {})).items() if name not in without}
    columns = sim.record(truth, seed=seed, channels=held, errors=sim.ERRORS if errors is None else errors)
    if spoil:
        spoil(columns)
    path = folder / "flight.csv"
    path.write_text(sim.as_csv(columns, held))
    return estimate_wind(path, channels=channels)


def error(result, truth, column, name):
    return result.series[column].to_numpy() - np.interp(result.series["time_s"], truth["time"], truth[name])


def wind_rms(result, truth, source="wind"):
    return rms(np.hypot(*(error(result, truth, f"{source}_{way}_kt", way) for way in ("north", "east"))))


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def steady(wind_kt=20.0, from_deg=90.0, altitude_ft=3000.0, seconds=20, heading_deg=0.0):
    """Level flight at 150 kt true, as columns, from the wind triangle."""
    ground = 150 * np.exp(1j * np.radians(heading_deg)) - wind_kt * np.exp(1j * np.radians(from_deg))
    values = {
        "TAS (kt)": 150.0,
        "GS (kt)": round(abs(ground), 2),
        "Track (deg)": round(np.degrees(np.angle(ground)) % 360, 2),
        "True heading (deg)": heading_deg,
        "Altitude (ft)": altitude_ft,
    }
    return {"Time (s)": np.arange(seconds + 1.0)} | {
        key: np.full(seconds + 1, n) for key, n in values.items()
    }


def as_text(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def saved(path, columns):
    path.write_text(as_text(columns))
    return path
