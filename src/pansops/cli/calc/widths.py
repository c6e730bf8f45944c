"""The calculator for PBN tolerances and area widths."""

from typing import Annotated

import typer

from pansops.cli.calc.options import (
    AircraftCategory,
    Csv,
    read_altitude,
    read_category,
    read_choice,
    read_quantity,
    refuse_unused,
)
from pansops.cli.printing import print_table
from pansops.criteria.in_force import Criteria
from pansops.criteria.widths import XTT_KEYS, Phase, Specification, Tolerance, dme_tolerance, gnss_tolerance
from pansops.units import NM, Length

_PHASES: dict[Phase, str] = {"close": "within 15 NM"}


def width(
    navigation: Annotated[
        str | None, typer.Option(help="A navigation specification; all unless given.")
    ] = None,
    category: AircraftCategory = None,
    rnp: Annotated[str | None, typer.Option(help="Scales A-RNP, such as 0.5NM.")] = None,
    dme: Annotated[bool, typer.Option("--dme", help="DME/DME at --altitude, in place of GNSS.")] = False,
    two_stations: Annotated[bool, typer.Option("--two-stations", help="Only two DMEs are in range.")] = False,
    altitude: Annotated[str | None, typer.Option(help="For --dme, such as 10000ft.")] = None,
    csv: Csv = False,
) -> None:
    """XTT, ATT and area semi-width in each phase of flight."""
    if dme:
        refuse_unused("with --dme", rnp=rnp)
    else:
        refuse_unused("without --dme", two_stations=two_stations, altitude=altitude)
    criteria, aircraft = Criteria(), read_category(category)
    rnp_m = None if rnp is None else read_quantity("--rnp", rnp, Length, "0.3 NM", "1 NM")
    if navigation is None:
        names = [
            name
            for name in XTT_KEYS
            if (name != "RNP 0.3" or aircraft == "H") and (not dme or "RNAV" in name)
        ]
    else:
        names = [read_choice("--navigation", navigation, tuple(XTT_KEYS))]

    def tolerance(name: Specification, phase: Phase) -> Tolerance:
        if dme:
            return dme_tolerance(
                name, phase, read_altitude(altitude), criteria, aircraft, only_two_stations=two_stations
            )
        return gnss_tolerance(
            name, phase, criteria, aircraft, rnp_m if navigation or name == "A-RNP" else None
        )

    found = [(name, phase, tolerance(name, phase)) for name in names for phase in XTT_KEYS[name]]
    rows = [
        (
            name,
            _PHASES.get(phase, phase),
            *(f"{m / NM:.2f}" for m in (each.xtt_m, each.att_m, each.semi_width_m)),
        )
        for name, phase, each in found
    ]
    print_table(("navigation", "phase", "xtt_nm", "att_nm", "semi_width_nm"), rows, as_csv=csv)
