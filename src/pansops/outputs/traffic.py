"""The files of an analysis of recorded traffic."""

from pansops.export.tables import to_csv, to_parquet
from pansops.report.traffic import to_html
from pansops.traffic.results import TrafficResult


def files(result: TrafficResult) -> dict[str, bytes]:
    found = {"report.html": to_html(result).encode()}
    tables = {"flights": result.flights, "profiles": result.profile_table(), "crossings": result.crossings}
    for name, table in (tables | {"level-offs": result.level_offs, "encounters": result.encounters}).items():
        found |= {f"{name}.csv": to_csv(table), f"{name}.parquet": to_parquet(table)}
    return found
