"""The one error that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message says where, what was found and what would do."""


def suggest(found: str, known: Iterable[str], listed: int = 16) -> str:
    """A sentence that offers the nearest known name, or else the choices."""
    names = {name.casefold(): name for name in known}
    if nearest := get_close_matches(found.casefold(), names, n=1):
        return f"Did you mean '{names[nearest[0]]}'?"
    if not names:
        return "None is defined."
    choices = list(names.values())
    return f"Choose from {', '.join(choices[:listed])}{', …' if len(choices) > listed else '.'}"
