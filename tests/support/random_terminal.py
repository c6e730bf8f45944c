"""Seeded random conventional approaches, departures, arrivals, holds, circling areas and sectors."""

import math
import random
import re

from building import END, FAF, IF, MAPT, Terminal, conventional, departure, heading, transition

from pansops import InputError


def _way(degrees):
    return "left" if degrees > 0 else "right"


def _turn(chance, most):
    return chance.choice([-1, 1]) * chance.uniform(35, most)


def _climb(chance, adjustment=0):
    return {"path": "CA", "course": heading(adjustment), "altitude": f"{chance.randint(6, 20)}00 ft"}


def adjusted(chance):
    return departure(
        [_climb(chance, chance.uniform(-15, 15)) | {"altitude": "2000 ft"}], navigation="conventional"
    )


def guided(chance):
    track, kind = heading(chance.uniform(-14, 14)), chance.choice(["VOR/DME", "NDB"])
    legs = [{"fix": "END", "navaid": "AID"}]
    return departure(
        legs, {"END": 1.5 + 18 * track}, navaids={"AID": (kind, 1.5 + chance.uniform(-3, 9) * track)}
    )


def at_altitude(chance):
    turn, path = _turn(chance, 230), chance.choice(["DF", "CF"])
    leg = {"path": path, "fix": "END", "turn": _way(turn)} | (
        {"course": heading(turn)} if path == "CF" else {}
    )
    legs = [_climb(chance, chance.choice([0, 10])), leg]
    return departure(legs, {"END": 5 + 24 * heading(turn)}, turn_before_der=chance.random() < 0.7)


def at_fix(chance):
    path = chance.choice(["fly-by", "TF", "CF", "DF"])
    turn, first = _turn(chance, 110 if path in ("fly-by", "TF") else 200), chance.uniform(5, 12)
    leg = {"path": "TF" if path == "fly-by" else path, "fix": "END", "turn": _way(turn)}
    legs = [
        {"fix": "A", "fly_over": path != "fly-by"},
        leg | ({"course": heading(turn)} if path == "CF" else {}),
    ]
    return departure(legs, {"A": first, "END": first + 2 * (path == "CF") + 22 * heading(turn)})


def on_heading(chance):
    turn = _turn(chance, 100)
    legs = [_climb(chance) | {"path": "VA"}, {"path": "VM", "course": heading(turn)}]
    if chance.random() < 0.6:
        legs[1:] = [legs[1] | {"path": "VI"}, {"path": "CF", "fix": "END", "course": 1 + 0j}]
    return departure(legs, {"END": complex(45, math.copysign(12, turn))})


def _sector(chance):
    start = chance.uniform(0, 360)
    return {"from": heading(start), "to": heading(start - chance.uniform(40, 200))}


def omnidirectional(chance):
    sectors = [_sector(chance) for _ in range(chance.choice([0, 1, 2]))]
    return departure([], turn_altitude=f"{chance.randint(6, 20)}00 ft", altitude="4000 ft", sectors=sectors)


def arrival(chance):
    track, fixes = chance.uniform(0, 360), {"F0": 12 * heading(chance.uniform(0, 360))}
    for number in (1, 2, 3):
        track += chance.uniform(-70, 70)
        fixes[f"F{number}"] = fixes[f"F{number - 1}"] + chance.uniform(12, 20) * heading(track)
    legs = [{"fix": f"F{number}", "altitude": f"{4 + 2 * number}000 ft"} for number in (3, 2, 1, 0)]
    navigation = chance.choice(["conventional", "RNAV 5", "RNAV 1", "RNP 1"])
    return Terminal(fixes, procedure={"type": "arrival", "navigation": navigation, "legs": legs})


def holding(chance):
    place, inbound = 8 * heading(chance.uniform(0, 360)), heading(chance.uniform(0, 360))
    procedure = {
        "type": "holding",
        "fix": "H",
        "course": inbound,
        "turn": _way(_turn(chance, 90)),
        "altitude": "6000 ft",
    }
    if chance.random() < 0.4:
        return Terminal(navaids={"H": (chance.choice(["VOR", "NDB"]), place)}, procedure=procedure)
    return Terminal({"H": place}, procedure=procedure | chance.choice([{}, {"distance": "6 NM"}]))


def circling(chance):
    return Terminal(procedure={"type": "circling", "prohibited": [_sector(chance)]})


def msa(chance):
    first = _sector(chance)
    sectors = [first | {"dme": "12 NM"}, {"from": first["to"], "to": first["from"]}]
    return Terminal(
        {"C": 4 * heading(chance.uniform(0, 360))},
        procedure={"type": "msa", "centre": "C", "sectors": sectors},
    )


def taa(chance):
    fixes = {
        "L": -11 + 5 * heading(chance.uniform(90, 110)),
        "R": -11 + 6 * heading(-chance.uniform(90, 110)),
        "C": -16,
    }
    procedure = {"type": "taa", "approach": "approach", "step_down": {"straight-in": "12 NM"}}
    return Terminal(fixes, procedure=procedure, with_approach=transition(*chance.choice(["LR", "LRC"])))


def _missed_by_radio(chance):
    turn = _turn(chance, 120)
    back = {"path": "DF", "fix": "HOME", "turn": _way(turn), "role": "MAHF", "altitude": "5000 ft"}
    first = chance.choice([[], [_climb(chance)], [{"fix": "TURN"}]])
    legs = chance.choice([[END], [*first, back], [*first, back]])
    return legs, {"HOME": ("NDB", 3 + 18 * heading(turn))}


def _by_radio(chance, kind, approach, at, fixes=None, **keys):
    missed, navaids = _missed_by_radio(chance)
    navaids |= {"DME": ("DME", 2.5)}
    keys |= {"dme": "DME", "bounding_circles": chance.random() < 0.5}
    return conventional(kind, at, [*approach, *missed], {"TURN": 5} | (fixes or {}), navaids=navaids, **keys)


def dme_arc(chance):
    sweep = _turn(chance, 120)
    arc = [
        {"fix": "IAF", "altitude": "5000 ft"},
        {"path": "AF", "fix": "IF", "centre": "AID", "turn": _way(sweep)},
    ]
    return _by_radio(
        chance, "VOR/DME", (IF, FAF, MAPT), 2, {"IAF": 2 - 13 * heading(-sweep)}, transitions={"ARC": arc}
    )


def localizer(chance):
    step = {"fix": "SDF", "role": "SDF", "altitude": "1000 ft"}
    return _by_radio(chance, "LOC", (IF, FAF, step, MAPT), chance.uniform(1.6, 2), {"SDF": -2.5})


def _reversal(chance):
    kind = chance.choice(["base turn", "45/180", "80/260", "racetrack"])
    return {
        "kind": kind,
        "fix": "AID",
        "turn": _way(_turn(chance, 90)),
        "time": "2 min",
        "altitude": "4000 ft",
        "inbound_altitude": "2500 ft",
    }


def timed(chance):
    legs = FAF | {"fix": "AID"}, MAPT
    return _by_radio(chance, "NDB", legs, -chance.uniform(3, 6), reversal=_reversal(chance), mapt_timing=True)


def no_faf(chance):
    legs = (MAPT | {"fix": "AID"},)
    return _by_radio(
        chance, "VOR", legs, 0.5, reversal=_reversal(chance), course=heading(chance.uniform(-10, 0))
    )


KINDS = {
    each.__name__: each
    for each in (
        dme_arc,
        localizer,
        timed,
        no_faf,
        adjusted,
        guided,
        at_altitude,
        at_fix,
        on_heading,
        omnidirectional,
        arrival,
        holding,
        circling,
        msa,
        taa,
    )
}


def random_terminal(kind, seed):
    """One that can be built, with obstacles of every shape, low enough that a steeper climb clears them."""
    chance = random.Random(f"{kind} {seed}")
    while True:
        sketch = KINDS[kind](chance)
        sketch.categories = chance.choice("ABCD")
        for _ in range(20):
            near = chance.choice([6, 6j, -6j, *sketch.points.values()]) * chance.uniform(0.4, 1)
            points = [near + complex(chance.gauss(0, 1), chance.gauss(0, 1)) for _ in range(3)]
            where, keys = chance.choice(
                [(points[0], {})] * 8 + [(points, {}), (points, {"shape": "polygon"})]
            )
            reach = max(min(map(abs, points)) - 3, 0)
            sketch.obstacles.append((where, 30 + chance.uniform(10, 75) * reach, keys))
        try:
            sketch.assess()
        except InputError as error:
            if not re.search("impossible turn|has no guidance", str(error)):
                raise
        else:
            return sketch
