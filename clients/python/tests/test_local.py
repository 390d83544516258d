import gc
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from importlib.resources import files

import pytest
from conftest import BINARY, draw

import hedgeset


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """The folder that a service's temporary files go to."""
    folder = tmp_path / "with space"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def is_listening(url):
    try:
        hedgeset.Client(url, retries=0).models()
    except hedgeset.HedgesetError as error:
        return error.code != "unreachable"
    raise AssertionError("The service answered without a key.")


def test_it_listens_on_loopback_with_a_key_and_leaves_nothing(temporary, monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "mysql://another-programs-database")
    with hedgeset.local() as client:
        assert client.url.startswith("http://127.0.0.1:") and is_listening(client.url)
        assert client.key not in repr(client)
        model = client.calibrate("a", *draw(50))
    assert not is_listening(client.url) and os.listdir(temporary) == []
    client.close()
    with pytest.raises(hedgeset.HedgesetError, match="was stopped"):
        model.predict(draw(1)[0])


def test_it_lives_for_as_long_as_a_model_does():
    client = hedgeset.local()
    url, model = client.url, client.calibrate("a", *draw(50))
    del client
    gc.collect()
    assert len(model.predict(draw(3)[0])) == 3
    del model
    gc.collect()
    assert not is_listening(url)


def test_a_data_folder_keeps_the_models_for_one_service_at_a_time(tmp_path):
    with hedgeset.local(tmp_path) as client:
        threshold = client.calibrate("a", *draw(50)).threshold
        with pytest.raises(hedgeset.StartupError, match=tmp_path.name):
            hedgeset.local(tmp_path)
    with hedgeset.local(tmp_path) as client:
        assert client.model("a").threshold == threshold


@pytest.mark.parametrize("ending", ["pass", "1 / 0", "os.kill(os.getpid(), 9)"])
def test_it_stops_however_python_ends(temporary, ending):
    program = f"import hedgeset, os; c = hedgeset.local(); print(c.url, flush=True); {ending}"
    url = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
    deadline = time.monotonic() + 20
    while os.listdir(temporary) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert os.listdir(temporary) == [] and not is_listening(url.strip())


def test_it_outlives_an_interrupt_and_a_forked_child_and_needs_only_numpy():
    program = f"""
import os, signal, sys, time
sys.modules["pandas"] = sys.modules["sklearn"] = None
import hedgeset
client = hedgeset.local()
if os.fork() == 0:
    sys.exit()
os.wait()
try:
    os.killpg(0, {signal.SIGINT.value})
    time.sleep(10)
except KeyboardInterrupt:
    time.sleep(0.5)
    print(client.calibrate("a", [[0.9, 0.1]] * 20, [0] * 20).predict_set([[0.9, 0.1]]))
"""
    done = subprocess.run(
        [sys.executable, "-c", program],
        capture_output=True,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert done.stdout == "[[ True False]]\n", done.stderr


def test_the_command_is_found_on_the_path(tmp_path, monkeypatch):
    shim = tmp_path / "hedgeset"
    shim.write_text(f'#!/bin/sh\nexec node "{BINARY}" "$@"\n')
    shim.chmod(0o755)
    monkeypatch.delenv("HEDGESET_BINARY")
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    with hedgeset.local() as client:
        assert client.models() == []


def test_what_is_missing_or_broken_is_named_with_the_fix(tmp_path, temporary, monkeypatch):
    def failure(**options):
        with pytest.raises(hedgeset.StartupError) as caught:
            hedgeset.local(**options)
        return str(caught.value)

    (tmp_path / "broken.js").write_text("throw new Error('half built')")
    message = failure(binary=tmp_path / "broken.js")
    assert "half built" in message and "Node 20.19" in message

    node = shutil.which("node")
    monkeypatch.delenv("HEDGESET_BINARY")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "nodejs.org" in failure() and "node_missing" in failure()
    (tmp_path / "node").symlink_to(node)
    assert "npm link" in failure() and "binary_missing" in failure()
    assert os.listdir(temporary) == []


def test_the_package_says_that_it_is_typed():
    assert files("hedgeset").joinpath("py.typed").is_file()
