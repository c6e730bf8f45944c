"""Speeds, the missed approach, and rounding."""

from pansops.criteria.values import GENERAL_REPORT, Row, Topic
from pansops.units import Angle, Duration, Length, Ratio, Speed, Temperature, TurnRate


def _speeds(*knots: int) -> dict[str, str]:
    return {category: f"{kt} kt" for category, kt in zip("ABCDEH", knots, strict=True)}


# fmt: off
_SPEEDS: list[Row] = [
    ("ias_initial_min", Speed, _speeds(90, 120, 160, 185, 185, 70), "S", "Lowest initial approach IAS"),
    ("ias_initial_max", Speed, _speeds(150, 180, 240, 250, 250, 120), "S", "Highest initial approach IAS"),
    ("ias_final_min", Speed, _speeds(70, 85, 115, 130, 155, 60), "S", "Lowest final approach IAS"),
    ("ias_final_max", Speed, _speeds(100, 130, 160, 185, 230, 90), "S", "Highest final approach IAS"),
    ("ias_missed_intermediate", Speed, _speeds(100, 130, 160, 185, 230, 90), "S",
     "Intermediate missed approach IAS, and the lowest limit for a turn"),
    ("ias_missed_final", Speed, _speeds(110, 150, 240, 265, 275, 90), "S", "Final missed approach IAS"),
    ("isa_deviation", Temperature, "15 C", "P", "Temperature above ISA for TAS"),
    ("turn_rate_max", TurnRate, "3 deg/s", "S", "Highest rate of turn"),
]

_MISSED: list[Row] = [
    ("moc_missed", Length, "30 m", "S", "Intermediate missed approach clearance"),
    ("moc_missed_final", Length, "50 m", "S", "Clearance in turns and in the final phase"),
    ("climb_gradient", Ratio, "2.5 %", "S", "Nominal missed approach climb"),
    ("straight_missed_max", Angle, "15 deg", "S", "Largest turn in a straight missed approach"),
    ("soc_reaction_time", Duration, "3 s", "S", "Pilot reaction at the MAPt"),
    ("soc_transition_time", Duration, {"": "15 s", "H": "5 s [M]"}, "S", "Transition to the climb"),
    ("soc_tailwind", Speed, "10 kt", "P", "Tailwind up to the SOC"),
]

_ROUNDING: list[Row] = [
    ("round_altitude_ft", Length, "100 ft", "M", "Step of initial, intermediate and missed approach altitudes"),
    ("round_altitude_m", Length, "50 m", "M", "The same, for an altitude given in metres"),
    ("round_oca_ft", Length, "10 ft", "M", "Step of a non-precision OCA/H, step-down or turn altitude"),
    ("round_oca_m", Length, "5 m", "M", "The same, for an altitude given in metres"),
    ("round_precision_ft", Length, "1 ft", "M", "Step of an OCA/H with vertical guidance"),
    ("round_precision_m", Length, "1 m", "M", "The same, against an altitude given in metres"),
]
# fmt: on

TOPICS = (
    Topic("Speeds", GENERAL_REPORT, _SPEEDS),
    Topic("Missed approach", GENERAL_REPORT, _MISSED),
    Topic("Rounding", GENERAL_REPORT, _ROUNDING),
)
