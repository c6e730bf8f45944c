"""Imports only the parts of OpenAP that are used."""

import importlib
import importlib.util
import sys
import threading
import warnings
from functools import cache
from types import SimpleNamespace

_PARTS = ("prop", "thrust", "drag", "kinematic", "fuel")
_LOCK = threading.Lock()


@cache
def openap_parts() -> SimpleNamespace:
    """OpenAP's modules by name.

    Its `__init__` spends most of its time on scipy.signal and scipy.stats, for track filters. So the
    modules load under an empty package, which is then withdrawn: a later `import openap` is whole.
    """
    # OpenAP changes the process's warning filters as it loads.
    with _LOCK, warnings.catch_warnings():
        if "openap" not in sys.modules and (spec := importlib.util.find_spec("openap")):
            sys.modules["openap"] = importlib.util.module_from_spec(spec)
            try:
                parts = _import()
                # This copy is private, so it can be spared parsing each type's file three times.
                parts.prop.aircraft = cache(parts.prop.aircraft)
                return parts
            except (ImportError, AttributeError):
                pass  # A release whose modules need its `__init__`.
            finally:
                for name in [name for name in sys.modules if name.partition(".")[0] == "openap"]:
                    del sys.modules[name]
        return _import()


def _import() -> SimpleNamespace:
    return SimpleNamespace(**{name: importlib.import_module(f"openap.{name}") for name in _PARTS})
