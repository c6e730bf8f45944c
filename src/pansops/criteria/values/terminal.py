"""Departures, arrivals, circling and sector altitudes."""

from pansops.criteria.values import GENERAL_REPORT, Row, Topic
from pansops.units import Angle, Duration, Length, Ratio, Speed


def _by_category(unit: str, *values: float) -> dict[str, str]:
    return {category: f"{value} {unit}" for category, value in zip("ABCDE", values, strict=True)}


# fmt: off
_DEPARTURE: list[Row] = [
    ("departure_gradient", Ratio, {"": "3.3 %", "H": "5 % [P]"}, "S", "Standard procedure design gradient (PDG)"),
    ("departure_margin", Ratio, "0.8 %", "S", "Clearance as a share of the distance flown: the PDG less the OIS"),
    ("departure_start_height", Length, "5 m", "S", "Above the DER, where the climb and the OIS start"),
    ("departure_semi_width", Length, "150 m", "S", "At the DER"),
    ("departure_gradient_max", Ratio, "15 %", "M", "Steepest PDG that is offered in place of a higher turn"),
    ("moc_departure_turn", Length, {"": "90 m", "H": "80 m [I]"}, "S",
     "Least clearance in a turn; 75 m in some editions"),
    ("moc_departure_max", Length, "300 m", "S", "Where the clearance stops growing"),
    ("departure_turn_height_min", Length, {"": "120 m", "H": "90 m [P]"}, "S", "Lowest turn, above the DER"),
    ("departure_straight_max", Angle, "15 deg", "S", "Largest change of track in a straight departure"),
    ("departure_turn_start", Length, "600 m", "S", "From the start of the runway to the earliest turn"),
    ("departure_speed_factor", Ratio, "110 %", "S", "Turning IAS, as a share of the final missed approach IAS"),
    ("departure_fix_climb", Ratio, "10 %", "P", "Climb that gives the altitude for the TAS of a turn at a fix"),
    ("departure_turn_widening", Ratio, "100 %", "D",
     "Share applied of the widening for an aircraft that starts its turn headed into wind"),
    ("close_in_height", Length, "60 m", "M", "A gradient needed no higher than this is not published"),
    ("unguided_straight_max", Length, "20 km", "I", "Longest straight departure without track guidance"),
    ("unguided_turning_max", Length, "10 km", "I", "The same, after a turn"),
    ("overhead_tolerance_min", Length, "0.9 km", "I", "Least tolerance of a turning point over a navaid"),
    ("omnidirectional_splay", Angle, "30 deg", "I", "Splay from the lowest turn height to the turn altitude"),
    ("round_gradient", Ratio, "0.1 %", "M", "Step of a PDG"),
]

_ARRIVAL: list[Row] = [
    ("moc_arrival", Length, "300 m", "S", "Arrival clearance"),
    ("descent_max_arrival", Ratio, {"": "8 %", "H": "10 % [I]"}, "M", "Steepest arrival descent"),
    ("ias_en_route", Speed, {"": "315 kt", "H": "120 kt [M]"}, "P", "For turns from 30 NM outward"),
    ("bank_en_route", Angle, "15 deg", "P", "Their bank"),
    ("reaction_time_en_route", Duration, "10 s", "P", "Their pilot reaction"),
    ("banking_time_en_route", Duration, "5 s", "P", "Their time to bank"),
    ("straight_leg_min_en_route", Length, "5 NM", "I", "Shortest leg with a straight end, from 30 NM outward"),
    ("en_route_semi_width", Length, "10 NM", "M", "Of a conventional route"),
    ("arrival_narrows_from", Length, "25 NM", "M", "Before the IAF, where a conventional arrival starts to narrow"),
]

_CIRCLING: list[Row] = [
    ("ias_circling", Speed, _by_category("kt", 100, 135, 180, 205, 240), "S", "Circling IAS"),
    ("bank_circling", Angle, "20 deg", "P", "Circling bank"),
    ("wind_circling", Speed, "25 kt", "P", "Added to the TAS"),
    ("circling_height", Length, "1000 ft", "P", "Above the aerodrome, for the TAS"),
    ("circling_straight", Length, _by_category("NM", 0.3, 0.4, 0.5, 0.6, 0.7), "I", "Straight part of the radius"),
    ("moc_circling", Length, _by_category("m", 90, 90, 120, 120, 150), "I", "Circling clearance"),
    ("och_min_circling", Length, _by_category("m", 120, 150, 180, 210, 240), "I", "Lowest circling OCH"),
    ("circling_visibility", Length, _by_category("km", 1.9, 2.8, 3.7, 4.6, 6.5), "I", "Lowest visibility"),
]

_SECTORS: list[Row] = [
    ("sector_radius", Length, "25 NM", "S", "Of an MSA or TAA"),
    ("sector_buffer", Length, "5 NM", "I", "Round every edge"),
    ("moc_sector", Length, "300 m", "S", "MSA and TAA clearance"),
    ("sector_merge", Length, "100 m", "M", "Neighbours that differ by less may share the higher altitude"),
    ("sector_arc_min", Length, "10 NM", "P", "Nearest arc that divides a sector"),
    ("sector_arc_max", Length, "15 NM", "P", "Furthest"),
    ("taa_split_min", Angle, "30 deg", "P", "Narrowest part of a straight-in area"),
    ("taa_split_min_with_arc", Angle, "45 deg", "P", "The same, with a step-down arc"),
    ("taa_side_leg_min", Angle, "70 deg", "P", "Least angle between a side leg and the intermediate"),
]
# fmt: on

TOPICS = (
    Topic("Departures", GENERAL_REPORT, _DEPARTURE),
    Topic("Arrivals", GENERAL_REPORT, _ARRIVAL),
    Topic("Circling", GENERAL_REPORT, _CIRCLING),
    Topic("MSA and TAA", GENERAL_REPORT, _SECTORS),
)
