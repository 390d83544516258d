import socket
import time
from email.utils import formatdate

import numpy as np
import pytest
from conftest import draw

import hedgeset

SCORES, LABELS = draw(100)
NOW = {"Retry-After": "0"}


@pytest.mark.parametrize("status", [429, 503])
def test_a_busy_service_is_asked_again_when_it_says(relay, pets, status):
    model = relay.client.model("pets")
    relay.script += [(status, {"Retry-After": "1"})]
    start = time.monotonic()
    assert model.predict(SCORES) == pets.predict(SCORES)
    assert time.monotonic() - start >= 1


def test_retries_and_waits_are_bounded(relay):
    relay.script += [(429, NOW)] * 3
    with pytest.raises(hedgeset.UnavailableError) as caught:
        relay.client.models()
    assert (caught.value.status, caught.value.code, len(relay.seen)) == (429, "scripted", 3)

    relay.script += [(503, {"Retry-After": formatdate(time.time() + 3600, usegmt=True)})]
    with pytest.raises(hedgeset.UnavailableError) as caught:
        relay.client.models()
    assert 3590 < caught.value.retry_after <= 3600 and len(relay.seen) == 4


def test_the_services_own_rate_limit_is_waited_out(monkeypatch):
    monkeypatch.setenv("HEDGESET_MAX_REQUESTS_PER_SECOND", "2")
    with hedgeset.local() as client:
        impatient = hedgeset.Client(client.url, client.key, retries=0)
        with pytest.raises(hedgeset.UnavailableError, match="rate_limited"):
            for _ in range(20):
                impatient.models()
        assert client.models() == []


@pytest.mark.parametrize("fault", ["drop", "late 503"])
def test_feedback_whose_answer_is_lost_counts_once(relay, name, fault):
    model = relay.client.calibrate(name, SCORES, LABELS)
    relay.script += [fault]
    assert model.feedback(SCORES, LABELS).feedback_rows == 100
    assert ["/feedback" in path for _, path, _ in relay.seen[-2:]] == [True, True]


@pytest.mark.parametrize("fault", ["drop", "late 503"])
def test_a_write_that_may_have_happened_is_not_repeated(relay, pets, name, tmp_path, fault):
    pets.save(tmp_path / "model.json")
    relay.script += [(429, NOW), fault]
    with pytest.raises(hedgeset.UnavailableError):
        relay.client.load(name, tmp_path / "model.json")
    assert len(relay.client.versions(name)) == 1

    model = relay.client.model(name)
    for write in (
        lambda: relay.client.calibrate(name, SCORES, LABELS),
        lambda: relay.client.rollback(name),
        model.adapt,
    ):
        relay.seen.clear()
        relay.script += [fault]
        with pytest.raises(hedgeset.UnavailableError):
            write()
        assert len(relay.seen) == 1


def test_a_job_is_followed_through_an_outage(relay, name):
    relay.script += [None, "drop", (503, NOW)]
    assert relay.client.calibrate(name, SCORES, LABELS).version == 1


def test_an_answer_from_a_stale_version_warns(relay, pets):
    model = relay.client.model("pets")
    relay.script += ["stale"]
    with pytest.warns(hedgeset.HedgesetWarning, match="may have been replaced"):
        sets = model.predict(SCORES)
    assert sets == pets.predict(SCORES)


def test_a_redirect_is_not_followed(relay, start_relay):
    elsewhere = start_relay()
    relay.script += [(307, {"Location": f"{elsewhere.url}/v1/models"})]
    with pytest.raises(hedgeset.HedgesetError, match=elsewhere.url) as caught:
        relay.client.models()
    assert (caught.value.code, elsewhere.seen) == ("redirected", [])


@pytest.fixture
def proxy(relay, monkeypatch):
    for variable in ("http_proxy", "https_proxy", "all_proxy"):
        for spelling in (variable, variable.upper()):
            monkeypatch.setenv(spelling, relay.url.replace("//", "//me:pass@"))
    for variable in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(variable, raising=False)
    return relay


def test_loopback_goes_past_a_proxy(client, pets, proxy):
    for url in (client.url, client.url.replace("127.0.0.1", "localhost")):
        assert hedgeset.Client(url, client.key).model("pets").version == 1
    assert proxy.seen == []


def test_other_hosts_go_through_it_and_a_tunnel_hides_the_key(proxy):
    proxy.script += [(403, {})] * 2
    for scheme in ("http", "https"):
        with pytest.raises(hedgeset.HedgesetError):
            hedgeset.Client(f"{scheme}://sets.invalid/base/", "secret").models()
    plain, tunnel = proxy.seen
    assert plain[:2] == ("GET", "http://sets.invalid/base/v1/models")
    assert tunnel[:2] == ("CONNECT", "sets.invalid:443")
    assert {seen[2]["Proxy-Authorization"] for seen in proxy.seen} == {"Basic bWU6cGFzcw=="}
    assert "secret" not in str(tunnel[2])


def test_a_refusal_is_heard_during_a_large_upload(client, name, monkeypatch):
    scores, labels = np.zeros((5000, 1000)), np.zeros(5000)
    with pytest.raises(hedgeset.HedgesetError) as caught:
        hedgeset.Client(client.url, "wrong").calibrate(name, scores, labels)
    assert (caught.value.status, caught.value.code) == (401, "unauthorized")

    monkeypatch.setenv("HEDGESET_MAX_UPLOAD_BYTES", "100000")
    with hedgeset.local() as service:
        # A service that stopped reading would be heard only once this time was up.
        small, start = hedgeset.Client(service.url, service.key, timeout=30), time.monotonic()
        model = small.calibrate(name, SCORES, LABELS)
        for call in (
            lambda: small.calibrate(name, scores, labels),
            lambda: model.evaluate(scores, labels),
            lambda: model.predict(scores),
        ):
            with pytest.raises(hedgeset.InputError, match="HEDGESET_MAX_UPLOAD_BYTES"):
                call()
        assert time.monotonic() - start < 30


def test_a_service_that_is_absent_or_silent():
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        client = hedgeset.Client(f"http://127.0.0.1:{port.getsockname()[1]}", timeout=0.2)
        with pytest.raises(hedgeset.UnavailableError, match="running there.*unreachable"):
            client.models()
        port.listen()
        with pytest.raises(hedgeset.UnavailableError, match="timeout"):
            client.models()


@pytest.mark.parametrize("url, key", [
    ("localhost:8080", None),
    ("http://me:secret@localhost", None),
    ("http://localhost", "secret\n"),
])
def test_a_bad_address_or_key_is_refused_and_not_shown(url, key):
    with pytest.raises(hedgeset.InputError) as caught:
        hedgeset.Client(url, key)
    assert "secret" not in str(caught.value)


def test_a_name_stays_one_part_of_the_path(client):
    with pytest.raises(hedgeset.InputError, match='"pets/versions"'):
        client.model("pets/versions")
