"""The surfaces and limits of approaches with vertical guidance, and the visual segment."""

from pansops.criteria.values import GENERAL_REPORT, PBN_REPORT, Row, Topic
from pansops.units import Angle, Duration, Length, Ratio, Speed


def _by_category(unit: str, *values: float) -> dict[str, str]:
    return {category: f"{value} {unit}" for category, value in zip("ABCD", values, strict=True)}


# fmt: off
_ILS: list[Row] = [
    ("path_angle_max", Angle, "3.5 deg", "I", "Steepest standard glide path or VPA"),
    ("path_angle_max_cat_2", Angle, "3 deg", "I", "Steepest Cat II glide path"),
    ("fap_distance_max", Length, "10 NM", "I", "Furthest FAP from the threshold"),
    ("sector_width_max", Length, "210 m", "P", "Widest localizer sector at the threshold for which the OAS hold"),
    ("oas_height", Length, "300 m", "P", "Top of the Cat I and basic ILS surfaces"),
    ("oas_height_cat_2", Length, "150 m", "P", "Top of the Cat II surfaces"),
    ("semi_span", Length, {"A": "30 m", "B": "30 m", "C": "32.5 m", "D": "32.5 m", "E": "32.5 m [M]", "H": "15 m"},
     "I", "Semi-span"),
    ("wheel_height", Length, {"A": "6 m", "B": "6 m", "C": "7 m", "D": "7 m", "E": "7 m [M]", "H": "3 m"}, "I",
     "From the glide path antenna down to the wheels"),
    ("localizer_intercept_max", Angle, "90 deg", "S", "Largest turn onto the localizer"),
    ("ils_if_distance_max", Length, "25 NM", "S", "Furthest IF from the localizer"),
    ("ils_intermediate_min_15", Length, "1.5 NM", "I", "Shortest ILS intermediate after an intercept of up to 15°"),
    ("ils_intermediate_min_30", Length, "2 NM", "I", "The same, up to 30°"),
    ("ils_intermediate_min_60", Length, {"": "2.5 NM", "A": "2 NM", "B": "2 NM"}, "I", "The same, up to 60°"),
    ("ils_intermediate_min_90", Length, {"": "3 NM", "A": "2 NM", "B": "2 NM"}, "I", "The same, up to 90°"),
    ("conventional_semi_width", Length, "5 NM", "S", "Of a conventional initial approach"),
    ("conventional_fix_tolerance", Length, "2 NM", "I", "Largest tolerance of a conventional IAF or IF"),
    ("exempt_antenna_height", Length, "17 m", "P", "Highest exempt glide path antenna"),
    ("exempt_antenna_offset", Length, "120 m", "P", "Its least distance from the centreline"),
    ("exempt_aircraft_height", Length, "22 m", "P", "Highest exempt taxiing or holding aircraft"),
    ("exempt_taxiing_offset", Length, "150 m", "P", "Least distance of a taxiing aircraft"),
    ("exempt_holding_offset", Length, "120 m", "P", "Least distance of a holding aircraft"),
    ("exempt_holding_length", Length, "250 m", "P", "How far past the threshold it may hold"),
    ("exempt_close_holding_height", Length, "15 m", "P", "Highest exempt holding aircraft closer in, Cat I only"),
    ("exempt_close_holding_offset", Length, "75 m", "P", "Its least distance"),
]

_APV: list[Row] = [
    ("och_min_apv", Length, "90 m", "P",
     "Lowest Baro-VNAV and RNP AR OCH; 75 m where the Annex 14 inner surfaces are clear"),
    ("baro_hi_low", Length, "75 m", "S", "Hi, where the surface is below baro_band_middle"),
    ("baro_hi_middle", Length, "105 m", "S", "Hi, up to baro_band_high"),
    ("baro_hi_high", Length, "120 m", "S", "Hi above that"),
    ("baro_band_middle", Length, "5000 ft", "S", "Where the middle band of Hi starts"),
    ("baro_band_high", Length, "10000 ft", "S", "Where the high band starts"),
    ("baro_side_height", Length, "30 m", "S", "Outer edge of the ground and Z side surfaces"),
    ("sbas_semi_width", Length, {"": "0.95 NM", "H": "0.8 NM [M]"}, "I", "Of the SBAS surfaces"),
    ("garp_distance", Length, "305 m", "I", "From the FPAP to the GARP"),
    ("fas_hal", Length, "40 m", "P", "Horizontal alert limit in the FAS data block"),
    ("fas_val_apv_1", Length, "50 m", "P", "Its vertical alert limit for APV I"),
    ("fas_val_cat_1", Length, "35 m", "P", "The same, for SBAS Cat I"),
]

_RNP_AR: list[Row] = [
    ("ar_width_factor", Ratio, "200 %", "S", "Semi-width as a share of the RNP"),
    ("ar_bank", Angle, "18 deg", "I", "Bank in a fly-by turn"),
    ("ar_bank_max", Angle, "20 deg", "I", "Steepest bank on an RF leg"),
    ("ar_bank_max_low", Angle, "3 deg", "M", "The same below ar_roll_out_height"),
    ("ar_roll_out_height", Length, "150 m", "I", "Least height of the final roll-out point (FROP)"),
    ("ar_roll_out_time", Duration, "15 s", "I", "From the FROP to the OCH"),
    ("ar_roll_out_time_low_rnp", Duration, "50 s", "I", "The same, with a missed approach RNP under 1"),
    ("ar_roll_out_tailwind", Speed, "15 kt", "I", "Tailwind over that time"),
    ("ar_inertial_drift", Speed, "8 kt", "M", "Growth of the error in a missed approach under RNP 1; 0 for no check"),
    ("ar_fly_by_max", Angle, "90 deg", "M", "Largest fly-by turn"),
    ("ar_fly_by_max_high", Angle, "70 deg", "P", "The same above rf_high_altitude"),
    ("ar_vpa_max", Angle, _by_category("deg", 5.7, 4.2, 3.6, 3.1), "S", "Steepest VPA"),
    ("ar_ias_min_initial", Speed, _by_category("kt", 110, 140, 210, 210), "S", "Lowest initial speed limit"),
    ("ar_ias_min_intermediate", Speed, _by_category("kt", 110, 140, 180, 180), "S", "Lowest intermediate limit"),
    ("ar_ias_min_final", Speed, _by_category("kt", 100, 120, 140, 165), "S", "Lowest final speed limit"),
    ("ar_ias_min_missed", Speed, _by_category("kt", 100, 130, 165, 185), "S", "Lowest missed approach limit"),
]

_VISUAL: list[Row] = [
    ("vss_start", Length, "60 m", "I", "Before the threshold"),
    ("vss_strip_width", Length, "300 m", "M", "Its width there, where the runway gives no strip_width"),
    ("vss_localizer_width", Length, "120 m", "I", "Its constant width for an aligned ILS or LPV approach"),
    ("vss_splay", Ratio, "15 %", "I", "Its splay otherwise"),
    ("vss_below_path", Angle, "1.12 deg", "I", "Its slope below the approach angle"),
    ("vss_ignored_height", Length, "15 m", "P", "Obstacles lower than this above the threshold are ignored"),
]
# fmt: on

TOPICS = (
    Topic("ILS", GENERAL_REPORT, _ILS),
    Topic("Baro-VNAV and SBAS", PBN_REPORT, _APV),
    Topic("RNP AR", PBN_REPORT, _RNP_AR),
    Topic("Visual segment surface", GENERAL_REPORT, _VISUAL),
)
