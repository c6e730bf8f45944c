"""The calculator for the holding template."""

from typing import Annotated

import typer

from pansops.cli.calc.options import (
    AircraftCategory,
    Csv,
    IsaDeviation,
    Wind,
    read_category,
    read_criteria,
    read_quantity,
    read_wind,
    refuse_unused,
)
from pansops.cli.printing import print_table
from pansops.criteria.flight import true_airspeed
from pansops.criteria.holding import Template, speed_bands, time_key
from pansops.units import DEG, KT, NM, Duration, Length, Speed


def holding(
    altitude: Annotated[str | None, typer.Option(help="The highest in the hold, such as 10000ft.")] = None,
    ias: Annotated[
        str | None, typer.Option(metavar="SPEED", help="The standard holding speed unless given.")
    ] = None,
    time: Annotated[str | None, typer.Option(help="Outbound; 1min, or 1.5min above 14000ft.")] = None,
    distance: Annotated[str | None, typer.Option(help="Outbound, in place of --time, for RNAV.")] = None,
    category: AircraftCategory = None,
    turbulence: Annotated[bool, typer.Option("--turbulence", help="The speed for turbulence.")] = False,
    wind: Wind = None,
    isa_deviation: IsaDeviation = None,
    csv: Csv = False,
) -> None:
    """The figures from which the holding template is drawn."""
    criteria = read_criteria(isa_deviation)
    altitude_m = read_quantity("--altitude", altitude, Length, "-500 m", "45000 ft")
    if ias is None:
        tas_ms = speed_bands(altitude_m, altitude_m, read_category(category), criteria, turbulence)[-1].tas_ms
    else:
        refuse_unused("with --ias", turbulence=turbulence, category=category)
        tas_ms = true_airspeed(read_quantity("--ias", ias, Speed, "50 kt", "400 kt"), altitude_m, criteria)
    time_s, distance_m = criteria(time_key(altitude_m, criteria)), None
    if distance is not None:
        refuse_unused("with --distance", time=time)
        distance_m = read_quantity("--distance", distance, Length, "1 NM", "30 NM")
    elif time is not None:
        time_s = read_quantity("--time", time, Duration, "30 s", "3 min")
    wind_ms, bank = read_wind(wind, altitude, criteria), criteria("bank_holding")
    template = Template.of(tas_ms, wind_ms, bank, criteria, time_s=time_s, distance_m=distance_m)
    print_table(("figure", "value", "unit", "meaning"), _rows(template), as_csv=csv)


def _rows(t: Template) -> list[tuple[str, str, str, str]]:
    lengths = [
        ("r", t.radius_m, "radius of turn"),
        ("E45", t.blown_m(0, 45), "wind effect over 45° of turn"),
        ("L", t.leg_m, "outbound leg"),
        ("ab", t.ab_m, "from the fix to the earliest turn"),
        ("ac", t.ac_m, "from the fix to the latest turn"),
        ("g-i1", t.g_i1_m, "shortest outbound leg; also g-i3"),
        ("g-i2", t.g_i2_m, "longest outbound leg; also g-i4"),
        ("Wb", t.blown_m(t.banking_s), "wind effect at b"),
        ("Wc", t.blown_m(t.delay_s), "at c"),
        *(
            (f"W{point}", t.blown_m(seconds, deg), f"{deg}° round the turn from {start}")
            for start, seconds, points, first_deg in (
                ("c", t.delay_s, "defg", 45),
                ("b", t.banking_s, "hop", 180),
            )
            for point, deg in zip(points, range(first_deg, 271, 45), strict=False)
        ),
        ("W1", t.w1_m, "at i1 and i3"),
        ("W2", t.w2_m, "at i2 and i4"),
        ("Wj", t.w2_m + t.blown_m(0, 45), "45° round the inbound turn"),
        ("Wk", t.w2_m + t.blown_m(0, 90), "90° round the inbound turn; also Wl"),
        ("Wm", t.w2_m + t.blown_m(0, 135), "135° round the inbound turn"),
        ("Wn3", t.w1_m + t.blown_m(0, 180), "at the end of the turn from i3"),
        ("Wn4", t.w2_m + t.blown_m(0, 180), "at the end of the turn from i4"),
        ("XE", t.xe_m, "entry point E, back from the outbound extreme"),
        ("YE", t.ye_m, "entry point E, in from the non-holding side"),
    ]
    return [
        ("V", f"{t.tas_ms / KT:.2f}", "kt", "TAS"),
        ("w", f"{t.wind_ms / KT:.1f}", "kt", "wind"),
        ("R", f"{t.rate / DEG:.3f}", "deg/s", "rate of turn"),
        ("t", f"{t.time_s:.1f}", "s", "outbound time"),
        *((name, f"{metres / NM:.3f}", "NM", meaning) for name, metres, meaning in lengths),
    ]
