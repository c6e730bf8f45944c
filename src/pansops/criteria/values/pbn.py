"""Turns, area widths, and the approach without vertical guidance."""

from pansops.criteria.values import PBN_REPORT, Row, Topic
from pansops.units import Angle, Duration, Length, Ratio, Speed

# fmt: off
_TURNS: list[Row] = [
    ("bank_approach", Angle, "25 deg", "P", "Bank at the IAF, IF and FAF"),
    ("bank_missed", Angle, "15 deg", "P", "Bank in the missed approach"),
    ("reaction_time_approach", Duration, "6 s", "I", "Pilot reaction at the IAF, IF and FAF"),
    ("banking_time_approach", Duration, "5 s", "I", "Time to bank at the IAF, IF and FAF"),
    ("reaction_time_missed", Duration, "3 s", "P", "Pilot reaction in the missed approach"),
    ("banking_time_missed", Duration, "3 s", "P", "Time to bank in the missed approach"),
    ("wind_missed", Speed, "30 kt", "P", "Wind in missed approach turns"),
    ("icao_wind_base", Speed, "47 kt", "P", "ICAO standard wind at sea level"),
    ("icao_wind_per_1000_ft", Speed, "2 kt", "P", "Its increase with altitude"),
    ("missed_turn_height", Length, "1000 ft", "P", "Least height for the TAS of a missed approach turn"),
    ("missed_fix_climb", Ratio, "0 %", "P", "Climb from the MAPt that is added to that height for a turn at a fix"),
    ("mapt_turn_delay", Ratio, "100 %", "M", "Share of the way to the SOC that a turn at the MAPt may wait"),
    ("arc_method_max", Angle, "30 deg", "P", "Largest IAF or IF turn drawn with circular arcs"),
    ("arc_method_max_faf", Angle, "10 deg", "P", "Largest FAF turn drawn with circular arcs"),
    ("fly_by_max", Angle, "120 deg", "I", "Largest fly-by turn"),
    ("rf_bank_max", Angle, "25 deg", "M", "Steepest bank on an RF leg"),
    ("rf_bank_max_high", Angle, "15 deg", "M", "The same above rf_high_altitude"),
    ("rf_high_altitude", Length, "19000 ft", "M", "Altitude above which RF bank is reduced"),
    ("rf_radius_min", Ratio, "200 %", "M", "Tightest RF leg, as a share of the RNP"),
    ("rf_primary_margin", Length, "0.05 NM", "M", "Added outside an RF leg's primary area"),
    ("rf_secondary_margin", Length, "0.1 NM", "M", "Added outside an RF leg's secondary area"),
]

_STABILIZATION: list[Row] = [
    ("msd_fly_by_time", Duration, {"": "5 s", "H": "3 s [I]"}, "S", "Time to bank, fly-by"),
    ("msd_fly_over_time", Duration, {"": "10 s", "H": "5 s"}, "I", "Time to bank, fly-over"),
    ("msd_least_turn", Angle, {"": "50 deg", "H": "30 deg [I]"}, "S", "Smaller turns count as this"),
    ("msd_intercept", Angle, "30 deg", "I", "Intercept after a fly-over turn"),
    ("msd_roll_out_bank", Angle, "15 deg", "I", "Bank of the turn that ends that intercept"),
    ("straight_leg_min_terminal", Length, "3 NM", "I", "Shortest initial or missed leg with a straight end"),
    ("straight_leg_min_approach", Length, "1.5 NM", "I", "Shortest intermediate leg with a straight end"),
]

_WIDTHS: list[Row] = [
    ("att_ratio", Ratio, "80 %", "S", "ATT as a share of XTT"),
    ("xtt_factor", Ratio, "150 %", "S", "Share of XTT in the semi-width"),
    ("buffer_en_route", Length, {"": "2 NM", "H": "1 NM"}, "S", "Buffer value from 30 NM outward"),
    ("buffer_terminal", Length, {"": "1 NM", "H": "0.7 NM"}, "S", "Buffer value in the terminal area"),
    ("buffer_close", Length, {"": "0.5 NM", "H": "0.35 NM"}, "S", "Buffer value on final, and within 15 NM"),
    ("terminal_radius", Length, "30 NM", "S", "From the ARP: where terminal widths end"),
    ("close_radius", Length, "15 NM", "S", "From the ARP: where missed approach widths change"),
    ("xtt_rnav_5", Length, "2.51 NM", "I", "XTT of RNAV 5"),
    ("xtt_rnp_4", Length, "4 NM", "I", "XTT of RNP 4"),
    ("xtt_en_route", Length, "2 NM", "I", "XTT of RNP 2, A-RNP, RNAV 1 and RNAV 2 from 30 NM outward"),
    ("xtt_terminal", Length, "1 NM", "S", "XTT within 30 NM, and of RNP 1 anywhere"),
    ("xtt_final", Length, "0.3 NM", "S", "XTT on final, and of RNP 0.3 anywhere"),
    ("convergence", Angle, "30 deg", "S", "Angle at which an area narrows"),
    ("splay", Angle, "15 deg", "S", "Angle at which an area widens"),
]

_APPROACH: list[Row] = [
    ("moc_initial", Length, "300 m", "S", "Initial approach clearance"),
    ("moc_intermediate", Length, "150 m", "S", "Intermediate approach clearance"),
    ("moc_final", Length, "75 m", "S", "Final approach clearance"),
    ("long_final", Length, "6 NM", "I", "Length beyond which final clearance grows"),
    ("long_final_growth", Ratio, "7.5 m/km", "I", "Its growth with the excess length"),
    ("fix_exemption_gradient", Ratio, "15 %", "I", "Plane that exempts obstacles after a FAF or SDF"),
    ("fix_exemption_length", Length, "5 NM", "I", "Length of that plane"),
    ("turn_max_initial", Angle, "90 deg", "S", "Largest turn at an IAF or IF"),
    ("turn_max_faf", Angle, {"": "30 deg", "H": "60 deg"}, "M", "Largest turn at the FAF"),
    ("intermediate_straight", Length, "2 NM", "S", "Intermediate length beyond the MSDs"),
    ("final_length_min", Length, "3 NM", "S", "Shortest final, FAF to threshold"),
    ("final_length_max", Length, "10 NM", "S", "Longest final"),
    ("descent_max_initial", Ratio, {"": "8 %", "H": "10 % [I]"}, "S", "Steepest initial descent"),
    ("descent_max_intermediate", Ratio, {"": "5.2 %", "H": "10 % [I]"}, "S", "Steepest intermediate descent"),
    ("descent_min_final", Ratio, "5.2 %", "I", "Shallowest final descent"),
    ("descent_max_final", Ratio, {"": "6.1 %", "A": "6.5 %", "B": "6.5 %", "H": "10 % [I]"}, "S",
     "Steepest final descent"),
    ("threshold_crossing_height", Length, "15 m", "S", "Where the final descent aims"),
    ("offset_max", Angle, {"": "15 deg", "A": "30 deg", "B": "30 deg", "H": "30 deg [M]"}, "S",
     "Largest final offset"),
    ("offset_intercept_min", Length, "1400 m", "S", "Where an offset final meets the centreline"),
    ("offset_aligned_max", Angle, "5 deg", "I", "Offset up to which the final need only pass near it"),
    ("offset_aligned_distance", Length, "150 m", "I", "How near"),
    ("offset_small_max", Angle, "15 deg", "I", "Offset that divides the two lowest OCHs"),
    ("och_min_small_offset", Length,
     {"A": "105 m", "B": "115 m", "C": "125 m", "D": "130 m", "E": "145 m", "H": "105 m [M]"}, "I",
     "Lowest OCH, offset 5° to 15°"),
    ("och_min_large_offset", Length, {"A": "115 m", "B": "125 m", "H": "115 m [M]"}, "I",
     "Lowest OCH, offset over 15°"),
    ("och_min_steep_increase", Ratio, "18 %", "P", "Added to those for each 1 % of descent over 5.2 %"),
    ("och_threshold_drop", Length, "2 m", "M", "A threshold lower than this is the OCH datum"),
]
# fmt: on

TOPICS = (
    Topic("Turns", PBN_REPORT, _TURNS),
    Topic("Stabilization distance", PBN_REPORT, _STABILIZATION),
    Topic("Area widths", PBN_REPORT, _WIDTHS),
    Topic("Approach", PBN_REPORT, _APPROACH),
)
