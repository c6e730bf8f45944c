"""The standard atmosphere with a temperature offset, by pressure altitude."""

from dataclasses import dataclass

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.units import G

_R = 287.05287
_SEA_LEVEL_K = 288.15
_SEA_LEVEL_PA = 101_325.0
_SEA_LEVEL_SOUND_MS = 340.294
_LAPSE = 0.0065
_TROPOPAUSE_M = 11_000.0
_EXPONENT = _R * _LAPSE / G


def standard_kelvin(altitude_m: Floats) -> Floats:
    return _SEA_LEVEL_K - _LAPSE * np.minimum(altitude_m, _TROPOPAUSE_M)


def qnh_correction_m(qnh_pa: float) -> float:
    """What an altimeter adds to pressure altitude when it is set to this QNH."""
    return float(_SEA_LEVEL_K / _LAPSE * ((qnh_pa / _SEA_LEVEL_PA) ** _EXPONENT - 1))


def qnh_pa(correction_m: float) -> float:
    return float(_SEA_LEVEL_PA * (1 + correction_m * _LAPSE / _SEA_LEVEL_K) ** (1 / _EXPONENT))


@dataclass(frozen=True, eq=False)
class Air:
    """`warmth` is the temperature over the standard one, and so true height over pressure height."""

    altitude_m: Floats
    isa_deviation_c: Floats | float
    pressure_pa: Floats
    sound_ms: Floats
    density: Floats
    warmth: Floats

    @classmethod
    def at(cls, altitude_m: Floats, isa_deviation_c: Floats | float) -> "Air":
        standard_k = standard_kelvin(altitude_m)
        pressure = _SEA_LEVEL_PA * (standard_k / _SEA_LEVEL_K) ** (1 / _EXPONENT)
        pressure *= np.exp(-G * np.maximum(altitude_m - _TROPOPAUSE_M, 0) / (_R * standard_k))
        kelvin = standard_k + isa_deviation_c
        sound = np.sqrt(1.4 * _R * kelvin)
        return cls(
            altitude_m, isa_deviation_c, pressure, sound, pressure / (_R * kelvin), kelvin / standard_k
        )

    def tas_ms(self, cas_ms: Floats) -> Floats:
        impact = _SEA_LEVEL_PA * ((1 + 0.2 * (cas_ms / _SEA_LEVEL_SOUND_MS) ** 2) ** 3.5 - 1)
        return self.sound_ms * np.sqrt(5 * ((impact / self.pressure_pa + 1) ** (1 / 3.5) - 1))

    def cas_ms(self, tas_ms: Floats) -> Floats:
        impact = self.pressure_pa * ((1 + 0.2 * (tas_ms / self.sound_ms) ** 2) ** 3.5 - 1)
        return _SEA_LEVEL_SOUND_MS * np.sqrt(5 * ((impact / _SEA_LEVEL_PA + 1) ** (1 / 3.5) - 1))
