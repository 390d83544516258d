import dis
import inspect
import json
from pathlib import Path

import hedgeset

LISTED = Path(__file__).with_name("surface.json")


def parameters_of(name, value):
    if not inspect.isfunction(value):
        return []
    return [f"{name}({each})" for each in inspect.signature(value).parameters if each != "self"]


def members_of(cls):
    """What the package's own classes define, with the attributes that `__init__` sets."""
    for base in cls.__mro__:
        if base.__module__.startswith("hedgeset"):
            yield from vars(base).items()
            yield from inspect.get_annotations(base).items()
            yield from ((name, None) for name in attributes_set_by(vars(base).get("__init__")))


def attributes_set_by(function):
    if not inspect.isfunction(function):
        return []
    return [step.argval for step in dis.get_instructions(function) if step.opname == "STORE_ATTR"]


def public_names():
    for name in hedgeset.__all__:
        value = getattr(hedgeset, name)
        yield name
        yield from parameters_of(name, value)
        for member, definition in members_of(value) if inspect.isclass(value) else []:
            if not member.startswith("_"):
                yield f"{name}.{member}"
                yield from parameters_of(f"{name}.{member}", definition)
    yield from parameters_of("Client", hedgeset.Client.__init__)
    yield from parameters_of("SetClassifier", hedgeset.SetClassifier.__init__)


def test_has_every_public_name_that_is_listed_and_lists_every_one_that_it_has():
    # Names are added to the list, and never taken from it.
    assert sorted(set(public_names())) == json.loads(LISTED.read_text())


def test_exports_no_name_besides():
    assert [name for name in dir(hedgeset) if not name.startswith("_")] == sorted(hedgeset.__all__)
