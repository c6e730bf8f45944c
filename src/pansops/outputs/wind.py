"""The files of an analysis of recorder data."""

from pansops.export.tables import to_csv, to_parquet
from pansops.report.wind import to_html
from pansops.wind.results import WindResult


def files(result: WindResult) -> dict[str, bytes]:
    local = result.local_wind
    return {
        "report.html": to_html(result).encode(),
        "wind.csv": to_csv(result.series),
        "wind.parquet": to_parquet(result.series),
        # Written even when it gives no wind, so that one from an earlier run cannot be taken for it.
        "local-wind.toml": (local.toml or f"# {local.remark}\n").encode(),
    }
