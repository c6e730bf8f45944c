"""Seeded random approaches that use every kind of leg."""

import math
import random
import re

from building import END, FAF, IF, Sketch, heading

from pansops import InputError


def _way(degrees):
    return "left" if degrees > 0 else "right"


def _approach(chance, fixes):
    """Built backward from the FAF."""
    fixes["FAF"] = -chance.uniform(3, 8)
    track = chance.choice([0, 0, chance.uniform(-30, 30)])
    legs = [IF, FAF]
    fixes["IF"] = fixes["FAF"] - chance.uniform(3, 9) * heading(track)
    if chance.random() < 0.25:
        radius, sweep = chance.uniform(2.5, 6), chance.choice([-1, 1]) * chance.uniform(20, 200)
        fixes["OUT"] = fixes["IF"]
        fixes["C"] = fixes["OUT"] + math.copysign(radius, sweep) * 1j * heading(track)
        fixes["IF"] = fixes["C"] + (fixes["OUT"] - fixes["C"]) * heading(-sweep)
        legs.insert(1, {"path": "RF", "fix": "OUT", "centre": "C", "turn": _way(sweep)})
        fixes["A"] = fixes["IF"] - 6 * heading(track - sweep)
        return legs, {"A": [{"fix": "A", "altitude": "5000 ft"}, {"fix": "IF"}]}
    if chance.random() < 0.3:
        fixes["SDF"] = fixes["FAF"] / 2
        legs.append({"fix": "SDF", "role": "SDF", "altitude": "1000 ft"})
    transitions = {}
    for name in "ABC"[: chance.randint(0, 3)]:
        place, direction, table = fixes["IF"], track, [{"fix": "IF"}]
        for number in range(chance.randint(1, 2)):
            direction += chance.uniform(-110, 110)
            place -= chance.uniform(2.5, 14) * heading(direction)
            fixes[f"{name}{number}"] = place
            table.insert(0, {"fix": f"{name}{number}", "altitude": "5000 ft"})
        transitions[name] = table
    return legs, transitions


def _missed(chance, fixes):
    legs, place, track, fly_over = [], 0j, 0.0, True
    if chance.random() < 0.4:
        track = chance.choice([0, 0, chance.uniform(-20, 20)])
        legs.append({"path": "CA", "course": heading(track), "altitude": f"{chance.randint(6, 20)}00 ft"})
    count = chance.randint(1, 3)
    for number in range(count):
        name = "END" if number == count - 1 else f"M{number}"
        before = legs[-1]["path"] if legs else "TF"
        paths = (
            ["DF", "DF", "CF"]
            if before == "CA"
            else ["TF", "TF", "DF", "CF"]
            if fly_over
            else ["TF", "TF", "RF"]
        )
        path = chance.choice([each for each in paths if (before, each) != ("DF", "RF")])
        turn = chance.choice([0, chance.uniform(-1, 1)]) if path == "TF" else chance.uniform(-1, 1)
        turn *= 265 if fly_over else 115
        leg = {"path": path, "fix": name, "turn": _way(turn) if turn else None}
        if path == "RF":
            fixes[f"C{number}"] = centre = place + math.copysign(chance.uniform(3, 7), turn) * 1j * heading(
                track
            )
            place = centre + (place - centre) * heading(turn)
            leg["centre"] = f"C{number}"
        else:
            place += chance.uniform(3 if path == "TF" else 14, 24) * heading(track + turn)
        track += turn
        if path == "CF":
            place += chance.uniform(-4, 4) * 1j * heading(track)
            leg["course"] = heading(track)
        fixes[name] = place
        fly_over = path != "RF" and chance.random() < 0.4
        legs.append(leg | {"fly_over": fly_over} | (END if name == "END" else {}))
    return legs


def draft(chance):
    """It may hold an impossible turn."""
    fixes = {}
    approach, transitions = _approach(chance, fixes)
    missed = _missed(chance, fixes)
    return Sketch(fixes, approach, missed, chance.choice("ABCDDEH"), procedure={"transitions": transitions})


def _with_vertical_path(sketch, chance):
    """As Baro-VNAV and LPV, as an ILS, or as RNP AR."""
    sketch.categories = chance.choice("ABCD")
    sketch.aerodrome = {"minimum_temperature": "-15 C"}
    height_m = 15 - sketch.fixes["FAF"] * 1852 * math.tan(math.radians(3))
    sketch.approach = [
        each | {"altitude": f"{30 + height_m:.0f} m"} if each is FAF else each for each in sketch.approach
    ]
    kind = chance.choice(["rnp", "ils", "rnp-ar"])
    if kind == "rnp":
        sketch.procedure |= {"minima": ["LNAV/VNAV", "LPV"], "sbas": chance.choice(["APV I", "CAT I"])}
    elif kind == "ils":
        sketch.localizer = 1.6
        sketch.procedure |= {
            "minima": ["CAT I", "CAT II"],
            "navigation": chance.choice(["conventional", "RNAV 1"]),
        }
    else:
        turn, radius = chance.uniform(-1, 1), chance.uniform(3, 6)
        centre = 10 + math.copysign(radius, turn) * 1j
        sketch.fixes |= {"M0": 10, "C0": centre, "END": centre + (10 - centre) * heading(200 * turn)}
        last = {"path": "RF", "centre": "C0", "turn": _way(turn)} if chance.random() < 0.5 else {}
        sketch.missed = [{"fix": "M0"}, END | last]
        sketch.procedure |= {"type": "rnp-ar", "minima": ["RNP 0.30", "RNP 0.12"]}


def random_sketch(seed, vertical=False):
    """One that can be built, with obstacles of every shape scattered near its fixes."""
    chance = random.Random(seed)
    while True:
        sketch = draft(chance)
        if vertical:
            _with_vertical_path(sketch, chance)
        for _ in range(25):
            near = chance.choice([0, *sketch.points.values()]) * chance.uniform(0.3, 1)
            points = [near + complex(chance.gauss(0, 1.2), chance.gauss(0, 1.2)) for _ in range(3)]
            where, keys = chance.choice(
                [(points[0], {})] * 6 + [(points, {}), (points, {"shape": "polygon"})]
            )
            accuracy = {"horizontal_accuracy": f"{chance.choice([0, 0, 150])} m"}
            sketch.obstacles.append(
                (where, 30 + chance.uniform(5, 45) * min(map(abs, points)), keys | accuracy)
            )
        try:
            sketch.assess()
        except InputError as error:
            if not re.search("impossible turn|onto a CA leg|either way", str(error)):
                raise
        else:
            return sketch
