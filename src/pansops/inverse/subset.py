"""A design cut down to some procedures, which is quicker to assess."""

from collections.abc import Iterable

from pansops.design.approaches import Approach
from pansops.design.model import Design
from pansops.design.procedures import Circling, Taa


def only(design: Design, names: Iterable[str]) -> Design:
    """With these procedures, and the approaches that they rest on."""
    kept = set(names) & design.procedures.keys()
    approaches = [name for name, each in design.procedures.items() if isinstance(each, Approach)]
    for procedure in [design.procedures[name] for name in kept]:
        if isinstance(procedure, Taa):
            kept.add(procedure.approach)
        elif isinstance(procedure, Circling):
            kept.update(approaches if procedure.approaches is None else procedure.approaches)
    return design.replace(procedures={name: each for name, each in design.procedures.items() if name in kept})
