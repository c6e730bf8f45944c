"""Recorded traffic whose truth is known, laid out in NM east and north with geodesy that is not the product's."""

import csv
import datetime
import math
from dataclasses import dataclass, field, replace

import numpy as np
from building import FT, NM, SHARED, WGS84

import pansops

ORIGIN = (25.0, 121.0)
ELEVATION_FT = 100
NOON = datetime.datetime(2026, 5, 2, 12, tzinfo=datetime.UTC).timestamp()
MIDNIGHT = NOON + 12 * 3600
SLOPE_FT = math.tan(math.radians(3)) * NM / FT  # in each NM
AIM = 300 / NM
# Thresholds and ends. The parallels are 380 m apart.
RUNWAYS = {
    "09L": (0.205j, 1.8 + 0.205j),
    "09R": (0j, 1.8 + 0j),
    "27L": (1.8 + 0j, 0j),
    "27R": (1.8 + 0.205j, 0.205j),
}


def latitude_longitude(places, origin=ORIGIN):
    places = np.atleast_1d(np.asarray(places, complex))
    start = [np.full(len(places), each) for each in origin[::-1]]
    longitude, latitude, _ = WGS84.fwd(*start, 90 - np.degrees(np.angle(places)), abs(places) * NM)
    return latitude, longitude


def position(place, origin=ORIGIN):
    return "{:.8f}, {:.8f}".format(*(each[0] for each in latitude_longitude(place, origin)))


def aerodrome(runways=RUNWAYS, origin=ORIGIN, **traffic):
    elevation = f"{ELEVATION_FT} ft"
    return pansops.Design(
        aerodrome={"id": "ZZZZ", "position": position(0, origin), "elevation": elevation},
        runways={
            name: {"threshold": position(start, origin), "end": position(end, origin), "elevation": elevation}
            for name, (start, end) in runways.items()
        },
        traffic=traffic,
    )


def real_aerodrome(ident, **traffic):
    """From OurAirports, whose runway ends are not displaced thresholds."""
    with (SHARED / "data/ourairports/runways.csv").open(encoding="utf-8") as stream:
        rows = [
            row for row in csv.DictReader(stream) if row["airport_ident"] == ident and row["le_elevation_ft"]
        ]
    runways = {
        row[f"{near}_ident"]: {
            "threshold": f"{row[f'{near}_latitude_deg']}, {row[f'{near}_longitude_deg']}",
            "end": f"{row[f'{far}_latitude_deg']}, {row[f'{far}_longitude_deg']}",
            "elevation": f"{row[f'{near}_elevation_ft']} ft",
            "end_elevation": f"{row[f'{far}_elevation_ft']} ft",
        }
        for row in rows
        for near, far in (("le", "he"), ("he", "le"))
    }
    first = next(iter(runways.values()))
    home = {"id": ident, "position": first["threshold"], "elevation": first["elevation"]}
    return pansops.Design(aerodrome=home, runways=runways, traffic=traffic)


@dataclass
class Flown:
    """Straight between its `points`: a place, an altitude in feet, and the knots at which it is reached."""

    callsign: str
    points: list
    start: float = NOON
    step_s: float = 4.0
    address: str = ""
    code: str = ""
    type: str = ""
    flags: bool = True
    edits: list = field(default_factory=list)

    def but(self, **changes):
        return replace(self, **changes)

    def times(self):
        places, _, knots = map(np.array, zip(*self.points, strict=True))
        return self.start + np.cumsum(np.append(0, abs(np.diff(places)) / knots[1:] * 3600))

    def samples(self):
        places, feet, _ = map(np.array, zip(*self.points, strict=True))
        times = self.times()
        time = np.arange(times[0], times[-1] + 1e-6, self.step_s)
        altitude = np.interp(time, times, feet)
        found = {"time": time, "place": np.interp(time, times, places + 0j), "altitude": altitude}
        found["ground"] = altitude < ELEVATION_FT + 0.01
        for edit in self.edits:
            found = edit(found) or found
        return found


def final(runway, out_nm, runways=RUNWAYS, knots=150):
    """The point on the 3° path so far before the threshold."""
    start, end = runways[runway]
    return start - out_nm * (end - start) / abs(end - start), ELEVATION_FT + (out_nm + AIM) * SLOPE_FT, knots


def on_runway(runway, along_nm, knots, runways=RUNWAYS, aside_nm=0.0):
    start, end = runways[runway]
    return start + (along_nm + 1j * aside_nm) * (end - start) / abs(end - start), ELEVATION_FT, knots


def landing(runway, runways=RUNWAYS):
    return [
        on_runway(runway, AIM, 140, runways),
        on_runway(runway, 0.9, 90, runways),
        on_runway(runway, 1.1, 25, runways, -0.08),
        on_runway(runway, 1.0, 12, runways, -0.3),
    ]


def arrival(callsign, runway="09R", out_nm=12, runways=RUNWAYS, **rest):
    return Flown(callsign, [final(runway, out_nm, runways), *landing(runway, runways)], **rest)


def departure(callsign, runway="09R", ft_per_nm=600, out_nm=15, runways=RUNWAYS, **rest):
    """It lifts off 1 NM along the runway."""
    roll = [
        on_runway(runway, *each, runways, aside) for *each, aside in ((0, 12, -0.2), (0, 12, 0), (1, 90, 0))
    ]
    top = on_runway(runway, 1 + out_nm, 0, runways)[0], ELEVATION_FT + out_nm * ft_per_nm, 200
    return Flown(callsign, [*roll, top], **rest)


def write_csv(path, flights, low_ft=0, origin=ORIGIN):
    """Pressure altitudes are `low_ft` under the true ones."""
    rows = []
    for flight in flights:
        found = flight.samples()
        for time, latitude, longitude, feet, ground in zip(
            found["time"],
            *latitude_longitude(found["place"], origin),
            found["altitude"],
            found["ground"],
            strict=True,
        ):
            altitude = "" if math.isnan(feet) else f"{feet - low_ft:.2f}"
            identity = flight.address, flight.callsign, flight.code, flight.type
            flag = str(bool(ground)).lower() if flight.flags else ""
            rows.append((f"{time:.3f}", *identity, f"{latitude:.7f}", f"{longitude:.7f}", altitude, flag))
    with path.open("w", newline="", encoding="utf-8") as stream:
        header = "time icao24 callsign squawk type latitude longitude altitude_ft onground"
        csv.writer(stream).writerows([header.split(), *sorted(rows)])
    return path


def analysed(folder, flights, low_ft=0, runways=RUNWAYS, origin=ORIGIN, **traffic):
    tracks = write_csv(folder / "tracks.csv", flights, low_ft, origin)
    return pansops.analyse_traffic(aerodrome(runways, origin, **traffic), tracks)


def movements(result):
    return result.flights.select("callsign", "operation", "runway").rows()


def noisy(seed, across_nm=0.03, step_ft=100):
    """As a radar sees it."""
    random = np.random.default_rng(seed)

    def edit(found):
        found["place"] = found["place"] + across_nm * random.normal(size=(len(found["time"]), 2)) @ [1, 1j]
        found["altitude"] = np.round(found["altitude"] / step_ft) * step_ft

    return edit


def only(keep):
    return lambda found: {name: values[keep(found)] for name, values in found.items()}
