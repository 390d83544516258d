"""Arrays, data frames and lists of rows, as the two forms that are sent."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Protocol, cast

import numpy as np
from numpy.typing import NDArray

from ._bodies import class_id
from ._errors import InputError

Row = Mapping[str, object]

_EVIDENCE = ("scores", "samples", "response", "tokens")


@dataclass(frozen=True)
class Matrix:
    values: NDArray[np.generic]
    columns: Sequence[str] | None = None
    ids: Sequence[Hashable] | None = None
    labels: Iterable[object] | None = None

    def __len__(self) -> int:
        return len(self.values)


@dataclass(frozen=True)
class Rows:
    rows: Sequence[Row]
    ids: Sequence[Hashable] | None = None
    labels: Iterable[object] | None = None

    def __len__(self) -> int:
        return len(self.rows)


Table = Matrix | Rows

Scores = Iterable[object] | Matrix
"""An array, a data frame, or rows as lists or dicts."""


class Frame(Protocol):
    """What is used of a data frame, so that no library of them need be imported."""

    @property
    def columns(self) -> Iterable[Hashable]: ...

    def __getitem__(self, key: object) -> "Frame": ...

    def to_numpy(self) -> NDArray[np.generic]: ...


def is_frame(value: object) -> bool:
    return hasattr(value, "columns")


def to_table(scores: object, label_column: str | None = None) -> Table:
    if isinstance(scores, Matrix):
        return scores
    if is_frame(scores):
        return _from_frame(cast(Frame, scores), label_column)
    if label_column is not None:
        raise InputError(
            "invalid_label", "labels names a column, but the scores are not a data frame."
        )
    if hasattr(scores, "toarray"):
        scores = scores.toarray()
    if isinstance(scores, (str, bytes, os.PathLike, Mapping)) or not (
        isinstance(scores, Iterable) or hasattr(scores, "__array__")
    ):
        raise _invalid(
            f"The scores are a {type(scores).__name__}. Give an array, a data frame or a list of "
            "rows; for one row, [row]."
        )
    ids = index_of(scores)
    if isinstance(scores, np.ma.MaskedArray):
        scores = np.where(scores.mask, np.nan, scores.data)
    if hasattr(scores, "__array__"):
        array = np.asarray(scores)
        if array.dtype.names:
            columns = [array[name] for name in array.dtype.names]
            return _named(np.stack(columns, axis=-1), array.dtype.names, ids, None)
        if array.dtype != object:
            return Matrix(_numeric(array), ids=ids)
        scores = array
    items = list(cast(Iterable[object], scores))
    # Read as numbers, a row that names its classes would lose the names.
    if not any(hasattr(item, "keys") for item in items):
        try:
            return Matrix(np.asarray(items, dtype=np.float64), ids=ids)
        except (TypeError, ValueError):
            pass  # As rows, they get an error from the service that names the one at fault.
    return _from_rows(items, ids, None)


def index_of(value: object) -> list[Hashable] | None:
    """A pandas index. A list's `index` is a method."""
    index = getattr(value, "index", None)
    return list(index) if isinstance(index, Iterable) else None


def _from_frame(frame: Frame, label_column: str | None) -> Table:
    if not hasattr(frame, "to_numpy"):
        raise _invalid(f"A {type(frame).__name__} cannot be read. Convert it to a pandas frame.")
    names = list(frame.columns)
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise _invalid(f"The frame has two columns called {twice!r}. Keep one.")
    if label_column is not None and label_column not in names:
        raise InputError("invalid_label", f"The frame has no column {label_column!r} of labels.")

    def take(name: str) -> NDArray[np.generic]:
        names.remove(name)
        return frame[name].to_numpy()

    def has_role(name: str) -> bool:
        # A column of fractions called "label" holds the scores of a class of that name.
        return name in names and frame[name].to_numpy().dtype.kind != "f"

    label_column = label_column or ("label" if has_role("label") else None)
    labels = None if label_column is None else take(label_column)
    ids = take("id").tolist() if has_role("id") else index_of(frame)
    if any(has_role(name) for name in _EVIDENCE):
        cells = zip(*(frame[name].to_numpy() for name in names))
        return _from_rows([dict(zip(names, row)) for row in cells], ids, labels)
    is_whole = len(names) == len(list(frame.columns))
    return _named((frame if is_whole else frame[names]).to_numpy(), names, ids, labels)


def _named(
    values: NDArray[np.generic],
    names: Sequence[Hashable],
    ids: Sequence[Hashable] | None,
    labels: Iterable[object] | None,
) -> Matrix:
    if len(names) == 1:
        raise InputError(
            "ambiguous_input",
            f"The only score column is {names[0]!r}. If it is the second of two classes, or an "
            "estimate, give that column alone and not a frame.",
        )
    return Matrix(_numeric(values), [class_id(name) for name in names], ids, labels)


def _from_rows(
    items: Sequence[object], ids: Sequence[Hashable] | None, labels: Iterable[object] | None
) -> Rows:
    rows = [_as_row(item) for item in items]
    fallbacks = range(len(rows)) if ids is None else ids
    own = [cast(Hashable, row.get("id")) for row in rows]
    return Rows(rows, [other if id is None else id for id, other in zip(own, fallbacks)], labels)


def _as_row(item: object) -> Row:
    if not hasattr(item, "keys"):
        return {"scores": item}
    row = dict(cast(Row, item))
    if any(name in row for name in (*_EVIDENCE, "score")):
        return row
    # Scores by class, perhaps beside other fields, as a frame's to_dict("records") gives them.
    roles = {
        name: row.pop(name)
        for name in ("id", "label", "group")
        if name in row and not isinstance(row[name], (float, np.floating))
    }
    is_by_class = row and all(isinstance(value, Real) for value in row.values())
    return {**roles, "scores": row} if is_by_class else {**roles, **row}


def _numeric(array: NDArray[np.generic]) -> NDArray[np.generic]:
    if array.ndim == 0:
        raise _invalid("The scores are one number. Give one row an input.")
    if array.dtype.kind in "biuf" and array.dtype.itemsize <= 8:
        return array
    if array.dtype.kind in "cmM":
        raise _invalid(f"The scores are of type {array.dtype}. Give real numbers.")
    try:
        return array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise _invalid(f"The scores are not all numbers ({error}). Give only scores.") from None


def _invalid(detail: str) -> InputError:
    return InputError("invalid_scores", detail)
