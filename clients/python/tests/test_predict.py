import datetime
import json

import numpy as np
import pytest
from conftest import CLASSES, PETS, command, draw

import hedgeset

SCORES, LABELS = draw(300, seed=1)


def test_sets_and_evaluation_are_the_commands(pets, tmp_path):
    model, scores, labels = (tmp_path / name for name in ("m.json", "s.npy", "l.npy"))
    pets.save(model)
    np.save(scores, SCORES)
    np.save(labels, LABELS)
    files = ["--model", model, "--scores", scores]
    assert [one.raw for one in pets.predict(SCORES)] == command("predict", *files)
    [expected] = command("evaluate", *files, "--labels", labels)
    result = pets.evaluate(SCORES, LABELS)
    assert (result.rows, result.coverage) == (300, expected["coverage"])
    assert result.mean_size == expected["meanSize"]
    assert result.median_size == expected["medianSize"]
    assert result.singleton_share == expected["singletonShare"]
    assert result.mean_nodes == expected["meanNodes"]
    assert list(result.coverage_interval) == expected["coverageInterval"]
    assert {one.id for one in result.by_class} == set(CLASSES)


def test_the_readable_rule_names_one_class_more_often(client, pets):
    model = client.calibrate(
        "readable", SCORES, LABELS, space=PETS, max_nodes=2, rule="readable"
    )
    readable, price = (one.evaluate(SCORES, LABELS) for one in (model, pets))
    assert readable.coverage >= 0.9
    assert readable.singleton_share > price.singleton_share
    assert "single answers" in repr(readable)


def test_predict_set_marks_the_members(pets):
    members, sets = pets.predict_set(SCORES), pets.predict(SCORES)
    assert (members.dtype, members.shape) == (bool, (300, 5))
    below = {"dog": {"pug", "collie"}, "pet": {"cat", "pug", "collie"}, "*": set(CLASSES)}
    below.update(canine={"pug", "collie", "wolf"}, animal=set(CLASSES) - {"wig"})
    for row, one in zip(members, sets):
        held = set().union(*(below.get(node.id, {node.id}) for node in one.nodes))
        assert set(np.array(pets.classes)[row]) == held
    assert members.sum(axis=1).tolist() == sets.sizes.tolist()
    assert members[np.arange(300), LABELS].mean() == pets.evaluate(SCORES, LABELS).coverage


# Sixteenths are exact in every floating-point type.
EXACT = np.random.default_rng(0).multinomial(16, [0.2] * 5, 40) / 16


@pytest.mark.parametrize("form", [
    lambda a: a.astype("<f2"),
    lambda a: a.astype("<f4"),
    lambda a: a.astype(">f8"),
    lambda a: a.astype(np.longdouble),
    lambda a: a.astype(object),
    np.asfortranarray,
    lambda a: np.repeat(a, 2, axis=1)[:, ::2],
    np.ma.masked_invalid,
    lambda a: a.tolist(),
    lambda a: (tuple(row) for row in a),
    lambda a: [{"scores": row} for row in a.astype(np.float32)],
    lambda a: np.rec.fromarrays(a.T[::-1], names=CLASSES[::-1]),
])
def test_every_form_of_scores_gives_the_same_sets(pets, form):
    assert pets.predict(form(EXACT)) == pets.predict(EXACT)
    assert (pets.predict_set(form(EXACT)) == pets.predict_set(EXACT)).all()


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64])
def test_whole_numbers_are_scores(pets, dtype):
    assert pets.predict(np.eye(5, dtype=dtype)) == pets.predict(np.eye(5))


def test_no_rows_give_no_sets(pets):
    assert len(pets.predict([])) == 0
    assert pets.predict_set(np.empty((0, 5))).shape == (0, 5)


@pytest.mark.parametrize("form", [np.asarray, lambda a: [{"scores": row} for row in a]])
def test_many_rows_keep_their_order_and_numbers(pets, form):
    many = np.tile(SCORES, (17, 1))
    sets = pets.predict(form(many))
    assert [one.id for one in sets] == list(range(5100))
    assert [one.nodes for one in sets] == [one.nodes for one in pets.predict(SCORES)] * 17
    assert (pets.predict_set(form(many)) == np.tile(pets.predict_set(SCORES), (17, 1))).all()

    many[4500, 1] = np.nan
    with pytest.raises(hedgeset.InputError, match="^Row 4501: ") as caught:
        pets.predict(form(many))
    assert (caught.value.code, caught.value.status) == ("invalid_scores", 400)
    [bad] = [one for one in pets.predict(form(many), keep_going=True) if one.error]
    assert (bad.id, bad.nodes) == (4500, ())
    assert bad.error.detail.startswith("Row 4501: ")


def test_100_megabytes_work_under_the_default_limits(client, name):
    scores, labels = draw(500, 1000, spread=0.002)
    model = client.calibrate(name, scores, labels, fit="none")
    many, truth = np.tile(scores.astype(np.float32), (50, 1)), np.tile(labels, 50)
    assert many.nbytes == 100_000_000
    members = model.predict_set(many)
    assert members[np.arange(25_000), truth].mean() == model.evaluate(many, truth).coverage
    assert client.calibrate(name, many, truth, fit="none").rows == 25_000


@pytest.mark.parametrize("scores, message", [
    (SCORES[:, :4], "4 scores, but the space has 5"),
    (SCORES[0], r"one row\. Give \[row\]"),
    ({"scores": SCORES[0]}, r"for one row, \[row\]"),
    ("scores.npy", "are a str"),
    (np.float64(1), "one number"),
    ([[0.2] * 5, [0.5] * 2], "^Row 2: it has 2 scores"),
    (np.array([list("abcde")]), "not all numbers"),
    (SCORES.astype(complex), "real numbers"),
    (np.ma.masked_greater(SCORES, 0.5), "NaN"),
    ([{"scores": object()}], "type object cannot be sent"),
])
def test_bad_scores_are_refused_with_the_cause(pets, scores, message):
    with pytest.raises(hedgeset.InputError, match=message):
        pets.predict(scores)


def test_rows_keep_their_ids(pets):
    rows = [{"id": "a", "scores": {"cat": 0.99}}, {"cat": 0.01, "wig": 0.99}]
    first, second = pets.predict(rows)
    assert (first.id, first.nodes[0].name) == ("a", "cat")
    assert (second.id, second.nodes[0].name) == (1, "wig")


def test_one_column_is_the_second_of_two_classes(client, name):
    scores, labels = draw(300, 2)
    model = client.calibrate(name, scores[:, 1], labels == 1)
    assert model.predict_set([0.001, 0.999]).tolist() == [[True, False], [False, True]]
    assert model.feedback(scores[:, 1], labels).coverage == model.evaluate(scores, labels).coverage


def test_logarithms_of_zero_travel_in_rows_too(client, name):
    model = client.calibrate(name, np.log(SCORES), LABELS, score_type="logprobs")
    row = np.array([[-np.inf, 0, -np.inf, -np.inf, -np.inf]])
    assert model.predict([{"scores": row[0]}]) == model.predict(row)
    assert model.feedback(row, [1]).coverage == 1


def test_digits_are_arrays_of_three_axes(client, name):
    scores, labels = draw(600, 10)
    scores, numbers = scores.reshape(300, 2, 10), labels.reshape(300, 2) @ [10, 1]
    model = client.calibrate(name, scores, numbers, space="digits:2")
    members = model.predict_set(scores)
    assert model.classes is None and members.shape == (300, 100)
    assert members[np.arange(300), numbers].mean() == model.feedback(scores, numbers).coverage
    node = model.predict(scores[:1])[0].nodes[0]
    assert members[0, node.first:node.last + 1].all()


def test_days_are_dates(client, name):
    days = np.datetime64("2020-01-01") + np.arange(100)
    rows = [{"samples": [day, day]} for day in days]
    space = "dates:2020-01-01..2020-12-31"
    model = client.calibrate(name, rows, days.astype("M8[ns]"), space=space)
    day = datetime.date(2020, 2, 29)
    [one] = model.predict([{"samples": [day]}])
    assert any(node.first <= day <= node.last for node in one.nodes)


def test_a_regression_gets_ranges(client, name):
    random = np.random.default_rng(0)
    estimates = random.uniform(20, 80, 300)
    truth = (estimates + random.normal(size=300)).round(1)
    model = client.calibrate(name, estimates, truth, space="numbers:0..100:0.1", max_nodes=1)
    [node] = model.predict([50.0])[0].nodes
    assert 40 < node.first < 50 < node.last < 60
    assert model.feedback(estimates, truth).coverage == model.evaluate(estimates, truth).coverage


def test_holes_count_characters(client, name):
    def row(truth):
        tokens = ["f(", '"\U0001f600"', ", ", "x", ")"]
        label = f'f("\U0001f600", {truth})'
        return {"tokens": tokens, "logprobs": [-0.001, -0.001, -0.001, -3, -0.001], "label": label}

    model = client.calibrate(name, [row("y")] * 60, space="code:python")
    [one] = model.predict([row("y")])
    [hole] = one.holes
    assert one.completion[hole.start:hole.end] == hole.original == "x"
    assert str(one) == one.text == 'f("\U0001f600", ??)'
    assert one.snippet == 'f("\U0001f600", ${1:x})'
    assert 0 < one.kept_fraction < 1
    with pytest.raises(hedgeset.InputError, match="not classes"):
        model.predict_set([row("y")])


def test_an_abstention_holds_no_class(client, name):
    model = client.calibrate(name, *draw(3000), max_size=1, epsilon=0.2)
    rows = [[0.2] * 5, [0.96, 0.01, 0.01, 0.01, 0.01]]
    assert [str(one) for one in model.predict(rows) if one.abstained] == ["not sure"]
    assert model.predict_set(rows).sum(axis=1).tolist() == [0, 1]
    assert model.evaluate(rows[:1], [0]).coverage is None


def test_p_values_and_the_answer_as_it_came(client, name):
    [one] = client.calibrate(name, SCORES, LABELS, method="lac", p_values=True).predict(SCORES[:1])
    assert np.argmax(one.p_values) == SCORES[0].argmax()
    assert json.loads(json.dumps(one.raw))["pValues"] == one.p_values


def test_detail_is_typed_and_nodes_still_unpack(client, name):
    model = client.calibrate(name, *draw(2000), space=PETS, max_size=1, epsilon=0.2)
    sets = model.predict(SCORES, detail=True)
    assert [one.best.id for one in sets] == [CLASSES[column] for column in SCORES.argmax(axis=1)]
    shy = next(one for one in sets if one.abstained and one.best.id == "cat")
    assert shy.suggestion.nodes == shy.best.top == (shy.best,)
    assert (shy.suggestion.id, shy.best.path) == (shy.id, ("animal", "pet", "cat"))
    assert len(shy.best) == 7
    assert model.predict([{"scores": SCORES[0].tolist()}], detail=True)[0].best == sets[0].best
    plain = model.predict(SCORES)[shy.id]
    assert (plain.best, plain.suggestion) == (None, None)
