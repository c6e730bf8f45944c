"""Words that headings share, and messages that name the key which settles a doubt."""

from collections.abc import Sequence
from difflib import get_close_matches

from pansops.errors import InputError
from pansops.tabular.headings import Heading

ACCURACY = {"accuracy", "acc", "accy", "tolerance", "uncertainty", "error", "hacc", "vacc"}
UNIT = {"unit", "units", "uom"}
DATUM = {"datum", "crs", "epsg", "reference", "ref"}


def listed(headings: Sequence[Heading]) -> str:
    return ", ".join(repr(each.text) for each in headings[:12]) + (", …" if len(headings) > 12 else "")


def key_for(role: str, heading: Heading | None = None) -> str:
    return f'columns.{role} = "{" ".join(heading.text.split()) if heading else "NAME"}"'


def only(found: list[Heading], role: str) -> Heading:
    if len(found) > 1:
        raise InputError(
            f"the {role.replace('_', ' ')} could be any of {listed(found)}. Choose with {key_for(role)}."
        )
    return found[0]


def missing(role: str, headings: list[Heading]) -> InputError:
    keys = {each.key: each for each in headings}
    if nearest := get_close_matches(role, keys, n=1, cutoff=0.8):
        likely = keys[nearest[0]]
        return InputError(
            f"no column is clearly the {role}. If {likely.text!r} is, give {key_for(role, likely)}."
        )
    return InputError(f"no column is clearly the {role} among {listed(headings)}. Give {key_for(role)}.")
