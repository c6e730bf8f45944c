"""Works a published case: a B744 on Taipei's AU1A arrival, against a light and a heavy FB1 departure.

Run `python samples/taipei.py`. It prints the probability of conflict by entry time, beside a simulation.
`pansops verify` compares the same case with the study's tables, which are in `published`.
"""

from pansops.validation.conflict.encounter import encounter_probability
from pansops.validation.conflict.simulation import simulate_encounter
from pansops.verification.taipei import LOADS, arrival, departure

SIMULATED = 4000


def main():
    arriving = arrival()
    for load in LOADS:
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
