"""Renders a template. Users' text is escaped, and a missing name is an error."""

from collections.abc import Callable, Mapping
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pansops.resources import TEMPLATES


def render(page: str, filters: Mapping[str, Callable[..., Any]], **names: Any) -> str:
    """`names` are seen by the macros too."""
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES / "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= filters
    environment.globals |= names
    return environment.get_template(page).render()
