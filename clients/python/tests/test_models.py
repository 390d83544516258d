import json
import pickle

import numpy as np
import pytest
from conftest import PETS, command, draw

import hedgeset

SCORES, LABELS = draw(500, seed=3)


def test_a_model_is_the_one_that_the_command_calibrates(client, name, tmp_path):
    np.save(tmp_path / "s.npy", SCORES)
    np.save(tmp_path / "l.npy", LABELS)
    (tmp_path / "pets.json").write_text(json.dumps(PETS))
    command(
        "calibrate", "--scores", tmp_path / "s.npy", "--labels", tmp_path / "l.npy",
        "--space", tmp_path / "pets.json", "--epsilon", 0.2, "--delta", 0.05, "--max-nodes", 2,
        "--allow-empty", "--out", tmp_path / "theirs.json",
    )
    model = client.calibrate(
        name, SCORES, LABELS, space=PETS, epsilon=0.2, delta=0.05, max_nodes=np.int64(2),
        allow_empty=True,
    )
    assert (model.guarantee.kind, model.guarantee.delta, model.rows) == ("pac", 0.05, 500)
    model.save(tmp_path / "ours.json")
    ours, theirs = (json.loads((tmp_path / f"{n}.json").read_text()) for n in ("ours", "theirs"))
    assert ours == theirs
    loaded = client.load(name, tmp_path / "theirs.json")
    assert (loaded.version, loaded.predict(SCORES)) == (2, model.predict(SCORES))


def test_models_are_listed_pinned_and_deleted(client, name):
    first, second = (client.calibrate(name, SCORES, LABELS, epsilon=e) for e in (0.01, 0.3))
    assert first.predict(SCORES).sizes.mean() > second.predict(SCORES).sizes.mean()
    assert [model.version for model in client.versions(name)] == [1, 2]
    assert (client.model(name).version, client.model(name, 1).threshold) == (2, first.threshold)
    assert name in [model.name for model in client.models()]
    client.delete(name)
    with pytest.raises(hedgeset.HedgesetError) as caught:
        first.predict(SCORES)
    assert (caught.value.status, caught.value.code) == (404, "not_found")


def test_versions_are_staged_promoted_and_rolled_back(client, name, tmp_path):
    first = client.calibrate(name, SCORES, LABELS)
    first.save(tmp_path / "model.json")
    second = client.calibrate(name, SCORES, LABELS, live=False)
    third = client.load(name, tmp_path / "model.json", live=False)
    assert [model.is_live() for model in (first, second, third)] == [True, False, False]
    third.promote()
    assert (client.model(name).version, first.is_live()) == (3, False)
    assert client.rollback(name).version == client.model(name).version == 1


def test_feedback_sets_off_the_alarm_and_adapting_restores_coverage(client, name):
    model = client.calibrate(name, SCORES, LABELS)
    scores, labels = draw(4000, seed=4)
    labels[::3] = np.random.default_rng(0).integers(5, size=1334)
    assert not model.monitor().coverage_alarm
    report = model.feedback(scores[:2500], labels[:2500])
    assert report.coverage_alarm and report.coverage < 0.8
    assert (report.feedback_rows, report.promised, report.mix) == (2500, 0.9, None)
    assert report.can_adapt_from_feedback
    adapted = model.adapt("feedback", live=False)
    assert (adapted.version, adapted.is_live()) == (2, False)
    assert adapted.evaluate(scores[2500:], labels[2500:]).coverage > 0.87


def test_adapting_to_the_traffic(client, name):
    model = client.calibrate(name, SCORES, LABELS)
    with pytest.raises(hedgeset.HedgesetError) as caught:
        model.adapt()
    assert caught.value.code == "cannot_adapt"
    model.predict(SCORES[LABELS < 2])
    report = model.monitor()
    assert report.rows == (LABELS < 2).sum() and report.mix["0"] > report.mix["4"]
    adapted = model.adapt(epsilon=0.2, delta=0.1)
    assert (adapted.version, adapted.guarantee.epsilon, adapted.is_live()) == (2, 0.2, True)


def test_feedback_counts_once_under_a_key(client, name):
    model = client.calibrate(name, SCORES, LABELS)
    for _ in range(2):
        assert model.feedback(SCORES, LABELS, idempotency_key="monday").feedback_rows == 500
    with pytest.raises(hedgeset.InputError) as caught:
        model.feedback(SCORES[:5], LABELS[:5], idempotency_key="monday")
    assert caught.value.code == "idempotency_key_reused"
    assert model.feedback(SCORES[:5], LABELS[:5]).feedback_rows == 505


def test_feedback_too_large_for_one_request_is_checked_first_and_mixed(relay, name):
    scores, labels = draw(4000, 500, seed=5, spread=0.02)
    # The first class is always missed, and comes first as it would from a sorted data set.
    scores[:300, 0], labels[:300] = 0, 0
    scores /= scores.sum(axis=1, keepdims=True)
    model = relay.client.calibrate(name, scores, labels, method="lac")
    with pytest.raises(hedgeset.InputError, match="[Rr]ow 4000"):
        model.feedback(scores, [*labels[:-1], "fox"])
    assert model.monitor().feedback_rows == 0
    for _ in range(2):
        report = model.feedback(scores, labels, idempotency_key="monday")
        assert report.feedback_rows == 4000 and not report.coverage_alarm
    assert report.coverage == pytest.approx(model.evaluate(scores, labels).coverage)
    assert sum("/feedback" in path for _, path, _ in relay.seen) > 2


def test_progress_is_reported_or_shown(client, name, capsys):
    seen = []
    client.calibrate(name, SCORES, LABELS, progress=seen.append)
    client.calibrate(name, SCORES, LABELS)
    assert seen[0].status in ("queued", "running")
    assert seen[-1] == hedgeset.Progress("succeeded", 500, 1)
    assert capsys.readouterr().err == ""
    client.calibrate(name, SCORES, LABELS, progress=True)
    assert capsys.readouterr().err.endswith("\rCalibrating: succeeded, 500 rows, 100%\n")


def test_an_interrupt_cancels_the_job(relay, client, name):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        relay.client.calibrate(name, *draw(5000), space=PETS, solver="highs", progress=interrupt)
    method, path, _ = relay.seen[-1]
    assert method == "DELETE"
    assert client._transport.json("GET", path)["status"] == "cancelled"


@pytest.mark.parametrize("labels, options, code, message", [
    (LABELS, {"epsilom": 0.1}, "invalid_request", "epsilom"),
    (LABELS, {"epsilon": 2}, "invalid_", "epsilon"),
    (LABELS, {"delta": float("nan")}, "invalid_option", "delta is nan"),
    (LABELS, {"space": "colours:3"}, "invalid_space", "colours:3"),
    (LABELS + 7, {}, "invalid_label", "not a class"),
    (LABELS[1:], {}, "invalid_label", "500 rows, but 499 labels"),
    (None, {}, "invalid_label", "no labels"),
])
def test_a_refused_calibration_has_a_code(client, name, labels, options, code, message):
    with pytest.raises(hedgeset.InputError, match=message) as caught:
        client.calibrate(name, SCORES, labels, **options)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert copy.code.startswith(code) and message in copy.detail


def test_warnings_point_at_the_callers_line(client, name):
    with pytest.warns(hedgeset.HedgesetWarning, match="read as logits") as caught:
        model = client.calibrate(name, SCORES / 2, LABELS, score_type="logits")
    assert [str(warning.message) for warning in caught] == list(model.warnings)
    assert {warning.filename for warning in caught} == {__file__}
