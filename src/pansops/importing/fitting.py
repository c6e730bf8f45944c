"""Keeps as much of each procedure as can be laid out. Parts are left out and listed, and none is altered."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from pansops.assessment.run import lay_out
from pansops.design.legs import HOLDS
from pansops.errors import InputError
from pansops.importing.draft import Draft, Keys, given
from pansops.procedures.site import Site

Trial = Callable[[Keys], str | None]


def fit_procedures(draft: Draft) -> None:
    faults: dict[str, str | None] = {}

    def trial(keys: Keys) -> str | None:
        # The branches of a SID are often cut back to the same legs.
        if (key := repr(keys | {"name": None})) not in faults:
            faults[key] = _fault(draft, keys)
        return faults[key]

    for name in list(draft.procedures):
        _fit(draft, name, trial)
    _merge_branches(draft)


def _fit(draft: Draft, name: str, trial: Trial) -> None:
    keys = whole = draft.procedures[name]
    subject, lost = f"procedures.{name}", list[str]()
    while fault := trial(keys):
        guesses = (each for each in _guesses(keys) if not trial(each[1]))
        if not (smaller := _blamed(keys, fault) or next(guesses, None)):
            del draft.procedures[name]
            draft.refused[name] = whole
            draft.left_out(subject, f"all of it, which is commented out: {fault}")
            return
        what, keys = smaller
        lost.append(f"{what}: {fault}")
    draft.procedures[name] = keys
    if any(keys.get(table) != whole.get(table) for table in ("legs", "transitions", "reversal")):
        draft.refused[name] = whole
    for text in lost:
        draft.left_out(subject, text)


def _fault(draft: Draft, keys: Keys) -> str | None:
    try:
        design = draft.design({"trial": keys})
        lay_out("trial", design.procedures["trial"], Site(design))
    except InputError as error:
        return str(error).splitlines()[0].removeprefix("procedures.trial").lstrip(".: ")
    return None


def _merge_branches(draft: Draft) -> None:
    """The transitions of a SID that were cut back to the same legs are one departure."""
    equals: dict[str, list[str]] = {}
    for name, keys in draft.procedures.items():
        if keys["type"] == "departure" and name.count("-") == 2:
            equals.setdefault(repr((name.rpartition("-")[0], keys | {"name": None})), []).append(name)
    for names in equals.values():
        stem = names[0].rpartition("-")[0]
        if len(names) < 2 or stem in draft.procedures:
            continue
        for name in names:
            keys = draft.procedures.pop(name)
            draft.procedures[stem] = keys | {"name": f"{keys['name'].partition(',')[0]} (part)"}
            if name in draft.refused:
                draft.refused[stem] = draft.refused.pop(name)
        subjects = {f"procedures.{name}" for name in names}
        draft.notes = [
            replace(each, subject=f"procedures.{stem}") if each.subject in subjects else each
            for each in draft.notes
        ]
        ways = ", ".join(name.rpartition("-")[2].upper() for name in names)
        draft.left_out(f"procedures.{stem}", f"the transitions {ways}, which part after its last leg.")


def _blamed(keys: Keys, fault: str) -> tuple[str, Keys] | None:
    """The part that the message names, if the rest can stand without it."""
    for way in keys.get("transitions", ()):
        if re.match(rf"transitions\.{re.escape(way)}[\[:.]", fault):
            return _without(keys, way)
    if fault.startswith("reversal") and any(leg.get("role") == "IF" for leg in keys.get("legs", ())):
        fix, ways = keys["reversal"]["fix"], keys.get("transitions", {})
        straight = {way: legs for way, legs in ways.items() if legs[-1].get("fix") != fix}
        rest = given(keys | {"reversal": None, "transitions": straight})
        return f"the procedure turn, and any transition to {fix}", rest
    categories, slowest = keys.get("categories", []), re.search(r"\bCat ([A-EH])\b", fault)
    if slowest and slowest[1] in categories[1:]:
        count = categories.index(slowest[1])
        return f"Cat {', '.join(categories[count:])}", keys | {"categories": categories[:count]}
    legs, named = keys.get("legs", []), re.match(r"legs\[(\d+)\]", fault)
    if not named or not 1 < (number := int(named[1])) <= len(legs):
        return None
    if number == len(legs) and legs[-1].get("path") in HOLDS:
        return f"the hold at {legs[-1]['fix']}", keys | {"legs": legs[:-1]}
    if keys["type"] == "departure":
        title = f"{keys['name'].removesuffix(' (part)')} (part)"
        return f"all after leg {number - 1}", keys | {"name": title, "legs": legs[: number - 1]}
    return None


def _guesses(keys: Keys) -> Iterator[tuple[str, Keys]]:
    for way in keys.get("transitions", ()):
        yield _without(keys, way)
    lines, categories = keys.get("minima", []), keys.get("categories", [])
    for count in range(len(lines) - 1, 0, -1):
        yield f"the {', '.join(lines[count:])} minima", keys | {"minima": lines[:count]}
    for count in range(len(categories) - 1, 0, -1):
        yield f"Cat {', '.join(categories[count:])}", keys | {"categories": categories[:count]}


def _without(keys: Keys, way: str) -> tuple[str, Keys]:
    others = {name: legs for name, legs in keys["transitions"].items() if name != way}
    return f"transition {way}", given(keys | {"transitions": others})
