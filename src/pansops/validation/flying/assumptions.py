"""The simulator's own figures. None is a criterion, and docs/flying.md lists them."""

from pansops.units import DEG, FT, KT, NM

# The aircraft.
SPEED_CHANGE = 1 * KT  # a second
PLANNED_SLOWING = 0.6 * SPEED_CHANGE  # of IAS against distance, which leaves room for a tailwind
HIGH_CLIMB = 0.10
OPEN_CEILING_M = 10_000 * FT  # above the aerodrome, where a climb has no level-off
PATH_RECOVERY = 1.25  # steepest descent, as a share of a vertical path's
ARC_BANK_MARGIN = 5 * DEG

# Its guidance.
HEADING_LAG_S = 4.0
TRACK_LAG_S = 8.0
LOOK_AHEAD_S = 5.0
FMS_REACTION_S = 2.0
INTERCEPT = 45 * DEG
VECTORED_M = 8000.0

# Its errors, at 95 %.
WAVELENGTHS_M = (20 * NM, 60 * NM)
WIDENING = 0.10  # of a tolerance, with the distance flown
NARROWING = 0.18
NARROWED_BEFORE_M = 0.5 * NM
RUNWAY_TOLERANCE_M = 30.0
OVERHEAD_TOLERANCE_M = 0.1 * NM
ARC_TRACKING_M = 0.5 * NM
FMS_COURSE_ERROR = 2 * DEG
SECTOR_WIDTH_M = 210.0

# The air.
WIND_CHANGE = 0.5 * KT  # a second
STRONGEST_WIND = 0.75  # of the TAS

# What counts as a finding.
SETTLED_ANGLE = 20 * DEG
SETTLED_M = 0.15 * NM
ALTITUDE_SLACK_M = 100 * FT
SPEED_SLACK = 5 * KT
BANK_SLACK = 0.5 * DEG
ESCAPE_SLACK_M = 1.0
OFTEN = 0.20
LEAST_TIME_IN_PRIMARY = 0.90
