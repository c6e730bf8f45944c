"""Renders a template. Users' text is escaped, and a missing name is an error."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any

from jinja2 import (
    BaseLoader,
    Environment,
    FileSystemLoader,
    StrictUndefined,
    TemplateError,
    TemplateSyntaxError,
)
from jinja2.sandbox import SandboxedEnvironment

from pansops.errors import InputError, counted
from pansops.resources import TEMPLATES
from pansops.tabular.text import decode, read_bytes

_CALLABLE = ("jinja2.", "pansops.report.", "pansops.assessment.results", "pansops.assessment.surfaces")


class _Sandbox(SandboxedEnvironment):
    """A design may come from someone else, so its templates call only what draws or formats the result."""

    def is_safe_callable(self, called: Any) -> bool:
        owner = getattr(called, "__self__", None)
        if type(owner).__module__.startswith("polars."):
            return called.__name__ in ("head", "iter_rows")
        if isinstance(owner, str | dict | list | tuple | set | frozenset):
            return super().is_safe_callable(called)
        if owner is not None:
            called = type(owner)
        elif not (inspect.isroutine(called) or inspect.isclass(called)):
            called = type(called)
        return str(called.__module__).startswith(_CALLABLE) or called is dict

    def is_safe_attribute(self, owner: Any, name: str, value: Any) -> bool:
        return not isinstance(owner, PurePath) and super().is_safe_attribute(owner, name, value)


def render(page: str, filters: Mapping[str, Callable[..., Any]], *, result: Any, **names: Any) -> str:
    """`names` are seen by the macros too. A design's own templates come before the bundled ones."""
    folder = result.design.templates_folder if hasattr(result, "design") else None
    own = {path.name: path for path in (folder / "report").glob("*") if path.is_file()} if folder else {}
    bundled = FileSystemLoader(TEMPLATES / "report")

    class Loader(BaseLoader):
        def get_source(self, environment: Environment, template: str) -> Any:
            if template in own:
                return decode(read_bytes(own[template], template), template).text, template, None
            return bundled.get_source(environment, template)

    environment = (_Sandbox if own else Environment)(
        loader=Loader(), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"counted": counted, **filters}
    environment.globals |= {"result": result, **names}
    try:
        return environment.get_template(page).render()
    except (TemplateError, TypeError, ValueError, ArithmeticError, RecursionError) as error:
        if not own or isinstance(error, InputError):
            raise
        where = f"{error.name}, line {error.lineno}" if isinstance(error, TemplateSyntaxError) else page
        raise InputError(f"{result.design.templates}/report: {where} cannot be rendered: {error}.") from None
