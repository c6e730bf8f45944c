"""How a command's help names its arguments and options."""

from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperOption

_FOLDERS = ("out", "work")


class Command(TyperCommand):
    """Names what each option takes, where typer would give its Python type."""

    def __init__(self, *args: Any, **keys: Any) -> None:
        super().__init__(*args, **keys)
        for each in self.params:
            name = (each.name or "").upper()
            if isinstance(each, TyperArgument):
                each.metavar = (each.metavar or name).strip("[].")
            elif isinstance(each, TyperOption) and not each.is_flag and not each.metavar:
                each.metavar = (
                    "DIR"
                    if each.name in _FOLDERS
                    else "N"
                    if type(each.default) is int
                    else name.rpartition("_")[2]
                )

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        pieces = []
        for each in self.params:
            if isinstance(each, TyperArgument):
                name = f"{each.metavar}{'...' * (each.nargs != 1)}"
                pieces.append(name if each.required else f"[{name}]")
        return [*pieces, "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for title, rows in (("Arguments", self.arguments()), ("Options", self.options(ctx))):
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def arguments(self) -> list[tuple[str, str]]:
        return [
            (str(each.metavar), each.help or "") for each in self.params if isinstance(each, TyperArgument)
        ]

    def options(self, ctx: Any) -> list[tuple[str, str]]:
        records = (
            each.get_help_record(ctx) for each in self.get_params(ctx) if isinstance(each, TyperOption)
        )
        return [each for each in records if each]
