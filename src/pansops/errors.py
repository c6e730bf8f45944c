"""The one error that users see, and the wording that messages share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message says where, what was found and what would do."""

    key = ""


@contextmanager
def located(key: str) -> Iterator[None]:
    """Put `key` before the message of an error raised inside. Nested keys join with dots."""
    try:
        yield
    except InputError as error:
        outer = InputError(f"{key}{'.' if error.key else ': '}{error}")
        # A place in a file, such as "a.csv, line 3", is no key.
        outer.key = "" if ", " in key else key
        raise outer from None


def suggest(found: str, known: Iterable[str], listed: int = 16) -> str:
    """A sentence that offers the nearest known name, or else the choices."""
    names = {name.casefold(): name for name in known}
    if nearest := get_close_matches(found.casefold(), names, n=1):
        return f"Did you mean '{names[nearest[0]]}'?"
    if not names:
        return "None is defined."
    choices = list(names.values())
    return f"Choose from {', '.join(choices[:listed])}{', …' if len(choices) > listed else '.'}"


def counted(number: int, one: str, many: str = "") -> str:
    """Such as "1 fix" or "2 fixes". `many` is needed where an s at the end will not do."""
    return f"{number:,} {one if number == 1 else many or f'{one}s'}"
