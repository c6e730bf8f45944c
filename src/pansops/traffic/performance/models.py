"""The performance model of each aircraft type. One type stands in for another only on request."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pansops.design.performance import PerformanceSettings, designator
from pansops.errors import InputError, located
from pansops.traffic.performance.airframe import Airframe
from pansops.traffic.performance.bada_airframe import BadaFolder
from pansops.traffic.performance.flying import fly
from pansops.traffic.performance.openap_airframe import openap_airframe
from pansops.traffic.performance.paths import AircraftModel, Mass, NotModelled, Operation
from pansops.traffic.performance.tables import TabulatedProfile, read_profiles
from pansops.units import FT


class Fleet:
    """`folder` is where the design's relative files are, and `elevation_m` is the aerodrome's."""

    def __init__(self, settings: PerformanceSettings, folder: Path, elevation_m: float) -> None:
        self._settings, self._folder, self._elevation_m = settings, folder, elevation_m
        self._models: dict[str, AircraftModel | NotModelled] = {}
        self._tables: dict[str, dict[tuple[Operation, Mass], TabulatedProfile]] = {}
        for table in settings.tables:
            for profile in read_profiles(table, folder):
                self._add(profile)
        with located("traffic.performance.bada"):
            bada = settings.bada
            self._bada = BadaFolder(folder / bada, bada.as_posix()) if bada else None

    @property
    def files(self) -> tuple[Path, ...]:
        """The user's files that have been read. A BADA file is read when its type is first asked for."""
        tables = [self._folder / table.file for table in self._settings.tables]
        return tuple(dict.fromkeys(tables + sorted(self._bada.files if self._bada else [])))

    def model(self, aircraft_type: str) -> AircraftModel | NotModelled:
        flown = designator(aircraft_type)
        if flown not in self._models:
            self._models[flown] = self._build(flown) if flown else NotModelled("The type is not known.")
        return self._models[flown]

    def _add(self, profile: TabulatedProfile) -> None:
        known = self._tables.setdefault(profile.aircraft_type, {})
        if (first := known.setdefault((profile.operation, profile.mass), profile)) is not profile:
            raise InputError(
                f"{first.name} and {profile.name} both give the {profile.operation} of {profile.aircraft_type} "
                f"at {profile.mass} mass. Keep one."
            )

    def _build(self, flown: str) -> AircraftModel | NotModelled:
        name = self._settings.substitutes.get(flown, flown)
        model = self._from_tables(flown, name) if name in self._tables else self._from_physics(flown, name)
        if name == flown:
            return model
        said = f"{flown} is modelled as {name}, as the design asks."
        if isinstance(model, NotModelled):
            return NotModelled(f"The design gives {name} as the substitute for {flown}. {model.reason}")
        return replace(model, notes=(said, *model.notes))

    def _from_physics(self, flown: str, name: str) -> AircraftModel | NotModelled:
        reasons = (
            [f"No table has {name}."] if self._tables or not (self._bada or self._settings.openap) else []
        )
        for airframe in self._airframes(name):
            if not isinstance(airframe, NotModelled):
                return fly(airframe, flown, name, self._settings, self._elevation_m)
            reasons.append(airframe.reason)
        remedy = "Give a table for it, or name a similar type in traffic.performance.substitutes."
        return NotModelled(" ".join([*reasons, remedy]))

    def _airframes(self, name: str) -> Iterator[Airframe | NotModelled]:
        if self._bada:
            yield self._bada.airframe(name)
        if self._settings.openap:
            yield openap_airframe(name, self._settings.calibrate_climb)

    def _from_tables(self, flown: str, name: str) -> AircraftModel:
        profiles = self._tables[name]
        notes = ["The table is used as it stands, whatever the aerodrome's elevation and the temperature."]
        if flown in self._settings.aircraft_types:
            notes.append(
                f"The settings in traffic.performance.aircraft_types.{flown} do not apply to a table."
            )
        cruise_m = self._settings.cruise_altitude.m
        descent = profiles.get(("arrival", "nominal"))
        level = descent.tabulated.level_flight(cruise_m) if descent else None
        if level and (top_m := level.altitude_m[-1]) < cruise_m - FT:
            notes.append(f"Level-offs are held against a cruise at the table's top, {top_m / FT:.0f} ft.")
        names = ", ".join(dict.fromkeys(profile.name for profile in profiles.values()))
        paths = {key: profile.tabulated.path for key, profile in profiles.items()}
        return AircraftModel(flown, name, f"Table {names}", tuple(notes), paths, level)
