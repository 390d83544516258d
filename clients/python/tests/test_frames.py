import numpy as np
import pandas as pd
import pytest
from conftest import CLASSES, PETS, draw

import hedgeset

SCORES, POSITIONS = draw(400, seed=2)
LABELS = np.array(CLASSES)[POSITIONS]
FRAME = pd.DataFrame(SCORES, columns=CLASSES)
SHUFFLED = FRAME[["wig", "cat", "wolf", "pug", "collie"]]


def test_columns_are_matched_by_id_or_name(pets):
    expected = pets.predict(SCORES)
    assert pets.predict(SHUFFLED) == expected
    assert pets.predict(SHUFFLED.rename(columns={"wolf": "grey wolf"})) == expected
    assert pets.predict(SHUFFLED.astype("Float64")) == expected
    assert pets.predict(pd.DataFrame(SCORES)) == expected
    assert (pets.predict_set(SHUFFLED) == pets.predict_set(SCORES)).all()
    assert pets.evaluate(SHUFFLED, LABELS) == pets.evaluate(SCORES, POSITIONS)


@pytest.mark.parametrize("form", [
    lambda frame: frame.to_dict("records"),
    lambda frame: [row for _, row in frame.iterrows()],
    lambda frame: pd.DataFrame({"scores": frame.to_dict("records")}),
])
def test_a_frames_rows_keep_their_names(pets, form):
    assert (pets.predict_set(form(SHUFFLED)) == pets.predict_set(SCORES)).all()


@pytest.mark.parametrize("space", [None, PETS])
def test_calibrating_matches_them_too(client, name, space):
    expected = client.calibrate(name, SCORES, LABELS, space=space, classes=CLASSES, fit="none")
    for classes in (None, CLASSES):
        model = client.calibrate(name, SHUFFLED, LABELS, space=space, classes=classes, fit="none")
        assert model.classes == tuple(CLASSES if space or classes else SHUFFLED.columns)
        assert model.predict(FRAME).sizes.tolist() == expected.predict(SCORES).sizes.tolist()


def test_a_target_is_matched_too(client, name):
    options = {"epsilon": 0.2, "delta": 0.1}
    expected = client.calibrate(name, FRAME, LABELS, target=SCORES, **options)
    model = client.calibrate(name, FRAME, LABELS, target=SHUFFLED, **options)
    assert model.threshold == expected.threshold
    assert model.guarantee != client.calibrate(name, FRAME, LABELS, **options).guarantee


def test_a_hierarchy_without_an_order_takes_the_frames(client, name, tmp_path):
    path = tmp_path / "pets.csv"
    edges = [*PETS["edges"], ["thing", "wig"]]
    pd.DataFrame(edges, columns=["parent", "child"]).to_csv(path, index=False)
    for space in (path, str(path)):
        assert client.calibrate(name, SHUFFLED, LABELS, space=space).classes == tuple(SHUFFLED)


def test_years_are_matched_by_the_service(client, name):
    frame = pd.DataFrame(SCORES, columns=range(1990, 1995))
    backwards = frame[frame.columns[::-1]]
    model = client.calibrate(name, backwards, 1990 + POSITIONS, space="years:1990-1994")
    assert (model.predict_set(backwards) == model.predict_set(SCORES)).all()


def test_labels_and_ids_may_be_columns(pets):
    expected = pets.evaluate(SCORES, LABELS)
    assert pets.evaluate(SHUFFLED.assign(label=LABELS)) == expected
    assert pets.evaluate(SHUFFLED.assign(truth=pd.Categorical(LABELS)), "truth") == expected
    records = FRAME.assign(label=LABELS).to_dict("records")
    assert pets.evaluate(records).coverage == expected.coverage
    assert [one.id for one in pets.predict(FRAME[:2].assign(id=["a", "b"]))] == ["a", "b"]
    assert [one.id for one in pets.predict(FRAME.iloc[[7, 3]])] == [7, 3]


def test_several_labels_may_be_marks_lists_or_sets(client, name):
    marks = np.random.default_rng(0).random(SCORES.shape) < SCORES
    lists = [list(np.array(CLASSES)[row]) for row in marks]
    forms = [marks, lists, map(set, lists), pd.DataFrame(marks, columns=CLASSES)[list(SHUFFLED)]]
    options = {"score_type": "independent", "multi_label": "recall"}
    models = [client.calibrate(name, FRAME, labels, **options) for labels in forms]
    assert len({model.threshold for model in models}) == 1
    coverage = models[0].evaluate(FRAME, lists).coverage
    assert models[0].feedback(FRAME, marks).coverage == pytest.approx(coverage)


@pytest.mark.parametrize("frame, message", [
    (FRAME.rename(columns={"pug": "pig"}), "none for 'pug', and no class is left for 'pig'"),
    (FRAME.assign(**{"grey wolf": 0.0}), "no class is left for"),
    (pd.DataFrame(SCORES)[[4, 3, 2, 1, 0]], "do not match the classes"),
    (FRAME.rename(columns={"pug": "cat"}), "two columns called 'cat'"),
    (FRAME.assign(note="x"), "not all numbers"),
    (FRAME[["cat"]], "only score column"),
    (SHUFFLED.iloc[0], "one row"),
])
def test_columns_that_do_not_match_are_refused(pets, frame, message):
    with pytest.raises(hedgeset.InputError, match=message):
        pets.predict(frame)


def test_a_column_of_an_unknown_class_is_named_in_a_warning(pets):
    with pytest.warns(hedgeset.HedgesetWarning, match="No class matches 'fox'"):
        marks = pets.predict_set(FRAME.assign(fox=0.0))
    assert (marks == pets.predict_set(FRAME)).all()


def test_calibrating_names_it_too(client, name):
    with pytest.warns(hedgeset.HedgesetWarning, match='No class matches the column "fox"'):
        client.calibrate(name, FRAME.assign(fox=0.0), LABELS, space=PETS)


def test_calibrating_refuses_them_too(client, name):
    with pytest.raises(hedgeset.InputError, match='no column for "pug"'):
        client.calibrate(name, FRAME.rename(columns={"pug": "pig"}), LABELS, space=PETS)


def test_what_has_two_readings_is_refused(client, pets, name):
    def refused(call, *args, **options):
        with pytest.raises(hedgeset.InputError) as caught:
            call(*args, **options)
        assert caught.value.code == "ambiguous_input"

    refused(pets.evaluate, SHUFFLED, POSITIONS)
    refused(pets.feedback, SHUFFLED, np.eye(5)[POSITIONS])
    refused(client.calibrate, name, SHUFFLED, POSITIONS, classes=CLASSES)
    refused(client.calibrate, name, SHUFFLED, POSITIONS, space=PETS)
    refused(client.calibrate, name, SHUFFLED, np.eye(5)[POSITIONS], space=PETS)
    refused(pets.evaluate, FRAME, pd.Series(LABELS)[::-1])
    numbered = client.calibrate(name, SCORES, POSITIONS, classes=[4, 3, 2, 1, 0], label_kind="id")
    refused(numbered.predict, pd.DataFrame(SCORES))
    assert pets.evaluate(SHUFFLED, POSITIONS, label_kind="position") == pets.evaluate(FRAME, LABELS)
