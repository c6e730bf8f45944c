"""Which time slices of an AIXM feature count, and until when."""

import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pansops.errors import InputError
from pansops.tabular.xml import text_of


class Slice(NamedTuple):
    """`ends` is None while nothing in the file ends it."""

    element: Element
    ends: datetime.date | None


def slices_of(feature: Element) -> list[Slice]:
    """In order of time, without those that are corrected or cancelled."""
    latest: dict[object, Element] = {}
    for each in feature.iterfind("{*}timeSlice/*"):
        sequence = text_of(each, "sequenceNumber")
        known = latest.setdefault(key := (text_of(each, "interpretation"), sequence or id(each)), each)
        if _count(each, "correctionNumber") > _count(known, "correctionNumber"):
            latest[key] = each
        elif known is not each and _count(each, "correctionNumber") == _count(known, "correctionNumber"):
            latest[id(each)] = each
    standing = [each for each in latest.values() if not _cancelled(each)]
    standing.sort(key=lambda each: (_begins(each) or datetime.date.min, _count(each, "sequenceNumber")))
    permanent = [each for each in standing if text_of(each, "interpretation") != "TEMPDELTA"]
    lifetimes = [each for each in permanent if each.find("{*}featureLifetime/*") is not None]
    gone = _day(lifetimes[-1], "featureLifetime/TimePeriod/endPosition") if lifetimes else None
    changes = [_begins(each) for each in permanent if each.find("{*}part/*") is not None]
    slices = []
    for each in standing:
        if text_of(each, "interpretation") == "TEMPDELTA":
            slices.append(Slice(each, _day(each, "validTime/TimePeriod/endPosition")))
        else:
            # A baseline that lapses with no successor says nothing of the obstacle coming down.
            begins = _begins(each)
            ends = [day for day in changes if day and begins and day > begins] + ([gone] if gone else [])
            slices.append(Slice(each, min(ends, default=None)))
    return slices


def _cancelled(each: Element) -> bool:
    valid = each.find("{*}validTime")
    return valid is not None and not len(valid) and _count(each, "correctionNumber") > 0


def _count(each: Element, key: str) -> int:
    text = text_of(each, key) or "0"
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise InputError(f"its {key} {text[:20]!r} is not a whole number.")
    return int(text)


def _begins(each: Element) -> datetime.date | None:
    return _day(each, "validTime/TimePeriod/beginPosition") or _day(
        each, "validTime/TimeInstant/timePosition"
    )


def _day(each: Element, path: str) -> datetime.date | None:
    text = text_of(each, path)
    try:
        return datetime.date.fromisoformat(text[:10]) if text else None
    except ValueError:
        raise InputError(f"{text[:40]!r} is not a date.") from None
