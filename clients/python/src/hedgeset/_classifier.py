"""Sets from a fitted scikit-learn classifier, or anything with its interface."""

from collections.abc import Iterable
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
        return self.model.predict_set(self._scores(X))[:, np.argsort(self._columns)]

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


def score_type_of(estimator: Classifier) -> str:
    return "probabilities" if hasattr(estimator, "predict_proba") else "logits"


def scores_of(estimator: Classifier, X: object, score_type: str) -> NDArray[np.float64]:
    """One column for each of `classes_`."""
    methods = {"logits": "decision_function", "logprobs": "predict_log_proba"}
    method = methods.get(score_type, "predict_proba")
    if not hasattr(estimator, method):
        raise _invalid(f"The {type(estimator).__name__} has no {method}, to give {score_type}.")
    if score_type == "logits" and getattr(estimator, "decision_function_shape", None) == "ovo":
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
