"""Generates an evening of traffic at Harrowmere, and its flight strips. No aircraft flew any of it.

Run it from this folder. The recording is spoilt as real ones are, with spikes, stale positions and
pressure altitudes.
"""

import csv
import datetime
import gzip
from pathlib import Path

import numpy as np
from pyproj import Proj
from scipy.ndimage import gaussian_filter1d

import pansops
from pansops.traffic.performance.models import Fleet

FOLDER = Path(__file__).parent / "harrowmere"
DESIGN = pansops.load(FOLDER / "design.toml")
PLANE = Proj(proj="aeqd", lat_0=45, lon_0=-27.2, datum="WGS84")
NM, FT, KT = 1852.0, 0.3048, 1852 / 3600
START = datetime.datetime(2026, 5, 2, 17, tzinfo=datetime.UTC).timestamp()
GROUND_M, PRESSURE_LOW_FT, STEP_M, EVERY_S = 395 * FT, 210, 100.0, 5.0
FLEET = Fleet(DESIGN.traffic.performance, FOLDER, GROUND_M)
TYPES = ["B738", "B738", "A320", "A320", "E190", "A332"]
NEAR, FAR = ["LPPD", "LPPT", "LPLA"], ["KBOS", "CYYZ"]
random = np.random.default_rng(5)


def at(fix):
    position = DESIGN.position_of(fix)
    return complex(*PLANE(position.longitude, position.latitude))


def beyond(start, end, metres):
    return end + metres * (end - start) / abs(end - start)


def along(corners):
    """Every 100 m, with rounded corners and a wandering error that is nothing at the first of them."""
    lengths = np.cumsum([0, *abs(np.diff(corners))])
    path = np.interp(
        np.arange(-6000, lengths[-1], STEP_M), [-6000, *lengths], [beyond(*corners[1::-1], 6000), *corners]
    )
    path = gaussian_filter1d(path, 11, mode="nearest")[60:-40]
    step = np.gradient(path)
    distance = np.cumsum(abs(step)) - abs(step[0])
    wander = gaussian_filter1d(random.normal(size=len(path)), 30, mode="wrap")
    error = 70 * wander / wander.std() * np.clip((distance - 1500) / 15000, 0.03, 1)
    return path + 1j * step / abs(step) * error, distance


def taxi(start, direction):
    """From a point on the runway, slowing and then turning off."""
    offsets = np.linspace(0, 1, 30)[1:]
    places = start + direction * (
        1100 * np.minimum(offsets * 1.3, 1) + 300j * np.maximum(offsets - 0.75, 0) * 4
    )
    return places, np.interp(offsets, [0, 0.7, 1], [65, 12, 7])


def departure(kind, runway, heavy):
    threshold, end = at(f"RW{runway}"), at("RW27" if runway == "09" else "RW09")
    lift_off = threshold + (end - threshold) * random.uniform(0.6, 0.8)
    if runway == "27":
        route = [beyond(threshold, end, 2500), at("TARNE")]
    elif random.random() < 0.75:
        route = [at("HM09D"), at("SELKI")]
    else:
        route = [beyond(threshold, end, 6000), 30_000 * np.exp(1j * random.uniform(-1.0, -0.3))]
    corners = [lift_off, *route]
    path, distance = along([*corners, beyond(*corners[-2:], 130_000)])
    model = FLEET.model(kind).path("departure", "maximum" if heavy else "nominal")
    climbing = distance * random.normal(1.05 if heavy else 1, 0.07)
    if random.random() < 0.2:
        held = np.interp(7000 * FT, model.altitude_m, model.distance_m)
        climbing -= np.clip(climbing - held, 0, random.uniform(3, 7) * NM)
    altitude, speed = (
        np.interp(climbing, model.distance_m, each) for each in (model.altitude_m, model.tas_ms)
    )
    speed = np.where(distance < 40_000, np.minimum(speed, 222 * KT * (1 + altitude / 21_000)), speed)
    roll, rolling = taxi(lift_off, (threshold - end) / abs(end - threshold))
    keep = altitude < 22_000 * FT
    heights = np.append(np.full(len(roll), GROUND_M), altitude[keep])
    return np.append(roll[::-1], path[keep]), heights, np.append(rolling[::-1], speed[keep])


def arrival(runway, goes_around):
    threshold, end = at(f"RW{runway}"), at("RW27" if runway == "09" else "RW09")
    touchdown = beyond(end, threshold, -290)
    if runway == "27":
        arc = [
            at("HM27C") + (at("HM27I") - at("HM27C")) * np.exp(-1j * turn)
            for turn in np.linspace(0, np.pi / 2, 9)
        ]
        route = [at("HM27M"), at("HM27F"), *arc, at("ELDON")]
        steps = [(5.9, 2300), (10.9, 3050), (17.1, 4050), (22.1, 4550)]
    else:
        way = random.choice(["STAR", "STAR", "STAR", "NORVA", "WESTO", "vectors"])
        joins = beyond(end, threshold, random.uniform(6.5, 8.3) * NM)
        route = {
            "STAR": [at("HM09I"), at("SULIS"), at("PETRA"), at("FULMA")],
            "vectors": [joins, joins - 3500 - 2800j, joins + 1000 - 16_000j, at("FULMA")],
        }.get(way) or [at("HM09I"), at(way)]
        steps = [(5.6, 2230), (11.3, 3260), (17.0, 4550)]
        steps += [(36.0, 7000), (54.0, 11_000)] if way == "STAR" else []
    path, distance = along([touchdown, *route, beyond(*route[-2:], 130_000)])
    profile = [(0, GROUND_M / FT), *steps]
    if random.random() < 0.5:
        profile.append((profile[-1][0] + random.uniform(3, 8), profile[-1][1]))
    profile.append((profile[-1][0] + 100, profile[-1][1] + 100 * random.normal(305, 18)))
    altitude = np.interp(distance / NM, *np.transpose(profile)) * FT
    altitude += random.normal(0, 8) * np.clip(distance / 6000, 0, 1)
    knots = np.interp(distance / NM, [0, 4, 12, 20, 45, 80], [138, 142, 190, 225, 290, 380]) * random.normal(
        1, 0.03
    )
    roll, rolling = taxi(touchdown, (end - threshold) / abs(end - threshold))
    keep = altitude < 22_000 * FT
    path, altitude, speed = path[keep][::-1], altitude[keep][::-1], knots[keep][::-1] * KT
    if goes_around:
        low, again = len(path) - 15, len(path) - 190
        corners = [
            path[low],
            beyond(threshold, end, 4000),
            3000 - 14_000j,
            at("SULIS"),
            at("HM09I"),
            beyond(at("HM09I"), path[again], 4000),
        ]
        loop, flown = along(corners)
        heights = np.interp(
            flown,
            [0, 11_000, flown[-1] - 16_000, flown[-1]],
            [altitude[low], 4500 * FT, 4500 * FT, altitude[again]],
        )
        path, altitude, speed = (
            np.hstack([whole[:low], part, whole[again:]])
            for whole, part in ((path, loop), (altitude, heights), (speed, np.full(len(loop), 185 * KT)))
        )
    return np.append(path, roll), np.append(altitude, np.full(len(roll), GROUND_M)), np.append(speed, rolling)


def records(number, flight, runway_time, arriving):
    path, altitude, speed = flight
    times = np.cumsum(np.append(0, abs(np.diff(path)) / speed[1:]))
    times += runway_time - times[-30 if arriving else 29]
    time = np.arange(np.ceil(times[0]), times[-1], EVERY_S)
    place, height = np.interp(time, times, path), np.interp(time, times, altitude)
    feet = np.round((height / FT - PRESSURE_LOW_FT) / 25) * 25
    feet[random.random(len(time)) < 0.001] = 37_000
    place[random.random(len(time)) < 0.0005] += 20_000j
    for stale in np.flatnonzero(random.random(len(time) - 1) < 0.01):
        place[stale + 1] = place[stale]
    longitude, latitude = PLANE(place.real, place.imag, inverse=True)
    for row in zip(time, latitude, longitude, feet, height < GROUND_M + 1, strict=True):
        yield "{:.0f},GEN{number},{:.5f},{:.5f},{:.0f},{:d}".format(*row, number=number)


def write():
    """Runway 09 is in use at first, and 27 for the last two hours."""
    lines, strips = [], [["callsign", "type", "origin", "destination"]]
    time = START
    for number in range(101, 221):
        runway, arriving = "09" if number < 191 else "27", number % 2
        time += random.uniform(130, 330) + 1500 * (number == 191)
        kind = random.choice(TYPES)
        other = random.choice(FAR if kind == "A332" and random.random() < 0.6 else NEAR)
        flight = arrival(runway, number == 141) if arriving else departure(kind, runway, other in FAR)
        lines += records(number, flight, time, arriving)
        strips.append([f"GEN{number}", kind, *((other, "ZZHM") if arriving else ("ZZHM", other))])
    text = "\n".join(["time,callsign,latitude,longitude,altitude_ft,on_ground", *sorted(lines), ""])
    (FOLDER / "generated-traffic.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
    with (FOLDER / "generated-strips.csv").open("w", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(strips)


if __name__ == "__main__":
    write()
