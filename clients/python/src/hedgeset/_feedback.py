"""Labelled rows as requests to the monitor."""

import random
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ._batches import Batch, json_batches
from ._bodies import camel_case
from ._labels import LabelList
from ._scores import Row, Rows, Table

# Half of the service's default limits.
_MOST_ROWS = 50_000
_MOST_BYTES = 16 * 2**20


def feedback_batches(
    table: Table, labels: LabelList | None, label_kind: str | None, check: Callable[[], object]
) -> Iterable[Batch]:
    """One request if the rows fit. Else `check` them first, so that a bad one leaves no trace."""

    def batches(positions: Iterable[int]) -> Iterator[Batch]:
        rows = (_row_at(position, table, labels) for position in positions)
        return json_batches(rows, camel_case({"label_kind": label_kind}), _MOST_ROWS, _MOST_BYTES)

    first = next(batches(range(len(table))))
    if first.rows == len(table):
        return [first]
    check()
    # Rows sorted by class would reach the monitor a few classes at a time, and set off its alarm.
    # The seed is fixed so that a second call under the same key sends the same requests.
    return batches(random.Random(0).sample(range(len(table)), len(table)))


def _row_at(position: int, table: Table, labels: LabelList | None) -> Row:
    if isinstance(table, Rows):
        row = table.rows[position]
    else:
        # As the service reads a row of a .npy file: a flat list of numbers.
        row = {"scores": np.asarray(table.values[position], dtype=np.float64).reshape(-1)}
    return row if labels is None else {**row, "label": labels[position]}
