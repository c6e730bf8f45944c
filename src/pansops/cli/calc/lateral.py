"""Calculators for airspeed, turns and area widths."""

from typing import Annotated

import typer

from pansops.cli.calc.options import (
    AircraftCategory,
    Csv,
    WholeTable,
    read_category,
    read_choice,
    read_quantity,
)
from pansops.cli.printing import print_table
from pansops.criteria.flight import icao_wind, radius_of_turn, rate_of_turn, true_airspeed
from pansops.criteria.in_force import Criteria
from pansops.criteria.stabilization import fly_by_msd, fly_over_msd
from pansops.criteria.widths import XTT_KEYS, Phase, Specification, Tolerance, dme_tolerance, gnss_tolerance
from pansops.errors import InputError
from pansops.units import DEG, FT, KT, NM, Angle, Length, Speed, Temperature

app = typer.Typer()

_TABLE_TAS_KT = (*range(130, 221, 10), 240, 260, 280, 300, 340)
_TABLE_TURNS_DEG = range(50, 121, 5)
_TABLE_ALTITUDES_FT = range(0, 20_001, 1000)

Ias = Annotated[str | None, typer.Option(help="Indicated airspeed, such as 250kt.")]
Tas = Annotated[str | None, typer.Option(help="True airspeed, in place of --ias and --altitude.")]
Altitude = Annotated[str | None, typer.Option(help="Such as 6000ft.")]
Isa = Annotated[str | None, typer.Option(help="Temperature above ISA; 15C unless given.")]
Bank = Annotated[str, typer.Option(help="Bank angle.")]


def _criteria(isa: str | None) -> Criteria:
    return Criteria(
        {"isa_deviation": read_quantity("--isa", isa, Temperature, "-60 C", "60 C")} if isa else {}
    )


def _altitude(text: str | None) -> float:
    return read_quantity("--altitude", text, Length, "-500 m", "20000 m").m


def _speed(option: str, text: str | None) -> float:
    return read_quantity(option, text, Speed, "20 kt", "700 kt").si


def _bank(text: str) -> float:
    return read_quantity("--bank", text, Angle, "1 deg", "60 deg").si


def _tas(tas: str | None, ias: str | None, altitude: str | None, criteria: Criteria) -> float:
    if bool(tas) == bool(ias):
        raise InputError("give either --tas, or --ias with --altitude.")
    return _speed("--tas", tas) if tas else true_airspeed(_speed("--ias", ias), _altitude(altitude), criteria)


@app.command("tas")
def tas_command(
    ias: Ias = None, altitude: Altitude = None, isa: Isa = None, table: WholeTable = False, csv: Csv = False
) -> None:
    """True airspeed, or the table of factors by altitude."""
    criteria = _criteria(isa)
    if table:
        rows = [(ft, f"{true_airspeed(1, ft * FT, criteria):.4f}") for ft in _TABLE_ALTITUDES_FT]
        print_table(("altitude_ft", "factor"), rows, as_csv=csv)
        return
    factor = true_airspeed(1, _altitude(altitude), criteria)
    print_table(
        ("tas_kt", "factor"), [(f"{_speed('--ias', ias) * factor / KT:.2f}", f"{factor:.4f}")], as_csv=csv
    )


@app.command()
def turn(
    ias: Ias = None,
    altitude: Altitude = None,
    tas: Tas = None,
    bank: Bank = "25deg",
    wind: Annotated[str | None, typer.Option(help="The ICAO wind at --altitude unless given.")] = None,
    isa: Isa = None,
    table: WholeTable = False,
    csv: Csv = False,
) -> None:
    """Rate and radius of turn, and the wind effect over 90°."""
    criteria, bank_rad = _criteria(isa), _bank(bank)
    wind_ms = icao_wind(_altitude(altitude), criteria) if altitude else None
    if wind:
        wind_ms = read_quantity("--wind", wind, Speed, "0 kt", "250 kt").si
    rows = []
    for speed in [kt * KT for kt in _TABLE_TAS_KT] if table else [_tas(tas, ias, altitude, criteria)]:
        rate = rate_of_turn(speed, bank_rad, criteria)
        row = [
            f"{speed / KT:.2f}",
            f"{rate / DEG:.2f}",
            f"{radius_of_turn(speed, bank_rad, criteria) / NM:.2f}",
        ]
        rows.append(
            row if wind_ms is None else [*row, f"{wind_ms / KT:.1f}", f"{wind_ms * 90 * DEG / rate / NM:.2f}"]
        )
    header = "tas_kt", "rate_deg_s", "radius_nm", "wind_kt", "wind_effect_90_nm"
    print_table(header[: len(rows[0])], rows, as_csv=csv)


@app.command()
def msd(
    waypoint: Annotated[str, typer.Option(help="fly-by or fly-over.")] = "fly-by",
    course_change: Annotated[str | None, typer.Option("--turn", help="Course change, such as 90deg.")] = None,
    ias: Ias = None,
    altitude: Altitude = None,
    tas: Tas = None,
    bank: Bank = "25deg",
    category: AircraftCategory = None,
    isa: Isa = None,
    table: WholeTable = False,
    csv: Csv = False,
) -> None:
    """Minimum stabilization distance, in NM."""
    formula = (
        fly_by_msd
        if read_choice("--waypoint", waypoint, ("fly-by", "fly-over")) == "fly-by"
        else fly_over_msd
    )
    criteria, bank_rad, aircraft = _criteria(isa), _bank(bank), read_category(category)
    if table:
        rows = [
            (
                turn,
                *(
                    f"{formula(turn * DEG, kt * KT, bank_rad, criteria, aircraft) / NM:.1f}"
                    for kt in _TABLE_TAS_KT
                ),
            )
            for turn in _TABLE_TURNS_DEG
        ]
        print_table(("turn_deg", *(f"{kt}kt" for kt in _TABLE_TAS_KT)), rows, as_csv=csv)
        return
    angle = read_quantity("--turn", course_change, Angle, "0 deg", "120 deg").si
    speed = _tas(tas, ias, altitude, criteria)
    distance = formula(angle, speed, bank_rad, criteria, aircraft)
    print_table(("tas_kt", "msd_nm"), [(f"{speed / KT:.2f}", f"{distance / NM:.2f}")], as_csv=csv)


@app.command()
def width(
    navigation: Annotated[
        str | None, typer.Option(help="A navigation specification; all unless given.")
    ] = None,
    category: AircraftCategory = None,
    rnp: Annotated[str | None, typer.Option(help="Scales A-RNP, such as 0.5NM.")] = None,
    dme: Annotated[bool, typer.Option("--dme", help="DME/DME at --altitude, in place of GNSS.")] = False,
    two_stations: Annotated[bool, typer.Option("--two-stations", help="Only two DMEs are in range.")] = False,
    altitude: Altitude = None,
    csv: Csv = False,
) -> None:
    """XTT, ATT and area semi-width in each phase of flight."""
    criteria, aircraft = Criteria(), read_category(category)
    rnp_m = read_quantity("--rnp", rnp, Length, "0.3 NM", "1 NM").m if rnp else None
    if navigation:
        names = [read_choice("--navigation", navigation, tuple(XTT_KEYS))]
    else:
        names = [
            name
            for name in XTT_KEYS
            if (name != "RNP 0.3" or aircraft == "H") and (not dme or "RNAV" in name)
        ]

    def tolerance(name: Specification, phase: Phase) -> Tolerance:
        if dme:
            return dme_tolerance(
                name, phase, _altitude(altitude), criteria, aircraft, only_two_stations=two_stations
            )
        return gnss_tolerance(
            name, phase, criteria, aircraft, rnp_m if navigation or name == "A-RNP" else None
        )

    found = [(name, phase, tolerance(name, phase)) for name in names for phase in XTT_KEYS[name]]
    rows = [
        (name, phase, *(f"{m / NM:.2f}" for m in (t.xtt_m, t.att_m, t.semi_width_m)))
        for name, phase, t in found
    ]
    print_table(("navigation", "phase", "xtt_nm", "att_nm", "semi_width_nm"), rows, as_csv=csv)
