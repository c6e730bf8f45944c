"""Observed climbs and descents against a model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from pansops.errors import InputError
from pansops.geodesy.plane import Floats
from pansops.traffic.performance.paths import MASSES, AircraftModel, Mass, Operation, VerticalPath
from pansops.units import FT, NM

_SIGNIFICANCE = 0.05
# Where the masses lie closer than this, as on the final approach, there is no envelope to be inside.
_NARROWEST_NM = 0.01


@dataclass(frozen=True)
class ModelFit:
    """`levels` and `flights` are counts. A bias is observed minus model.

    Bias and RMSE are of the mean profile, with each level counted once. `inside_envelope_share` is the share
    of flights whose mean distance lies inside the envelope's mean over the same levels.
    """

    levels: int
    flights: int
    chi_square: float
    p_value: float
    critical_value: float
    bias_nm: float
    rmse_nm: float
    rate_bias_fpm: float | None
    rate_rmse_fpm: float | None
    inside_envelope_share: float | None
    crossings_inside_envelope_share: float | None


def chi_square(observed: Sequence[float] | Floats, model: Sequence[float] | Floats) -> tuple[float, float]:
    """Σ(observed − model)²/model for distances in NM, and its p. It scales with the unit, so it is a score."""
    seen, expected = np.asarray(observed, dtype=float), np.asarray(model, dtype=float)
    if seen.shape != expected.shape or seen.size < 2 or not (np.isfinite(seen) & (expected > 0)).all():
        raise InputError("χ² needs two or more observed distances, each with a model distance above zero.")
    score = float(((seen - expected) ** 2 / expected).sum())
    return score, p_value(score, seen.size - 1)


def p_value(score: float, degrees_of_freedom: int) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(degrees_of_freedom, score))


def compare(
    crossings: pl.DataFrame, model: AircraftModel, operation: Operation, mass: Mass = "nominal"
) -> ModelFit | None:
    """`crossings` has flight, level_ft, distance_nm and rate_fpm. None with fewer than two levels in common."""
    if (path := model.path(operation, mass)) is None:
        return None
    levels = crossings["level_ft"].drop_nulls().unique()
    covered = levels.filter(_at(levels, path, path.distance_m) > 0)
    rows = crossings.filter(
        pl.col("distance_nm").is_finite(), pl.col("level_ft").is_in(covered.implode())
    ).select("flight", "level_ft", pl.col("distance_nm", "rate_fpm").cast(pl.Float64))
    means = _means(rows)
    if means.height < 2:
        return None
    from scipy.special import chdtri

    observed, expected = means["distance_nm"].to_numpy(), _at(means["level_ft"], path, path.distance_m) / NM
    error = observed - expected
    rate_error = means["rate_fpm"].to_numpy() - _at(means["level_ft"], path, path.vertical_rate_ms) / FT * 60
    rate_error = rate_error[np.isfinite(rate_error)]
    score, p = chi_square(observed, expected)
    flights_inside, crossings_inside = _inside(rows, means["level_ft"], model, operation)
    return ModelFit(
        levels=means.height,
        flights=rows["flight"].n_unique(),
        chi_square=score,
        p_value=p,
        critical_value=float(chdtri(means.height - 1, _SIGNIFICANCE)),
        bias_nm=float(error.mean()),
        rmse_nm=_rms(error),
        rate_bias_fpm=float(rate_error.mean()) if rate_error.size else None,
        rate_rmse_fpm=_rms(rate_error) if rate_error.size else None,
        inside_envelope_share=flights_inside,
        crossings_inside_envelope_share=crossings_inside,
    )


def _means(rows: pl.DataFrame) -> pl.DataFrame:
    """By level. Summed in the rows' order, since a parallel sum may differ in its last digit from run to run."""
    levels = rows["level_ft"].unique().sort()
    index = np.searchsorted(levels.to_numpy(), rows["level_ft"].to_numpy())
    means = {}
    for name in "distance_nm", "rate_fpm":
        values = rows[name].to_numpy()
        known = np.isfinite(values)
        total, count = (np.bincount(index, each) for each in (np.where(known, values, 0), known))
        means[name] = total / np.where(count > 0, count, np.nan)
    return pl.DataFrame({"level_ft": levels, **means})


def _inside(
    rows: pl.DataFrame, levels: pl.Series, model: AircraftModel, operation: Operation
) -> tuple[float | None, float | None]:
    paths = [path for mass in MASSES if (path := model.path(operation, mass))]
    # A level that one mass does not reach has no envelope: its NaN fails the test of width.
    distances = np.array([_at(levels, path, path.distance_m) / NM for path in paths])
    low, high = distances.min(axis=0), distances.max(axis=0)
    envelope = pl.DataFrame({"level_ft": levels, "low": low, "high": high}).filter(high - low > _NARROWEST_NM)
    rows = rows.join(envelope, on="level_ft")
    if rows.is_empty():
        return None, None
    flights = rows.group_by("flight").agg(pl.col("distance_nm", "low", "high").mean())
    share = pl.col("distance_nm").is_between(pl.col("low") - 1e-9, pl.col("high") + 1e-9).mean()
    return float(flights.select(share).item()), float(rows.select(share).item())


def _at(levels_ft: pl.Series, path: VerticalPath, values: Floats) -> Floats:
    """NaN outside the path's altitudes."""
    altitude = levels_ft.to_numpy() * FT
    within = (altitude > path.altitude_m[0] - 0.01) & (altitude < path.altitude_m[-1] + 0.01)
    return np.where(within, np.interp(altitude, path.altitude_m, values), np.nan)


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
