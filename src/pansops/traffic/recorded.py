"""A recording as it is read, before any cleaning."""

from pathlib import Path

import polars as pl

from pansops.design.loading import loaded
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.traffic.readers import tracks
from pansops.traffic.spool import Spooled, give_dates
from pansops.traffic.survey import File
from pansops.traffic.tables import published
from pansops.units import FT, KT


def read_tracks(design: Design | File, file: File) -> pl.DataFrame:
    """The readable records of a file in any known format, in the order of the file.

    The whole file is held in memory. `analyse_traffic` needs no such table, and counts what cannot be read.
    """
    design = loaded(design)
    found = Spooled(Input.of_file("tracks", Path(file)))
    batches = list(tracks.read_tracks(Path(file), design.traffic, design.aerodrome))
    records = pl.concat(batch.records for batch in batches)
    found.dated, found.stretches = batches[-1].dated, [records]
    give_dates([found], design.traffic.date)
    return published(
        records.select(
            pl.col("time") + found.shift,
            *("callsign", "address", "code", "track_number", "aircraft_type", "latitude", "longitude"),
            altitude_ft=(pl.col("altitude").cast(pl.Float64) / FT).round(1),
            ground_speed_kt=pl.col("ground_speed").cast(pl.Float64) / KT,
            track_deg=pl.col("track_deg").cast(pl.Float64),
            vertical_rate_fpm=(pl.col("vertical_rate").cast(pl.Float64) / FT * 60).round(1),
            on_ground="on_ground",
        )
    )
