"""Where a design's obstacles and terrain come from."""

import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from pansops.design.fields import Allowance, Elevation, Length, Model, Place, within
from pansops.errors import InputError


class DataFile(Model):
    """`file` is relative to the design file, and may hold * and ? wildcards."""

    file: Path
    unit: Literal["m", "ft"] | None = Field(None, description="Of heights, where the file does not say")
    datum: Literal["MSL", "ellipsoid"] | None = Field(None, description="What heights are measured from")
    geoid_undulation: Annotated[Length, within("-110 m", "90 m")] | None = Field(
        None, description="Height of mean sea level above the ellipsoid"
    )
    horizontal_accuracy: Allowance | None = Field(None, description="Used where the data gives none")
    vertical_accuracy: Allowance | None = Field(None, description="Used where the data gives none")

    @model_validator(mode="after")
    def _datum_can_be_converted(self) -> Self:
        if (self.datum == "ellipsoid") != (self.geoid_undulation is not None):
            raise InputError('datum = "ellipsoid" and geoid_undulation go together: give both or neither.')
        return self

    @property
    def to_sea_level_m(self) -> float:
        """What to add to the file's heights."""
        return -self.geoid_undulation.m if self.geoid_undulation else 0.0


class Columns(Model):
    """Header names, for a table whose header does not say what its columns are."""

    id: str | None = None
    description: str | None = None
    latitude: str | None = None
    longitude: str | None = None
    position: str | None = None
    geometry: str | None = None
    easting: str | None = None
    northing: str | None = None
    elevation: str | None = Field(None, description="Of the top, above mean sea level")
    height: str | None = Field(None, description="Of the top, above the ground")
    ground: str | None = Field(None, description="Elevation under `height`; else from the terrain")
    radius: str | None = None
    horizontal_accuracy: str | None = None
    vertical_accuracy: str | None = None


class ObstacleFile(DataFile):
    """A table, an FAA Digital Obstacle File, AIXM, or a GIS or CAD file."""

    columns: Columns = Columns()
    sheet: str | tuple[str, ...] | None = Field(None, description="Of a workbook; * is all")
    layer: str | tuple[str, ...] | None = Field(None, description="Of a GeoPackage, DXF or zip; * is all")
    crs: str | None = Field(None, description="Of the coordinates, in place of any that the file names")
    z: Literal["elevation", "height"] | None = Field(
        None, description="Z coordinates give the top, above sea level or above the ground"
    )
    date: datetime.date | None = Field(None, description="AIXM: what ended before this day is excluded")
    accuracy_unit: Literal["m", "ft"] | None = Field(
        None, description="Of accuracy columns, where the file does not say"
    )
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, which settles 1,234")
    encoding: str | None = Field(None, description="For text that is neither UTF-8 nor UTF-16")
    skip_bad_rows: bool = Field(False, description="Go on without them; the result is then incomplete")


class TerrainFile(DataFile):
    """A raster of ground elevations."""

    vegetation: Allowance | None = Field(None, description="Added to every post")
    cleared: tuple[Annotated[tuple[Place, ...], Field(min_length=3)], ...] = Field(
        (), description="Polygons with no vegetation, such as the airfield"
    )
    crs: str | None = Field(None, description="For a raster that does not name its own")


class Obstacle(Model):
    """An obstacle written in the design: a point, a line or a polygon with a level top."""

    id: str = Field(min_length=1)
    elevation: Elevation = Field(description="Of the top, above mean sea level")
    position: Place | None = None
    line: Annotated[tuple[Place, ...], Field(min_length=2)] | None = None
    polygon: Annotated[tuple[Place, ...], Field(min_length=3)] | None = None
    description: str = ""
    horizontal_accuracy: Allowance | None = None
    vertical_accuracy: Allowance | None = None

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if sum(shape is not None for shape in (self.position, self.line, self.polygon)) != 1:
            raise InputError(f"obstacle {self.id} needs exactly one of position, line and polygon.")
        return self


def _source_kind(value: Any) -> str:
    written_out = isinstance(value, dict) and "file" not in value and value.keys() & {"id", "elevation"}
    return "<obstacle>" if written_out or isinstance(value, Obstacle) else "<file>"


ObstacleSource = Annotated[
    Annotated[ObstacleFile, Tag("<file>")] | Annotated[Obstacle, Tag("<obstacle>")],
    Discriminator(_source_kind),
]
