"""VOR, NDB and localizer approaches."""
