"""Changes the default of one criterion at a time, and looks for a test in this folder that fails.

    python tests/mutation/run.py [KEY…]

The tests are collected once. One pass without any change notes which criteria each test reads, and what it
costs. Each mutant then has a forked process, which tries the tests that read its key until one fails.
"""

import argparse
import copy
import multiprocessing
import os
import re
import sys
import time
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from importlib import import_module
from pathlib import Path

import pytest

from pansops.criteria.catalogue import CATALOGUE
from pansops.criteria.in_force import Criteria
from pansops.criteria.values import annex14

FOLDER = Path(__file__).parent
LOWER, HIGHER = -0.05, 0.05
# Every other criterion is changed both ways, so a new one survives until a test holds it.
TOPICS_LEFT_OUT = {topic.name for topic in annex14.TOPICS}
LEFT_OUT = {
    ("fas_val_apv_1", HIGHER): "the FAS data block cannot hold it, and refuses it",
    ("missed_fix_climb", LOWER): "it is zero already",
    ("holding_ring_1", HIGHER): "a ring never has more than the full clearance",
    ("holding_entry_widening", HIGHER): "the whole widening is the most there is",
    ("reversal_widening", HIGHER): "the whole widening is the most there is",
}


@dataclass(frozen=True)
class Reading:
    """What a test did with the criteria as they stand."""

    number: int
    words: frozenset[str]
    keys: frozenset[str]
    cpu_s: float
    passed: bool


def words(name):
    return frozenset(re.findall("[a-z0-9]+", name.lower()))


def forked(work, *arguments):
    """The answer of `work` in a copy of this process, so that no change and no cache outlives it."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(work(*arguments)))
    child.start()
    sender.close()
    try:
        return receiver.recv()
    finally:
        child.join()


def mutate(key, change):
    """A default of zero has no share to take, so it becomes the change itself."""
    value = copy.copy(CATALOGUE[key].value)
    # The text stays, so that a test of the listed value cannot pass for a test of its effect.
    object.__setattr__(value, "si", value.si * (1 + change) if value.si else change)
    CATALOGUE[key] = replace(CATALOGUE[key], value=value)


class Trial:
    """A pytest plugin that takes over the running of the tests. `survivors` is None until it has ended."""

    def __init__(self, keys):
        self.keys, self.out = keys, sys.stdout
        self.items, self.errors, self.survivors = [], [], None

    def pytest_runtest_makereport(self, call):
        if call.excinfo:
            self.errors.append(call.excinfo.value)

    def pytest_runtestloop(self, session):
        self.items = session.items
        readings, modules = forked(self.read)
        if readings and all(each.passed for each in readings) and not session.testsfailed:
            # What the product imports on demand would otherwise be imported again for every mutant.
            for name in modules:
                if name.startswith("pansops."):
                    import_module(name)
            self.survivors = [mutant for key in self.keys for mutant in self.surviving(key, readings)]
        return True

    def errors_of(self, item):
        self.errors = []
        item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
        return self.errors

    def read(self):
        keys, value_of, readings = set(), Criteria.__call__, []

        def noting(criteria, name, category=None):
            keys.add(criteria.key(name, category))
            return value_of(criteria, name, category)

        Criteria.__call__ = noting
        for number, item in enumerate(self.items):
            keys.clear()
            start = time.process_time()
            passed = not self.errors_of(item)
            readings.append(
                Reading(number, words(item.name), frozenset(keys), time.process_time() - start, passed)
            )
        return readings, list(sys.modules)

    def first_to_fail(self, key, change, readers):
        """Only a failed assertion counts: a crash or a refusal does not show that the value is held."""
        mutate(key, change)
        for reader in readers:
            if any(isinstance(error, AssertionError) for error in self.errors_of(self.items[reader.number])):
                return reader
        return None

    def surviving(self, key, readings):
        readers = [each for each in readings if key in each.keys]
        # A test that is named for the key is the likeliest to fail.
        readers.sort(key=lambda each: (-len(words(key) & each.words), each.cpu_s))
        for change in (LOWER, HIGHER):
            if reason := LEFT_OUT.get((key, change)):
                outcome = f"left out, as {reason}"
            elif killer := forked(self.first_to_fail, key, change, readers):
                outcome = self.items[killer.number].nodeid
                readers.sort(key=lambda each: each != killer)
            else:
                outcome = "survived" if readers else "survived, as no test reads it"
                yield key, change
            print(f"{key} {change:+.0%}: {outcome}", file=self.out, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("keys", nargs="*", metavar="KEY", help="a criterion, or a pattern such as 'moc_*'")
    patterns = parser.parse_args().keys
    for pattern in patterns:
        if not any(fnmatchcase(key, pattern) for key in CATALOGUE):
            parser.error(f"no criterion matches '{pattern}'. docs/criteria.md lists them.")
    if patterns:
        keys = [key for key in CATALOGUE if any(fnmatchcase(key, each) for each in patterns)]
    else:
        keys = [key for key, each in CATALOGUE.items() if each.topic not in TOPICS_LEFT_OUT]

    trial = Trial(keys)
    with Path(os.devnull).open("w") as quiet, redirect_stdout(quiet):
        pytest.main([str(FOLDER), "-s", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"], [trial])
    if trial.survivors is None:
        parser.exit(2, f"The tests must pass unchanged first. Run: pytest {FOLDER}\n")
    mutants = sum((key, change) not in LEFT_OUT for key in keys for change in (LOWER, HIGHER))
    print(f"{len(keys)} criteria, {mutants} mutants, {len(trial.survivors)} survived")
    return 1 if trial.survivors else 0


if __name__ == "__main__":
    sys.exit(main())
