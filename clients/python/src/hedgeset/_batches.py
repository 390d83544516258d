"""Splits many rows into requests that stay within the service's limits on size and time."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from ._bodies import JSON, NPY, Body, npy, to_json
from ._errors import InputError
from ._scores import Matrix, Row

_MOST_ROWS = 2000
_MOST_SCORES = 2**20
_MOST_JSON_BYTES = 4 * 2**20
# Enough to keep the service at work while an answer is read, and few enough to share it.
_REQUESTS_AT_ONCE = 3

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Batch:
    rows_before: int
    rows: int
    body: Callable[[], Body]
    """Called when it is sent, so that an array in column order is never copied whole."""


def array_batches(matrix: Matrix) -> Iterator[Batch]:
    width = max(1, math.prod(matrix.values.shape[1:]))
    step = max(1, min(_MOST_ROWS, _MOST_SCORES // width))

    def batch(start: int) -> Batch:
        values = matrix.values[start:start + step]
        return Batch(start, len(values), lambda: Body(NPY, npy(values)))

    return map(batch, range(0, len(matrix), step))


def json_batches(
    rows: Iterable[Row],
    fields: Mapping[str, object],
    most_rows: int = _MOST_ROWS,
    most_bytes: int = _MOST_JSON_BYTES,
) -> Iterator[Batch]:
    end = b"]" + (b"," if fields else b"") + to_json(fields)[1:]

    def batch(start: int, texts: Sequence[bytes]) -> Batch:
        body = Body(JSON, [b'{"rows":[' + b",".join(texts) + end])
        return Batch(start, len(texts), lambda: body)

    texts: list[bytes] = []
    start = size = 0
    for text in map(to_json, rows):
        if texts and (len(texts) == most_rows or size + len(text) > most_bytes):
            yield batch(start, texts)
            start, size, texts = start + len(texts), 0, []
        texts.append(text)
        size += len(text)
    if texts:
        yield batch(start, texts)


def send_all(batches: Sequence[Batch], send: Callable[[Batch], Answer]) -> list[Answer]:
    """Several at once. The answers are in order, and the error is that of the first bad row."""

    def located(batch: Batch) -> Answer:
        try:
            return send(batch)
        except InputError as error:
            detail = renumbered(error.detail, batch.rows_before)
            raise InputError(error.code, detail, error.status) from None

    if len(batches) <= 1:
        return [located(batch) for batch in batches]
    pool = ThreadPoolExecutor(_REQUESTS_AT_ONCE)
    try:
        return list(pool.map(located, batches))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def renumbered(message: str, rows_before: int) -> str:
    """The service counts from the start of a request, and the caller from that of all the rows."""
    return re.sub(
        r"^(?:The body, row|Row) (\d+)", lambda row: f"Row {int(row[1]) + rows_before}", message
    )
