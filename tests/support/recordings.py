"""Small recordings in each format, and a way to read them whole."""

import json
import struct
from collections import Counter
from dataclasses import dataclass

import polars as pl

from pansops.design.model import Aerodrome
from pansops.design.recording import Recording
from pansops.traffic.readers.tracks import read_tracks
from pansops.traffic.records import SCHEMA

AERODROME = Aerodrome(id="TEST", position="25.0, 121.0", elevation="100 ft", variation="4 W")
SITE = {"site": "25.0, 121.0", "site_elevation": "50 m"}
NOON = 1_714_651_200  # 2024-05-02 12:00 UTC


@dataclass
class Read:
    format: str
    records: pl.DataFrame
    dated: bool
    dropped: Counter
    examples: dict
    warnings: list
    batches: int
    broken: bool

    def __getitem__(self, name):
        return self.records[name].to_list()


def read(path, **keys):
    batches = list(read_tracks(path, Recording(**{"radar": SITE} | keys), AERODROME))
    records = pl.concat(batch.records for batch in batches)
    assert records.schema == SCHEMA
    assert records.select(pl.all_horizontal(pl.col("time", "latitude", "longitude").is_finite()).all()).item()
    return Read(
        batches[-1].format,
        records,
        batches[-1].dated,
        sum((batch.dropped for batch in batches), Counter()),
        {reason: text for batch in reversed(batches) for reason, text in batch.examples.items()},
        [warning for batch in batches for warning in batch.warnings],
        len(batches),
        batches[-1].broken,
    )


_MIDDLE = "LF APTCA APTLA W EALT SALT ACC ZDOT AFT T"
EXTRACT_HEADER = f"ST TIME  ACID-ACDF  RBC  ADF  RSX/SSX RSY/SSY XDOT YDOT SPD HDG {_MIDDLE} NL\n"
FLAT_HEADER = f"ST_TIME ACID ACDF RBC ADF RSX_SXX RSY_SSY XDOT YDOT SPD HDC {_MIDDLE} NI\n"


def extract_record(time="12:00:00.000", identity="CAL123  -0075", x=0.0, y=10.0, turn="R"):
    return (
        f"{time}  {identity}  0457 0019 {x:7.2f} {y:7.2f}   +90  +120 150  36 37 3     3     377"
        f"  +4600  +4500  +0  -20 11M {turn}  1\n{'':40}{x + 0.3:7.2f} {y + 0.3:7.2f}\n"
    )


def flat(*flights):
    """From pairs of time and callsign."""
    rest = "-6.0 457 19 .00 10.0 90.0 120 150 36 37 3.00 3.00 377 4600 4500 .00 -20 11M  1\n"
    return (FLAT_HEADER + "".join(f"{time} {callsign} {rest}" for time, callsign in flights)).replace(
        " ", "\t"
    )


def sbs(kind, time, address="4CA2D6", **given):
    names = ["callsign", "altitude", "speed", "track", "lat", "lon", "rate", "code", "a", "e", "s", "ground"]
    cells = ",".join(str(given.get(name, "")) for name in names)
    return f"MSG,{kind},1,1,{address},1,2024/05/02,{time},2024/05/02,{time},{cells}\n"


def cat048(level_quarters=400, source=(25, 201)):
    """Items 010, 140, 040, 070 and 090: 10 NM due east at noon, on code 0457."""
    items = bytes([0b11011100, *source]) + (43_200 * 128).to_bytes(3)
    items += struct.pack(">4H", 10 * 256, 0x4000, 0o457, level_quarters & 0x3FFF)
    return struct.pack(">BH", 48, len(items) + 3) + items


def cat062():
    """Items 010, 070, 105, 185, 060, 040, 136 and 220: 22.5°N 45°W at FL100, 30 m/s west and 40 m/s north."""
    items = bytes([0b10011011, 0b01001001, 0b00100100, 25, 100]) + (43_200 * 128).to_bytes(3)
    items += struct.pack(">2i2h2H2h", 2**22, -(2**23), -120, 160, 0o457, 77, 400, -160)
    return struct.pack(">BH", 62, len(items) + 3) + items


def pcap(*payloads, at=NOON + 1):
    data = struct.pack("<IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1)
    for payload in payloads:
        ip = struct.pack(">BBH4xBB10x", 0x45, 0, len(payload) + 28, 64, 17)
        frame = bytes(12) + b"\x08\x00" + ip + struct.pack(">4H", 1, 2, len(payload) + 8, 0) + payload
        data += struct.pack("<4I", at, 0, len(frame), len(frame)) + frame
    return data


def _csv(rows):
    return "".join(",".join(map(str, line)) + "\n" for line in [rows[0], *(row.values() for row in rows)])


COUNT = 30
OPENSKY = [
    {"time": NOON + n, "icao24": "4CA2D6", "lat": 25.125, "lon": 121.25, "velocity": 100.5, "heading": 36.5}
    | {"vertrate": -5.5, "callsign": "cal123  ", "onground": False, "squawk": 457, "baroaltitude": 1371.6}
    | {"geoaltitude": 1500.5, "lastposupdate": NOON + n - 0.5}
    for n in range(COUNT)
]
TRAFFIC = [
    {
        "timestamp": f"2024-05-02 12:00:{n:02}+00:00",
        "icao24": "4ca2d6",
        "callsign": "CAL123",
        "squawk": "0457",
    }
    | {"groundspeed": 150, "track": 36.5, "vertical_rate": -1200, "altitude": 4500}
    | {"latitude": 25.125, "longitude": 121.25}
    for n in range(COUNT)
]
_IDENTITY = {"flight": "CAL123 ", "squawk": "0457"}
_TRACE = [[n, 25.125, 121.25, 4500, 150, 36.5, 0, -1200, None if n else _IDENTITY] for n in range(COUNT)]
_SEEN = {"hex": "4ca2d6", "lat": 25.125, "lon": 121.25, "alt_baro": 4500, "seen_pos": 0.5} | _IDENTITY
_STATE = [121.25, 25.125, 1371.6, False, 100.5, 36.5, -5.5, None, 1500.5, "0457", False, 0]

# Each has COUNT positions of CAL123 at 4500 ft, a second apart from noon. The name starts with the format.
TEXTS = {
    "extract": EXTRACT_HEADER + "".join(extract_record(f"12:00:{n:02}.000") for n in range(COUNT)),
    "flat-extract": flat(*((f"12:00:{n:02}.000", "CAL123") for n in range(COUNT))),
    "opensky.csv": _csv(OPENSKY),
    "opensky.jsonl": "".join(json.dumps(row) + "\n" for row in OPENSKY),
    "opensky.rest": json.dumps(
        {"time": NOON, "states": [["4ca2d6", "CAL123", "", NOON, NOON + n, *_STATE] for n in range(COUNT)]}
    ),
    "traffic.csv": _csv(TRAFFIC),
    "traffic.json": json.dumps(TRAFFIC),
    "traffic.indented": json.dumps(TRAFFIC, indent=2),
    "flightradar24": "Timestamp,UTC,Callsign,Position,Altitude,Speed,Direction\n"
    + "".join(
        f'{NOON + n},2024-05-02T12:00:{n:02}Z,CAL123,"25.125,121.25",4500,150,136\n' for n in range(COUNT)
    ),
    "sbs": sbs(1, "11:59:59.000", callsign="CAL123")
    + "".join(sbs(3, f"12:00:{n:02}.000", altitude=4500, lat=25.125, lon=121.25) for n in range(COUNT)),
    "readsb.trace": json.dumps({"icao": "4ca2d6", "t": "B738", "timestamp": NOON, "trace": _TRACE}),
    "readsb.snapshots": "".join(
        json.dumps({"now": NOON + n, "aircraft": [_SEEN]}) + "\n" for n in range(COUNT)
    ),
    "table": "Time,Callsign,Altitude (m),Lat,Lon\n"
    + "".join(f"2024-05-02 12:00:{n:02},CAL123,1371.6,25.125,121.25\n" for n in range(COUNT)),
}
