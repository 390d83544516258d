"""What the service has seen of a version's traffic."""

from collections.abc import Mapping
from dataclasses import dataclass

from . import _wire
from ._display import Facts, coverage_text, facts_html, facts_text, percent


@dataclass(frozen=True)
class Alarm:
    """True if it has fired."""

    fired: bool
    fired_at_row: int | None

    def __bool__(self) -> bool:
        return self.fired

    def __str__(self) -> str:
        return f"fired at row {self.fired_at_row:,}" if self.fired else "quiet"


@dataclass(frozen=True, repr=False)
class MonitorReport:
    """`rows` counts those predicted. `coverage` is over those that were fed back and answered."""

    rows: int
    answered_share: float | None
    feedback_rows: int
    coverage: float | None
    coverage_interval: tuple[float, float]
    promised: float
    coverage_alarm: Alarm
    shift_alarm: Alarm
    can_adapt_from_feedback: bool
    mix: Mapping[str, float] | None
    """Each class's estimated share of the traffic. The answer to feedback leaves it out."""
    raw: Mapping[str, object]
    """Every field, as the service names it."""

    def __repr__(self) -> str:
        return facts_text("Monitor", self._facts())

    def _repr_html_(self) -> str:
        return facts_html("Monitor", self._facts())

    def _facts(self) -> Facts:
        return [
            ("predicted", f"{self.rows:,} rows"),
            ("fed back", f"{self.feedback_rows:,} rows"),
            ("coverage", coverage_text(self.coverage, self.coverage_interval)),
            ("promised", percent(self.promised)),
            ("coverage alarm", str(self.coverage_alarm)),
            ("shift alarm", str(self.shift_alarm)),
        ]


def to_report(answer: _wire.Monitor) -> MonitorReport:
    feedback, alarms, mix = answer["feedback"], answer["alarms"], answer.get("mix")
    low, high = feedback["coverageInterval"]
    return MonitorReport(
        rows=answer["rows"],
        answered_share=answer["answeredShare"],
        feedback_rows=feedback["rows"],
        coverage=feedback["coverage"],
        coverage_interval=(low, high),
        promised=feedback["promised"],
        coverage_alarm=Alarm(alarms["coverage"]["fired"], alarms["coverage"]["firedAtRow"]),
        shift_alarm=Alarm(alarms["shift"]["fired"], alarms["shift"]["firedAtRow"]),
        can_adapt_from_feedback=answer["canAdaptFromFeedback"],
        mix=dict(zip(mix["classes"], mix["estimate"])) if mix else None,
        raw=answer,
    )
