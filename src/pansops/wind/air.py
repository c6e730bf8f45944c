"""Channels that follow from others: true airspeed, heading and the ground velocity."""

from dataclasses import replace

import numpy as np

from pansops.criteria.atmosphere import Air, standard_kelvin
from pansops.errors import InputError
from pansops.geodesy.plane import WGS84, Floats
from pansops.wind.quantities import KINDS, spoken
from pansops.wind.recording import Channel, Channels, RecorderData, no_unit

_SLOWEST_INTERVAL_S = 8.0
_NEEDED = {
    "true_airspeed": "true or calibrated airspeed",
    "ground_speed": "ground speed (or latitude and longitude)",
    "track": "track (or drift, or latitude and longitude)",
    "heading": "true heading (or drift, or magnetic heading with the map's variation)",
    "altitude": "altitude",
}


def _air(channels: Channels, time: Floats) -> Air:
    """Its temperature is standard unless it was recorded."""
    altitude = channels["altitude"].at(time)
    if "temperature" not in channels:
        return Air.at(altitude, 0.0)
    return Air.at(altitude, channels["temperature"].at(time) + 273.15 - standard_kelvin(altitude))


def dynamic_pressure(channels: Channels, time: Floats) -> Floats:
    return _air(channels, time).density * channels["true_airspeed"].at(time) ** 2 / 2


def completed(channels: Channels, recording: RecorderData) -> tuple[Channels, list[str]]:
    """With what can be derived, and a note of each derivation. Refuses if the wind cannot be had."""
    found, notes = dict(channels), []
    if "calibrated_airspeed" in found and "altitude" in found:
        if "true_airspeed" not in found:
            air = "the recorded temperature" if "temperature" in found else "the standard temperature"
            notes.append(f"True airspeed comes from calibrated airspeed and {air}.")
        found["true_airspeed"] = _true_airspeed(found)
    if "heading" not in found and "magnetic_heading" in found and (variation := recording.chart.variation):
        magnetic = found["magnetic_heading"]
        found["heading"] = replace(magnetic, value=magnetic.value + variation.si)
        notes.append(f"True heading comes from magnetic heading and a variation of {variation}.")
    if "track" not in found and {"heading", "drift"} <= found.keys():
        found["track"] = _with_drift(found["heading"], found["drift"], 1)
        notes.append("Track is heading plus drift.")
    if {"latitude", "longitude"} <= found.keys() and not {"ground_speed", "track"} <= found.keys():
        found = _ground_velocity(found["latitude"], found["longitude"]) | found
        notes.append("The ground velocity comes from positions, so gusts are less sharp.")
    if "heading" not in found and {"track", "drift"} <= found.keys():
        found["heading"] = _with_drift(found["track"], found["drift"], -1)
        notes.append("Heading is track less drift.")
    found = {key: each for key, each in found.items() if len(each.time) > 3}
    if missing := [text for key, text in _NEEDED.items() if key not in found]:
        advice = no_unit(recording.unitless) if recording.unitless else "Name their columns in a channel map."
        raise InputError(
            f"the wind needs channels that are missing or unusable: {'; '.join(missing)}. "
            f"Found: {', '.join(map(spoken, found)) or 'none'}. {advice}"
        )
    for key in _NEEDED:
        if found[key].interval > _SLOWEST_INTERVAL_S:
            raise InputError(
                f"{spoken(key)} has a sample every {found[key].interval:.0f} s, and needs one every "
                f"{_SLOWEST_INTERVAL_S:.0f} s or less. Check the unit of the time column."
            )
    return found, notes


def _true_airspeed(channels: Channels) -> Channel:
    """The recorded one, with its gaps filled: some air data computers give none at low speed."""
    calibrated = channels["calibrated_airspeed"]
    value = _air(channels, calibrated.time).tas_ms(calibrated.value)
    recorded = channels.get("true_airspeed")
    if recorded is None:
        return replace(calibrated, value=value)
    gap = ~recorded.covers(calibrated.time)
    if gap.all():
        return replace(calibrated, value=value)
    ratio = recorded.at(calibrated.time[~gap]) / value[~gap]
    filled = value[gap] * np.interp(calibrated.time[gap], calibrated.time[~gap], ratio)
    time, order = np.unique(np.r_[recorded.time, calibrated.time[gap]], return_index=True)
    return replace(recorded, time=time, value=np.r_[recorded.value, filled][order])


def _with_drift(direction: Channel, drift: Channel, sign: int) -> Channel:
    both = direction.only(drift.covers(direction.time))
    return Channel(drift.column, both.time, both.value + sign * drift.at(both.time))


def _ground_velocity(latitude: Channel, longitude: Channel) -> Channels:
    # Over a second or more, since positions are rounded.
    latitude = latitude.only(longitude.covers(latitude.time))
    every = max(1, round(1 / latitude.interval))
    time, north = latitude.time[::every], np.degrees(latitude.value[::every])
    east = np.degrees(longitude.at(time))
    track, _, distance = WGS84.inv(east[:-1], north[:-1], east[1:], north[1:])
    middle, speed = (time[1:] + time[:-1]) / 2, distance / np.diff(time)
    sound = (np.diff(time) < 2.5 * every * latitude.interval) & (speed < KINDS["ground_speed"].high)
    return {
        "ground_speed": Channel(latitude.column, middle[sound], speed[sound]),
        "track": Channel(latitude.column, middle[sound], np.unwrap(np.radians(track)[sound])),
    }
