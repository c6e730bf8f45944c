"""The standard atmosphere with a temperature offset, by pressure altitude."""

from dataclasses import dataclass

import numpy as np

from pansops.traffic.performance.paths import Array

G = 9.80665
_R = 287.05287
_SEA_LEVEL_K = 288.15
_SEA_LEVEL_PA = 101_325.0
_SEA_LEVEL_SOUND_MS = 340.294
_LAPSE = 0.0065
_TROPOPAUSE_M = 11_000.0


@dataclass(frozen=True, eq=False)
class Air:
    """`warmth` is the temperature over the standard one, and so true height over pressure height."""

    altitude_m: Array
    isa_deviation_c: float
    pressure_pa: Array
    sound_ms: Array
    density: Array
    warmth: Array

    @classmethod
    def at(cls, altitude_m: Array, isa_deviation_c: float) -> "Air":
        standard_k = _SEA_LEVEL_K - _LAPSE * np.minimum(altitude_m, _TROPOPAUSE_M)
        pressure = _SEA_LEVEL_PA * (standard_k / _SEA_LEVEL_K) ** (G / (_R * _LAPSE))
        pressure *= np.exp(-G * np.maximum(altitude_m - _TROPOPAUSE_M, 0) / (_R * standard_k))
        kelvin = standard_k + isa_deviation_c
        sound = np.sqrt(1.4 * _R * kelvin)
        return cls(
            altitude_m, isa_deviation_c, pressure, sound, pressure / (_R * kelvin), kelvin / standard_k
        )

    def tas_ms(self, cas_ms: Array) -> Array:
        impact = _SEA_LEVEL_PA * ((1 + 0.2 * (cas_ms / _SEA_LEVEL_SOUND_MS) ** 2) ** 3.5 - 1)
        return self.sound_ms * np.sqrt(5 * ((impact / self.pressure_pa + 1) ** (1 / 3.5) - 1))

    def cas_ms(self, tas_ms: Array) -> Array:
        impact = self.pressure_pa * ((1 + 0.2 * (tas_ms / self.sound_ms) ** 2) ** 3.5 - 1)
        return _SEA_LEVEL_SOUND_MS * np.sqrt(5 * ((impact / _SEA_LEVEL_PA + 1) ** (1 / 3.5) - 1))
