"""The sets that a model predicts. Each is a view of the service's answer, made when it is read."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from . import _wire
from ._display import table_html, visible
from ._errors import InputError

_SHOWN_ROWS = 10
_SHOWN_NODES = 12


class _NodeFields(NamedTuple):
    id: str
    name: str
    size: int
    mass: float
    first: float | date | None = None
    """For years, days, amounts and digits: the ends of the range, both included."""
    last: float | date | None = None
    itself: bool = False
    """A class that has classes below it, chosen without them."""


class Node(_NodeFields):
    """A class, a group of classes or a range. `size` counts its classes; `mass` is their chance."""

    # These are no items of the tuple, which programs unpack.
    path: tuple[str, ...] = ()
    """With `detail`, on a hierarchy: the names from a root down to the node's own."""
    top: tuple["Node", ...] = ()
    """With `detail`, on a hierarchy: its three likeliest classes, likeliest first."""


class Hole(NamedTuple):
    """`completion[start:end]` is `original`, the code that is in doubt."""

    start: int
    end: int
    original: str
    alternatives: tuple[str, ...]


class PredictionSet:
    """One row's answer."""

    __slots__ = ("_set", "_id")

    def __init__(self, answer: _wire.Set, id: Hashable) -> None:
        self._set = answer
        self._id = id

    @property
    def id(self) -> Hashable:
        """The row's id, else its index in a frame, else its position."""
        return self._id

    @property
    def nodes(self) -> tuple[Node, ...]:
        """Heaviest first."""
        return tuple(map(_node, self._set.get("nodes", ())))

    @property
    def size(self) -> int:
        """How many classes the set covers."""
        return self._set.get("size", 0)

    @property
    def mass(self) -> float:
        return self._set.get("mass", 0.0)

    @property
    def abstained(self) -> bool:
        """A model with a size limit was not sure enough to answer."""
        return self._set.get("abstained", False)

    @property
    def no_evidence(self) -> bool:
        """No answer could be read in the row."""
        return self._set.get("noEvidence", False)

    @property
    def best(self) -> Node | None:
        """With `detail`: the likeliest single answer, which has no guarantee. Not for code."""
        best = self._set.get("best")
        return None if best is None else _node(best)

    @property
    def suggestion(self) -> "PredictionSet | None":
        """With `detail`: the set that an abstention withheld, which has no guarantee."""
        withheld = self._set.get("suggestion")
        return None if withheld is None else PredictionSet(withheld, self._id)

    @property
    def p_values(self) -> list[float] | None:
        """In the order of the classes, from a model calibrated with `p_values`."""
        return self._set.get("pValues")

    @property
    def completion(self) -> str | None:
        """For code: what the model wrote."""
        return self._set.get("completion")

    @property
    def text(self) -> str | None:
        """For code: the completion with `??` for each hole."""
        return self._set.get("text")

    @property
    def snippet(self) -> str | None:
        """For code: an LSP snippet, with a placeholder or a choice for each hole."""
        return self._set.get("snippet")

    @property
    def holes(self) -> tuple[Hole, ...]:
        return tuple(_hole(hole, self.completion or "") for hole in self._set.get("holes", ()))

    @property
    def kept_fraction(self) -> float | None:
        """For code: the share of the completion that lies outside the holes."""
        return self._set.get("keptFraction")

    @property
    def error(self) -> InputError | None:
        """With `keep_going`: why the row got no set."""
        fault = self._set.get("error")
        return None if fault is None else InputError(fault["code"], fault["message"])

    @property
    def raw(self) -> Mapping[str, object]:
        """Every field, as the service names it."""
        fields: dict[str, object] = {**self._set, "id": self._id}
        if self.suggestion:
            fields["suggestion"] = self.suggestion.raw
        return fields

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PredictionSet) and self.raw == other.raw

    def __str__(self) -> str:
        if self.error:
            return visible(f"error: {self.error.detail}")
        if self.abstained:
            return "not sure"
        if self.text is not None:
            lines = self.text.splitlines()
            return "\n".join("\t".join(map(visible, line.split("\t"))) for line in lines)
        nodes = self.nodes
        if nodes and all(node.first is not None for node in nodes):
            ordered = sorted(self._set["nodes"], key=lambda node: node["from"])
            words = [node["name"] for node in ordered]
        else:
            words = [_in_words(node) for node in nodes]
        more = f", and {len(words) - _SHOWN_NODES} more" if len(words) > _SHOWN_NODES else ""
        return visible(", ".join(words[:_SHOWN_NODES]) + more) or "nothing"

    def __repr__(self) -> str:
        return f"<PredictionSet {visible(self._id)}: {visible(self)}>"


class Sets(Sequence[PredictionSet]):
    """One set for each row, in the rows' order."""

    def __init__(self, answers: Sequence[_wire.Set], ids: Sequence[Hashable]) -> None:
        self._answers = answers
        self._ids = ids

    @property
    def sizes(self) -> NDArray[np.int64]:
        return np.array([answer.get("size", 0) for answer in self._answers], dtype=np.int64)

    def __len__(self) -> int:
        return len(self._answers)

    def __iter__(self) -> Iterator[PredictionSet]:
        return map(PredictionSet, self._answers, self._ids)

    @overload
    def __getitem__(self, index: int) -> PredictionSet: ...

    @overload
    def __getitem__(self, index: slice) -> "Sets": ...

    def __getitem__(self, index: int | slice) -> "PredictionSet | Sets":
        if isinstance(index, slice):
            return Sets(self._answers[index], self._ids[index])
        return PredictionSet(self._answers[index], self._ids[index])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sets) and list(self) == list(other)

    def __repr__(self) -> str:
        lines = [f"  {visible(one.id)}: {visible(one)}" for one in self[:_SHOWN_ROWS]]
        return "\n".join([self._title(), *lines])

    def _repr_html_(self) -> str:
        rows = [(one.id, one, one.size, f"{one.mass:.0%}") for one in self[:_SHOWN_ROWS]]
        return table_html(self._title(), ("id", "set", "size", "mass"), rows)

    def _title(self) -> str:
        if len(self) > _SHOWN_ROWS:
            return f"The first {_SHOWN_ROWS} of {len(self):,} sets"
        return "1 set" if len(self) == 1 else f"{len(self)} sets"


def _node(node: _wire.Node) -> Node:
    first: float | date | None = node.get("from")
    last: float | date | None = node.get("to")
    if "fromDate" in node:
        first, last = date.fromisoformat(node["fromDate"]), date.fromisoformat(node["toDate"])
    made = Node(node["id"], node["name"], node["size"], node["mass"], first, last, "itself" in node)
    if "path" in node:
        made.path, made.top = tuple(node["path"]), tuple(map(_node, node["top"]))
    return made


def _hole(hole: _wire.Hole, completion: str) -> Hole:
    # The service counts UTF-16 units, and Python counts characters.
    before = completion.encode("utf-16-le", "surrogatepass")[:2 * hole["start"]]
    start = len(before.decode("utf-16-le", "surrogatepass"))
    original = hole["original"]
    return Hole(start, start + len(original), original, tuple(hole.get("alternatives", ())))


def _in_words(node: Node) -> str:
    # A WordNet name lists every synonym; the first is the usual word.
    name = node.name.split(", ")[0] if re.fullmatch(r"n\d{8}", node.id) else node.name
    detail = " (itself)" if node.itself else f" ({node.size} classes)" if node.size > 1 else ""
    return f"{name}{detail} {'<1%' if 0 < node.mass <= 0.005 else format(node.mass, '.0%')}"
