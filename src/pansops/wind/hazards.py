"""Judges a landing. What could not be assessed is never called clear."""

from dataclasses import replace

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.units import FPM, FT, KT
from pansops.wind.aircraft import AircraftData
from pansops.wind.estimate import FlightEstimate
from pansops.wind.measures import APPROACH_M, BANDS, SHORT_FINAL_M, Measures, band
from pansops.wind.quantities import Mask
from pansops.wind.results import Measure, Status

F_ALERT = 0.105
_F_CAUTION, _SINK_CAUTION = 0.075, 0.6
# This project's own limits. A mean over a kilometre hides a sudden loss just before the flare.
_LOSS_ALERT_KT, _LOSS_CAUTION_KT = 12.0, 9.0
_WORST_FIRST: tuple[Status, ...] = "hazard", "caution", "not assessed", "clear"
_MOST_UNSEEN = 0.05
_NO_WIND = "Airspeed, heading or the ground velocity is missing for part of it."


def judged(
    estimate: FlightEstimate, measures: Measures, airframe: AircraftData, landed: bool
) -> tuple[Measure, ...]:
    shear = Measure("longitudinal shear", "F-factor", "not assessed", "", F_ALERT)
    lateral = Measure("crosswind", "R", "not assessed", "%", 100 * BANDS[1][0])
    sink = Measure("descent rate", "sink rate", "not assessed", "ft/min", airframe.sink_rate_limit / FPM)
    loss = Measure(shear.hazard, "headwind lost in 10 s", "not assessed", "kt", _LOSS_ALERT_KT)
    if not landed:
        remark = "No touchdown was found. It takes weight on wheels or radio height, down to the ground."
        return tuple(replace(each, remark=remark) for each in (shear, loss, lateral, sink))

    def at(measure: Measure, step: int, values: Floats, sd: Floats, caution: float, blind: str) -> Measure:
        value, doubt = float(values[step]), float(sd[step])
        sign = np.sign(measure.limit - caution)
        status: Status = "clear"
        if sign * value > sign * measure.limit:
            status = "hazard"
        elif blind:
            status = "not assessed"
        elif sign * value > sign * caution:
            status = "caution"
        elif sign * value + 2 * doubt > sign * measure.limit:
            status, blind = "not assessed", "The estimate is too uncertain to rule it out."
        time, height = float(estimate.time[step]), float(measures.height[step]) / FT
        return replace(
            measure, status=status, value=value, sd=doubt, time_s=time, height_ft=height, remark=blind
        )

    def unseen(part: Mask, seen: Mask, remark: str) -> str:
        for mask, reason in (estimate.wind_seen, _NO_WIND), (seen, remark):
            if np.mean(~mask[part]) > _MOST_UNSEEN or not mask[-20:].all():
                return reason
        return ""

    if (sheared := measures.approach & np.isfinite(measures.f_factor)).any():
        blind = unseen(
            sheared,
            estimate.vertical_seen,
            "The vertical wind is missing, so F has its horizontal part only.",
        )
        step = int(np.where(sheared, measures.f_factor, -np.inf).argmax())
        shear = at(shear, step, measures.f_factor, measures.f_factor_sd, _F_CAUTION, blind)
    else:
        shear = replace(shear, remark="Less than 1 km of the approach was recorded.")

    blind = unseen(measures.short_final, estimate.sideslip_seen, "Sideslip is missing, so R may be too high.")
    step = int(np.where(measures.short_final, measures.margin, np.inf).argmin())
    lateral = at(lateral, step, 100 * measures.margin, 100 * measures.margin_sd, 100 * BANDS[0][0], blind)
    if lateral.status != "not assessed":
        lateral = replace(lateral, remark=f"Band: {band(measures.margin[step])}. {blind}".strip())

    lost, lost_sd = measures.headwind_loss / KT, measures.headwind_loss_sd / KT
    step = int(np.where(measures.short_final, lost, -np.inf).argmax())
    loss = at(
        loss, step, lost, lost_sd, _LOSS_CAUTION_KT, unseen(measures.short_final, estimate.wind_seen, "")
    )

    down, down_sd = estimate.velocity[:, 2] / FPM, estimate.velocity_sd[:, 2] / FPM
    highest_m = float(measures.height.max())
    shear = _as_far_as_recorded(shear, highest_m, APPROACH_M)
    loss, lateral = (_as_far_as_recorded(each, highest_m, SHORT_FINAL_M) for each in (loss, lateral))
    return shear, loss, lateral, at(sink, -1, down, down_sd, _SINK_CAUTION * sink.limit, "")


def _as_far_as_recorded(measure: Measure, highest_m: float, top_m: float) -> Measure:
    if highest_m >= top_m or measure.status == "not assessed":
        return measure
    remark = f"Judged from {highest_m / FT:,.0f} ft, the highest recorded, and not from {top_m / FT:,.0f} ft."
    return replace(measure, remark=f"{measure.remark} {remark}".strip())


def doubted(found: tuple[Measure, ...]) -> tuple[Measure, ...]:
    """The measures when the channels fail the compatibility check."""
    remark = "The channels fail the compatibility check."
    return tuple(
        replace(each, status="not assessed" if each.status == "clear" else each.status, remark=remark)
        if each.status != "not assessed"
        else each
        for each in found
    )


def named(found: tuple[Measure, ...], status: Status) -> tuple[str, ...]:
    """The hazards whose worst measure has this status."""
    worst: dict[str, Status] = {}
    for each in sorted(found, key=lambda each: _WORST_FIRST.index(each.status)):
        worst.setdefault(each.hazard, each.status)
    return tuple(name for name in worst if worst[name] == status)


def verdict(found: tuple[Measure, ...]) -> str:
    if all(each.status == "clear" for each in found):
        return "No hazard was found."
    hazards = named(found, "hazard")
    sentences = [f"The hazard was the {' and the '.join(hazards)}."] if hazards else []
    for status in _WORST_FIRST[1:]:
        if names := named(found, status):
            sentences.append(f"{status.capitalize()}: {', '.join(names)}.")
    return " ".join(sentences)
