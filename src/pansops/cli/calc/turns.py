"""Calculators for airspeed and turns."""

from typing import Annotated

import typer

from pansops.cli.calc.options import (
    AircraftCategory,
    Csv,
    IsaDeviation,
    Wind,
    read_altitude,
    read_category,
    read_criteria,
    read_quantity,
    read_wind,
    refuse_unused,
)
from pansops.cli.calc.printing import print_figures, print_grid
from pansops.cli.printing import print_table
from pansops.criteria.flight import radius_of_turn, rate_of_turn, true_airspeed
from pansops.criteria.in_force import Criteria
from pansops.criteria.stabilization import fly_by_msd, fly_over_msd
from pansops.errors import InputError
from pansops.units import DEG, FT, KT, NM, Angle, Speed

_TABLE_TAS_KT = (*range(130, 221, 10), 240, 260, 280, 300, 340)
_TABLE_COURSE_CHANGES_DEG = range(50, 121, 5)
_TABLE_ALTITUDES_FT = range(0, 20_001, 1000)

Ias = Annotated[str | None, typer.Option(metavar="SPEED", help="Indicated airspeed, such as 250kt.")]
Tas = Annotated[str | None, typer.Option(metavar="SPEED", help="True airspeed, in place of --ias.")]
Altitude = Annotated[str | None, typer.Option(help="Above sea level, such as 6000ft.")]
Bank = Annotated[str, typer.Option(metavar="ANGLE", help="A departure or missed approach has 15deg.")]


def airspeed(
    ias: Ias = None,
    altitude: Altitude = None,
    isa_deviation: IsaDeviation = None,
    table: Annotated[bool, typer.Option("--table", help="The factor at each altitude.")] = False,
    csv: Csv = False,
) -> None:
    """True airspeed, and its ratio to the indicated airspeed."""
    criteria = read_criteria(isa_deviation)
    if table:
        refuse_unused("with --table", ias=ias, altitude=altitude)
        rows = [(ft, f"{true_airspeed(1, ft * FT, criteria):.4f}") for ft in _TABLE_ALTITUDES_FT]
        print_table(("altitude_ft", "factor"), rows, as_csv=csv)
        return
    ias_ms, factor = _speed("--ias", ias), true_airspeed(1, read_altitude(altitude), criteria)
    print_figures([{"tas_kt": f"{ias_ms * factor / KT:.2f}", "factor": f"{factor:.4f}"}], as_csv=csv)


def turn(
    ias: Ias = None,
    altitude: Altitude = None,
    tas: Tas = None,
    bank: Bank = "25deg",
    wind: Wind = None,
    isa_deviation: IsaDeviation = None,
    table: Annotated[bool, typer.Option("--table", help="For each TAS.")] = False,
    csv: Csv = False,
) -> None:
    """Rate and radius of turn, and the wind effect over 90°."""
    criteria, bank_rad = Criteria(), _bank(bank)
    if table:
        refuse_unused("with --table", ias=ias, tas=tas, isa_deviation=isa_deviation)
    if wind is not None and ias is None:
        refuse_unused("with --wind and without --ias", altitude=altitude)
    wind_ms = None if wind is None and altitude is None else read_wind(wind, altitude, criteria)
    rows = []
    for tas_ms in [kt * KT for kt in _TABLE_TAS_KT] if table else [_tas(tas, ias, altitude, isa_deviation)]:
        rate = rate_of_turn(tas_ms, bank_rad, criteria)
        row = {
            "tas_kt": f"{tas_ms / KT:.2f}",
            "bank_deg": f"{bank_rad / DEG:g}",
            "rate_deg_s": f"{rate / DEG:.2f}",
            "radius_nm": f"{radius_of_turn(tas_ms, bank_rad, criteria) / NM:.2f}",
        }
        if wind_ms is not None:
            row |= {
                "wind_kt": f"{wind_ms / KT:.1f}",
                "wind_effect_90_nm": f"{wind_ms * 90 * DEG / rate / NM:.2f}",
            }
        rows.append(row)
    print_figures(rows, as_csv=csv)


def msd(
    course_change: Annotated[
        str | None, typer.Option(metavar="ANGLE", help="At the waypoint, such as 90deg.")
    ] = None,
    fly_over: Annotated[
        bool, typer.Option("--fly-over", help="The waypoint is fly-by unless given.")
    ] = False,
    ias: Ias = None,
    altitude: Altitude = None,
    tas: Tas = None,
    bank: Bank = "25deg",
    category: AircraftCategory = None,
    isa_deviation: IsaDeviation = None,
    table: Annotated[bool, typer.Option("--table", help="For each course change and TAS.")] = False,
    csv: Csv = False,
) -> None:
    """Minimum stabilization distance (MSD) at a waypoint."""
    formula, waypoint = (fly_over_msd, "fly-over") if fly_over else (fly_by_msd, "fly-by")
    criteria, bank_rad, aircraft = Criteria(), _bank(bank), read_category(category)

    def msd_nm(turn_rad: float, tas_ms: float) -> float:
        return formula(turn_rad, tas_ms, bank_rad, criteria, aircraft) / NM

    if table:
        refuse_unused(
            "with --table",
            course_change=course_change,
            ias=ias,
            altitude=altitude,
            tas=tas,
            isa_deviation=isa_deviation,
        )
        print_grid(
            f"MSD in NM at a {waypoint} waypoint with {bank_rad / DEG:g}° of bank, by TAS in kt",
            ("course_change_deg", "tas_kt", "msd_nm"),
            {
                deg: {kt: f"{msd_nm(deg * DEG, kt * KT):.1f}" for kt in _TABLE_TAS_KT}
                for deg in _TABLE_COURSE_CHANGES_DEG
            },
            as_csv=csv,
        )
        return
    turn_rad = read_quantity("--course-change", course_change, Angle, "0 deg", "120 deg")
    if tas is not None and ias is None:
        refuse_unused("with --tas", altitude=altitude)
    tas_ms = _tas(tas, ias, altitude, isa_deviation)
    figures = {"waypoint": waypoint, "tas_kt": f"{tas_ms / KT:.2f}", "bank_deg": f"{bank_rad / DEG:g}"}
    print_figures([figures | {"msd_nm": f"{msd_nm(turn_rad, tas_ms):.2f}"}], as_csv=csv)


def _speed(flag: str, text: str | None) -> float:
    return read_quantity(flag, text, Speed, "20 kt", "700 kt")


def _bank(text: str) -> float:
    return read_quantity("--bank", text, Angle, "1 deg", "60 deg")


def _tas(tas: str | None, ias: str | None, altitude: str | None, isa_deviation: str | None) -> float:
    if (tas is None) == (ias is None):
        raise InputError("give either --tas, or --ias with --altitude.")
    if tas is None:
        return true_airspeed(_speed("--ias", ias), read_altitude(altitude), read_criteria(isa_deviation))
    refuse_unused("with --tas", isa_deviation=isa_deviation)
    return _speed("--tas", tas)
