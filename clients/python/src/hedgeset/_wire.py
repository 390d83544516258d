"""The shapes of the service's JSON answers, as far as the client reads them."""

from typing import TypedDict


class Problem(TypedDict):
    status: int
    code: str
    detail: str


class RowFault(TypedDict):
    code: str
    message: str


Node = TypedDict(
    "Node",
    {
        "id": str,
        "name": str,
        "size": int,
        "mass": float,
        "from": float,
        "to": float,
        "fromDate": str,
        "toDate": str,
        "itself": bool,
        "path": list[str],
        "top": list["Node"],
    },
    total=False,
)


class Hole(TypedDict, total=False):
    start: int
    end: int
    original: str
    alternatives: list[str]


class Set(TypedDict, total=False):
    id: str | int
    nodes: list[Node]
    size: int
    mass: float
    abstained: bool
    noEvidence: bool
    pValues: list[float]
    completion: str
    text: str
    snippet: str
    holes: list[Hole]
    keptFraction: float
    best: Node
    suggestion: "Set"
    error: RowFault


class Prediction(TypedDict, total=False):
    sets: list[Set]
    warnings: list[str]


class Guarantee(TypedDict):
    kind: str
    epsilon: float
    delta: float | None
    statement: str


class Version(TypedDict):
    name: str
    version: int
    live: bool
    createdAt: str
    space: str
    threshold: float
    guarantee: Guarantee
    rows: int
    warnings: list[str]


class Space(TypedDict, total=False):
    leaves: list[str]
    names: dict[str, str]


class ModelFile(TypedDict):
    space: Space
    scoreType: str


class JobProgress(TypedDict):
    rows: int
    share: float | None


class Job(TypedDict):
    id: str
    status: str
    progress: JobProgress
    result: Version | None
    error: Problem | None


class Slice(TypedDict):
    id: str
    name: str
    rows: int
    coverage: float | None
    coverageInterval: list[float]
    meanSize: float | None


class Verdict(TypedDict):
    isShort: bool
    statement: str


class Evaluation(TypedDict, total=False):
    rows: int
    coverage: float | None
    coverageInterval: list[float]
    meanSize: float | None
    medianSize: int | None
    singletonShare: float
    meanNodes: float | None
    meanKeptFraction: float
    answeredShare: float
    verdict: Verdict
    byClass: list[Slice]
    byGroup: list[Slice]
    byDifficulty: list[Slice]
    warnings: list[str]


class Alarm(TypedDict):
    fired: bool
    firedAtRow: int | None


class Mix(TypedDict):
    classes: list[str]
    estimate: list[float]


class Feedback(TypedDict):
    rows: int
    coverage: float | None
    coverageInterval: list[float]
    promised: float


class Monitor(TypedDict, total=False):
    rows: int
    answeredShare: float | None
    mix: Mix | None
    feedback: Feedback
    alarms: dict[str, Alarm]
    canAdaptFromFeedback: bool
    warnings: list[str]
