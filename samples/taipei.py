"""Rebuilds a published case: a B744 on Taipei's AU1A arrival, against a light and a heavy FB1 departure.

Run `python samples/taipei.py`. The tables in `published` are the study's, in its radar plane, in NM. Its printed
probabilities do not follow from them, so a simulation is the check.
"""

from pathlib import Path

import numpy as np

from pansops.units import FT, NM
from pansops.validation.conflict.encounter import encounter_probability
from pansops.validation.conflict.simulation import simulate_encounter
from pansops.validation.conflict.trajectory import Trajectory

TABLES = Path(__file__).with_name("published")
ANNNA, APU = 453.651 + 447.512j, 426.777 + 423.577j
DEPARTURE_SLOPE, DEPARTURE_INTERCEPT = 0.064349, 401.8757
SIMULATED = 4000


def table(name):
    return np.genfromtxt(TABLES / f"b744-{name}.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")


def arrival():
    """The descent table every 15 s from FL200, laid along the line from ANNNA through APU."""
    descent, time_s = table("bada-descent"), np.arange(0.0, 436, 15)
    elapsed_s = 60 * (descent["time_to_runway_min"][0] - descent["time_to_runway_min"])
    flown_nm = np.interp(
        time_s, elapsed_s, descent["distance_to_runway_nm"][0] - descent["distance_to_runway_nm"]
    )
    # The study takes the aircraft's own size as its errors.
    return Trajectory.through(
        time_s,
        (ANNNA + flown_nm * (APU - ANNNA) / abs(APU - ANNNA)) * NM,
        np.interp(time_s, elapsed_s, descent["flight_level"]) * 100 * FT,
        along_sd_m=0.04375 * NM,
        cross_sd_m=0.04 * NM,
        vertical_sd_m=64 * FT,
    )


def departure(load):
    rows = table("departure-predictions")
    rows = rows[rows["load"] == load]
    return Trajectory.through(
        rows["time_s"],
        (rows["x_nm"] + 1j * rows["y_nm"]) * NM,
        rows["altitude_ft"] * FT,
        along_sd_m=rows["along_track_sd_nm"] * NM,
        cross_sd_m=rows["cross_track_sd_nm"] * NM,
        vertical_sd_m=rows["altitude_sd_ft"] * FT,
    )


def crossing_nm():
    """Where the arrival's line meets the departure's."""
    ahead = APU - ANNNA
    above = ANNNA.imag - DEPARTURE_SLOPE * ANNNA.real - DEPARTURE_INTERCEPT
    return ANNNA + ahead * above / (DEPARTURE_SLOPE * ahead.real - ahead.imag)


def main():
    crossing, arriving = crossing_nm(), arrival()
    print(f"The lines cross at ({crossing.real:.3f}, {crossing.imag:.3f}).")
    for load in "light", "heavy":
        departing = departure(load)
        curve = encounter_probability(arriving, departing)
        likely = curve.offset_s[curve.probability > 0.5]
        print(
            f"\nThe {load} departure: up to {curve.peak:.3f}, over 0.5 from {likely[0]:+.0f} to {likely[-1]:+.0f} s."
        )
        print("Its clock starts after the arrival's by, s   Analytic   Monte Carlo")
        shown = (curve.probability > 0.001) & (curve.offset_s % 10 == 0)
        counts = simulate_encounter(arriving, departing, curve.offset_s[shown], pairs=SIMULATED)
        for offset_s, analytic, count in zip(
            curve.offset_s[shown], curve.probability[shown], counts, strict=True
        ):
            print(f"{offset_s:+42.0f} {analytic:10.3f} {count / SIMULATED:13.3f}")


if __name__ == "__main__":
    main()
