"""Working with normal errors."""

import numpy as np
from scipy.special import ndtr

from pansops.geodesy.plane import Floats, Points
from pansops.traffic.series import Indices


def difference(first_sd: Floats, second_sd: Floats, shared: float) -> Points:
    """The difference of two correlated errors, as two independent parts."""
    own = np.hypot(np.sqrt(1 - shared**2) * second_sd, 1e-6)
    return np.asarray(first_sd - shared * second_sd + 1j * own, np.complex128)


def recrossing(bounds: list[Floats], errors: list[Points]) -> Floats:
    """The crossings of a bound that are added as one part of an error takes over from another (Rice's formula).

    Both are at the start and at the end of a cell, in standard deviations.
    """
    turn = abs((errors[1] * errors[0].conj()).imag) + 1e-12
    ratio = abs(bounds[1] - bounds[0]) / turn
    return np.asarray(_density((bounds[0] + bounds[1]) / 2) * turn * (_density(ratio) - ratio * ndtr(-ratio)))


def _density(value: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * value**2) / np.sqrt(2 * np.pi))


def bell_curves(shifts: Indices, sd: Floats) -> Floats:
    """A row of weights for each deviation. One too narrow for the grid keeps its variance."""
    bells = np.exp(-0.5 * np.minimum((shifts / sd[:, None]) ** 2, 200))
    narrow = sd < 0.7
    bells[narrow] = (abs(shifts) == 1) * sd[narrow, None] ** 2 / 2 + (shifts == 0) * (
        1 - sd[narrow, None] ** 2
    )
    return np.asarray(bells / bells.sum(1, keepdims=True))
