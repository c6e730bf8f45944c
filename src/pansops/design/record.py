"""[record]: what a designer puts on record with the design."""

import datetime

from pydantic import Field

from pansops.design.fields import Model


class Source(Model):
    origin: str | None = Field(None, description="Who surveyed or published it")
    date: datetime.date | None = Field(None, description="Of the survey or the edition")


class Record(Model):
    organisation: str | None = None
    reference: str | None = None
    revision: str | None = None
    date: datetime.date | None = None
    designer: str | None = None
    checker: str | None = None
    assumptions: tuple[str, ...] = ()
    sources: dict[str, Source] = Field(
        default_factory=dict, description="By file name; * stands for anything"
    )
    justifications: dict[str, str] = Field(default_factory=dict, description="Of deviations, by criterion")
