"""Writes a day of radar text: a million records of generated traffic at four runways."""

import sys
from pathlib import Path

import numpy as np
import polars as pl

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from generating import ELEVATION_FT, ORIGIN, RUNWAYS, Flown, final, landing, on_runway, position

RECORDS = 1_000_000
TYPES = ("A320", "A321", "A333", "A359", "B738", "B744", "B772", "B789", "E190", "B763")
CENTRE = 410 + 417j  # of the aerodrome in the radar's plane, in NM
HEADER = "ST TIME       ACID-ACDF      RBC  ADF  RSX/SSX RSY/SSY XDOT  YDOT  SPD HDG LF APTCA APTLA W   EALT   SALT   ACC ZDOT AFT T NL"  # noqa: E501


def flights(random):
    """Two in five arrive, two depart, and one passes over."""
    while True:
        kind, runway = random.integers(5), str(random.choice(["09L", "09R"]))
        gate, side = 75 * np.exp(2j * np.pi * random.random()), random.choice([-1j, 1j])
        if kind < 2:
            base = -14 + 5 * side
            level = base + (gate - base) * 0.2
            points = [(gate, 24000, 0), (level + (gate - base) * 0.07, 8000, 320), (level, 8000, 250)]
            points += [(base, 4400, 220), final(runway, 11, knots=190), *landing(runway)[:2]]
        elif kind < 4:
            points = [
                on_runway(runway, 0.6, 0),
                on_runway(runway, 1, 130),
                (6 + RUNWAYS[runway][0], 2800, 180),
            ]
            points += [(10 + 4 * side, 6000, 240), (gate * 1.2, random.uniform(25000, 33000), 330)]
        else:
            feet = 1000 * random.integers(20, 40)
            points = [(gate, feet, 0), (-gate * np.exp(1j * random.uniform(-1, 1)), feet, 450)]
        yield Flown("", points, start=random.uniform(0, 86400), step_s=4.6).samples()


def records():
    """Every day is the same, so what is in the air at midnight goes on in the next day's file."""
    random, parts, count = np.random.default_rng(0), [], 0
    for number, found in enumerate(flights(random)):
        place = CENTRE + found["place"] + 0.02 * random.normal(size=(len(found["time"]), 2)) @ [1, 1j]
        velocity = np.gradient(found["place"], found["time"]) * 3600
        columns = {"time": found["time"] % 86400, "number": number, "x": place.real, "y": place.imag}
        columns |= {"east": velocity.real, "north": velocity.imag, "speed": abs(velocity)}
        columns |= {"heading": (90 - np.degrees(np.angle(velocity))) % 360, "feet": found["altitude"]}
        parts.append(pl.DataFrame(columns | {"rate": np.gradient(found["altitude"], found["time"])}))
        if (count := count + len(place)) >= RECORDS:
            break
    return pl.concat(parts).sort("time")


def write(folder):
    """The design, its strips, and the day in both forms. Gives the number of records and of flights."""
    table = records()

    def whole(name, width, sign=False):
        number = pl.col(name).round().cast(pl.Int64)
        text = pl.when(sign & (number >= 0)).then(pl.lit("+")).otherwise(pl.lit("")) + number.cast(pl.String)
        return text.str.pad_start(width)

    number = pl.col("number")
    clock = ((pl.col("time") * 1000).cast(pl.Int64) * 1_000_000).cast(pl.Time).dt.strftime("%H:%M:%S%.3f")
    callsign = "GEN" + number.cast(pl.String)
    code = pl.concat_str((number % 4000 + 8) // 8**power % 8 for power in (3, 2, 1, 0))
    x, y = (pl.col(name).round(2).cast(pl.Decimal(6, 2)).cast(pl.String) for name in "xy")
    track = "-" + (number % 900 + 1).cast(pl.String).str.zfill(4)
    table = table.with_columns(mode_c=(pl.col("feet") / 100).round() * 100)
    fields = [code, pl.lit("0019"), x, y, whole("east", 4, True), whole("north", 4, True), whole("speed", 3)]
    fields += [whole("heading", 3), *map(pl.lit, ("37", "3", "3", "377")), whole("mode_c", 6, True)]
    fields += [whole("feet", 6, True), pl.lit("+0"), whole("rate", 4, True), pl.lit("12M")]
    first = pl.concat_str(clock, callsign.str.pad_end(7), track, *fields, pl.lit("   1"), separator=" ")
    lines = table.select(pl.concat_str(first, pl.lit("\n" + " " * 10), x, pl.lit(" "), y).alias(HEADER))
    lines.write_csv(folder / "two-line.txt", quote_style="never")
    names = "ST_TIME ACID ACDF RBC ADF RSX_SXX RSY_SSY XDOT YDOT SPD HDC LF APTCA APTLA W EALT SALT ACC ZDOT AFT T NI"
    flat = [clock, callsign, track, *fields, pl.lit(""), pl.lit("1")]
    flat = (each.str.strip_chars(" +").alias(name) for each, name in zip(flat, names.split(), strict=True))
    table.select(flat).write_csv(folder / "flat.tsv", separator="\t", quote_style="never")
    kind = (number % len(TYPES)).replace_strict(dict(enumerate(TYPES)))
    strips = table.select(callsign=callsign, code=code, type=kind).unique()
    strips.write_csv(folder / "strips.csv")
    (folder / "design.toml").write_text(design())
    (folder / "no-model.toml").write_text(design() + "performance.openap = false\n")
    return len(table), len(strips)


def design():
    elevation = f'elevation = "{ELEVATION_FT} ft"'
    lines = ["format = 1", "[aerodrome]", 'id = "ZZZZ"', f'position = "{position(0)}"', elevation]
    for name, (start, end) in RUNWAYS.items():
        lines += [
            f"[runways.{name}]",
            f'threshold = "{position(start)}"',
            f'end = "{position(end)}"',
            elevation,
        ]
    origin = f"+lat_0={ORIGIN[0]} +lon_0={ORIGIN[1]} +x_0={CENTRE.real * 1852} +y_0={CENTRE.imag * 1852}"
    lines += ["[traffic]", "date = 2026-05-01", 'qnh = "1013.25 hPa"', 'strips = [{ file = "strips.csv" }]']
    return "\n".join([*lines, f'radar.projection = "+proj=stere {origin} +datum=WGS84"', ""])


if __name__ == "__main__":
    print(*write(Path(sys.argv[1])))
