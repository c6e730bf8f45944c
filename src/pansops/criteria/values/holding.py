"""Holding, and the tolerances of conventional fixes."""

from pansops.criteria.values import GENERAL_REPORT, Row, Topic
from pansops.units import Angle, Duration, Length, Ratio, Speed

# fmt: off
_FIXES: list[Row] = [
    ("vor_tracking", Angle, "5.2 deg", "I", "Accuracy of a VOR that gives the track"),
    ("ndb_tracking", Angle, "6.9 deg", "I", "The same, of an NDB"),
    ("loc_tracking", Angle, "2.4 deg", "I", "The same, of a localizer"),
    ("vor_splay", Angle, "7.8 deg", "S", "Splay of an area from a VOR"),
    ("ndb_splay", Angle, "10.3 deg", "S", "The same, from an NDB"),
    ("vor_semi_width", Length, "1 NM", "S", "Semi-width abeam a VOR"),
    ("ndb_semi_width", Length, "1.25 NM", "S", "The same, abeam an NDB"),
    ("vor_cone", Angle, "50 deg", "I", "Half-angle of the cone over a VOR"),
    ("ndb_cone", Angle, "40 deg", "I", "The same, over an NDB"),
    ("dme_tolerance", Length, "0.25 NM", "P", "Of a DME distance"),
    ("dme_tolerance_growth", Ratio, "1.25 %", "P", "Added, as a share of the distance"),
    ("vor_intersecting", Angle, "4.5 deg", "I", "Accuracy of a VOR whose radial crosses the track"),
    ("ndb_intersecting", Angle, "6.2 deg", "I", "The same, of an NDB"),
    ("loc_intersecting", Angle, "1.4 deg", "I", "The same, of a localizer"),
    ("vor_entry", Angle, "5 deg", "P", "Accuracy with which the cone over a VOR is entered"),
    ("ndb_entry", Angle, "15 deg", "P", "The same, over an NDB"),
    ("cone_tracking", Angle, "5 deg", "P", "Accuracy of the track through the cone"),
    ("crossing_min_vor", Angle, "30 deg", "M", "Least angle at an intersection"),
    ("crossing_min_ndb", Angle, "45 deg", "M", "The same, where either navaid is an NDB"),
    ("dme_divergence_max", Angle, "23 deg", "I", "Largest angle between the track and the line to a DME"),
]

_HOLDING: list[Row] = [
    ("moc_holding", Length, "300 m", "I", "Clearance in the holding area"),
    ("ias_holding_low", Speed, {"": "230 kt", "A": "170 kt", "B": "170 kt", "H": "100 kt [M]"}, "I",
     "Holding IAS up to holding_top_low"),
    ("ias_holding_middle", Speed, {"": "240 kt", "H": "170 kt [M]"}, "I", "Holding IAS up to holding_top_middle"),
    ("ias_holding_high", Speed, {"": "265 kt", "H": "170 kt [M]"}, "I", "Holding IAS up to holding_top_high"),
    ("ias_holding_turbulence", Speed, "280 kt", "I", "In place of those three, in turbulence"),
    ("holding_mach", Ratio, "83 %", "M", "Holding speed above holding_top_high, as a share of the speed of sound"),
    ("holding_top_low", Length, {"": "14000 ft", "H": "6000 ft [M]"}, "I", "Top of the lowest band of speed"),
    ("holding_top_middle", Length, "20000 ft", "I", "Top of the second"),
    ("holding_top_high", Length, "34000 ft", "I", "Top of the third"),
    ("holding_time_low", Duration, "1 min", "M", "Outbound time up to holding_time_altitude"),
    ("holding_time_high", Duration, "1.5 min", "M", "Outbound time above it"),
    ("holding_time_altitude", Length, "14000 ft", "M", "Where the outbound time changes"),
    ("bank_holding", Angle, "25 deg", "P", "Bank in a hold"),
    ("reaction_time_holding", Duration, "6 s", "P", "Pilot reaction at the holding fix"),
    ("banking_time_holding", Duration, "5 s", "P", "Time to bank in a hold"),
    ("holding_timing_tolerance", Duration, "10 s", "P", "Of the outbound time, either way"),
    ("holding_heading_tolerance", Angle, "5 deg", "P", "Of the outbound heading, either way"),
    ("holding_sector_tolerance", Angle, "5 deg", "M", "By which each entry sector overlaps its neighbours"),
    ("holding_offset", Angle, "30 deg", "M", "Between the leg of an offset entry and the outbound leg"),
    ("holding_intercept", Angle, "90 deg", "D", "Steepest track on which an entry returns to the inbound track"),
    ("holding_entry_widening", Ratio, "100 %", "D", "Share applied of the widening that contains every entry"),
    ("holding_ring_width", Length, "1 NM", "I", "Of each of the five rings of the buffer"),
    ("holding_ring_1", Ratio, "100 %", "I", "Share of the clearance in the innermost ring"),
    ("holding_ring_2", Ratio, "50 %", "M", "The same, in the second"),
    ("holding_ring_3", Ratio, "40 %", "M", "The same, in the third"),
    ("holding_ring_4", Ratio, "30 %", "M", "The same, in the fourth"),
    ("holding_ring_5", Ratio, "20 %", "M", "The same, in the outermost"),
    ("bank_rnp_holding", Angle, "23 deg", "I", "Bank in RNP holding"),
    ("bank_rnp_holding_high", Angle, "15 deg", "I", "The same, from rnp_holding_high_altitude upward"),
    ("rnp_holding_high_altitude", Length, "24500 ft", "I", "Where that bank is reduced"),
    ("rnp_holding_turn_margin", Ratio, "141.4 %", "I", "Margin round the turns, as a share of the RNP"),
    ("rnp_holding_buffer", Length, "2 NM", "I", "Added to the RNP to give the width of the buffer"),
    ("rnp_holding_buffer_min", Length, {"": "5 NM", "H": "2 NM"}, "I", "Narrowest buffer in RNP holding"),
]
# fmt: on

TOPICS = (Topic("Conventional fixes", GENERAL_REPORT, _FIXES), Topic("Holding", GENERAL_REPORT, _HOLDING))
