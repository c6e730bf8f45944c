"""The calculator that decodes a FAS data block."""

import re
from dataclasses import asdict
from typing import Annotated

import typer

from pansops.cli.calc.options import Csv
from pansops.cli.printing import print_table
from pansops.criteria.fas_block import FasBlock
from pansops.errors import InputError


def fas(
    block: Annotated[list[str], typer.Argument(metavar="HEX", help="The 40 bytes; spaces are allowed.")],
    csv: Csv = False,
) -> None:
    """Check the CRC of an SBAS FAS data block, and decode it."""
    digits = re.sub(r"0X|[\s:,-]", "", " ".join(block).upper())
    if stray := re.search("[^0-9A-F]", digits):
        raise InputError(f"{stray[0]!r} is not a hexadecimal digit. Give 80 of 0 to 9 and A to F.")
    if len(digits) != 80:
        raise InputError(
            f"a FAS data block has 80 hexadecimal digits with its CRC, and this has {len(digits)}."
        )
    decoded = FasBlock.decode(bytes.fromhex(digits))
    rows = [
        (name, "absent" if value is None else round(value, 8) if isinstance(value, float) else value)
        for name, value in asdict(decoded).items()
    ]
    print_table(("field", "value"), [*rows, ("crc", decoded.crc)], as_csv=csv)
