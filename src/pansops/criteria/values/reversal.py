"""Base turns, procedure turns and racetracks. Their bank, delays and tolerances are those of holding."""

from pansops.criteria.values import GENERAL_REPORT, Row, Topic
from pansops.units import Angle, Duration, Length, Ratio, Speed

# fmt: off
_REVERSALS: list[Row] = [
    ("ias_reversal_max", Speed, {"A": "110 kt", "B": "140 kt", "C": "240 kt", "D": "250 kt", "E": "250 kt"}, "S",
     "Highest IAS in a reversal or racetrack"),
    ("reversal_entry_max", Angle, "30 deg", "P", "Largest angle between the entry and the outbound track"),
    ("reversal_time_step", Duration, "30 s", "M", "Step of the outbound time"),
    ("reversal_descent_outbound_max", Length, {"": "365 m", "A": "245 m", "B": "245 m"}, "P",
     "Most descent outbound, for each minute of outbound time"),
    ("reversal_descent_inbound_max", Length, {"": "305 m", "A": "200 m", "B": "200 m"}, "P",
     "Most descent inbound, for each minute of outbound time"),
    ("reversal_secondary", Length, "2.5 NM", "I", "Width of the secondary area of a reversal or racetrack"),
    ("reversal_widening", Ratio, "100 %", "D", "Share applied of the widening that contains every reversal"),
    ("procedure_turn_time", Duration, {"": "75 s", "A": "60 s", "B": "60 s"}, "P",
     "From the start of a 45/180 procedure turn to its reverse turn"),
]
# fmt: on

TOPICS = (Topic("Reversals and racetracks", GENERAL_REPORT, _REVERSALS),)
