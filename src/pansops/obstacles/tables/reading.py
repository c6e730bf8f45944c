"""Obstacles from the rows of a table, the FAA's DOF CSV among them."""

from collections.abc import Callable

from pansops.design.sources import Columns
from pansops.errors import InputError
from pansops.obstacles.collector import Collector
from pansops.obstacles.dof import lines as dof
from pansops.obstacles.shapes import Shape
from pansops.obstacles.tables import columns
from pansops.obstacles.tables.bulk import read_points
from pansops.obstacles.tables.cells import CellReader
from pansops.tabular.headings import Heading
from pansops.tabular.table import Table, parse_table


def read_table(text: str, rows: Collector) -> bool:
    """Whether the table was the DOF."""
    table = parse_table(text, rows.name, lambda headings: columns.recognised(headings, rows.source.columns))
    read_rows(table, rows, rows.source.columns)
    return bool(_dof_columns(table))


def read_rows(
    table: Table, rows: Collector, named: Columns, shapes: Callable[[int], list[Shape]] | None = None
) -> None:
    """`shapes` gives those of a row by its number, where they are not in its cells."""
    unit = rows.source.unit
    if preset := _dof_columns(table):
        dof.check_keys(rows.source, rows.name)
        named, unit = Columns(**preset | named.model_dump(exclude_none=True)), "ft"
    try:
        chosen = columns.choose(table.headings, rows.source, named, placed=bool(shapes))
        reader = CellReader(table, chosen, unit, rows, is_dof=bool(preset), placed=bool(shapes))
    except InputError as error:
        raise InputError(f"{table.name}{'' if shapes else f', line {table.line}'}: {error}") from None
    one_by_one = [] if read_points(reader) else table.rows
    label_at, description_at = (
        chosen[role].index if role in chosen else None for role in ("id", "description")
    )
    for line, cells, fault in one_by_one:
        label = "" if fault or label_at is None else cells[label_at]
        try:
            if fault:
                raise InputError(fault)
            if reader.datums:
                reader.check_datums(cells)
            found = reader.widened(shapes(line) if shapes else reader.shapes(cells), cells)
            top_m, above_ground = reader.top(cells)
            description = "" if description_at is None else cells[description_at]
            rows.add(line, label, found, top_m, reader.accuracies(cells), description, above_ground)
        except InputError as error:
            if not shapes:
                _refuse_second_header(table, line, cells, named)
            rows.reject(line, label, error)
    reader.warn()


def _refuse_second_header(table: Table, line: int, cells: list[str], named: Columns) -> None:
    """Skipping it would read the rows below in the first header's order and units."""
    if columns.recognised([Heading.parse(*each) for each in enumerate(cells)], named) >= 3:
        raise InputError(
            f"{table.name}, line {line}: {', '.join(cells)[:80]!r} is a second header, unlike that on "
            f"line {table.line}. Put each table in a file of its own."
        ) from None


def _dof_columns(table: Table) -> dict[str, str]:
    """The DOF CSV gives each position twice; degrees, minutes and seconds match the fixed-width file."""
    keys = {each.key for each in table.headings}
    units = {unit for each in table.headings if each.key == "amsl" for unit in each.units}
    for latitude, longitude in ("dmslat", "dmslon"), ("latdec", "londec"):
        if keys >= {"oas", "agl", "amsl", "accuracy", latitude, longitude} and not units:
            return {"id": "oas", "latitude": latitude, "longitude": longitude, "elevation": "amsl"}
    return {}
