"""Finds, starts and stops the `hedgeset serve` process."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from ._errors import StartupError

_START_SECONDS = 60
_STOP_SECONDS = 10
_NODE = "Node 20.19, or 22.12 or later"
_WATCHER = Path(__file__).with_name("_stop_with_parent.cjs")


class ServiceProcess:
    def __init__(self, binary: str | None, data: str | None, key: str) -> None:
        command = _command(binary)
        self._owner = os.getpid()
        self._folder = Path(tempfile.mkdtemp(prefix="hedgeset-local-"))
        self._log = self._folder / "log"
        data = os.path.abspath(data or self._folder / "data")
        try:
            # A file, since a pipe that nobody reads would fill and block the service.
            with self._log.open("wb") as log:
                self._process = subprocess.Popen(
                    [*command, "serve", "--host", "127.0.0.1", "--port", "0", "--data", data],
                    stdin=subprocess.PIPE,
                    stdout=log,
                    stderr=log,
                    env=_environment(key, self._folder),
                    # Interrupting a cell signals the whole process group.
                    start_new_session=True,
                )
        except OSError as error:
            shutil.rmtree(self._folder)
            raise StartupError("start_failed", f"Cannot run {command[-1]}: {error}.") from error
        try:
            self.url = self._await_address()
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        # A forked child has a copy of this object, but the service is its parent's.
        if os.getpid() != self._owner:
            return
        if self._process.stdin:
            self._process.stdin.close()
        self._process.terminate()
        try:
            self._process.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _await_address(self) -> str:
        deadline = time.monotonic() + _START_SECONDS
        while True:
            status = self._process.poll()
            output = self._log.read_text(errors="replace")
            if found := re.search(r"^Listening on (http://\S+)\n", output, re.MULTILINE):
                return found[1]
            if status is not None or time.monotonic() > deadline:
                # Status 2 is the service's own refusal, whose message has the fix.
                hint = "" if status == 2 else f" It needs {_NODE}: check `node --version`."
                detail = f"The service did not start.{hint} It said: {output.strip()[-2000:]}"
                raise StartupError("start_failed", detail)
            time.sleep(0.02)


def _command(binary: str | None) -> list[str]:
    node = shutil.which("node")
    if node is None:
        raise StartupError(
            "node_missing",
            f"A local service needs {_NODE}, and there is no `node` on PATH. Install it from "
            "https://nodejs.org, or use a running service with hedgeset.Client(url).",
        )
    wanted = binary or os.environ.get("HEDGESET_BINARY") or "hedgeset"
    if wanted.endswith(".js") and os.path.isfile(wanted):
        return [node, os.path.abspath(wanted)]
    if found := shutil.which(wanted):
        return [found]
    raise StartupError(
        "binary_missing",
        f"There is no command {wanted!r}. In a clone of hedgeset, run `npm ci && npm link`; or "
        "give the path of its dist/hedgeset.js as binary= or in HEDGESET_BINARY.",
    )


def _environment(key: str, folder: Path) -> dict[str, str]:
    # The notebook's own DATABASE_URL is some other program's database.
    inherited = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
    watcher = json.dumps(str(_WATCHER), ensure_ascii=False)
    return {
        "HEDGESET_LOG_LEVEL": "warn",
        **inherited,
        "HEDGESET_API_KEYS": key,
        "HEDGESET_LOCAL_FOLDER": str(folder),
        "NODE_OPTIONS": f"{inherited.get('NODE_OPTIONS', '')} --require {watcher}",
    }
