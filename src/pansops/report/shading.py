"""Terrain as a tinted, shaded picture."""

import base64
import io

import numpy as np
from PIL import Image

from pansops.obstacles.terrain.relief import Relief

_TINTS = np.array([(232, 240, 226), (240, 236, 208), (226, 205, 170), (196, 170, 146)], float)
_MISSING = (214, 214, 220)
_EXAGGERATION = 3.0


def shaded(relief: Relief) -> str | None:
    """A data URL, lit from the north-west; None if there is no terrain."""
    known = ~np.isnan(relief.elevation_m)
    if not known.any():
        return None
    lowest, highest = np.nanmin(relief.elevation_m), np.nanmax(relief.elevation_m)
    level = np.nan_to_num((relief.elevation_m - lowest) / max(highest - lowest, 300.0))
    tint = np.stack([np.interp(level, np.linspace(0, 1, len(_TINTS)), band) for band in _TINTS.T], axis=-1)
    step = (relief.bounds[2] - relief.bounds[0]) / known.shape[1]
    southward, eastward = np.gradient(relief.elevation_m, step)
    light = 0.98 + 0.22 * np.tanh(_EXAGGERATION * np.nan_to_num(southward + eastward))
    pixels = np.where(known[..., None], np.clip(tint * light[..., None], 0, 255), _MISSING)
    stream = io.BytesIO()
    Image.fromarray(pixels.astype(np.uint8)).save(stream, "JPEG", quality=85)
    return "data:image/jpeg;base64," + base64.b64encode(stream.getvalue()).decode()
