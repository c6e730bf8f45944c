"""The keys of [traffic] that say how to read recordings and flight strips."""

import datetime
import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from pansops.design.fields import Elevation, Length, Model, Place, within
from pansops.errors import InputError
from pansops.units import plain

Format = Literal[
    "extract", "flat-extract", "opensky", "traffic", "flightradar24", "sbs", "readsb", "asterix", "table"
]
DateOrder = Literal["day-first", "month-first"]
_LengthUnit = Literal["m", "km", "ft", "NM"]
_OFFSET = re.compile(r"([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", re.ASCII)


def _offset_s(text: str) -> int:
    if not (match := _OFFSET.fullmatch(plain(text))):
        raise InputError(f'{text!r} is not an offset from UTC. Write it like "+09:00" or "-05:00".')
    return int(f"{match[1]}1") * (3600 * int(match[2]) + 60 * int(match[3] or 0))


def _offset(text: str) -> str:
    _offset_s(text)
    return text


class _Dated(Model):
    """What a table of records or of strips may leave unsaid."""

    utc_offset: Annotated[str, AfterValidator(_offset)] | None = Field(
        None, description='Of times that name no zone, such as "+09:00"; else they are UTC'
    )
    date_order: DateOrder | None = Field(None, description="Settles dates such as 01/02/2024")
    encoding: str | None = Field(None, description="For text that is neither UTF-8 nor UTF-16")

    @property
    def utc_offset_s(self) -> int:
        return _offset_s(self.utc_offset) if self.utc_offset else 0


class TrackColumns(Model):
    """Header names, for a table whose header does not say what its columns are."""

    time: str | None = None
    date: str | None = None
    address: str | None = None
    callsign: str | None = None
    code: str | None = None
    track_number: str | None = None
    aircraft_type: str | None = None
    latitude: str | None = None
    longitude: str | None = None
    position: str | None = None
    x: str | None = None
    y: str | None = None
    range: str | None = None
    azimuth: str | None = None
    position_time: str | None = None
    altitude: str | None = None
    ground_speed: str | None = None
    track: str | None = None
    x_speed: str | None = None
    y_speed: str | None = None
    vertical_rate: str | None = None
    on_ground: str | None = None


class TrackUnits(Model):
    """For columns whose unit neither the header nor the format gives."""

    time: Literal["s", "ms", "excel"] | None = Field(
        None, description="Of times that are numbers from midnight, or a spreadsheet's count of days"
    )
    distance: _LengthUnit | None = Field(None, description="Of x, y and range")
    altitude: Literal["m", "ft", "FL"] | None = None
    speed: Literal["kt", "km/h", "m/s"] | None = None
    vertical_rate: Literal["ft/min", "ft/s", "m/s"] | None = None


class ControlPoint(Model):
    """A place known both in the radar's plane and on the earth."""

    name: str | None = None
    x: Length
    y: Length
    position: Place


class Radar(Model):
    """Places plane positions by `projection`, `control_points` or `site`, and ranges by `site`."""

    projection: str | None = Field(None, description="The plane, as a PROJ string or a CRS name")
    control_points: tuple[ControlPoint, ...] = ()
    tolerance: Annotated[Length, within("1 m", "5 NM")] = Field(
        "300 m", validate_default=True, description="The most by which the fit may miss a control point"
    )
    site: Place | None = Field(None, description="Of the antenna")
    site_elevation: Elevation | None = Field(None, description="Of the antenna; needed for slant ranges")
    site_x: Length | None = Field(None, description="Of the antenna in the plane, if it is not the origin")
    site_y: Length | None = None
    ranges: Literal["slant", "ground"] = "slant"
    north: Literal["true", "magnetic"] = Field("true", description="To which the site is aligned")
    source: str | None = Field(
        None, pattern=r"^\d{1,3}/\d{1,3}$", description='The SAC/SIC to read from ASTERIX, such as "25/201"'
    )

    @model_validator(mode="after")
    def _has_one_plane(self) -> Self:
        if self.projection and self.control_points:
            raise InputError("projection and control_points each define the plane: give one of them.")
        if len(self.control_points) == 1:
            raise InputError("control_points needs at least 2 points, and 3 to check the fit.")
        if (self.site_x is None) != (self.site_y is None):
            raise InputError("site_x and site_y go together: give both or neither.")
        return self


class StripColumns(Model):
    """Header names, for strips whose header does not say what its columns are."""

    callsign: str | None = None
    code: str | None = None
    address: str | None = None
    date: str | None = None
    time: str | None = None
    aircraft_type: str | None = None
    origin: str | None = None
    destination: str | None = None
    route: str | None = None


class StripFile(_Dated):
    """Flight strips as CSV or a workbook. `file` is relative to the design, and may hold * and ?."""

    file: Path
    sheet: str | None = Field(None, description="Else every sheet that holds strips")
    columns: StripColumns = StripColumns()


class Recording(_Dated):
    date: datetime.date | None = Field(None, description="For records that carry only the time of day")
    format: Format | None = Field(None, description="Else detected from the content")
    columns: TrackColumns = TrackColumns()
    units: TrackUnits = TrackUnits()
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, which settles 1,234")
    radar: Radar = Radar()
    strips: tuple[StripFile, ...] = ()
