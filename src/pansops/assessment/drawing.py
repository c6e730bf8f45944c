"""What is drawn of a procedure: its features in plan, and its surfaces."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import shapely

from pansops.areas.shapes import polyline
from pansops.areas.vertical import assessment_surface
from pansops.assessment.results import Feature
from pansops.assessment.sharing import shared
from pansops.assessment.surfaces import Surface
from pansops.assessment.variants import Variant
from pansops.criteria.catalogue import Category, largest
from pansops.procedures.layout import Layout, Protection


def _outlines(layout: Layout) -> Iterator[Feature]:
    for protection in layout.protections:
        cover = protection.area.cover
        if protection.outlined:
            yield Feature(protection.segment, protection.kind, "primary", (), None, cover.primary)
        if protection.outlined and not cover.secondary.is_empty:
            yield Feature(protection.segment, protection.kind, "secondary", (), None, cover.secondary)
    for name, path in layout.paths.items():
        yield Feature(name, "", "track", (), None, polyline(path))
    for kind in dict.fromkeys(mark.kind for mark in layout.marks):
        lines = dict.fromkeys(mark.line for mark in layout.marks if mark.kind == kind)
        yield Feature(layout.name, "", kind, (), None, shapely.MultiLineString(list(lines)))


def features(variants: Sequence[Variant], nominal_gradient: float) -> tuple[Feature, ...]:
    """Another climb gradient adds only what differs from the nominal one."""
    found: dict[tuple[str | None, Category, Feature], None] = {}
    for variant in variants:
        line, category, guidance = variant.line, variant.category, variant.guidance
        if variant.gradient == nominal_gradient:
            found |= {(None, category, each): None for each in _outlines(guidance.inbound.layout)}
            for layout in (guidance.final, variant.missed):
                found |= {(line, category, each): None for each in _outlines(layout)}
        else:
            differing = (each for each in _outlines(variant.missed) if (line, category, each) not in found)
            found |= {
                (line, category, replace(each, climb_gradient_percent=variant.percent)): None
                for each in list(differing)
            }
    return shared(found)


def surfaces(
    variants: Sequence[Variant],
    visual: Mapping[str, Layout],
    drawn_for: Category,
    minimum_m: Mapping[str, float],
) -> tuple[Surface, ...]:
    """Assessment surfaces for every category; clearance surfaces, which are bulky, for the largest."""

    def drawn(variant: Variant) -> Iterator[tuple[str | None, Category, Surface]]:
        inbound = variant.guidance.inbound.layout
        for layout in (inbound, variant.guidance.final, variant.missed, visual[variant.line]):
            line = None if layout is inbound else variant.line
            for each in layout.protections:
                if area := assessment_surface(each.area):
                    if each.faces:
                        yield line, variant.category, Surface(each.segment, each.kind, area, None, each.faces)
                elif variant.category == drawn_for and (each.kind, each.sets) != ("missed", "altitude"):
                    faces = each.area.cover.primary, each.area.cover.secondary
                    yield (
                        line,
                        drawn_for,
                        Surface(
                            each.segment, each.kind, each.area, _flown_m(each, variant, minimum_m), faces
                        ),
                    )

    return shared(entry for variant in variants for entry in drawn(variant))


def plain_features(layouts: Iterable[tuple[str | None, Category, Layout]]) -> tuple[Feature, ...]:
    return shared((line, category, each) for line, category, layout in layouts for each in _outlines(layout))


def level_surfaces(
    layouts: Sequence[tuple[str | None, Category, Layout]], minimum_m: Mapping[str, float]
) -> Iterator[Surface]:
    """For the largest category. A hold's buffer steps down in rings, and is left out."""
    for _, category, layout in layouts:
        for each in layout.protections if category == largest(entry[1] for entry in layouts) else ():
            cover = each.area.cover
            faces = (cover.primary,) if each.kind == "holding" else (cover.primary, cover.secondary)
            altitude_m = each.designed.m if each.designed else minimum_m[each.segment]
            yield Surface(each.segment, each.kind, each.area, altitude_m, faces, (category,))


def _flown_m(protection: Protection, variant: Variant, minimum_m: Mapping[str, float]) -> float:
    designed = protection.designed.m if protection.designed else None
    if protection.sets == "altitude":
        return minimum_m[protection.segment] if designed is None else designed
    if protection.sets == "OCA":
        return variant.published_m
    return max(-math.inf if designed is None else designed, variant.soc[1])
