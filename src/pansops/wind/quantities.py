"""What a recorder may hold: each quantity's usual names, its units, and how a sound sensor behaves."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pansops.errors import InputError
from pansops.geodesy.plane import Floats
from pansops.units import DEG, FPM, FT, KT, G, plain

Mask = NDArray[np.bool_]


# The first spelling of each unit is the one that messages offer.
_UNITS = {
    "speed": {
        "kt kts kn knot knots": KT,
        "m/s ms mps m/sec": 1.0,
        "km/h kmh kph": 1 / 3.6,
        "ft/min fpm": FPM,
        "ft/s fps ft/sec": FT,
        "mph": 0.44704,
    },
    "angle": {"deg degs degree degrees °": DEG, "rad radians": 1.0},
    "rate": {"deg/s deg/sec °/s dps": DEG, "rad/s rad/sec": 1.0},
    "length": {"ft feet foot": FT, "m metres meters": 1.0},
    "acceleration": {"g g's": G, "m/s2 m/s^2 m/s² m/s/s ms2": 1.0, "ft/s2 ft/s^2 ft/s²": FT},
    "temperature": {"c °c degc celsius deg": 1.0},
    "mass": {"kg": 1.0, "lb lbs": 0.45359237, "t": 1000.0},
    "time": {"s sec secs second seconds": 1.0, "ms msec": 0.001, "min": 60.0},
}
_FACTORS = {
    kind: {spelling: factor for spellings, factor in units.items() for spelling in spellings.split()}
    for kind, units in _UNITS.items()
}
_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
_TRAILING = re.compile(r"(.+?)[\s_,]+([^\s_]+)")


@dataclass(frozen=True)
class Kind:
    """In SI units. A value outside `low` to `high`, or `spike` from its neighbours, is a dropout."""

    dimension: str
    names: str
    low: float
    high: float
    noise: float = 0.0
    spike: float = np.inf
    circular: bool = False


def _direction(names: str, noise_deg: float) -> Kind:
    return Kind("angle", names, -361 * DEG, 721 * DEG, noise_deg * DEG, 20 * DEG, circular=True)


def _angle(names: str, most_deg: float, noise_deg: float, spike_deg: float) -> Kind:
    return Kind("angle", names, -most_deg * DEG, most_deg * DEG, noise_deg * DEG, spike_deg * DEG)


KINDS = {
    "time": Kind("time", "t timestamp elapsed elapsedtime utc datetime seconds", -np.inf, np.inf),
    "true_airspeed": Kind("speed", "tas", 5, 400, 0.5 * KT, 25 * KT),
    "calibrated_airspeed": Kind(
        "speed", "cas ias computedairspeed indicatedairspeed", 5, 300, 0.5 * KT, 25 * KT
    ),
    "ground_speed": Kind("speed", "gs gndspd", 0, 500, 0.25 * KT, 15 * KT),
    "track": _direction("trk truetrack tracktrue trackangle", 0.1),
    "heading": _direction("th hdg trueheading headingtrue", 0.1),
    "magnetic_heading": _direction("mh magheading headingmagnetic headingmag", 0.1),
    "drift": _angle("da driftangle", 60, 0.1, 15),
    "pitch": _angle("ptch pitchangle pitchattitude theta", 80, 0.08, 10),
    "roll": _angle("bank rollangle bankangle rollattitude phi", 120, 0.08, 25),
    "roll_rate": Kind("rate", "p", -3, 3, 0.15 * DEG, 40 * DEG),
    "pitch_rate": Kind("rate", "q", -3, 3, 0.15 * DEG, 40 * DEG),
    "yaw_rate": Kind("rate", "r", -3, 3, 0.15 * DEG, 40 * DEG),
    "angle_of_attack": _angle("aoa alpha", 60, 0.15, 12),
    "sideslip": _angle("beta sideslipangle aos", 45, 0.2, 15),
    "longitudinal_acceleration": Kind("acceleration", "ax nx longaccel", -G, G, 0.003 * G, 0.6 * G),
    "lateral_acceleration": Kind("acceleration", "ay ny latg lataccel", -G, G, 0.003 * G, 0.6 * G),
    # A hard landing is a true spike, so only the range is held.
    "normal_acceleration": Kind(
        "acceleration", "az nz vrtg verticalacceleration vertaccel", -2 * G, 7 * G, 0.006 * G
    ),
    "altitude": Kind("length", "alt pressurealtitude baroaltitude", -700, 20_000, 1.0, 100),
    "vertical_speed": Kind("speed", "ivv vs verticalrate", -100, 100, 30 * FPM, 10),
    "radio_height": Kind("length", "ralt radalt radioaltitude", -10, 20_000, 0.2, 100),
    "weight_on_wheels": Kind("discrete", "wow onground airground squat", -np.inf, np.inf),
    "left_squat": Kind("discrete", "", -np.inf, np.inf),
    "right_squat": Kind("discrete", "", -np.inf, np.inf),
    "flap": Kind("discrete", "flaps flapposition", -np.inf, np.inf),
    "temperature": Kind("temperature", "sat oat staticairtemperature", -100, 60, 0.0, 15),
    "mass": Kind("mass", "weight grossweight", 100, 700_000),
    "latitude": Kind("angle", "lat latp", -90 * DEG, 90 * DEG, 0.0, 0.05 * DEG),
    "longitude": Kind("angle", "lon lng lonp", -181 * DEG, 361 * DEG, 0.0, 0.1 * DEG, circular=True),
    "wind_speed": Kind("speed", "ws", 0, 150),
    "wind_direction": Kind("angle", "wd", -361 * DEG, 361 * DEG),
}


def bare(name: str) -> str:
    """A name apart from case, spacing and punctuation."""
    return "".join(re.findall(r"[^\W_]+", plain(name).casefold()))


USUAL = {name: key for key, kind in KINDS.items() for name in (bare(key), *kind.names.split())}


def tidy_unit(text: str) -> str:
    return plain(text).casefold().strip("()[] ").replace(" ", "")


def split_heading(text: str) -> tuple[str, str]:
    """The name and unit of a heading such as "TAS (kt)" or "tas_kt". The unit may be empty."""
    text = plain(text).removesuffix(" -")
    if found := _BRACKETED.fullmatch(text):
        # A bracket may also qualify the name, as in "Heading (magnetic)".
        if is_unit(found[2]) or bare(text) not in USUAL:
            return found[1], found[2]
    elif (found := _TRAILING.fullmatch(text)) and is_unit(found[2]):
        return found[1], found[2]
    return text, ""


def is_unit(text: str) -> bool:
    return any(tidy_unit(text) in factors for factors in _FACTORS.values())


def factor(quantity: str, unit: str) -> float:
    """From `unit` to SI."""
    dimension = KINDS[quantity].dimension
    if dimension == "discrete":
        return 1.0
    if (found := _FACTORS[dimension].get(tidy_unit(unit))) is None:
        choices = ", ".join(spellings.split()[0] for spellings in _UNITS[dimension])
        raise InputError(f"{unit!r} is not a unit of {spoken(quantity)}. Use {choices}.")
    return found


def spoken(quantity: str) -> str:
    return quantity.replace("_", " ")


def wrapped(angle: Floats) -> Floats:
    return (angle + np.pi) % (2 * np.pi) - np.pi
