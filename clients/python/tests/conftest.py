import http.client
import json
import os
import subprocess
import threading
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest

import hedgeset

ROOT = Path(__file__).resolve().parents[3]
BINARY = os.environ.setdefault("HEDGESET_BINARY", str(ROOT / "dist" / "hedgeset.js"))

CLASSES = ["cat", "pug", "collie", "wolf", "wig"]
PETS = {
    "leaves": CLASSES,
    "edges": [
        ["animal", "pet"], ["animal", "canine"], ["pet", "cat"], ["pet", "dog"],
        ["canine", "dog"], ["canine", "wolf"], ["dog", "pug"], ["dog", "collie"],
    ],
    "names": {"wolf": "grey wolf"},
}


def draw(rows, classes=5, seed=0, spread=0.3):
    """Scores that are the true probabilities, and labels as column positions."""
    random = np.random.default_rng(seed)
    scores = random.dirichlet(np.full(classes, spread), rows)
    return scores, (scores.cumsum(axis=1) > random.random((rows, 1))).argmax(axis=1)


def command(*args):
    done = subprocess.run(
        ["node", BINARY, *map(str, args), "--json"], capture_output=True, check=True
    )
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.fixture(scope="session")
def client():
    with hedgeset.local() as started:
        yield started


@pytest.fixture(scope="session")
def pets(client):
    return client.calibrate("pets", *draw(1000), space=PETS, max_nodes=2)


@pytest.fixture
def name():
    return uuid.uuid4().hex


class Relay(BaseHTTPRequestHandler):
    """Passes requests on to the real service, except as the next item of `script` says.

    An item is (status, headers) to answer in the service's place; "drop" or "late 503" to let the
    service act and then lose its answer; "stale" to mark its answer so; or None to relay.
    """

    def relay(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.seen.append((self.command, self.path, self.headers))
        step = self.server.script.pop(0) if self.server.script else None
        if isinstance(step, tuple):
            problem = {"code": "scripted", "detail": "As the test says."}
            return self.answer(*step, json.dumps(problem).encode())
        onward = http.client.HTTPConnection(self.server.service)
        onward.request(self.command, self.path, body or None, dict(self.headers))
        response = onward.getresponse()
        content = response.read()
        onward.close()
        if step == "late 503":
            self.answer(503, {"Retry-After": "0"}, b"<html>Unavailable</html>")
        elif step == "stale":
            self.answer(response.status, {"Hedgeset-Stale": "true"}, content)
        elif step is None:
            self.answer(response.status, {}, content)

    def answer(self, status, headers, content):
        self.send_response(status)
        for field, value in {**headers, "Content-Length": len(content)}.items():
            self.send_header(field, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass

    do_GET = do_POST = do_PUT = do_DELETE = do_CONNECT = relay


@pytest.fixture
def start_relay(client):
    servers = []

    def start():
        server = ThreadingHTTPServer(("127.0.0.1", 0), Relay)
        server.service = client.url.removeprefix("http://")
        server.script, server.seen = [], []
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.client = hedgeset.Client(server.url, client.key, retries=2)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture
def relay(start_relay):
    return start_relay()
