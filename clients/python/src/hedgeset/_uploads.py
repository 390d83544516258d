"""The forms that calibrating and evaluating send."""

import io
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from ._bodies import Body, Parts, camel_case, class_id, form, json_lines, npy, to_json
from ._columns import are_counters, in_class_order
from ._errors import InputError
from ._labels import LabelList, Labels, label_file, labelled_table, refuse_positions
from ._scores import Matrix, Rows, Scores, Table, to_table

Space = str | os.PathLike[str] | Mapping[str, object]
"""A name such as "years:1900-2029", a hierarchy, or the path of one."""


def calibration_form(
    scores: Scores,
    labels: Labels,
    space: Space | None,
    classes: Iterable[object] | None,
    target: Scores | None,
    options: Mapping[str, object],
) -> Body:
    table, listed = labelled_table(scores, labels)
    others = {} if target is None else {"target": to_table(target)}
    ids = None if classes is None else [class_id(value) for value in classes]
    fields = camel_case(options)
    files: dict[str, Parts] = {}
    if space is None or space == "flat":
        if ids is None and isinstance(table, Matrix) and table.columns:
            ids = list(table.columns)
        if ids is not None:
            fields["space"] = {"kind": "flat", "leaves": ids}
            table, is_moved = _ordered(table, ids)
            if is_moved and listed is not None and "labelKind" not in fields:
                refuse_positions(listed, ids)
            others = {name: _ordered(other, ids)[0] for name, other in others.items()}
    else:
        is_named = isinstance(table, Matrix) and not are_counters(table.columns or ())
        if is_named and isinstance(listed, np.ndarray) and "labelKind" not in fields:
            raise InputError(
                "ambiguous_input",
                "The labels' columns could be in the frame's order or the space's. Give them as "
                'a frame with names, or label_kind="one-hot" if they are in the space\'s order.',
            )
        content = _space_file(space)
        if content is None:
            fields["space"] = space
        else:
            files["space"] = [content]
        if ids is not None:
            files["classes"] = [to_json(ids)]
    files.update((name, _score_file(other)) for name, other in others.items())
    return form(fields, {**files, **labelled_files(table, listed)})


def labelled_files(table: Table, labels: LabelList | None) -> dict[str, Parts]:
    files = {"scores": _score_file(table)}
    return files if labels is None else {**files, "labels": label_file(labels)}


def _ordered(table: Table, ids: list[str]) -> tuple[Table, bool]:
    return in_class_order(table, ids, {}) if isinstance(table, Matrix) else (table, False)


def _score_file(table: Table) -> Parts:
    if isinstance(table, Rows):
        return json_lines(table.rows)
    if table.columns is None:
        return npy(table.values)
    # Only the service can read the space, so it gets the names to match with the classes.
    archive = io.BytesIO()
    np.savez(archive, scores=np.ascontiguousarray(table.values), classes=np.array(table.columns))
    return [archive.getvalue()]


def _space_file(space: Space) -> bytes | None:
    """Nothing for a space that the service knows by name."""
    if isinstance(space, Mapping):
        return to_json(space)
    if isinstance(space, str):
        kind, colon, rest = space.partition(":")
        if colon and kind in ("wordnet", "flat"):
            return Path(rest).read_bytes()
        if colon and not os.path.exists(space):
            return None
    return Path(space).read_bytes()
