"""Pairs a second beside two baselines. With --errors, the errors against Monte Carlo, which takes minutes."""

import math
import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

from conflict_oracles import H, R, closed_form, curved_pair, flown_pairs, simulated_pairs, straight_pairs

from pansops.validation.conflict.encounter import encounter_probability
from pansops.validation.conflict.pairs import conflict_probability


def one_at_a_time(first, second):
    """The closed form for level flight, as a plain loop."""
    found = []
    for one, other in zip(
        *(zip(*(e.tolist() for e in vars(each).values()), strict=True) for each in (first, second)),
        strict=True,
    ):
        motion = other[1] - one[1] or 1
        back = abs(motion) / motion
        variance = 0.0
        for each in one, other:
            heading = each[1] / abs(each[1]) * back
            variance += (each[4] * heading.imag) ** 2 + (each[5] * heading.real) ** 2
        probability = 1.0
        for miss, sd, half in (
            (((other[0] - one[0]) * back).imag, math.sqrt(variance), R),
            (other[2] - one[2], math.hypot(one[6], other[6]), H),
        ):
            probability *= (math.erf((half - miss) / sd / 2**0.5) + math.erf((half + miss) / sd / 2**0.5)) / 2
        found.append(probability)
    return found


def speed(name, work, count, level):
    pairs, seconds = straight_pairs(count, 0, level), []
    for _ in range(5):
        start = time.process_time()
        work(*pairs)
        seconds.append(time.process_time() - start)
    print(f"{name}: {count / np.median(seconds):,.0f} pairs a second", flush=True)


def spread(name, errors):
    errors = np.asarray(errors)
    print(
        f"{name}: {errors.min():+.3f} to {errors.max():+.3f}, RMS {np.sqrt(np.mean(errors**2)):.4f}, "
        f"{np.mean(abs(errors) > 0.05):.1%} of {len(errors)} past 0.05",
        flush=True,
    )


def errors():
    for name, level, duration_s in ("Level", True, None), ("Non-level", False, None), ("For 70 s", False, 70):
        pairs = straight_pairs(1000, 0, level)
        truth = simulated_pairs(*pairs, 200_000, duration_s)
        spread(name, conflict_probability(*pairs, duration_s=duration_s) - truth)
        if name == "Non-level":
            spread("Non-level, by the closed form", closed_form(*pairs, R, H) - truth)
    for name, keys in (
        ("Whole, straight", {"turning": False}),
        ("Whole, turning and level", {"level": True}),
        ("Whole, turning", {}),
        ("Whole, turning, a tenth of the errors", {"scale": 0.1}),
    ):
        found, areas, rare = [], [], []
        for seed in range(25):
            pair = curved_pair(seed, **keys)
            curve = encounter_probability(*pair)
            if len(live := np.flatnonzero(curve.probability > 0.003)):
                at = live[np.linspace(0, len(live) - 1, 11).astype(int)]
                truth = flown_pairs(*pair, curve.offset_s[at], 4000, step_s=0.5, seed=100 + seed)
                found += list(curve.probability[at] - truth)
                areas.append(curve.probability[at].sum() / truth.sum())
                rare += [(a, b) for a, b in zip(curve.probability[at], truth, strict=True) if a < 0.03]
        spread(name, found)
        low = np.divide(*np.sum(rare, axis=0))
        print(
            f"  area {min(areas):.2f} to {max(areas):.2f} of Monte Carlo's; {low:.2f} of it where under 0.03"
        )


if "--errors" in sys.argv:
    errors()
else:
    speed("Baseline: Monte Carlo of 10,000 draws", lambda *e: simulated_pairs(*e, 10_000), 200, True)
    speed("Baseline: the closed form in a Python loop", one_at_a_time, 50_000, True)
    speed("Level", conflict_probability, 1_000_000, True)
    speed("Non-level, integrated", conflict_probability, 300_000, False)
    speed("Non-level for 70 s, integrated", lambda *e: conflict_probability(*e, duration_s=70), 10_000, False)
