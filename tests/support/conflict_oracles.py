"""Seeded geometries and plain simulations, which share no working with the product. The benchmark uses them too."""

import numpy as np
from building import FT, KT, NM

from pansops.design.conflict import Correlation
from pansops.validation.conflict.pairs import StraightFlight, relative, within
from pansops.validation.conflict.trajectory import Trajectory

R, H = 3 * NM, 1000 * FT


def straight_pairs(count, seed, level):
    """They pass within about 5 NM and 1500 ft. A tenth are parallel, and half of those at one speed."""
    uniform = np.random.default_rng(seed).uniform
    velocity = uniform(140, 450, (2, count)) * KT * np.exp(2j * np.pi * uniform(size=(2, count)))
    velocity[1, ::10] = velocity[0, ::10] * uniform(0.7, 1.3, len(velocity[0, ::10]))
    velocity[1, ::20] = velocity[0, ::20]
    climb = uniform(-3000, 3000, (2, count)) * FT / 60 * (not level)
    miss = uniform(0, 5 * NM, count) * np.exp(2j * np.pi * uniform(size=count))
    place = np.array([0 * miss, miss]) - 60 * velocity
    altitude = np.array([np.zeros(count), uniform(-1500, 1500, count) * FT]) - 60 * climb
    errors = uniform(0.05, 2.5, (2, count)) * NM, uniform(0.03, 1, (2, count)) * NM
    columns = place, velocity, altitude, climb, *errors, uniform(30, 800, (2, count)) * FT
    return [StraightFlight(*(each[n] for each in columns)) for n in (0, 1)]


def simulated_pairs(first, second, draws, duration_s=None, shared=(0, 0, 0)):
    """Solves for the times at which each drawn pair is within each distance, and sees whether they overlap."""
    one, own = np.random.default_rng(1).standard_normal((2, 3, draws))
    shared = np.array(shared)[:, None]
    other, found = shared * one + np.sqrt(1 - shared**2) * own, []
    for n in range(len(first.place_m)):
        (p0, z0), (p1, z1) = (
            (
                e.place_m[n]
                + e.velocity_ms[n]
                / abs(e.velocity_ms[n])
                * (e.along_sd_m[n] * d[0] + 1j * e.cross_sd_m[n] * d[1]),
                e.altitude_m[n] + e.vertical_sd_m[n] * d[2],
            )
            for e, d in ((first, one), (second, other))
        )
        p, z = p1 - p0, z1 - z0
        v = second.velocity_ms[n] - first.velocity_ms[n]
        w = second.climb_ms[n] - first.climb_ms[n]
        early, late = (-np.inf, np.inf) if duration_s is None else (0, duration_s)
        if v:
            a, b, c = abs(v) ** 2, (p * v.conjugate()).real, p.real**2 + p.imag**2 - R**2
            hit, root = b**2 > a * c, np.sqrt(abs(b**2 - a * c))
            early, late = np.maximum(early, (-b - root) / a), np.minimum(late, (-b + root) / a)
        else:
            hit = abs(p) < R
        if w:
            early, late = np.maximum(early, -z / w - H / abs(w)), np.minimum(late, -z / w + H / abs(w))
        else:
            hit &= abs(z) < H
        found.append(np.mean(hit & (early <= late)))
    return np.array(found)


def curved_pair(seed, turning=True, level=False, scale=1.0):
    """Six minutes each, meeting about half way, where each turns through up to 180° and may level off."""
    uniform, time, found = np.random.default_rng(seed).uniform, np.arange(361.0), []
    for _ in range(2):
        speed, begin = uniform(160, 280) * KT, uniform(100, 200)
        turned = (
            turning * np.clip(time - begin, 0, uniform(0, 70)) * np.radians(2.5) * np.sign(uniform(-1, 1))
        )
        points = np.cumsum(speed * np.exp(1j * (uniform(0, 7) + turned)))
        altitude = (not level) * uniform(-2500, 2500) * FT / 60 * np.minimum(time, uniform(150, 400))
        found.append(
            Trajectory.through(
                time,
                points - points[180] + complex(*uniform(-2, 2, 2)) * NM,
                altitude - altitude[180] + uniform(-900, 900) * FT,
                along_sd_m=scale * 15 * KT * time,
                cross_sd_m=scale * uniform(0.1, 0.7) * NM,
                vertical_sd_m=scale * (50 + uniform(0, 200) * time / 60) * FT,
            )
        )
    return found


def flown_pairs(first, second, offsets, draws, shared=(0, 0, 0), step_s=1.0, seed=2):
    """Flies each drawn pair by the clock."""
    random, shared, hits = np.random.default_rng(seed), np.array(shared), np.zeros(len(offsets))
    clock = np.arange(first.time_s[0] - 20, first.time_s[-1] + 5 * first.time_sd_s.max(), step_s)
    lefts = [1j * np.exp(1j * np.angle(np.gradient(each.points))) for each in (first, second)]

    def fly(each, left, draw, when):
        time = each.time_s + draw[0] * each.time_sd_s
        altitude = each.altitude_m + draw[2] * each.vertical_sd_m
        place = np.interp(when, time, each.points + draw[1] * each.cross_sd_m * left)
        return place, np.interp(when, time, altitude, left=np.nan, right=np.nan)

    for _ in range(draws):
        one, own = random.standard_normal((2, 3))
        p0, z0 = fly(first, lefts[0], one, clock)
        other = shared * one + np.sqrt(1 - shared**2) * own
        p1, z1 = fly(second, lefts[1], other, clock - np.array(offsets)[:, None])
        hits += ((abs(p1 - p0) < R) & (abs(z1 - z0) < H)).any(1)
    return hits / draws


def closed_form(first, second, horizontal_m, vertical_m):
    """P_horizontal × P_vertical at the closest approach. It is too low in a climb, and is here as a foil."""
    pair = relative(first, second, Correlation())
    z = pair.z - pair.climb * pair.x / np.maximum(pair.speed, 1e-9)
    return within(pair.y, pair.y_sd, horizontal_m) * within(z, pair.z_sd, vertical_m)
