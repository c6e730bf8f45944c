"""Reads a design file."""

import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from pansops.design.messages import describe
from pansops.design.model import Design
from pansops.errors import InputError
from pansops.tabular.text import decode, read_bytes


def loaded(design: Design | str | PathLike[str]) -> Design:
    return design if isinstance(design, Design) else load(design)


def load(file: str | PathLike[str]) -> Design:
    """The design in a TOML file. Raises InputError, naming the file and key, if it cannot be used."""
    path = Path(file)
    if not path.is_file():
        if (path / "design.toml").is_file():
            raise InputError(f"{path}: a folder. Did you mean {path / 'design.toml'}?")
        found = "a folder" if path.is_dir() else "no such file"
        raise InputError(f"{path}: {found}. Give a design file; `pansops init` starts one.")
    content = read_bytes(path, str(path))
    decoded = decode(content, str(path))
    try:
        document = parse(decoded.text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{path}: not valid TOML: {error}. Text and quantities go in straight quotes, like "335 ft", '
            f"and file names use /.{' Save it as UTF-8.' if decoded.warning else ''}"
        ) from None
    if "format" not in document:
        raise InputError(f"{path}: format: this key is required. Begin the file with format = 1.")
    try:
        design = Design.model_validate(
            document, context={"folder": path.parent}, by_alias=True, by_name=False
        )
    except ValidationError as error:
        lines = describe(error, Design).splitlines()
        raise InputError("\n".join(f"{path}: {line}" for line in lines)) from None
    design._file, design._content = path.absolute(), content
    if decoded.warning:
        design._warnings = (
            f"{path.name} was read as {decoded.assumed}. If names look wrong, save it as UTF-8.",
        )
    return design


def parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # Word processors and Chinese keyboards leave spaces that TOML does not know.
        return tomllib.loads(text.replace("\xa0", " ").replace("\u3000", " "))
