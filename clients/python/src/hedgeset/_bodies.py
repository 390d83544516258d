"""Python values as request bodies: JSON, .npy and forms."""

import datetime
import io
import json
import math
import uuid
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

JSON = "application/json"
NPY = "application/x-npy"

Parts = Sequence[bytes | memoryview]

# JSON has no infinity. As a logit or a logarithm, this gives the same probability of 0.
_MINUS_INFINITY = -1e300


@dataclass(frozen=True)
class Body:
    """Kept in parts, so that an array is sent from its own memory, and can be sent again."""

    type: str
    parts: Parts


def to_json(value: object) -> bytes:
    try:
        text = json.dumps(value, separators=(",", ":"), allow_nan=False, default=_plain)
    except (TypeError, ValueError):
        text = json.dumps(_cleaned(value), separators=(",", ":"))
    return text.encode()


def json_body(value: object) -> Body:
    return Body(JSON, [to_json(value)])


def json_lines(values: Iterable[object]) -> Parts:
    return [b"".join(to_json(value) + b"\n" for value in values)]


def npy(array: NDArray[np.generic]) -> Parts:
    array = np.ascontiguousarray(array)
    header = {"descr": array.dtype.str, "fortran_order": False, "shape": array.shape}
    start = io.BytesIO()
    np.lib.format.write_array_header_1_0(start, header)  # type: ignore[no-untyped-call]
    return [start.getvalue(), array.reshape(-1).view(np.uint8).data]


def form(options: Mapping[str, object], files: Mapping[str, Parts]) -> Body:
    boundary = uuid.uuid4().hex
    opening = f"--{boundary}\r\nContent-Disposition: form-data; name="
    parts: list[bytes | memoryview] = [f'{opening}"options"\r\n\r\n'.encode(), to_json(options)]
    for name, content in files.items():
        parts += [f'\r\n{opening}"{name}"; filename="{name}"\r\n\r\n'.encode(), *content]
    parts.append(f"\r\n--{boundary}--\r\n".encode())
    return Body(f"multipart/form-data; boundary={boundary}", parts)


def camel_case(options: Mapping[str, object]) -> dict[str, object]:
    """Leaves out those that are None, so that the service's defaults hold."""
    fields = {}
    for name, value in options.items():
        # Sent as null it would count as absent, and a delta of NaN would weaken the promise.
        if isinstance(value, (float, np.floating)) and not math.isfinite(value):
            raise InputError("invalid_option", f"{name} is {value}. Give a finite number.")
        if value is not None:
            first, *rest = name.split("_")
            fields[first + "".join(word.capitalize() for word in rest)] = value
    return fields


def _plain(value: object) -> object:
    # pandas is optional, so its missing values are known by name.
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, (np.ndarray, np.generic)):
        if value.dtype.kind == "M":
            return value.astype("datetime64[D]").astype(str).tolist()
        return (value.astype(float) if value.dtype.kind == "f" else value).tolist()
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, bytes):
        return value.decode()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Set):
        return sorted(value, key=str)
    if hasattr(value, "keys") and hasattr(value, "to_dict"):
        return value.to_dict()
    if hasattr(value, "__array__"):
        return np.asarray(value)
    raise InputError(
        "invalid_request",
        f"A value of type {type(value).__name__} cannot be sent. Give numbers, text, lists and "
        "dicts; for an SDK's reply, its model_dump().",
    )


def _cleaned(value: object) -> object:
    """The slow way, for keys that are not text and for NaN, which the service refuses by row."""
    if isinstance(value, float):
        return value if math.isfinite(value) else _MINUS_INFINITY if value < 0 else None
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, dict):
        return {class_id(key): _cleaned(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_cleaned(item) for item in value]
    return _cleaned(_plain(value))


def class_id(value: object) -> str:
    """The text that the service knows a class by. JSON does not tell 2.0 from 2."""
    if isinstance(value, (float, np.floating)) and float(value).is_integer():
        return str(int(value))
    return value.decode() if isinstance(value, bytes) else str(value)
