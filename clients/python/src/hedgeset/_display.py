"""Text and tables for terminals and notebooks. All text passes through here, and is escaped."""

import html
import re
from collections.abc import Iterable, Sequence

# Control characters and direction overrides could make a name pass for another.
_HIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")

Facts = Sequence[tuple[str, str]]


def visible(value: object) -> str:
    return _HIDDEN.sub(lambda found: found[0].encode("unicode_escape").decode(), str(value))


def percent(share: float | None) -> str:
    return "n/a" if share is None else f"{share:.1%}"


def coverage_text(coverage: float | None, interval: tuple[float, float]) -> str:
    if coverage is None:
        return "n/a"
    return f"{percent(coverage)} ({percent(interval[0])} to {percent(interval[1])})"


def facts_text(title: str, facts: Facts) -> str:
    width = max(len(name) for name, _ in facts)
    lines = [f"  {name:{width}}  {visible(value)}" for name, value in facts]
    return "\n".join([visible(title), *lines])


def facts_html(title: str, facts: Facts) -> str:
    return table_html(title, (), facts)


def table_html(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    head = f"<thead><tr>{''.join(_cell('th', name) for name in header)}</tr></thead>"
    body = "".join(
        f"<tr>{_cell('th', first)}{''.join(_cell('td', cell) for cell in rest)}</tr>"
        for first, *rest in rows
    )
    # Notebooks would otherwise typeset what lies between two dollar signs.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore">{_cell("caption", title)}'
        f"{head if header else ''}<tbody>{body}</tbody></table>"
    )


def _cell(tag: str, value: object) -> str:
    text = html.escape("\n".join(map(visible, str(value).expandtabs(4).split("\n"))))
    return f'<{tag} style="text-align:left;white-space:pre-wrap">{text}</{tag}>'
