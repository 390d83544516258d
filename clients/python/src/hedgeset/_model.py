"""One version of a model in a service."""

import io
import os
import uuid
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal, cast

import numpy as np
from numpy.typing import NDArray

from . import _wire
from ._batches import Batch, array_batches, json_batches, renumbered, send_all
from ._bodies import NPY, camel_case, form, json_body
from ._columns import in_class_order
from ._display import Facts, facts_html, facts_text
from ._errors import InputError, warn
from ._evaluation import Evaluation, to_evaluation
from ._feedback import feedback_batches
from ._jobs import run_job
from ._labels import LabelList, Labels, labelled_table, refuse_positions
from ._monitor import MonitorReport, to_report
from ._progress import ProgressOption
from ._scores import Matrix, Rows, Scores, Table, to_table
from ._sets import Sets
from ._transport import Transport, model_path
from ._uploads import labelled_files


@dataclass(frozen=True)
class Guarantee:
    """`kind` is "marginal", "pac" or "none", and `statement` is the promise in words."""

    kind: str
    epsilon: float
    delta: float | None
    statement: str


class Model:
    """One immutable version, from a `Client`. It stays that version when another goes live."""

    def __init__(self, transport: Transport, version: _wire.Version) -> None:
        self._transport = transport
        promise = version["guarantee"]
        self.name = version["name"]
        self.version = version["version"]
        self.space = version["space"]
        self.rows = version["rows"]
        self.threshold = version["threshold"]
        self.warnings = tuple(version["warnings"])
        self.guarantee = Guarantee(
            promise["kind"], promise["epsilon"], promise["delta"], promise["statement"]
        )

    @property
    def classes(self) -> tuple[str, ...] | None:
        """The ids, in the order of an array's columns. None for ranges, digits and code."""
        leaves = self._file["space"].get("leaves")
        return None if leaves is None else tuple(leaves)

    def is_live(self) -> bool:
        """Asks whether this is now the version that requests get by default."""
        return cast(_wire.Version, self._transport.json("GET", self._path()))["live"]

    def predict(self, scores: Scores, *, keep_going: bool = False, detail: bool = False) -> Sets:
        """Each row's set. With `keep_going`, a bad row has an `error` and stops nothing.

        `detail` fills in a set's `best` and `suggestion`, and a node's `path` and `top`.
        """
        table = self._ordered(to_table(scores))[0]
        is_in_query = keep_going and isinstance(table, Matrix)
        path = self._path("/predict", keepGoing=is_in_query or None, detail=detail or None)

        def send(batch: Batch) -> _wire.Prediction:
            answer = cast(
                _wire.Prediction, self._transport.json("POST", path, batch.body(), "counted")
            )
            for one in answer["sets"] if keep_going else ():
                if "error" in one:
                    one["error"]["message"] = renumbered(one["error"]["message"], batch.rows_before)
            return answer

        answers = send_all(_batches_of(table, keep_going), send)
        warn(warning for answer in answers for warning in answer.get("warnings", ()))
        sets = [one for answer in answers for one in answer["sets"]]
        return Sets(sets, table.ids or range(len(sets)))

    def predict_set(self, scores: Scores) -> NDArray[np.bool_]:
        """Rows by classes: whether the row's set holds the class. An abstaining row holds none."""
        path = self._path("/predict")

        def send(batch: Batch) -> NDArray[np.bool_]:
            answer = self._transport.send("POST", path, batch.body(), "counted", {"Accept": NPY})
            return cast(NDArray[np.bool_], np.load(io.BytesIO(answer), allow_pickle=False))

        batches = _batches_of(self._ordered(to_table(scores))[0])
        # Even with no rows, the service says how many classes there are.
        return np.concatenate(send_all(batches or [_NO_ROWS], send))

    def evaluate(
        self, scores: Scores, labels: Labels = None, *, label_kind: str | None = None
    ) -> Evaluation:
        """Measures coverage and size on labelled rows that calibration did not see."""
        answer = self._evaluate(*self._labelled(scores, labels, label_kind), label_kind)
        warn(answer.get("warnings", ()))
        return to_evaluation(answer)

    def feedback(
        self,
        scores: Scores,
        labels: Labels = None,
        *,
        label_kind: str | None = None,
        idempotency_key: str | None = None,
    ) -> MonitorReport:
        """Gives the monitor rows with their true labels.

        Retries count once. So does a second call within an hour under one `idempotency_key`.
        """
        table, listed = self._labelled(scores, labels, label_kind)
        if len(table) == 0:
            raise InputError("too_few_rows", "There are no rows to feed back.")
        key = uuid.uuid4().hex if idempotency_key is None else idempotency_key
        path = self._path("/feedback", brief=True)
        batches = feedback_batches(
            table, listed, label_kind, check=lambda: self._evaluate(table, listed, label_kind)
        )
        for number, batch in enumerate(batches):
            headers = {"Idempotency-Key": f"{key}/{number}" if number else key}
            answer = self._transport.json("POST", path, batch.body(), headers=headers)
            warn(cast(_wire.Monitor, answer).get("warnings", ()))
        return to_report(cast(_wire.Monitor, answer))

    def monitor(self) -> MonitorReport:
        """This version's traffic, running coverage and alarms."""
        return to_report(cast(_wire.Monitor, self._transport.json("GET", self._path("/monitor"))))

    def adapt(
        self,
        source: Literal["traffic", "feedback"] = "traffic",
        *,
        live: bool = True,
        progress: ProgressOption = None,
        **options: object,
    ) -> "Model":
        """Calibrates a new version: for the traffic's class mix, or on the rows fed back."""
        origin = None if source == "traffic" else source
        body = json_body(camel_case({**options, "from": origin, "live": None if live else False}))
        version = run_job(self._transport, self._path("/adapt"), body, progress)
        return Model(self._transport, version)

    def promote(self) -> None:
        """Makes this the live version."""
        body = json_body({"version": self.version})
        self._transport.send("POST", model_path(self.name, "/promote"), body)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model file, which `Client.load`, the command and the library all read."""
        Path(path).write_bytes(self._transport.send("GET", self._path("/file")))

    def __repr__(self) -> str:
        return facts_text(self._title(), self._facts())

    def _repr_html_(self) -> str:
        return facts_html(self._title(), self._facts())

    def _title(self) -> str:
        return f"Model {self.name}, version {self.version}"

    def _facts(self) -> Facts:
        facts = [("space", self.space), ("rows", f"{self.rows:,}")]
        warnings = [("warning", warning) for warning in self.warnings]
        return [*facts, ("promise", self.guarantee.statement), *warnings]

    def _path(self, route: str = "", **query: bool | None) -> str:
        return model_path(self.name, route, version=self.version, **query)

    @cached_property
    def _file(self) -> _wire.ModelFile:
        return cast(_wire.ModelFile, self._transport.json("GET", self._path("/file")))

    @property
    def _names(self) -> dict[str, str]:
        return self._file["space"].get("names", {})

    def _ordered(self, table: Table) -> tuple[Table, bool]:
        if isinstance(table, Rows):
            return table, False
        if table.values.ndim == 1 and self.classes and len(table) == len(self.classes):
            if len(table) > 2 or set(table.ids or ()) == set(self.classes):
                raise InputError("invalid_scores", "The scores look like one row. Give [row].")
        if table.columns is None:
            return table, False
        return in_class_order(table, self.classes, self._names)

    def _labelled(
        self, scores: Scores, labels: Labels, label_kind: str | None
    ) -> tuple[Table, LabelList | None]:
        given, listed = labelled_table(scores, labels)
        table, is_moved = self._ordered(given)
        if is_moved and listed is not None and label_kind is None:
            refuse_positions(listed, self.classes or ())
        return table, listed

    def _evaluate(
        self, table: Table, labels: LabelList | None, label_kind: str | None
    ) -> _wire.Evaluation:
        body = form(camel_case({"label_kind": label_kind}), labelled_files(table, labels))
        return cast(_wire.Evaluation, self._transport.json("POST", self._path("/evaluate"), body))


_NO_ROWS = Batch(0, 0, lambda: json_body({"rows": []}))


def _batches_of(table: Table, keep_going: bool = False) -> list[Batch]:
    if isinstance(table, Matrix):
        return list(array_batches(table))
    return list(json_batches(table.rows, {"keepGoing": True} if keep_going else {}))
