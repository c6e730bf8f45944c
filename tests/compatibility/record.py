"""Adds to what the compatibility tests hold. It removes no name.

python tests/compatibility/record.py                  the public names
python tests/compatibility/record.py DESIGN.toml...   also the results of these stored designs
python tests/compatibility/record.py DEMO/out         also the files that the demo wrote there
"""

import sys
from pathlib import Path

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "support"))

from interface import files, names  # noqa: E402

import pansops  # noqa: E402
from pansops.export.results_json import to_json  # noqa: E402


def add(file, lines):
    known = file.read_text(encoding="utf-8").splitlines() if file.exists() else []
    file.write_text("\n".join(sorted({*known, *lines})) + "\n", encoding="utf-8")


if __name__ == "__main__":
    add(HERE / "interface.txt", names())
    for path in map(Path, sys.argv[1:]):
        if path.is_dir():
            add(HERE / "files.txt", files(path))
        else:
            path.with_suffix(".json").write_text(to_json(pansops.assess(path)), encoding="utf-8")
