"""True labels, paired with their rows."""

from collections.abc import Iterable, Sequence, Set
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ._bodies import Parts, class_id, json_lines, npy
from ._errors import InputError
from ._scores import Frame, Matrix, Scores, Table, index_of, is_frame, to_table

Labels = Iterable[object] | str | None
"""One a row, a frame's column by name, or None where the rows have their own."""

LabelList = Sequence[object] | NDArray[np.generic]


def labelled_table(scores: Scores, labels: Labels) -> tuple[Table, LabelList | None]:
    table = to_table(scores, labels if isinstance(labels, str) else None)
    given = table.labels if labels is None or isinstance(labels, str) else labels
    if given is None:
        if isinstance(table, Matrix):
            raise _invalid("There are no labels. Give one for each row as labels.")
        return table, None
    listed = _listed(given)
    if len(listed) != len(table):
        raise _invalid(f"There are {len(table)} rows, but {len(listed)} labels. Give one a row.")
    ours, theirs = index_of(scores), index_of(given)
    if ours and theirs and ours != theirs and set(ours) == set(theirs):
        raise InputError(
            "ambiguous_input",
            "The labels have the scores' index in another order. Give labels.loc[scores.index] "
            "to pair them by index, or labels.to_numpy() to pair them by position.",
        )
    return table, listed


def refuse_positions(labels: LabelList, classes: Sequence[str]) -> None:
    """For a frame whose columns were reordered, in which a position has two meanings."""
    ids = set(classes)
    is_marks = isinstance(labels, np.ndarray)
    items = (
        item
        for label in labels
        for item in (label if isinstance(label, (list, tuple, Set, np.ndarray)) else [label])
    )
    if is_marks or any(_is_number(item) and class_id(item) not in ids for item in items):
        raise InputError(
            "ambiguous_input",
            "The frame's columns are not in the classes' order, so the labels could count in "
            "either. Give the classes' ids, or label_kind for labels in the classes' order.",
        )


def label_file(labels: LabelList) -> Parts:
    if isinstance(labels, np.ndarray):
        return npy(labels)
    return json_lines({"label": label} for label in labels)


def marked(marks: NDArray[np.generic], classes: Sequence[object]) -> list[object]:
    """Each row of zeros and ones as the classes that it marks."""
    if marks.shape[1] != len(classes) or not np.isin(marks, (0, 1)).all():
        raise _invalid(f"Labels with several columns must be 0 or 1 for {len(classes)} classes.")
    return [[class_id(classes[column]) for column in np.flatnonzero(row)] for row in marks]


def _listed(labels: Iterable[object]) -> LabelList:
    """Only marks, with a column for each class, stay an array."""
    if is_frame(labels):
        frame = cast(Frame, labels)
        columns = list(frame.columns)
        if len(columns) > 1:
            return marked(frame.to_numpy(), columns)
    if not hasattr(labels, "__array__"):
        return list(labels)
    array = np.asarray(labels)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim == 2 and array.dtype.kind in "biuf" and np.isin(array, (0, 1)).all():
        return array.astype(np.uint8)
    return list(array if array.dtype.kind == "M" else array.tolist())


def _is_number(item: object) -> bool:
    return isinstance(item, (int, float, np.number))


def _invalid(detail: str) -> InputError:
    return InputError("invalid_label", detail)
