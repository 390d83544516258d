"""A service's models."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import cast

from . import _wire
from ._bodies import JSON, Body
from ._classifier import (
    Classifier,
    SetClassifier,
    class_ids_of,
    labels_of,
    score_type_of,
    scores_of,
)
from ._jobs import run_job
from ._labels import Labels
from ._model import Model
from ._progress import ProgressOption
from ._scores import Scores
from ._transport import Transport, model_path
from ._uploads import Space, calibration_form


class Client:
    """Talks to the hedgeset service at `url`. It is safe to share between threads.

    `timeout` is the seconds of silence after which a request fails. `retries` bounds how often one
    is sent again while the service is busy or down.
    """

    def __init__(
        self, url: str, key: str | None = None, *, timeout: float = 120, retries: int = 5
    ) -> None:
        self._transport = Transport(url, key, timeout, retries)

    @property
    def url(self) -> str:
        return self._transport.address.url

    def calibrate(
        self,
        name: str,
        scores: Scores,
        labels: Labels = None,
        *,
        epsilon: float | None = None,
        delta: float | None = None,
        space: Space | None = None,
        classes: Iterable[object] | None = None,
        max_nodes: int | None = None,
        target: Scores | None = None,
        live: bool = True,
        progress: ProgressOption = None,
        **options: object,
    ) -> Model:
        """Calibrates the next version of `name` on rows that the scorer was not trained on.

        `epsilon` is the allowed miss rate, 0.1 by default, and `delta` makes the promise PAC.
        `classes` names an array's columns. `target` is unlabelled scores with the class mix to
        calibrate for. Other options are the command's flags, such as `score_type="logits"`.
        """
        options.update(epsilon=epsilon, delta=delta, max_nodes=max_nodes)
        options.update(live=None if live else False)
        body = calibration_form(scores, labels, space, classes, target, options)
        path = model_path(name, "/calibrations")
        return Model(self._transport, run_job(self._transport, path, body, progress))

    def calibrate_classifier(
        self,
        name: str,
        estimator: Classifier,
        X: object,
        y: Iterable[object],
        *,
        space: Space | None = None,
        target: object = None,
        score_type: str | None = None,
        progress: ProgressOption = None,
        **options: object,
    ) -> SetClassifier:
        """As `calibrate`, from a fitted classifier. `X` and `target` are features."""
        ids = class_ids_of(estimator)
        labels = labels_of(y, ids, {})
        asked = {**options, "target": target}
        score_type = score_type or score_type_of(estimator, len(labels), asked)
        body = calibration_form(
            scores_of(estimator, X, score_type),
            labels,
            space,
            ids,
            None if target is None else scores_of(estimator, target, score_type),
            {**options, "score_type": score_type, "label_kind": "id"},
        )
        version = run_job(self._transport, model_path(name, "/calibrations"), body, progress)
        return SetClassifier(estimator, Model(self._transport, version))

    def model(self, name: str, version: int | None = None) -> Model:
        """A stored version; by default, the one that is live now."""
        return self._model(self._transport.json("GET", model_path(name, version=version)))

    def models(self) -> list[Model]:
        """A version of each stored model: the live one, if it has one."""
        return self._models("/v1/models", "models")

    def versions(self, name: str) -> list[Model]:
        """Oldest first."""
        return self._models(model_path(name, "/versions"), "versions")

    def load(self, name: str, path: str | os.PathLike[str], *, live: bool = True) -> Model:
        """Stores a model file as the next version of `name`."""
        body = Body(JSON, [Path(path).read_bytes()])
        route = model_path(name, live=None if live else False)
        return self._model(self._transport.json("PUT", route, body, "once"))

    def rollback(self, name: str) -> Model:
        """Goes back to the version that was live before, and returns it."""
        path = model_path(name, "/rollback")
        return self._model(self._transport.json("POST", path, effect="once"))

    def delete(self, name: str) -> None:
        """Deletes every version, with its rows, monitor and jobs."""
        self._transport.send("DELETE", model_path(name))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.url}>"

    def _model(self, version: object) -> Model:
        return Model(self._transport, cast(_wire.Version, version))

    def _models(self, path: str, field: str) -> list[Model]:
        answer = cast(dict[str, list[object]], self._transport.json("GET", path))
        return [self._model(version) for version in answer[field]]
