"""VOR, NDB and localizer approaches."""

from pansops.criteria.values import GENERAL_REPORT, Row, Topic
from pansops.units import Angle, Duration, Length, Ratio, Speed, Temperature

# fmt: off
_ROWS: list[Row] = [
    ("faf_tolerance_max", Length, "1 NM", "P", "Largest tolerance of a FAF or step-down fix"),
    ("overhead_height_max", Length, "750 m", "M", "Up to which a turn over a navaid has its least tolerance"),
    ("dme_arc_radius_min", Length, "7 NM", "I", "Smallest DME arc"),
    ("turn_max_conventional", Angle, "120 deg", "S", "Largest turn at a conventional IAF or IF"),
    ("lead_turn", Angle, "70 deg", "S", "Turn above which a lead radial is needed"),
    ("lead_distance", Length, "2 NM", "S", "Its lead"),
    ("conventional_intermediate_min", Length, "5 NM", "S", "Shortest intermediate"),
    ("conventional_intermediate_max", Length, "15 NM", "S", "Longest intermediate"),
    ("intermediate_grows_from", Angle, "90 deg", "S", "Turn at the IF above which the intermediate is longer"),
    ("intermediate_growth_step", Angle, "6 deg", "S", "Further turn for each 1 NM more"),
    ("intermediate_offset_max", Angle, "30 deg", "S", "Largest turn at a conventional FAF"),
    ("level_portion", Length, {"": "1.5 NM", "A": "1 NM [I]", "B": "1 NM [I]"}, "S",
     "Level part of a descending intermediate"),
    ("vor_range_max", Length, "20 NM", "S", "Furthest that a final lies from its VOR"),
    ("ndb_range_max", Length, "15 NM", "S", "The same, from its NDB"),
    ("moc_final_no_faf", Length, "90 m", "S", "Final approach clearance with no FAF"),
    ("no_faf_descent_min", Length, {"": "180 m", "A": "120 m", "B": "120 m"}, "P", "Its least descent a minute"),
    ("on_aerodrome_max", Length, "1 NM", "M", "Furthest from a runway that the navaid of a final with no FAF stands"),
    ("localizer_oas_angle", Angle, "3 deg", "M", "Glide path of the OAS that bound a localizer final"),
    ("timing_tolerance", Duration, "10 s", "P", "Of a MAPt by timing"),
    ("timing_wind", Speed, "30 kt", "P", "Head or tail wind in that timing"),
    ("timing_isa_deviation", Temperature, "-10 C", "M", "Temperature above ISA for its slowest aircraft"),
    ("remote_altimeter_from", Length, "5 NM", "P", "Distance beyond which an altimeter setting is remote"),
    ("remote_altimeter_growth", Ratio, "2.3 ft/NM", "M", "Added to the OCA with that distance"),
    ("remote_altimeter_elevation", Ratio, "14 %", "M", "Added, as a share of the difference in elevation"),
]
# fmt: on

TOPICS = (Topic("Conventional approaches", GENERAL_REPORT, _ROWS),)
