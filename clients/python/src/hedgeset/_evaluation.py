"""Coverage and size, measured on labelled rows."""

from collections.abc import Mapping
from dataclasses import dataclass

from . import _wire
from ._display import Facts, coverage_text, facts_html, facts_text, percent, table_html

_SHOWN_CLASSES = 5


@dataclass(frozen=True)
class Slice:
    """The rows of one class, group or band of difficulty."""

    id: str
    name: str
    rows: int
    coverage: float | None
    coverage_interval: tuple[float, float]
    mean_size: float | None


@dataclass(frozen=True, repr=False)
class Evaluation:
    """`coverage` and `mean_size` are over the answered rows, and None if there are none."""

    rows: int
    coverage: float | None
    coverage_interval: tuple[float, float]
    mean_size: float | None
    mean_kept_fraction: float | None
    answered_share: float
    is_short: bool
    """Whether coverage is below the promise by more than chance explains."""
    verdict: str
    by_class: tuple[Slice, ...]
    by_group: tuple[Slice, ...]
    by_difficulty: tuple[Slice, ...]
    raw: Mapping[str, object]
    """Every field, as the service names it."""
    median_size: int | None = None
    singleton_share: float | None = None
    """The share of the answered rows whose set is one class."""
    mean_nodes: float | None = None

    def __repr__(self) -> str:
        return facts_text(self._title(), self._facts())

    def _repr_html_(self) -> str:
        summary = facts_html(self._title(), self._facts())
        if not self.by_class:
            return summary
        # By the interval's upper end, so that one miss in a rare class does not come first.
        worst = sorted(self.by_class, key=lambda one: one.coverage_interval[1])[:_SHOWN_CLASSES]
        rows = [(s.name, s.rows, coverage_text(s.coverage, s.coverage_interval)) for s in worst]
        return summary + table_html("Least covered classes", ("class", "rows", "coverage"), rows)

    def _title(self) -> str:
        return f"Evaluation on {self.rows:,} rows"

    def _facts(self) -> Facts:
        facts = [("coverage", coverage_text(self.coverage, self.coverage_interval))]
        if self.mean_kept_fraction is not None:
            facts.append(("code kept", percent(self.mean_kept_fraction)))
        elif self.mean_size is not None:
            facts.append(("mean size", f"{self.mean_size:,.2f}"))
            if self.median_size is not None and self.singleton_share is not None:
                facts.append(("median size", f"{self.median_size:,}"))
                facts.append(("single answers", percent(self.singleton_share)))
        if self.mean_nodes is not None:
            facts.append(("mean nodes", f"{self.mean_nodes:.2f}"))
        if self.answered_share < 1:
            facts.append(("answered", percent(self.answered_share)))
        return [*facts, ("verdict", self.verdict)]


def to_evaluation(answer: _wire.Evaluation) -> Evaluation:
    low, high = answer["coverageInterval"]
    return Evaluation(
        rows=answer["rows"],
        coverage=answer["coverage"],
        coverage_interval=(low, high),
        mean_size=answer["meanSize"],
        mean_kept_fraction=answer.get("meanKeptFraction"),
        answered_share=answer["answeredShare"],
        is_short=answer["verdict"]["isShort"],
        verdict=answer["verdict"]["statement"],
        by_class=tuple(map(_slice, answer["byClass"])),
        by_group=tuple(map(_slice, answer["byGroup"])),
        by_difficulty=tuple(map(_slice, answer["byDifficulty"])),
        raw=answer,
        median_size=answer.get("medianSize"),
        singleton_share=answer.get("singletonShare"),
        mean_nodes=answer.get("meanNodes"),
    )


def _slice(one: _wire.Slice) -> Slice:
    low, high = one["coverageInterval"]
    return Slice(one["id"], one["name"], one["rows"], one["coverage"], (low, high), one["meanSize"])
