"""Starts a job, and waits for the version that it makes."""

import time
from contextlib import closing, suppress
from typing import cast

from . import _wire
from ._bodies import Body
from ._errors import HedgesetError, error_for, warn
from ._progress import Progress, ProgressOption, ProgressReporter
from ._transport import Transport

_FIRST_PAUSE_SECONDS = 0.02
_LONGEST_PAUSE_SECONDS = 0.5


def run_job(transport: Transport, path: str, body: Body, progress: ProgressOption) -> _wire.Version:
    job = cast(_wire.Job, transport.json("POST", path, body, "once"))
    address = f"/v1/jobs/{job['id']}"
    pause = _FIRST_PAUSE_SECONDS
    try:
        with closing(ProgressReporter(progress)) as reporter:
            while True:
                done = job["progress"]
                reporter.report(Progress(job["status"], done["rows"], done["share"]))
                if job["status"] not in ("queued", "running"):
                    break
                time.sleep(pause)
                pause = min(1.3 * pause, _LONGEST_PAUSE_SECONDS)
                job = cast(_wire.Job, transport.json("GET", address))
    except HedgesetError as error:
        error.detail += f" The job may still finish: see {address}."
        raise
    except BaseException:
        # An interrupted cell must not put a version live behind the user's back.
        with suppress(HedgesetError):
            transport.send("DELETE", address, effect="once")
        raise
    if job["result"]:
        warn(job["result"]["warnings"])
        return job["result"]
    if job["error"]:
        raise error_for(job["error"]["status"], job["error"]["code"], job["error"]["detail"])
    raise HedgesetError("job_cancelled", "The job was cancelled.")
