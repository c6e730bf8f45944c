"""One flight, from its channels to its hazards."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pansops.errors import InputError
from pansops.geodesy.plane import Floats
from pansops.units import DEG, FPM, KT, G
from pansops.wind import hazards
from pansops.wind.air import completed, dynamic_pressure
from pansops.wind.aircraft import AircraftData
from pansops.wind.cleaning import in_flight, without_dropouts
from pansops.wind.estimate import FlightEstimate, compatibility, estimated, sensor_errors
from pansops.wind.flights import SHORTEST_S, Span, airborne
from pansops.wind.kinematics import ACCELEROMETER_BIAS, STEP_S
from pansops.wind.measures import Measures, band, measure
from pansops.wind.problem import ACCELEROMETERS, pose
from pansops.wind.quantities import bare, spoken
from pansops.wind.recording import Channels, RecorderData
from pansops.wind.results import RecordedFlight, Touchdown
from pansops.wind.series import tabulate
from pansops.wind.side_force import level_flight, side_force_coefficient
from pansops.wind.smoother import smooth

# Of the airspeed's scale. An unknown temperature, 10 °C from standard, is worth 2 %.
_AIRSPEED_DOUBT, _DOUBT_WITHOUT_TEMPERATURE = 0.015, 0.025


@dataclass(frozen=True, eq=False)
class Analysed:
    flight: RecordedFlight
    series: pl.DataFrame
    estimate: FlightEstimate
    channels: Channels


def analyse(recording: RecorderData, first_number: int) -> list[Analysed]:
    sound = {key: without_dropouts(key, each) for key, each in recording.channels.items()}
    spans = airborne(completed(_filled(sound), recording)[0])
    if not spans:
        raise InputError(
            f"it has no {SHORTEST_S:.0f} s of flight. Check the airspeed, the time and their units."
        )
    return [_flight(recording, sound, span, number) for number, span in enumerate(spans, first_number)]


def _filled(channels: Channels) -> Channels:
    return {key: each for key, each in channels.items() if len(each.time) > 3}


def _flight(recording: RecorderData, sound: Channels, span: Span, number: int) -> Analysed:
    cleaned = {
        key: in_flight(key, raw, sound[key], span.start, span.end) for key, raw in recording.channels.items()
    }
    recorded = _filled({key: each for key, (each, _) in cleaned.items()})
    channels, assumptions = completed(recorded, recording)
    if "pitch" not in channels:
        channels.pop("angle_of_attack", None)
    _check_normal_acceleration(channels)
    if "heading" in recorded and bare(recorded["heading"].column) in ("heading", "hdg"):
        assumptions.append("Heading is taken as true. If it is magnetic, map it as magnetic_heading.")
    # The last step is the touchdown.
    time = span.end - STEP_S * np.arange(int((span.end - span.start) / STEP_S), -1, -1)
    pressure = dynamic_pressure(channels, time)
    airframe = AircraftData.of(recording.chart.aircraft, channels, time, pressure)
    doubt = (
        _AIRSPEED_DOUBT if {"true_airspeed", "temperature"} & recorded.keys() else _DOUBT_WITHOUT_TEMPERATURE
    )
    problem = pose(channels, time, airframe, pressure, doubt)
    smoothed = smooth(problem)
    estimate = estimated(problem, smoothed, channels, airframe.doubt)
    landed = span.landed_by is not None
    measures = measure(estimate, airframe, landed)
    checks = compatibility(smoothed, channels)
    found = hazards.judged(estimate, measures, airframe, landed)
    errors = sensor_errors(problem, smoothed, channels)
    compatible = all(each.compatible for each in checks) and all(each.plausible for each in errors)
    if not compatible:
        found = hazards.doubted(found)
    bias = float(smoothed.states[:, ACCELEROMETER_BIAS + 1].mean())
    cy = side_force_coefficient(channels, time, bias, airframe, pressure)
    level, is_level, cy_beta = level_flight(estimate, cy, "sideslip" in channels)
    lateral, f_factor = found[2], measures.f_factor[np.isfinite(measures.f_factor)]
    flight = RecordedFlight(
        flight=number,
        recording=recording.name,
        aircraft=recording.chart.aircraft.name,
        start_s=float(time[0]),
        end_s=span.end,
        compatible=compatible,
        verdict=hazards.verdict(found),
        hazards=hazards.named(found, "hazard"),
        measures=found,
        margin_band=None
        if lateral.value is None or lateral.status == "not assessed"
        else band(lateral.value / 100),
        touchdown=_touchdown(estimate, measures, span.landed_by) if span.landed_by else None,
        largest_f_factor=float(f_factor.max()) if len(f_factor) else None,
        level_flight=level,
        wind_sd_kt=float(np.median(np.hypot(*estimate.wind_sd[:, :2].T))) / KT,
        recorded_wind_rms_kt=_against_recorded(estimate, channels),
        unobserved=_unobserved(channels, estimate, airframe),
        assumptions=tuple(assumptions),
        defaults=airframe.defaults,
        sensor_errors=errors,
        compatibility=checks,
        channels=tuple(use for _, use in cleaned.values()),
    )
    north, east = problem.triangle.T / KT
    others = {"cy": cy, "cy_beta": cy_beta, "triangle_north_kt": north, "triangle_east_kt": east}
    series = tabulate(estimate, measures, landed, others).select(
        pl.lit(number).alias("flight"), pl.all(), level=is_level
    )
    return Analysed(flight, series, estimate, channels)


def _check_normal_acceleration(channels: Channels) -> None:
    normal = channels.get("normal_acceleration")
    if normal and not 0.7 < (usual := float(np.median(normal.value)) / G) < 1.6:
        raise InputError(
            f"{normal.column!r} is about {usual:.1f} g in flight, and should be 1 g. "
            "Give normal_acceleration a scale = -1 or an offset in a channel map."
        )


def _touchdown(estimate: FlightEstimate, measures: Measures, found_by: str) -> Touchdown:
    return Touchdown(
        time_s=float(estimate.time[-1]),
        found_by=found_by,
        track_deg=float(measures.direction[-1] / DEG % 360),
        sink_rate_fpm=float(estimate.velocity[-1, 2]) / FPM,
        sink_rate_sd_fpm=float(estimate.velocity_sd[-1, 2]) / FPM,
        headwind_kt=float(measures.headwind[-1]) / KT,
        crosswind_kt=float(measures.crosswind[-1]) / KT,
    )


def _against_recorded(estimate: FlightEstimate, channels: Channels) -> float | None:
    """The RMS of the vector difference from the aircraft's own wind, over the last 10 minutes."""
    if not {"wind_speed", "wind_direction"} <= channels.keys():
        return None
    speed, direction = channels["wind_speed"], channels["wind_direction"]
    speed = speed.only(speed.time >= estimate.time[-1] - 600)
    if not len(speed.time):
        return None
    blows_from = np.interp(speed.time, direction.time, np.unwrap(direction.value))
    ours: Floats = np.interp(speed.time, estimate.time, estimate.wind[:, 0] + 1j * estimate.wind[:, 1])
    return float(np.sqrt(np.mean(abs(ours + speed.value * np.exp(1j * blows_from)) ** 2))) / KT


def _unobserved(channels: Channels, estimate: FlightEstimate, airframe: AircraftData) -> tuple[str, ...]:
    def lacking(*keys: str) -> str:
        return " or ".join(spoken(key) for key in keys if key not in channels)

    found = []
    if not {"sideslip", "lateral_acceleration"} & channels.keys():
        found.append(
            "Without sideslip or lateral acceleration, sideslip and crosswind cannot be told apart in steady "
            "flight. Sideslip is taken as 0 ± 2°, and the crosswind's uncertainty includes that."
        )
    if missing := lacking("angle_of_attack", "pitch"):
        found.append(f"Without {missing}, the vertical wind is not estimated.")
    if missing := lacking("roll", "pitch"):
        found.append(
            f"Without {missing}, the flight is taken as coordinated, and accelerometers do not help."
        )
    elif missing := lacking(*ACCELEROMETERS):
        found.append(f"Without {missing}, the velocity is less well checked.")
    if "lateral_acceleration" not in channels or not airframe.loading_known:
        found.append("Cy and Cyβ need the lateral acceleration, the mass and the wing area.")
    if blind := float(np.sum(~estimate.wind_seen)) * STEP_S:
        found.append(
            f"For {np.ceil(blind):,.0f} s, airspeed, heading or the ground velocity is missing. The wind is bridged."
        )
    return tuple(found)
