"""Sets from a fitted scikit-learn classifier, or anything with its interface."""

import math
from collections.abc import Iterable, Mapping
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ._bodies import class_id
from ._columns import positions_of
from ._errors import InputError
from ._evaluation import Evaluation
from ._labels import marked
from ._model import Model
from ._monitor import MonitorReport
from ._scores import Matrix, index_of
from ._sets import Sets

_LEAST_RAW_ROWS = 200
# Each needs every row for its thresholds, or says for itself how the scores are fitted.
_NEED_LOGITS = ("conditional", "p_values", "scaling", "fit_share", "target")


class Classifier(Protocol):
    """It also needs `predict_proba` or `decision_function`."""

    @property
    def classes_(self) -> Iterable[object]: ...


class SetClassifier:
    """A fitted classifier with a model that was calibrated on its scores. It takes features.

    `Client.calibrate_classifier` makes one; or give it a classifier and a stored `Model`.
    """

    def __init__(self, estimator: Classifier, model: Model) -> None:
        self.estimator = estimator
        self.model = model
        ids = class_ids_of(estimator)
        self.classes_: NDArray[np.generic] = np.asarray(estimator.classes_)
        if model.classes is None:
            raise _invalid(f"The model is for {model.space}, and lists no classes.")
        self._columns = positions_of(model.classes, model._names, ids)
        self._score_type = model._file["scoreType"]

    def predict(self, X: object, *, detail: bool = False) -> Sets:
        """Each row's set."""
        return self.model.predict(self._scores(X), detail=detail)

    def predict_set(self, X: object) -> NDArray[np.bool_]:
        """Rows by classes, in the order of `classes_`."""
        held = self.model.predict_set(self._scores(X))
        # No set holds a class that the model does not know.
        marks = np.zeros((len(held), len(self.classes_)), dtype=np.bool_)
        marks[:, self._columns] = held
        return marks

    def evaluate(self, X: object, y: Iterable[object]) -> Evaluation:
        """Measures coverage and size on rows that neither fitting nor calibration saw."""
        return self.model.evaluate(self._scores(X), self._labels(y), label_kind="id")

    def feedback(
        self, X: object, y: Iterable[object], *, idempotency_key: str | None = None
    ) -> MonitorReport:
        """Gives the monitor rows with their true labels."""
        return self.model.feedback(
            self._scores(X), self._labels(y), label_kind="id", idempotency_key=idempotency_key
        )

    def __repr__(self) -> str:
        return f"{type(self.estimator).__name__} with {self.model!r}"

    def _repr_html_(self) -> str:
        return self.model._repr_html_()

    def _scores(self, X: object) -> Matrix:
        scores = scores_of(self.estimator, X, self._score_type)
        return Matrix(scores[:, self._columns], ids=index_of(X))

    def _labels(self, y: Iterable[object]) -> list[object]:
        ids = class_ids_of(self.estimator)
        in_model = {ids[i]: id for i, id in zip(self._columns, self.model.classes or ())}
        return labels_of(y, ids, in_model)


def class_ids_of(estimator: Classifier) -> list[str]:
    if not hasattr(estimator, "classes_"):
        raise _invalid(f"The {type(estimator).__name__} has no classes_. Give a fitted classifier.")
    if any(isinstance(value, np.ndarray) for value in estimator.classes_):
        raise _invalid("The classifier has several outputs. Calibrate each one's scores alone.")
    return [class_id(value) for value in estimator.classes_]


def score_type_of(estimator: Classifier, rows: int, options: Mapping[str, object]) -> str:
    if hasattr(estimator, "predict_proba"):
        return "probabilities"
    return "raw" if _can_spare_rows(rows, options) else "logits"


def _can_spare_rows(rows: int, options: Mapping[str, object]) -> bool:
    """Raw scores are always fitted, on up to a quarter of the rows."""
    asked = {name for name, value in options.items() if value is not None and value is not False}
    if options.get("conditional") == "difficulty":
        asked.remove("conditional")
    if options.get("fit") == "none" or asked.intersection(_NEED_LOGITS):
        return False
    epsilon, delta = _rate(options.get("epsilon"), 0.1), _rate(options.get("delta"), 0.1)
    return rows >= max(_LEAST_RAW_ROWS, 2 * max(1, -math.log(delta)) / epsilon)


def _rate(given: object, default: float) -> float:
    """The service refuses a rate that is not valid."""
    return float(given) if isinstance(given, (float, np.floating)) and 0 < given < 1 else default


def scores_of(estimator: Classifier, X: object, score_type: str) -> NDArray[np.float64]:
    """One column for each of `classes_`."""
    is_margin = score_type in ("logits", "raw")
    methods = {"logprobs": "predict_log_proba"}
    method = "decision_function" if is_margin else methods.get(score_type, "predict_proba")
    if not hasattr(estimator, method):
        raise _invalid(f"The {type(estimator).__name__} has no {method}, to give {score_type}.")
    if is_margin and getattr(estimator, "decision_function_shape", None) == "ovo":
        raise _invalid('The classifier scores pairs of classes. Set decision_function_shape="ovr".')
    scores = np.asarray(getattr(estimator, method)(X), dtype=np.float64)
    # A binary decision function scores the second class against the first.
    return np.column_stack([np.zeros(len(scores)), scores]) if scores.ndim == 1 else scores


def labels_of(y: Iterable[object], ids: list[str], in_model: dict[str, str]) -> list[object]:
    """As ids, so that classes such as 1, 2 and 3 are never taken for positions."""
    array = np.asarray(y if hasattr(y, "__array__") else list(y))
    if array.ndim == 2 and array.shape[1] > 1:
        return marked(array, [in_model.get(id, id) for id in ids])
    return [in_model.get(id, id) for id in map(class_id, array.reshape(-1))]


def _invalid(detail: str) -> InputError:
    return InputError("invalid_option", detail)
