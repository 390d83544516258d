import numpy as np
import pandas as pd
import pytest
from conftest import CLASSES, PETS
from sklearn.datasets import make_blobs, make_multilabel_classification
from sklearn.linear_model import LogisticRegression, RidgeClassifier
from sklearn.multiclass import OneVsRestClassifier
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import hedgeset

FIT, CALIBRATE, TEST = slice(500), slice(500, 2000), slice(2000, None)


def blobs(classes):
    X, y = make_blobs(3500, centers=len(classes), cluster_std=3, random_state=0)
    return X, np.array(classes)[y]


def coverage_of(wrapper, X, y):
    return wrapper.predict_set(X)[wrapper.classes_ == y[:, None]].mean()


@pytest.mark.parametrize("estimator, classes, options", [
    (LogisticRegression(), CLASSES, {}),
    (LogisticRegression(), CLASSES, {"space": PETS, "max_nodes": 2}),
    (make_pipeline(StandardScaler(), LogisticRegression()), [1, 2, 3, 10], {}),
    (LogisticRegression(), [-1.0, 0.0, 1.0], {}),
    (LogisticRegression(), [False, True], {"allow_empty": True}),
    (RidgeClassifier(), CLASSES, {}),
    (RidgeClassifier(), ["no", "yes"], {"allow_empty": True}),
])
def test_sets_cover_in_the_order_of_classes_(client, name, estimator, classes, options):
    X, y = blobs(classes)
    estimator.fit(X[FIT], y[FIT])
    wrapper = client.calibrate_classifier(name, estimator, X[CALIBRATE], y[CALIBRATE], **options)
    assert wrapper.classes_.tolist() == sorted(classes)
    coverage = coverage_of(wrapper, X[TEST], y[TEST])
    assert 0.86 < coverage < 0.95
    assert coverage == wrapper.evaluate(X[TEST], y[TEST]).coverage
    assert coverage == wrapper.feedback(X[TEST], y[TEST]).coverage
    # Sets that ignored the scores would need 90% of the classes.
    assert wrapper.predict(X[TEST]).sizes.mean() < 0.8 * len(classes)


@pytest.mark.parametrize("rows, options, score_type", [
    (200, {}, "raw"),
    (199, {}, "logits"),
    (200, {"epsilon": 0.005}, "logits"),
    (600, {"fit": "none"}, "logits"),
    (600, {"conditional": "class"}, "logits"),
])
def test_margins_are_raw_where_the_rows_allow(client, name, rows, options, score_type):
    X, y = blobs(CLASSES)
    estimator = RidgeClassifier().fit(X[FIT], y[FIT])
    wrapper = client.calibrate_classifier(name, estimator, X[-rows:], y[-rows:], **options)
    assert wrapper.model._file["scoreType"] == score_type


def test_a_stored_model_may_list_the_classes_in_another_order(client, name):
    X, y = blobs([*CLASSES[:3], "grey wolf", "wig"])
    X = pd.DataFrame(X, index=range(7, 3507))
    estimator = LogisticRegression().fit(X[FIT], y[FIT])
    scores = pd.DataFrame(estimator.predict_proba(X[CALIBRATE]), columns=estimator.classes_)
    model = client.calibrate(name, scores, y[CALIBRATE], space=PETS)
    wrapper = hedgeset.SetClassifier(estimator, model)
    assert model.classes == tuple(CLASSES)
    coverage = coverage_of(wrapper, X[TEST], y[TEST])
    assert coverage == wrapper.evaluate(X[TEST], y[TEST]).coverage > 0.86
    assert wrapper.predict(X[:1])[0].id == 7


def test_several_labels(client, name):
    X, y = make_multilabel_classification(3500, random_state=0)
    estimator = OneVsRestClassifier(LogisticRegression()).fit(X[FIT], y[FIT])
    wrapper = client.calibrate_classifier(
        name, estimator, X[CALIBRATE], y[CALIBRATE], score_type="independent", multi_label="all"
    )
    coverage = (wrapper.predict_set(X[TEST]) >= y[TEST]).all(axis=1).mean()
    assert coverage == wrapper.evaluate(X[TEST], y[TEST]).coverage > 0.86


def test_unsuitable_classifiers_are_refused(client, pets, name):
    X, y = blobs(["a", "b", "c"])
    X, y = X[FIT], y[FIT]
    for estimator, message in [
        (LogisticRegression(), "fitted classifier"),
        (SVC(decision_function_shape="ovo").fit(X, y), "pairs of classes"),
        (KNeighborsClassifier().fit(X, np.column_stack([y, y])), "several outputs"),
        (LogisticRegression().fit(X[y != "c"], y[y != "c"]), 'label "c" is not a class'),
    ]:
        with pytest.raises(hedgeset.InputError, match=message):
            client.calibrate_classifier(name, estimator, X, y)
    with pytest.raises(hedgeset.InputError, match="do not match the classes"):
        hedgeset.SetClassifier(LogisticRegression().fit(X, y), pets)


def test_a_class_that_the_model_does_not_know_is_named_and_never_held(client, name):
    X, y = blobs(["a", "b", "c"])
    known = client.calibrate(name, np.tile([0.9, 0.1], (50, 1)), ["b"] * 50, classes=["b", "c"])
    estimator = LogisticRegression().fit(X, y)
    estimator.predict_proba = lambda rows: np.tile([0.0, 0.9, 0.1], (len(rows), 1))
    with pytest.warns(hedgeset.HedgesetWarning, match="No class matches 'a'"):
        wrapped = hedgeset.SetClassifier(estimator, known)
    assert wrapped.predict_set(X[:1]).tolist() == [[False, True, False]]
