"""The shapes of the calculators' answers."""

from collections.abc import Mapping, Sequence

from pansops.cli.printing import print_table


def print_figures(rows: Sequence[Mapping[str, str]], *, as_csv: bool) -> None:
    """Each row gives its figures by their columns' names."""
    print_table(list(rows[0]), [list(row.values()) for row in rows], as_csv=as_csv)


def print_grid(
    caption: str, names: tuple[str, str, str], cells: Mapping[int, Mapping[int, str]], *, as_csv: bool
) -> None:
    """`names` are those of the rows, the columns and the cells. CSV has a line for each cell."""
    if as_csv:
        print_table(
            names, [(row, *cell) for row, each in cells.items() for cell in each.items()], as_csv=True
        )
        return
    print(caption)
    header = names[0], *map(str, next(iter(cells.values())))
    print_table(header, [(row, *each.values()) for row, each in cells.items()])
