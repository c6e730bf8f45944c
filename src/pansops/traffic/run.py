"""Analyses recorded traffic at a design's aerodrome."""

from collections import Counter
from collections.abc import Iterator

from pansops.design.loading import loaded
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.traffic.encounters import find_encounters
from pansops.traffic.evidence import evidence
from pansops.traffic.performance.models import Fleet
from pansops.traffic.profiles import profiles, with_level_offs
from pansops.traffic.results import RunwayUse, TrafficResult, TypeProfile
from pansops.traffic.survey import File, Survey, Tracks, survey
from pansops.traffic.tables import published, with_callsigns
from pansops.traffic.traces import traces


def analyse_traffic(
    design: Design | File,
    tracks: Tracks,
    *,
    encounters: bool = True,
    scheduler: str | None = None,
    work: File | None = None,
    progress: bool = False,
) -> TrafficResult:
    """Flights, runways, profiles and encounters in the files `tracks`.

    `scheduler` is the address of a Dask scheduler, or "local". `work` is a folder for temporary files, which
    a cluster's workers must share. Raises InputError for a design or files that cannot be used.
    """
    design = loaded(design)
    with design.named_in_errors():
        fleet = Fleet(design.traffic.performance, design.folder, design.aerodrome.elevation.m)
    with survey(design, tracks, scheduler, work, progress) as found:
        pairs, drawn = find_encounters(found, encounters), tuple(traces(found))
    with design.named_in_errors():
        flights = with_level_offs(found.flights, found.level_offs, fleet)
        by_type = tuple(profiles(flights, found.crossings, fleet, design.traffic))
    seen = evidence(found)
    unexplained = pairs.filter(pairs["label"].is_null())
    labels = Counter(pairs["label"].fill_null("unexplained"))
    return TrafficResult(
        aerodrome=design.aerodrome.id,
        description=design.traffic.description,
        complete=seen.complete,
        warnings=(*seen.warnings, *_of_models(by_type)),
        records=seen.records,
        recordings=seen.recordings,
        placement=seen.placement,
        qnh=seen.qnh,
        operations={
            each: int((flights["operation"] == each).sum()) for each in ("arrival", "departure", "other")
        },
        runways=tuple(_runway_use(found)),
        encounters_sought=encounters,
        encounter_labels=dict(labels.most_common()),
        profiles=by_type,
        flights=published(flights),
        go_arounds=published(with_callsigns(found.go_arounds, flights)),
        encounters=published(pairs),
        inputs=(*seen.inputs, *(Input.of_file("performance", path) for path in fleet.files)),
        level_offs=published(with_callsigns(found.level_offs, flights)),
        crossings=published(found.crossings),
        traces=drawn,
        encounter_points=found.plane.points(
            latitude=unexplained["latitude"], longitude=unexplained["longitude"]
        ),
        design=design,
        airfield=found.airfield,
    )


def _runway_use(found: Survey) -> Iterator[RunwayUse]:
    movements = Counter(found.flights.select("runway", "operation").iter_rows())
    missed = Counter(found.go_arounds["runway"])
    for runway in (*found.airfield.runways, None):
        use = RunwayUse(runway, movements[runway, "arrival"], movements[runway, "departure"], missed[runway])
        if runway or use != RunwayUse(None, 0, 0, 0):
            yield use


def _of_models(by_type: tuple[TypeProfile, ...]) -> Iterator[str]:
    if missing := dict.fromkeys(
        each.aircraft_type for each in by_type if each.aircraft_type and not each.model
    ):
        yield f"There is no performance model of {', '.join(missing)}, and no other type is put in its place."
    for kind, other in dict.fromkeys(
        (each.aircraft_type, each.modelled_as) for each in by_type if each.model
    ):
        if kind != other:
            yield f"{kind} is modelled as {other}, as the design asks."
