"""A project as one HTML page."""

import base64
import html
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import clair_engine as clair
from clair_engine.corpus.corpus import opening_words
from clair_engine.figures.page.frame import policy
from clair_engine.names import counted
from clair_engine.project.script import names_by_recipe, steps_to
from clair_engine.table import Table, as_html, display, heading
from clair_engine.textnet.documents import telling_title
from clair_engine.value import Recipe, Unrecorded, Value, gist

ROWS = 30
GROUPS = 60  # topics, or groups with a summary each
LISTED = 12  # members of a long setting, such as a selection
# A section starts with these, however late they were computed.
_LEADING = [
    "Index",
    "Topics",
    "Network",
    "NetworkStatistics",
    "RandomComparison",
    "PowerLaw",
    "Communities",
    "Centrality",
]
_TOPIC_CHANGES = {
    f"Topics.{name}"
    for name in ("resized", "split", "merged", "moved", "renamed", "recoloured", "with_hidden")
}
TOPIC_TERMS = 8

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{title}</title>
<style>
body {{ font: 15px/1.5 system-ui, sans-serif; color: #1d232b }}
body {{ max-width: 60rem; margin: 2rem auto; padding: 0 1rem }}
h2 {{ border-bottom: 1px solid #d3d7de; margin-top: 2.5rem }}
img {{ max-width: 100% }}
iframe {{ width: 100%; height: 38rem; border: 1px solid #d3d7de }}
@media screen {{ iframe + img {{ display: none }} }}
@media print {{ iframe:has(+ img) {{ display: none }} }}
table {{ border-collapse: collapse; font-size: 13px; display: block; overflow-x: auto }}
th, td {{ padding: 3px 10px; border-bottom: 1px solid #e4e7eb; text-align: left; vertical-align: top }}
.number {{ text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }}
small {{ color: #5d6673 }}
</style>
<h1>{title}</h1>
{body}
</html>
"""


def to_report(
    items: Mapping[str, Value], title: str, figures: Mapping[str, bytes], pages: Mapping[str, str]
) -> str:
    body = []
    for owner, parts in sections_of(items, {*figures, *pages}).items():
        for name, heading_text in parts.items():
            shown = _frame(pages[name], name) if name in pages else ""
            shown += _image(figures[name], name) if name in figures else ""
            content = _content(items[name]) + _notes(items[name])
            body.append(_tag("h2" if owner == name else "h3", heading_text) + shown + content)
    methods = methods_table(items, [value.recipe for value in items.values()])
    body += [
        _tag("h2", "Methods"),
        _tag("p", f"Made with Clair {clair.__version__}. Each step is a function of clair_engine."),
        _table(methods, len(methods), 100_000),
    ]
    # A page in a frame is bound by this one's policy too, which must therefore allow its script.
    rules = policy() if pages else "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    return _PAGE.format(title=as_html(title), policy=rules, body="\n".join(body))


def sections_of(items: Mapping[str, Value], drawn: Collection[str] = ()) -> dict[str, dict[str, str]]:
    """For each section, the items in it with their headings. One named "a/b" is a part of the section "a".

    A step on the way, such as a layout, appears only in the methods, unless it is `drawn`.
    """
    superseded = _superseded(value.recipe for value in items.values())
    owners = {name: head if (head := name.partition("/")[0]) in items else name for name in items}
    sections = {name: {name: name} for name in items if owners[name] == name}
    for name, value in sorted(items.items(), key=lambda item: _place(item[1])):
        is_step = isinstance(value, clair.Layout | clair.Similarities | clair.SentenceFeatures)
        if owners[name] != name and value.recipe not in superseded and (name in drawn or not is_step):
            sections[owners[name]][name] = _part_title(name.partition("/")[2])
        if isinstance(value, clair.Topics):  # two slots hold the same ones after changes are discarded
            superseded.add(value.recipe)
    return sections


def methods_table(items: Mapping[str, Value], recipes: Iterable[Recipe]) -> Table:
    names = names_by_recipe(items)
    steps = {step: number for number, step in enumerate(steps_to(recipes), 1)}

    def setting(argument: Any) -> str:
        if isinstance(argument, Recipe):
            return f"step {steps[argument]}"
        if isinstance(argument, Unrecorded):
            return f"a {argument.description} of the user's"
        if isinstance(argument, Mapping):
            return setting([f"{key}: {setting(each)}" for key, each in argument.items()])
        if isinstance(argument, list | tuple):
            more = f", … ({len(argument):,} in all)" if len(argument) > LISTED else ""
            return f"[{', '.join(map(setting, argument[:LISTED]))}{more}]"
        return str(argument)

    def settings(step: Recipe) -> str:
        return "; ".join(
            f"{'of' if k == 'self' else k} = {setting(each)}" for k, each in step.arguments.items()
        )

    return Table(
        {
            "step": list(steps.values()),
            "result": [names.get(step, "") for step in steps],
            "function": [step.function or "given directly" for step in steps],
            "settings": list(map(settings, steps)),
        }
    )


def _superseded(recipes: Iterable[Recipe]) -> set[Recipe]:
    """Results that a later one repeats: communities before their naming, and topics before a change."""
    earlier = set()
    for recipe in recipes:
        if recipe.function in ("name_communities", "name_like_topics"):
            earlier.add(recipe.arguments["communities"])
        while recipe.function in _TOPIC_CHANGES:
            earlier.add(recipe := recipe.arguments["self"])
    return earlier


def _part_title(part: str) -> str:
    return "Topics" if part == "edited topics" else heading(part)


def _place(value: Value) -> int:
    kind = type(value).__name__
    return _LEADING.index(kind) if kind in _LEADING else len(_LEADING)


def _content(value: Any) -> str:
    """What is worth reading of a result."""
    if isinstance(value, clair.Summary):
        return _summary(value)
    if isinstance(value, clair.GroupSummaries):
        return "".join(_tag("h4", name) + _summary(value[name]) for name in list(value)[:GROUPS])
    if isinstance(value, clair.Topics):
        return _topics(value)
    about = f"<p>{_tag('small', gist(value)[:300])}</p>"
    if isinstance(value, clair.Corpus | clair.Network):
        notes = [
            f"{each.source}: {each.reason}" if isinstance(each, clair.Notice) else each
            for each in value.report
        ]
        return about + "".join(f"<p>{_tag('small', note)}</p>" for note in notes[:LISTED])
    if isinstance(value, clair.Communities | clair.Clustering):
        return about + _table(value.group_table())
    if isinstance(value, clair.Centrality):
        scores = dict(value.table().columns)
        if list(map(str, scores["id"])) == list(scores["label"]):
            del scores["id"]
        return f"<p>{_tag('small', _variant(value))}</p>{_table(Table(scores), 10)}"
    if isinstance(value, clair.NetworkStatistics | clair.RandomComparison | clair.PowerLaw):
        figures = value.table().columns
        table = _table(Table(figures | {"measure": list(map(heading, figures["measure"]))}))
        return table if isinstance(value, clair.NetworkStatistics) else about + table
    return about + _table(value.table())


def _notes(value: Value) -> str:
    """What a measure left out."""
    if isinstance(
        value,
        clair.Centrality | clair.Communities | clair.NetworkStatistics | clair.RandomWalk | clair.PowerLaw,
    ):
        return "".join(f"<p>{_tag('small', note)}</p>" for note in value.notes)
    return ""


def _topics(topics: "clair.Topics") -> str:
    """How they were found, and then each with its figures, its terms and its most typical text."""
    shown = [number for number, topic in enumerate(topics) if not topic.hidden]
    listed = topics.table().take(shown[:GROUPS]).columns
    columns = {name: cells for name, cells in listed.items() if name not in ("topic", "hidden")}
    columns["terms"] = [", ".join(topics.terms(number, TOPIC_TERMS)["term"]) for number in shown[:GROUPS]]
    columns["typical text"] = [_typical_text(topics, number) for number in shown[:GROUPS]]
    how = "by words and meaning" if topics.meaning else "by words"
    about = [f"{gist(topics)}, found {how}{', passage by passage' if topics.by_passage else ''}."]
    if len(shown) < len(topics):
        about.append(f"Hidden, and left out here: {counted(len(topics) - len(shown), 'topic')}.")
    if len(shown) > GROUPS:
        about.append(f"These are the first {GROUPS}.")
    key = (
        "Strength is the share of a text's links that stay inside its topic. Stability is the overlap with "
        "the topic's best match under other seeds; below 0.5, its borders are arbitrary."
    )
    return _tag("p", " ".join([*about, *topics.notes])) + _table(Table(columns), GROUPS) + _tag("small", key)


def _typical_text(topics: "clair.Topics", number: int) -> str:
    best = topics.typical(number, 1).records()[0]
    document = topics.corpus[best["id"]]
    if topics.by_passage:
        return f"{document.title}: {opening_words(document.text[best['start'] : best['end']])}"
    return telling_title(document)


def _variant(scores: "clair.Centrality") -> str:
    words = ["Normalised" if scores.normalized else "Raw", "weighted" if scores.weighted else "unweighted"]
    if scores.attenuation is not None:
        words.append(f"attenuation {scores.attenuation:.4g}")
    if scores.estimated:
        words.append(f"estimated from {scores.samples} nodes")
    return ", ".join(words)


def _summary(summary: "clair.Summary") -> str:
    return "".join(
        f"<p>{as_html(each.text)} {_tag('small', f'({each.title})')}</p>" for each in summary.sentences
    )


def _table(table: Table, rows: int = ROWS, width: int = 300) -> str:
    shown = table.head(rows)
    numeric = [any(type(cell) in (int, float) for cell in cells) for cells in zip(*shown.rows(), strict=True)]
    styles = [' class="number"' if each else "" for each in numeric] or [""] * len(shown.columns)

    def line(tag: str, cells: Iterable[str]) -> str:
        parts = (
            f"<{tag}{style}>{as_html(cell[:width])}</{tag}>"
            for cell, style in zip(cells, styles, strict=True)
        )
        return f"<tr>{''.join(parts)}</tr>\n"

    body = "".join(line("td", map(display, row)) for row in shown.rows())
    more = f"<p>{_tag('small', f'The first {rows} of {len(table):,} rows.')}</p>" if len(table) > rows else ""
    return f"<table>\n{line('th', map(heading, shown.columns))}{body}</table>{more}"


def _frame(page: str, name: str) -> str:
    return f'<iframe title="{as_html(name)}" sandbox="allow-scripts" srcdoc="{html.escape(page)}"></iframe>'


def _image(png: bytes, name: str) -> str:
    return f'<img alt="{as_html(name)}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'


def _tag(tag: str, text: str) -> str:
    return f"<{tag}>{as_html(text)}</{tag}>"
