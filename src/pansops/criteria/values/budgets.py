"""Height loss, temperature limits and the RNP AR vertical error budget."""

from pansops.criteria.values import GENERAL_REPORT, PBN_REPORT, Row, Topic
from pansops.units import Angle, Duration, Length, Ratio, Temperature

# fmt: off
_HEIGHT_LOSS: list[Row] = [
    # Cat E: 0.125·Vat + 28.3 and 0.177·Vat − 3.2 at its highest Vat of 210 kt, rounded up.
    ("height_loss", Length, {"A": "40 m", "B": "43 m", "C": "46 m", "D": "49 m", "E": "55 m [D]", "H": "35 m"},
     "S", "Height loss with a pressure altimeter"),
    ("height_loss_radio", Length,
     {"A": "13 m", "B": "18 m", "C": "22 m", "D": "26 m", "E": "34 m [D]", "H": "8 m"}, "S",
     "Height loss with a radio altimeter"),
    ("high_aerodrome", Length, "900 m", "S", "Elevation above which height loss and the Baro-VNAV Xz grow"),
    ("height_loss_per_300_m", Ratio, "2 %", "S", "Share of the radio value added for each 300 m of elevation"),
    ("steep_path", Angle, "3.2 deg", "S", "Path angle above which height loss and the Baro-VNAV Xz grow"),
    ("height_loss_per_tenth_degree", Ratio, "5 %", "S", "Share of the radio value added for each 0.1° above it"),
    ("oas_z_origin", Length, {"": "900 m", "H": "700 m [M]"}, "S",
     "Past the threshold: where ILS missed approach obstacles begin"),
]

_ORIGINS: list[Row] = [
    ("apv_1_lowering", Length, "38 m", "I", "How far the APV I X and Y surfaces lie below those of Cat I"),
    ("apv_1_w_angle", Ratio, "75 %", "I", "Angle of the W′ surface, as a share of the glide path angle"),
    ("apv_1_w_depth", Length, "50 m", "I", "Depth of W′ below the point where the glide path meets the runway"),
    ("baro_z_origin", Length, {"A": "900 m", "B": "900 m", "C": "1100 m", "D": "1400 m", "H": "700 m [I]"}, "S",
     "Past the threshold: where the Baro-VNAV Z surface starts"),
    ("baro_deceleration", Ratio, "8 %", "S", "Vertical deceleration in a go-around, as a share of gravity"),
]

_TEMPERATURE: list[Row] = [
    ("effective_vpa_min", Angle, "2.5 deg", "S", "Shallowest VPA in the cold"),
    ("effective_vpa_max", Angle, "3.5 deg", "S", "Steepest Baro-VNAV VPA in the heat"),
    ("ar_effective_vpa_factor", Ratio, "113 %", "I", "Steepest RNP AR VPA in the heat, as a share of ar_vpa_max"),
]

_VEB: list[Row] = [
    ("veb_low_height", Length, "75 m", "I", "Height of the lower point at which the budget is taken"),
    ("veb_anpe_factor", Ratio, "122.5 %", "I", "Along-track navigation error (anpe), as a share of the RNP"),
    ("veb_waypoint_error", Length, "18 m", "I", "Waypoint precision error (wpr), along track"),
    ("veb_fte", Length, "23 m", "I", "Flight technical error (fte)"),
    ("veb_ase_sea_level", Length, "15 m", "I", "Altimetry system error (ase) at sea level"),
    ("veb_angle_error", Angle, "0.01 deg", "I", "Vertical angle error (vae)"),
    ("veb_atis", Length, "6 m", "I", "Error of the reported altimeter setting (atis)"),
    ("veb_body_height", Length, "7.6 m", "I", "Body geometry (bg) with wings level"),
    ("veb_semi_span", Length, "40 m", "I", "Semi-span for the body geometry on an RF leg"),
    ("veb_lapse_per_km", Temperature, "6.5 C", "I", "Lapse in isad; the edition in feet has 1.98 °C in 1000 ft"),
    ("ar_transition_time", Duration, "15 s", "I", "From the OCH to the start of climb, in TrD"),
    ("ar_transition_waypoint_error", Length, "18.3 m", "I", "Waypoint precision error in TrD"),
    ("ar_transition_fte", Length, "22.9 m", "I", "Flight technical error in TrD"),
]
# fmt: on

TOPICS = (
    Topic("Height loss", GENERAL_REPORT, _HEIGHT_LOSS),
    Topic("APV I and the Baro-VNAV Z origin", PBN_REPORT, _ORIGINS),
    Topic("Temperature limits", PBN_REPORT, _TEMPERATURE),
    Topic("Vertical error budget", PBN_REPORT, _VEB),
)
