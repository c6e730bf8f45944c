"""An imported design, and its commented file."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from pansops.design.model import Design
from pansops.design.saving import store
from pansops.design.writing import comment, table, to_toml
from pansops.importing.draft import Draft, Note

_HEADINGS = {"left out": "Not carried over", "assumed": "Assumed"}


@dataclass(frozen=True)
class ImportedDesign:
    """`text` is the design file, with the `notes` as comments."""

    design: Design = field(repr=False)
    notes: tuple[Note, ...]
    text: str = field(repr=False)

    def save(self, file: str | PathLike[str], *, force: bool = False) -> Path:
        """Whole or not at all. A file that differs is replaced only by `force`."""
        return store(self.text, file, force=force)


def listed(notes: list[Note] | tuple[Note, ...], *, with_subject: bool = True) -> list[str]:
    """Under a heading for each kind."""
    lines = []
    for kind, heading in _HEADINGS.items():
        if items := [f"- {each if with_subject else each.text}" for each in notes if each.kind == kind]:
            lines += [f"{heading}:", *items]
    return lines


def finish(draft: Draft, sources: list[str]) -> ImportedDesign:
    """Each note stands above the table that it is about, or else at the head of the file."""
    design, notes = draft.design(draft.procedures), tuple(dict.fromkeys(draft.notes))
    tables = {
        "runways": draft.runways,
        "navaids": draft.navaids,
        "procedures": draft.procedures | draft.refused,
    }
    subjects = {"aerodrome"} | {f"{key}.{name}" for key, names in tables.items() for name in names}
    comments = {
        subject: listed([each for each in notes if each.subject == subject], with_subject=False)
        for subject in subjects
    }
    comments[""] = [
        f"{draft.id}, imported from {', '.join(sources)}. Not for navigation.",
        "Add [[obstacles]] and [[terrain]] before you assess it. Notes on one table stand above that table.",
        *listed([each for each in notes if each.subject not in subjects]),
    ]
    lines = [to_toml(design, comments).rstrip("\n")]
    for name, keys in draft.refused.items():
        is_cut = name in draft.procedures
        above = (
            [f"{name} as it was read, before parts were left out:"]
            if is_cut
            else comments[f"procedures.{name}"]
        )
        lines += ["", *comment(above)]
        lines += [f"# {line}" for line in table(("procedures", name), keys)]
    return ImportedDesign(design, notes, "\n".join(lines) + "\n")
