"""Runs a step's tasks one after another, or on a Dask cluster, and shows how far it has got."""

import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from pansops.errors import InputError

_Task = TypeVar("_Task")
_Answer = TypeVar("_Answer")

_QUIET_S = 2.0
_CONNECT_S = 10
_MOST_THREADS = 4


class Workers:
    def __init__(self, client: Any = None, progress: bool = False) -> None:
        self._client, self._progress = client, progress
        self._said = time.monotonic()

    def map(self, step: str, work: Callable[[_Task], _Answer], tasks: Sequence[_Task]) -> list[_Answer]:
        """The answers in the order of the tasks, wherever they ran."""
        if self._client is None:
            pending = (work(task) for task in tasks)
        else:
            # Wrapped, so that Dask does not look for tasks of its own inside ours.
            futures = [self._client.submit(_Call(work, task), pure=False) for task in tasks]
            pending = (future.result() for future in futures)
        answers = []
        for answer in pending:
            answers.append(answer)
            self.say(f"{step}: {len(answers)} of {len(tasks)}")
        return answers

    @property
    def here(self) -> bool:
        return self._client is None

    def say(self, text: str) -> None:
        """A short run says nothing."""
        if self._progress and time.monotonic() - self._said >= _QUIET_S:
            print(text, file=sys.stderr, flush=True)
            self._said = time.monotonic()


def side_by_side(work: Callable[[_Task], _Answer], tasks: Sequence[_Task]) -> list[_Answer]:
    """Parts of one task, on threads: numpy and polars let go of the interpreter while they work."""
    if len(tasks) == 1:
        return [work(tasks[0])]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        return list(pool.map(work, tasks))


def ahead(parts: Iterator[_Answer]) -> Iterator[_Answer]:
    """Makes the next part on another core while this one is used."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, parts, None)
        while (part := coming.result()) is not None:
            coming = pool.submit(next, parts, None)
            yield part


class _Call:
    def __init__(self, work: Callable[[Any], Any], task: Any) -> None:
        self.work, self.task = work, task

    def __call__(self) -> Any:
        return self.work(self.task)


@contextmanager
def workers(scheduler: str | None, progress: bool) -> Iterator[Workers]:
    """`scheduler` is the address of a Dask scheduler, or "local" for a cluster on this machine."""
    if scheduler is None:
        yield Workers(progress=progress)
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install the project's dask extra, or pip install 'dask[distributed]'."
        ) from None
    connect: Any = Client
    try:
        if scheduler == "local":
            client = connect(threads_per_worker=1, dashboard_address=None, set_as_default=False)
        else:
            client = connect(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {scheduler!r} ({error}). "
            "Give its address, such as tcp://HOST:8786, or local."
        ) from None
    with client:
        yield Workers(client, progress)
