"""pansops assess --watch."""

import glob
import sys
import time
import traceback
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from pansops.assessment.run import assess
from pansops.cli.printing import printable
from pansops.cli.summary import print_summary
from pansops.design.loading import load, parse
from pansops.errors import InputError
from pansops.obstacles.files import describing
from pansops.outputs import live, write
from pansops.tabular.text import decode

_POLL_S = 0.2
_ASSESSED = ("obstacles", "terrain", "fix_files", "procedures")

State = dict[Path, tuple[int, ...]]


class Watcher:
    """Looks at names, not at open files, so that an editor may save by renaming."""

    def __init__(self, design: Path, out: Path, also: Sequence[str] = ()) -> None:
        self.design, self.out, self.also = design, out, also
        self.passed = False
        self._patterns: list[str] = []
        self._written: set[Path] = set()
        self._assessed: State | None = None
        self._seen: State | None = None

    def poll(self) -> bool:
        """Assesses if something has changed and then held still since the last call. Says whether it did."""
        state, earlier = self._state(), self._seen
        self._seen = state
        if state == self._assessed or (earlier is not None and state != earlier):
            return False
        # Taken before the assessment, so that a save made meanwhile is noticed.
        self._patterns = self._named()
        self._assessed = self._seen = self._state()
        self._refresh()
        return True

    def _refresh(self) -> None:
        try:
            result = assess(load(self.design))
            written = write(result, self.out, also=self.also)
        except InputError as error:
            self._failed(str(error))
        except Exception as error:  # A fault met in one draft should not end the watch.
            traceback.print_exc()
            self._failed(f"the assessment failed: {error!r}")
        else:
            self.passed, self._written = result.passed, {path.absolute() for path in written}
            print_summary(result, written)
            live.mark(self.out)
        print(printable(f"{time.strftime('%H:%M:%S')} Watching {self.design}. Ctrl-C stops."), flush=True)

    def _failed(self, message: str) -> None:
        self.passed = False
        print("error:", "\n".join(map(printable, message.splitlines())), file=sys.stderr)
        if live.mark(self.out, message):
            print(printable(f"The outputs in {self.out} are out of date."), file=sys.stderr)

    def _named(self) -> list[str]:
        """From the bare TOML, since a design that does not load may be waiting for one of its files."""
        try:
            document = parse(decode(self.design.read_bytes(), "").text)
        except (OSError, ValueError, RecursionError):
            return self._patterns
        found = [name for key in _ASSESSED for name in _files(document.get(key))]
        if isinstance(templates := document.get("templates"), str):
            found.append(f"{glob.escape(templates)}/*/*")
        return found

    def _state(self) -> State:
        folder, paths = self.design.parent, {self.design}
        for pattern in self._patterns:
            with suppress(OSError, ValueError):
                for name in (pattern, *glob.glob(pattern, root_dir=folder, recursive=True)):  # noqa: PTH207
                    path = folder / name
                    paths |= {path, *describing(path)}
        state: State = {}
        for path in paths:
            with suppress(OSError, ValueError):
                if path.absolute() not in self._written and path.is_file():
                    found = path.stat()
                    state[path] = found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
        return state


def _files(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        for key, each in value.items():
            if key in ("file", "collision_tables") and isinstance(each, str):
                yield each.replace("\\", "/")
            else:
                yield from _files(each)
    elif isinstance(value, list):
        for each in value:
            yield from _files(each)


def watch_design(design: Path, out: Path, also: Sequence[str] = ()) -> bool:
    """Until Ctrl-C. Says whether the last save was assessed and passed every check."""
    if not design.is_file():
        load(design)  # says what is wrong
    watcher = Watcher(design, out, also)
    try:
        while True:
            watcher.poll()
            time.sleep(_POLL_S)
    except KeyboardInterrupt:
        print("\nStopped.")
    finally:
        live.finish(out)
    return watcher.passed
