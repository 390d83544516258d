import re
import subprocess
import sys

import pytest
from conftest import ROOT


def examples_in(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


PAGES = [
    page
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    if examples_in(page)
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_run_in_order_as_in_a_notebook(page, client, tmp_path, monkeypatch):
    monkeypatch.setenv("URL", client.url)
    monkeypatch.setenv("KEY", client.key)
    program = "\n".join(examples_in(page))
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert not re.search(r"\b(None|nan)\b", done.stdout)


def test_the_guide_goes_from_scikit_learn_to_sets_in_ten_lines():
    guide = ROOT / "docs" / "python.md"
    first = examples_in(guide)[0]
    assert guide in PAGES and "sklearn" in first and ".predict(" in first
    assert len(first.splitlines()) <= 10
