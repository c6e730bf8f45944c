"""ARINC 424 records of SIDs, STARs, holds and MSAs."""

from pansops.assessment.results import ProcedureResult
from pansops.design.procedures import Arrival, Departure, Holding, Msa
from pansops.errors import InputError
from pansops.export.arinc424.approaches import transition_records
from pansops.export.arinc424.legs import TURNS, leg_fields, route_records
from pansops.export.arinc424.names import Coder, highest, lowest_ft
from pansops.units import KT, NM, round_up

_MOST_SECTORS = 7


def sid_or_star_records(coder: Coder, subject: str, ident: str, procedure: Departure | Arrival) -> list[str]:
    is_rnav = procedure.navigation != "conventional"
    if procedure.navigation not in ("conventional", "RNAV 1"):
        coder.notes.append(
            f"{subject}: it is coded as RNAV, without its specification, {procedure.navigation}."
        )
    if isinstance(procedure, Arrival):
        entries = {
            name: leg_fields(coder, subject, procedure, legs) for name, legs in procedure.transitions.items()
        }
        rows = leg_fields(coder, subject, procedure, procedure.legs)
        return [
            *transition_records(coder, subject, "PE", ident, "4" if is_rnav else "1", entries),
            *route_records(coder, "PE", ident, "5" if is_rnav else "2", "ALL", rows),
        ]
    if not procedure.legs:
        raise InputError("an omnidirectional departure has no legs.")
    legs = [
        leg.replace(navaid=procedure.navaid)
        if leg.path in (None, "TF", "CF", "FA", "FM") and not leg.navaid
        else leg
        for leg in procedure.legs
    ]
    runway = coder.point("ident", f"RW{procedure.runway}")["ident"]
    return route_records(
        coder, "PD", ident, "4" if is_rnav else "1", runway, leg_fields(coder, subject, procedure, legs, "TF")
    )


def hold_record(coder: Coder, subject: str, hold: Holding, number: int) -> str:
    if lost := [
        key for key in ("navaid", "crossing", "navigation", "rnp", "turbulence") if getattr(hold, key)
    ]:
        coder.notes.append(f"{subject}: a holding record has no place for its {', '.join(lost)}.")
    top = hold.max_altitude or hold.altitude
    return coder.record(
        "EP",
        **coder.point("fix", hold.fix),
        duplicate=f"{number:02}",
        course=coder.course(hold.course),
        turn=TURNS[hold.turn],
        length=f"{round(hold.distance.m / NM * 10):03}" if hold.distance else "",
        time="" if hold.distance else f"{coder.outbound_tenths(hold, hold):02}",
        altitude=lowest_ft(hold.altitude),
        max_altitude=max(highest(top.ft, 5), lowest_ft(hold.altitude)),
        speed=highest(hold.speed.si / KT, 3) if hold.speed else "",
    )


def msa_record(coder: Coder, subject: str, msa: Msa, found: ProcedureResult) -> str:
    """Each sector has its designed altitude, or the assessed one where that is higher."""
    if len(found.sectors) > _MOST_SECTORS:
        raise InputError(f"a record holds {_MOST_SECTORS} sectors, and it has {len(found.sectors)}.")
    groups = []
    for each in found.sectors:
        if each.designed_ft is not None and each.designed_ft < each.altitude_ft:
            coder.notes.append(
                f"{subject}: {each.name} is coded at {each.altitude_ft} ft, above its designed altitude."
            )
        hundreds = int(round_up(max(each.altitude_ft, each.designed_ft or 0, 0), 100)) // 100
        is_round = each.from_deg % 360 == each.to_deg % 360
        start, end = (180, 180) if is_round else (each.from_deg % 360, each.to_deg % 360)
        groups.append(f"{start:03}{end:03}{hundreds:03}{int(round_up(each.outer_nm, 1)):02}")
    centre = coder.point("centre", msa.centre) or {"centre": coder.airport, "centre_section": "PA"}
    return coder.record("PS", **centre, sectors="".join(groups), north=found.sectors[0].north[0].upper())
