"""Whole designs, each with an answer worked apart from pansops."""

import json
from collections.abc import Iterator

from pansops.assessment.run import assess
from pansops.verification import sources
from pansops.verification.reference import FOLDER, Entry, Reference

_OCA_TOLERANCE_M = 0.3
_UNTIL_STEP_FT = 100


def _answers() -> Iterator[Entry]:
    folder = FOLDER / "answers"
    for case, answer in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
        found, inputs = (
            assess(folder / f"{case}.toml").procedures["test"],
            f"{case}.toml: {answer['working']}",
        )
        if "exact_oca_m" in answer:
            minima = {(each.line, each.category): each.exact_oca_m for each in found.minima}
            for category, oca_m in answer["exact_oca_m"].items():
                quantity, computed = f"{answer['line']} OCA, Cat {category}", minima[answer["line"], category]
                yield Entry(quantity, inputs, "m", f"{oca_m:.2f}", computed, _OCA_TOLERANCE_M)
        elif climb := found.climb:
            yield Entry("PDG", inputs, "%", str(answer["pdg_percent"]), climb.pdg_percent, 0)
            least_ft = answer["until_ft_at_least"]
            rounded_ft = least_ft + -least_ft % _UNTIL_STEP_FT
            yield Entry(
                f"held until {least_ft} ft, rounded up", inputs, "ft", str(rounded_ft), climb.until_ft or 0, 0
            )
        else:
            yield Entry("MSA", inputs, "ft", str(answer["altitude_ft"]), found.sectors[0].altitude_ft, 0)


REFERENCES = (
    Reference(
        id="designs",
        title="Whole designs with one controlling obstacle",
        source=sources.APART,
        basis="computed apart",
        method="Each design in answers/ is read and assessed as by pansops assess. An OCA is before rounding.",
        tolerance_reason="0.3 m for an OCA, stated with the answers. None for a figure that is rounded to publish.",
        entries=_answers,
    ),
)
