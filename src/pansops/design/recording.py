"""The keys of [traffic] that say how to read recordings and flight strips."""

import datetime

from pydantic import Field

from pansops.design.fields import Model


class Recording(Model):
    date: datetime.date | None = Field(None, description="For records that carry only the time of day")
