"""The criteria that apply to one procedure: the catalogue, with the designer's overrides."""

from collections.abc import Mapping

from pansops.criteria.catalogue import CATALOGUE, Category, Criterion
from pansops.errors import InputError, suggest
from pansops.units import Angle, Duration, Length, Quantity, Ratio, Speed, Temperature, TurnRate

# Wide enough for any State's rules; outside them the constructions have no meaning.
_RANGES: dict[type[Quantity], tuple[str, str]] = {
    Angle: ("0 deg", "180 deg"),
    Duration: ("0 s", "120 s"),
    Length: ("0 m", "200 NM"),
    Ratio: ("0 %", "300 %"),
    Speed: ("0 kt", "500 kt"),
    Temperature: ("-60 C", "60 C"),
    TurnRate: ("0.5 deg/s", "10 deg/s"),
}
_NARROWER = {
    ("bank_", "rf_bank_", "splay", "convergence", "msd_intercept", "msd_roll_out_bank"): ("5 deg", "45 deg"),
    ("arc_method_max",): ("0 deg", "60 deg"),
    ("ias_",): ("50 kt", "500 kt"),
    ("xtt_factor", "att_ratio"): ("10 %", "300 %"),
    ("xtt_",): ("0.05 NM", "10 NM"),
    ("buffer_",): ("0 NM", "5 NM"),
    ("round_gradient",): ("0.01 %", "1 %"),
    ("departure_gradient",): ("2 %", "30 %"),
    ("departure_margin",): ("0 %", "2 %"),
    ("departure_semi_width", "sector_radius", "sector_buffer", "en_route_semi", "conventional_semi"): (
        "30 m",
        "60 NM",
    ),
    ("departure_turn_widening", "reversal_widening", "holding_entry_widening"): ("0 %", "100 %"),
    tuple(f"holding_ring_{ring}" for ring in range(1, 6)): ("0 %", "100 %"),
    ("rnp_holding_turn_margin",): ("100 %", "300 %"),
    ("conventional_intermediate_max",): ("1 NM", "200 NM"),
    ("intermediate_growth_step",): ("1 deg", "90 deg"),
    ("localizer_oas_angle",): ("2.5 deg", "3.5 deg"),
    ("departure_speed_factor",): ("50 %", "200 %"),
    ("omnidirectional_splay", "vor_splay", "ndb_splay", "vor_cone", "ndb_cone"): ("1 deg", "70 deg"),
    ("round_",): ("1 ft", "1000 ft"),
    ("climb_gradient",): ("1 %", "15 %"),
    ("height_loss_per_",): ("0 %", "50 %"),
    ("height_loss_",): ("1 m", "150 m"),
    ("steep_path", "effective_vpa_", "ar_vpa_max"): ("1 deg", "15 deg"),
    ("oas_z_origin", "baro_z_origin"): ("100 m", "5000 m"),
    ("apv_1_w_angle",): ("10 %", "100 %"),
    ("baro_deceleration",): ("1 %", "100 %"),
    ("ar_effective_vpa_factor",): ("100 %", "150 %"),
    ("ar_bank", "vss_below"): ("0.1 deg", "45 deg"),
    ("ar_width_factor",): ("100 %", "300 %"),
    ("oas_height",): ("60 m", "600 m"),
    ("sbas_semi_width", "vss_strip_width", "vss_localizer_width"): ("30 m", "5 NM"),
    ("fas_",): ("0 m", "50.8 m"),
    ("missed_fix_climb",): ("0 %", "30 %"),
    ("mapt_turn_delay",): ("0 %", "100 %"),
    ("veb_low_height",): ("30 m", "300 m"),
    ("veb_angle_error",): ("0 deg", "1 deg"),
    ("veb_lapse_per_km",): ("1 C", "10 C"),
}


def parse_override(key: str, text: object) -> Quantity:
    if key not in CATALOGUE:
        raise InputError(f"'{key}' is not a criterion. {suggest(key, CATALOGUE, listed=4)}")
    kind = type(CATALOGUE[key].value)
    low, high = next((limits for keys, limits in _NARROWER.items() if key.startswith(keys)), _RANGES[kind])
    try:
        return kind(str(text)).within(low, high)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


class Criteria:
    """Gives values in SI units, and remembers which were asked for so that the report can list them."""

    def __init__(self, overrides: Mapping[str, object] | None = None) -> None:
        self.overrides = {key: parse_override(key, text) for key, text in (overrides or {}).items()}
        self._used: set[str] = set()

    def key(self, name: str, category: Category | None = None) -> str:
        """The key in force. An override of the plain key reaches every category that has none of its own."""
        specific = f"{name}_{category.lower()}" if category else name
        overridden_for_all = name in self.overrides and specific not in self.overrides
        return specific if specific in CATALOGUE and not overridden_for_all else name

    def has(self, name: str, category: Category) -> bool:
        return self.key(name, category) in CATALOGUE

    def __call__(self, name: str, category: Category | None = None) -> float:
        key = self.key(name, category)
        self._used.add(key)
        return self.overrides.get(key, CATALOGUE[key].value).si

    @property
    def used(self) -> list[Criterion]:
        """Those consulted, and those overridden."""
        return [each for key, each in CATALOGUE.items() if key in self._used or key in self.overrides]
