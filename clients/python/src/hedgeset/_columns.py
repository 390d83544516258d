"""Puts named score columns in the order of a model's classes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ._errors import InputError, warn
from ._scores import Matrix, Rows, Table


def are_counters(columns: Sequence[str]) -> bool:
    """As in a frame that was given no column names."""
    return all(name == str(position) for position, name in enumerate(columns))


def positions_of(
    classes: Sequence[str], names: Mapping[str, str], columns: Sequence[str]
) -> list[int]:
    """For each class, the column with its id, or else with a name that only it has.

    Where every class has one, a column of another class is left out, with a warning.
    """
    uses = Counter(names.get(id, id) for id in classes)
    ids = {names.get(id, id): id for id in classes if uses[names.get(id, id)] == 1}
    ids.update((id, id) for id in classes)
    found = {ids[column]: position for position, column in enumerate(columns) if column in ids}
    missing = [id for id in classes if id not in found]
    used = set(found.values())
    strays = [column for position, column in enumerate(columns) if position not in used]
    if not missing and not any(column in ids for column in strays):
        unknown = [column for column in strays if column != "group"]
        if unknown:
            warn([
                f"No class matches {_some(unknown)}, so those scores are left out, and no set can "
                "hold such a class. If it is a new class, add it to the space and calibrate again."
            ])
        return [found[id] for id in classes]
    faults = [f"there is none for {_some(missing)}"] if missing else []
    faults += [f"no class is left for {_some(strays)}"] if strays else []
    raise InputError(
        "invalid_scores",
        f"The columns do not match the classes: {', and '.join(faults)}. Name one column after "
        "each class or, if they are already in the classes' order, give an array.",
    )


def in_class_order(
    matrix: Matrix, classes: Sequence[str] | None, names: Mapping[str, str]
) -> tuple[Table, bool]:
    """Also says whether any column moved. Without `classes`, the service matches the names."""
    columns = matrix.columns
    if columns is None:
        return matrix, False
    if are_counters(columns):
        if classes and set(classes) == set(columns) and not are_counters(classes):
            raise InputError(
                "ambiguous_input",
                "The columns 0, 1, … could be positions, or name the classes, which are in "
                "another order. Give an array in the order of the classes.",
            )
        return replace(matrix, columns=None), False
    if classes is None:
        rows = [{"scores": dict(zip(columns, row.tolist()))} for row in matrix.values]
        return Rows(rows, matrix.ids, matrix.labels), False
    positions = positions_of(classes, names, columns)
    is_moved = positions != sorted(positions)
    is_cut = len(positions) < len(columns)
    values = matrix.values[:, positions] if is_moved or is_cut else matrix.values
    return replace(matrix, values=values, columns=None), is_moved


def _some(texts: Sequence[str]) -> str:
    more = f" and {len(texts) - 3} more" if len(texts) > 3 else ""
    return ", ".join(map(repr, texts[:3])) + more
