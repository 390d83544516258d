import xml.etree.ElementTree as ElementTree

import numpy as np
from conftest import draw

SCORES, LABELS = draw(200)
MARKUP = '<img src=x onerror="alert(1)">'


def text_of(shown):
    tree = ElementTree.fromstring(f"<div>{shown._repr_html_()}</div>")
    tags = {"div", "table", "caption", "thead", "tbody", "tr", "th", "td"}
    assert {element.tag for element in tree.iter()} <= tags
    return "|".join(tree.itertext())


def test_sets_read_as_words(pets):
    sets = pets.predict([[0.004, 0.49, 0.5, 0.003, 0.003], [0, 0, 0, 1, 0]])
    assert repr(sets) == "2 sets\n  0: dog (2 classes) 99%\n  1: grey wolf 100%"
    assert repr(sets[-1]) == "<PredictionSet 1: grey wolf 100%>"
    assert text_of(sets[:1]) == "1 set|id|set|size|mass|0|dog (2 classes) 99%|2|99%"


def test_many_sets_are_cut_short(pets):
    sets = pets.predict(np.tile(SCORES, (6, 1)))
    assert repr(sets).splitlines()[0] == "The first 10 of 1,200 sets"
    assert len(repr(sets).splitlines()) == sets._repr_html_().count("<tr>") == 11


def test_reports_give_their_figures(pets):
    result = pets.evaluate(SCORES, LABELS)
    for shown, expected in [
        (result, f"{result.coverage:.1%} ({result.coverage_interval[0]:.1%} to"),
        (result, result.verdict),
        (pets, pets.guarantee.statement),
        (pets.monitor(), "shift alarm"),
    ]:
        assert expected in repr(shown) and expected in text_of(shown)


def test_a_users_text_is_escaped(client, name):
    model = client.calibrate(name, SCORES, LABELS, classes=[MARKUP, "a\u202eb\x1b[2J", *"cde"])
    rows = [{"id": MARKUP, "scores": [0.5, 0.5, 0, 0, 0]}, {"scores": {MARKUP + "!": 1}}]
    sets = model.predict(rows, keep_going=True)
    for shown in (sets, model.evaluate(SCORES, LABELS)):
        assert MARKUP in text_of(shown) and r"a\u202eb\x1b[2J" in text_of(shown)
    assert "\x1b" not in repr(sets) + str(sets[0]) and "\u202e" not in repr(sets[0])
