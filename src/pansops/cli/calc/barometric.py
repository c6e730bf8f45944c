"""Calculators for barometric paths: temperature, and the RNP AR error budget."""

import math
from dataclasses import fields
from typing import Annotated, Literal

import typer

from pansops.cli.calc.options import (
    Csv,
    Rdh,
    read_category,
    read_choice,
    read_quantity,
    read_within,
    refuse_unused,
)
from pansops.cli.calc.printing import print_figures, print_grid
from pansops.cli.printing import print_table
from pansops.criteria.in_force import Criteria
from pansops.criteria.ranges import ELEVATION, PATH_ANGLE, RDH
from pansops.criteria.temperature import (
    ar_temperature_limits,
    baro_temperature_limits,
    effective_vpa,
    isa_temperature,
    temperature_correction,
)
from pansops.criteria.veb import Budget, path_distance, vertical_error_budget
from pansops.errors import InputError
from pansops.units import DEG, FT, Angle, Length, Temperature

_TERMS: tuple[Literal["logarithmic", "linear"], ...] = ("logarithmic", "linear")
_TABLE_TEMPERATURES_C = range(50, -51, -10)
_TABLE_HEIGHTS_FT = range(1000, 5001, 500)

Vpa = Annotated[str | None, typer.Option(metavar="ANGLE", help="Vertical path angle; 3deg unless given.")]
ThresholdElevation = Annotated[str | None, typer.Option(help="Such as 306ft.")]
AerodromeElevation = Annotated[str | None, typer.Option(help="For RNP AR; the threshold's unless given.")]
FapAltitude = Annotated[str | None, typer.Option(help="Above sea level, such as 2000ft.")]


def temperature(
    threshold_elevation: ThresholdElevation = None,
    fap_altitude: FapAltitude = None,
    temperature: Annotated[str | None, typer.Option(help="At the aerodrome, such as -20C.")] = None,
    vpa: Vpa = None,
    rnp_ar: Annotated[
        bool, typer.Option("--rnp-ar", help="The limits for RNP AR, and not Baro-VNAV.")
    ] = False,
    category: Annotated[str | None, typer.Option(help="For RNP AR: A to D.")] = None,
    aerodrome_elevation: AerodromeElevation = None,
    table: Annotated[
        bool, typer.Option("--table", help="The correction for each temperature and height.")
    ] = False,
    csv: Csv = False,
) -> None:
    """Temperature correction, effective VPA and temperature limits."""
    threshold_m = _threshold(threshold_elevation)
    if not rnp_ar:
        refuse_unused("without --rnp-ar", category=category, aerodrome_elevation=aerodrome_elevation)
    if table:
        refuse_unused(
            "with --table", fap_altitude=fap_altitude, temperature=temperature, vpa=vpa, rnp_ar=rnp_ar
        )
        _print_corrections(threshold_m, csv)
        return
    angle, height_m = _vpa(vpa), _fap(fap_altitude, threshold_m) - threshold_m
    if not rnp_ar:
        limits = baro_temperature_limits(angle, threshold_m, height_m, Criteria())
    elif aircraft := read_category(category):
        aerodrome_m = _aerodrome(aerodrome_elevation, threshold_m)
        limits = ar_temperature_limits(angle, threshold_m, aerodrome_m, height_m, aircraft, Criteria())
    else:
        raise InputError("--category: this is needed with --rnp-ar. Give A to D.")
    figures = {}
    if temperature is not None:
        celsius = _celsius("--temperature", temperature)
        correction_m = temperature_correction(celsius, threshold_m, height_m)
        figures = {
            "correction_m": f"{correction_m:z.2f}",
            "correction_ft": f"{correction_m / FT:z.1f}",
            "effective_vpa_deg": f"{effective_vpa(angle, celsius, threshold_m, height_m) / DEG:.2f}",
        }
    # Inward, so that the printed limits are themselves safe.
    figures["lowest_c"] = f"{math.ceil(limits.lowest_c * 10) / 10:.1f}"
    figures["highest_c"] = f"{math.floor(limits.highest_c * 10) / 10:.1f}"
    print_figures([figures], as_csv=csv)


def veb(
    threshold_elevation: ThresholdElevation = None,
    fap_altitude: FapAltitude = None,
    minimum_temperature: Annotated[str | None, typer.Option(help="The aerodrome's, such as -20C.")] = None,
    rnp: Annotated[str, typer.Option(help="Of the final approach.")] = "0.3NM",
    vpa: Vpa = None,
    rdh: Rdh = "15m",
    aerodrome_elevation: AerodromeElevation = None,
    rf_bank: Annotated[
        str | None, typer.Option(metavar="ANGLE", help="Bank on an RF leg; straight unless given.")
    ] = None,
    temperature_term: Annotated[str, typer.Option(help="logarithmic, or the older linear.")] = "logarithmic",
    csv: Csv = False,
) -> None:
    """The RNP AR vertical error budget and its surface."""
    threshold_m, angle, rdh_m = (
        _threshold(threshold_elevation),
        _vpa(vpa),
        read_within("--rdh", rdh, Length, RDH),
    )
    fap_m, isa_c = (
        _fap(fap_altitude, threshold_m),
        isa_temperature(_aerodrome(aerodrome_elevation, threshold_m)),
    )
    # As in an assessment, a minimum above ISA earns no credit.
    deviation_c = min(_celsius("--minimum-temperature", minimum_temperature) - isa_c, 0.0)
    found = vertical_error_budget(
        rnp_m=read_quantity("--rnp", rnp, Length, "0.1 NM", "0.5 NM"),
        angle=angle,
        threshold_m=threshold_m,
        fap_altitude_m=fap_m,
        rdh_m=rdh_m,
        isa_deviation_c=deviation_c,
        criteria=Criteria(),
        rf_bank=None if rf_bank is None else read_quantity("--rf-bank", rf_bank, Angle, "0 deg", "45 deg"),
        temperature_term=read_choice("--temperature-term", temperature_term, _TERMS),
    )
    terms = [
        (name.removesuffix("_m"), *(f"{getattr(budget, name):z.2f}" for budget in (found.low, found.fap)))
        for name in (*(field.name for field in fields(Budget)), "moc_m")
    ]
    print_table(("term", "low_m", "fap_m"), terms, as_csv=csv)
    print()
    surface = {
        "isa_deviation_c": f"{deviation_c:z.1f}",
        "gradient_percent": f"{100 * found.gradient:.4f}",
        "origin_m": f"{found.origin_m:.1f}",
        "fap_distance_m": f"{path_distance(fap_m, angle, threshold_m, rdh_m):.1f}",
    }
    print_figures([surface], as_csv=csv)


def _print_corrections(threshold_m: float, as_csv: bool) -> None:
    cells = {
        celsius: {
            ft: f"{temperature_correction(celsius, threshold_m, ft * FT) / FT:z.0f}"
            for ft in _TABLE_HEIGHTS_FT
        }
        for celsius in _TABLE_TEMPERATURES_C
    }
    caption = "Correction in ft, by the FAP's height above the threshold in ft"
    print_grid(caption, ("temperature_c", "fap_height_ft", "correction_ft"), cells, as_csv=as_csv)


def _threshold(text: str | None) -> float:
    return read_within("--threshold-elevation", text, Length, ELEVATION)


def _aerodrome(text: str | None, threshold_m: float) -> float:
    return threshold_m if text is None else read_within("--aerodrome-elevation", text, Length, ELEVATION)


def _vpa(text: str | None) -> float:
    return read_within("--vpa", "3deg" if text is None else text, Angle, PATH_ANGLE)


def _fap(text: str | None, threshold_m: float) -> float:
    altitude_m = read_quantity("--fap-altitude", text, Length, "-500 m", "10000 m")
    if altitude_m <= threshold_m:
        raise InputError(
            f"--fap-altitude: {text!r} is not above the threshold. Give the FAP's altitude, not its height."
        )
    return altitude_m


def _celsius(flag: str, text: str | None) -> float:
    return read_quantity(flag, text, Temperature, "-90 C", "70 C")
