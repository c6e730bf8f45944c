"""Where the reference figures come from. Doc 8168 and Doc 9905 were not available themselves."""

from pansops.criteria.values import GENERAL_REPORT, PBN_REPORT

RADAR_STUDY = "A study of radar tracks at Taipei against BADA (in Chinese), chapter 5"
CONFLICT_STUDY = (
    "A study of conflicts between Taipei's FB1 departure and AU1A arrival (in Chinese), chapter 5"
)
WIND_STUDY = "A study of lateral wind shear from flight recorder data (in Chinese)"
SECOND_HAND = "Other design software, or a designer's notes"
APART = "Worked from the criteria's formulas, apart from pansops. A cross-check, not an authority"


def in_pbn_report(what: str) -> str:
    return f"{what}, as printed in: {PBN_REPORT}"


def in_general_report(what: str) -> str:
    return f"{what}, as printed in: {GENERAL_REPORT}"
