"""The commands that hand out bundled files: demo, init, templates and schema."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from pansops.errors import InputError, suggest
from pansops.resources import SAMPLES, TEMPLATES

_SCHEMA = "design.schema.json"
_STARTERS = {
    path.stem: {"design.toml": path, "obstacles.csv": path.with_name("obstacles.csv")}
    for path in sorted((TEMPLATES / "designs").glob("*.toml"))
} | {"sample": {path.name: path for path in sorted((SAMPLES / "harrowmere").iterdir())}}


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path("demo"),
) -> None:
    """Copy the bundled sample and run every command that applies to it."""
    _start("sample", folder)
    from pansops.cli.demo import run_all

    run_all(folder)


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to start the design.")],
    template: Annotated[str, typer.Option(metavar="NAME", help=f"One of {', '.join(_STARTERS)}.")] = "rnp",
) -> None:
    """Start a commented design that runs as it is."""
    if template not in _STARTERS:
        raise InputError(f"--template: there is no template '{template}'. {suggest(template, _STARTERS, 99)}")
    _start(template, folder)
    design = folder / "design.toml"
    print(f"Started {design}. Next: pansops assess {_quoted(design)} --out {_quoted(folder / 'out')}")


def templates(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put them.")]) -> None:
    """Copy the report and chart templates and the DXF layer map, to change them."""
    parts = [path for part in ("chart", "dxf", "report") for path in sorted((TEMPLATES / part).iterdir())]
    _copy({path.relative_to(TEMPLATES): path.read_bytes() for path in parts}, folder)
    print(
        f'Delete what you do not change, and give templates = "{folder.as_posix()}" at the top of a design.'
    )


def schema() -> None:
    """Print the JSON Schema of the design file."""
    from pansops.design.schema import json_schema

    print(json_schema(), end="")


def _start(template: str, folder: Path) -> None:
    from pansops.design.schema import json_schema

    files = {Path(name): path.read_bytes() for name, path in _STARTERS[template].items()}
    # TOML editors read this line, and then complete and check the keys.
    files[Path("design.toml")] = f"#:schema ./{_SCHEMA}\n".encode() + files[Path("design.toml")]
    _copy(files | {Path(_SCHEMA): json_schema().encode()}, folder)


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def _copy(files: Mapping[Path, bytes], folder: Path) -> None:
    """Never over a file that differs: it may be someone's work."""
    with writing_to(folder):
        for name, content in files.items():
            if (folder / name).exists() and (folder / name).read_bytes() != content:
                raise InputError(f"{folder / name} exists and would be overwritten. Give another folder.")
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{folder}: cannot write there ({error.strerror}). Give another folder.") from None
