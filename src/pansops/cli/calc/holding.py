"""The calculator for the holding template."""

from typing import Annotated

import typer

from pansops.cli.calc.options import AircraftCategory, Csv, read_category, read_quantity
from pansops.cli.printing import print_table
from pansops.criteria.flight import icao_wind, true_airspeed
from pansops.criteria.holding import Template, speed_bands, time_key
from pansops.criteria.in_force import Criteria
from pansops.errors import InputError
from pansops.units import DEG, KT, NM, Duration, Length, Speed, Temperature

app = typer.Typer()


@app.command()
def holding(
    altitude: Annotated[str | None, typer.Option(help="The highest in the hold, such as 10000ft.")] = None,
    ias: Annotated[str | None, typer.Option(help="The standard holding speed unless given.")] = None,
    time: Annotated[str | None, typer.Option(help="Outbound; 1min, or 1.5min above 14000ft.")] = None,
    distance: Annotated[str | None, typer.Option(help="Outbound, in place of --time, for RNAV.")] = None,
    category: AircraftCategory = None,
    turbulence: Annotated[bool, typer.Option("--turbulence", help="The speed for turbulence.")] = False,
    wind: Annotated[str | None, typer.Option(help="The ICAO wind at --altitude unless given.")] = None,
    isa: Annotated[str | None, typer.Option(help="Temperature above ISA; 15C unless given.")] = None,
    csv: Csv = False,
) -> None:
    """The figures from which the holding template is drawn."""
    if time and distance:
        raise InputError("give --time or --distance, not both.")
    if ias and turbulence:
        raise InputError("give --ias or --turbulence, not both.")
    criteria = Criteria(
        {"isa_deviation": read_quantity("--isa", isa, Temperature, "-60 C", "60 C")} if isa else {}
    )
    altitude_m, aircraft = (
        read_quantity("--altitude", altitude, Length, "-500 m", "45000 ft").m,
        read_category(category),
    )
    if ias:
        tas = true_airspeed(read_quantity("--ias", ias, Speed, "50 kt", "400 kt").si, altitude_m, criteria)
    else:
        tas = speed_bands(altitude_m, altitude_m, aircraft, criteria, turbulence)[-1].tas_ms
    wind_ms = (
        read_quantity("--wind", wind, Speed, "0 kt", "250 kt").si if wind else icao_wind(altitude_m, criteria)
    )
    time_s = criteria(time_key(altitude_m, criteria))
    if time:
        time_s = read_quantity("--time", time, Duration, "30 s", "3 min").si
    distance_m = read_quantity("--distance", distance, Length, "1 NM", "30 NM").m if distance else None
    template = Template.of(
        tas, wind_ms, criteria("bank_holding"), criteria, time_s=time_s, distance_m=distance_m
    )
    print_table(("figure", "value", "unit"), _rows(template), as_csv=csv)


def _rows(t: Template) -> list[tuple[str, str, str]]:
    lengths = {
        "r": t.radius_m,
        "E45": t.blown_m(0, 45),
        "L": t.leg_m,
        "ab": t.ab_m,
        "ac": t.ac_m,
        "g-i1, g-i3": t.g_i1_m,
        "g-i2, g-i4": t.g_i2_m,
        "Wb": t.blown_m(t.banking_s),
        "Wc": t.blown_m(t.delay_s),
        **{f"W{point}": t.blown_m(t.delay_s, 45 * count) for count, point in enumerate("defg", 1)},
        **{f"W{point}": t.blown_m(t.banking_s, 45 * count) for count, point in enumerate("hop", 4)},
        "W1": t.w1_m,
        "W2": t.w2_m,
        "Wj": t.w2_m + t.blown_m(0, 45),
        "Wk, Wl": t.w2_m + t.blown_m(0, 90),
        "Wm": t.w2_m + t.blown_m(0, 135),
        "Wn3": t.w1_m + t.blown_m(0, 180),
        "Wn4": t.w2_m + t.blown_m(0, 180),
        "XE": t.xe_m,
        "YE": t.ye_m,
    }
    return [
        ("V", f"{t.tas_ms / KT:.2f}", "kt"),
        ("w", f"{t.wind_ms / KT:.1f}", "kt"),
        ("R", f"{t.rate / DEG:.3f}", "deg/s"),
        ("t", f"{t.time_s:.1f}", "s"),
        *((name, f"{metres / NM:.3f}", "NM") for name, metres in lengths.items()),
    ]
