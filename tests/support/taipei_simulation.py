"""Simulates each pair of rows that the Taipei study compares. Run it to write b744-simulated-conflicts.csv."""

import itertools
from types import SimpleNamespace

import numpy as np
from building import DATA, FT, NM
from conflict_oracles import simulated_pairs


def table(name):
    return np.genfromtxt(DATA / f"b744-{name}.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")


def straight_on(rows, index, along_nm, cross_nm, vertical_ft):
    place, altitude = (rows["x_nm"] + 1j * rows["y_nm"]) * NM, rows["altitude_ft"] * FT
    return SimpleNamespace(
        place_m=[place[index]],
        velocity_ms=[np.gradient(place, 15)[index]],
        altitude_m=[altitude[index]],
        climb_ms=[np.gradient(altitude, 15)[index]],
        along_sd_m=[along_nm * NM],
        cross_sd_m=[cross_nm * NM],
        vertical_sd_m=[vertical_ft * FT],
    )


def simulated():
    arrival, departures = table("arrival-every-15s"), table("departure-predictions")
    lines = ["load,departure_time_s,arrival_time_s,probability"]
    for load in "light", "heavy":
        rows = departures[departures["load"] == load]
        for (index, row), time_s in itertools.product(enumerate(rows), range(195, 271, 15)):
            errors = row["along_track_sd_nm"], row["cross_track_sd_nm"], row["altitude_sd_ft"]
            pair = straight_on(rows, index, *errors), straight_on(arrival, time_s // 15, 0.04375, 0.04, 64)
            lines.append(f"{load},{row['time_s']},{time_s},{simulated_pairs(*pair, 200_000)[0]:.4f}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (DATA / "b744-simulated-conflicts.csv").write_text(simulated(), encoding="utf-8")
