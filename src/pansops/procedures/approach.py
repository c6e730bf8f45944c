"""Lays an approach out: for each category its inbound segments, and for each line of minima its final."""

from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.design.approaches import ConventionalApproach, IlsApproach, RnpApproach, RnpArApproach
from pansops.design.procedures import AnyApproach
from pansops.procedures.coding import Coding, read_coding
from pansops.procedures.conventional.coding import read_conventional
from pansops.procedures.conventional.inbound import ConventionalInbound
from pansops.procedures.conventional.line import NonPrecision
from pansops.procedures.guidance.ar_inbound import ArInbound
from pansops.procedures.guidance.baro import BaroVnav
from pansops.procedures.guidance.base import Guidance
from pansops.procedures.guidance.ils import Ils
from pansops.procedures.guidance.ils_inbound import IlsInbound
from pansops.procedures.guidance.lnav import Lnav
from pansops.procedures.guidance.rnp_ar import RnpAr
from pansops.procedures.guidance.sbas import Lpv
from pansops.procedures.inbound import Inbound
from pansops.procedures.navigation import Conventional, Navigation
from pansops.procedures.site import Site


def approach_coding(procedure: AnyApproach, site: Site) -> Coding:
    return (
        read_conventional(procedure, site)
        if isinstance(procedure, ConventionalApproach)
        else read_coding(procedure)
    )


def lines_of_minima(
    site: Site, procedure: AnyApproach, coding: Coding, category: Category, criteria: Criteria
) -> list[Guidance]:
    if isinstance(procedure, ConventionalApproach):
        by_radio = ConventionalInbound(site, procedure, coding, category, criteria)
        by_radio.lay_out()
        return [NonPrecision(by_radio)]
    navigation = _navigation(procedure, category, criteria)
    if isinstance(procedure, RnpApproach):
        inbound = Inbound(site, procedure, coding, navigation)
        inbound.lay_out()
        return [_rnp_line(line, inbound, procedure) for line in procedure.minima]
    if isinstance(procedure, IlsApproach):
        onto_ils = IlsInbound(site, procedure, coding, navigation)
        onto_ils.lay_out()
        return [Ils(line, onto_ils) for line in procedure.minima]
    authorized = ArInbound(site, procedure, coding, navigation)
    authorized.lay_out()
    return [RnpAr(line, authorized) for line in procedure.minima]


def _navigation(
    procedure: RnpApproach | IlsApproach | RnpArApproach, category: Category, criteria: Criteria
) -> Navigation:
    if procedure.type == "rnp-ar":
        return Navigation("RNP APCH", None, category, criteria)
    if procedure.navigation == "conventional":
        return Conventional("RNP APCH", None, category, criteria)
    return Navigation(procedure.navigation, procedure.rnp.m if procedure.rnp else None, category, criteria)


def _rnp_line(line: str, inbound: Inbound, procedure: RnpApproach) -> Guidance:
    if line == "LNAV":
        return Lnav(inbound, fix_exemption=procedure.fix_exemption)
    return Lpv(inbound, procedure) if line == "LPV" else BaroVnav(inbound, procedure.vpa.si)
