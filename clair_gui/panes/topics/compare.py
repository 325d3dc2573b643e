"""Topics, communities, clusters or labels against a field: a plot, its numbers, and what they say."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

import clair_engine as clair
from clair_engine.options import options_of
from clair_engine.progress import Progress
from clair_engine.table import printable
from clair_gui.state.columns import result_of
from clair_gui.state.filter import Filter, check_not_empty
from clair_gui.state.looks import group_look, palette_of
from clair_gui.state.subject import Subject, TextSubject
from clair_gui.state.workspace import Inapplicable, Passages, Pending, Unavailable
from clair_gui.widgets.basics import button, column, label, split
from clair_gui.widgets.form import Field, field_for
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView

if TYPE_CHECKING:
    from clair_engine.compare.charts import Drawn

SLOT = "compare"
TABLES = "tables"  # a choice beside the styles of chart
# Their values begin with a slash, since they stand among the names of fields.
RESULTS = {"/topics": "Topics", "/communities": "Communities", "/clusters": "Clusters"}
TIPS = {
    "documents": "A document that is shared among several topics counts in part.",
    "out_of": "How many documents have this value.",
    "low": "The low end of the 95% interval.",
    "high": "The high end of the 95% interval.",
    "high_in": "Where it is commoner than chance explains.",
    "low_in": "Where it is rarer than chance explains.",
    "earlier": "Its share of the earlier half of the documents.",
    "later": "Its share of the later half of the documents.",
    "z": "The Cochran–Armitage statistic for a trend over time.",
    "expected": "The count if group and value were independent.",
    "residual": "How many standard errors the count lies from the expected one.",
    "p_value": "Corrected by Holm's method for the number of rows.",
}


@dataclass(frozen=True)
class _Told:
    """A comparison, with all that is too slow to work out on the window's thread."""

    found: clair.Comparison
    findings: str
    groups: clair.Table
    cells: clair.Table
    styles: dict[str, str]


class ComparePane(Pane):
    title = "Compare"
    under_filter = "part"

    def build(self) -> QWidget:
        self.found: clair.Comparison | None = None  # that on show
        self._drawn: Drawn | None = None
        self._topics: clair.Topics | None = None
        self._ringed: tuple[clair.Chart | None, str, tuple[int, int] | None] = None, "", None
        self.form = self.options(SLOT, [])
        self.reset = button(
            "Draw the Usual Ones", lambda: self._draw_only([]), "Forget which rows were picked."
        )
        self.form.add(self.reset)
        self.findings = label(wrap=True)
        self.findings.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.plot = Plot(self.jobs, "Plot of the comparison")
        self.plot.picked.connect(self._pick_mark)
        self.groups = TableView(self.jobs, "Groups", "group", key="group")
        self.groups.picked.connect(self._pick_groups)
        self.cells = TableView(self.jobs, "Cells", "cell")
        self.cells.picked.connect(self._pick_cell)
        self._scrolled = QScrollArea(widgetResizable=True)
        self._scrolled.setFrameShape(QFrame.Shape.NoFrame)
        self._scrolled.setWidget(self.plot)
        parts = split((self._scrolled, 7), (self.groups, 3), (self.cells, 4), vertical=True)
        return column(self.findings, parts, grow=parts)

    def refresh(self) -> None:
        text, self.found = self.subject.text, None
        kinds = text.cached("kinds of field", _kinds, text.value)
        labels = text.value.label_name
        if not kinds:
            raise Inapplicable(
                "There is nothing to compare by: these documents have no labels or fields, such as a date or "
                "an author. Fields come from a table's columns, or from the names of files.",
                self.workspace.button("Show the Fields", "Corpus/Fields"),
            )
        if not self.form.fields or list(self.form.fields["by"].choices or ())[1:] != list(kinds):
            self.form = self.options(SLOT, _fields(kinds, labels, None), self.form)
        try:
            told = self._compared(text, self.form.values())
        except Unavailable as reason:
            if not isinstance(reason, Pending):  # any option may be the cause, so none stays hidden
                self.form = self.options(SLOT, _fields(kinds, labels, None), self.form)
            raise
        self.form = self.options(SLOT, _fields(kinds, labels, told), self.form)
        options, found = self.form.values(), told.found
        best = next(iter(told.styles))
        style = options["show"] or best
        if options["measure"] == "residual" and "heat-map" in told.styles and style != TABLES:
            style = "heat-map"  # nothing else shows them
        picked = [name for name in self._picked(text) if name in found.groups]
        if style != TABLES:
            from clair_engine.compare.charts import draw  # not at start-up

            how = style, list(map(found.groups.index, picked)), options["measure"], options["intervals"]
            self._drawn = text.cached("comparison's plot", draw, found, *how)
            self.plot.title.setText(printable(self._drawn.chart.title))
            field = options["groups"]
            look = clair.Appearance(palette=palette_of(text)) if field in RESULTS else group_look(text, field)
            self.plot.show_chart(self._drawn.chart, appearance=look)
            self.plot.setMinimumHeight(self.plot.readable_height())
            self._ring(self._drawn.chart)
        self.found = found
        self.findings.setText(printable(told.findings))
        self.groups.show_table(told.groups, tips=TIPS, headings={"group": found.noun.capitalize()})
        self.groups.select_keys(picked)
        self.cells.show_table(told.cells, tips=TIPS, headings={"group": found.noun.capitalize()})
        self.reset.setVisible(bool(picked))
        self._scrolled.setVisible(style != TABLES)
        # A plot with a row for each group needs no list of them, and needs the room.
        self.groups.setVisible(style in (TABLES, "lines") or (style == "bars" and best != "bars"))
        self.cells.setVisible(style == TABLES and found.kind != "number")

    def _compared(self, text: TextSubject, options: dict[str, Any]) -> _Told:
        groups = options["groups"]
        if groups in RESULTS:
            groups = self.subject.topics() if groups == "/topics" else result_of(text, groups[1:])
        self._topics = groups if isinstance(groups, clair.Topics) else None
        arguments = {name: options[name] for name in options_of(clair.compare_groups)}
        chosen = Filter(text)
        if (part := chosen.part()) is not None:
            check_not_empty(chosen, part)
            arguments |= chosen.arguments()
        return text.cached("comparison", _compare, text.value, groups, **arguments)

    def _picked(self, text: Subject) -> list[str]:
        """The names of the groups that the user wants drawn."""
        names = self.workspace.view.get(f"{text.name}/compared groups")
        return names if isinstance(names, list) else []

    def _draw_only(self, names: list[str]) -> None:
        self.workspace.view[f"{self.subject.text.name}/compared groups"] = names
        self.refresh_soon()

    def _pick_groups(self, names: list[str]) -> None:
        if self.found is not None:
            self._draw_only(names)
            self._select(self.found, tuple(map(self.found.groups.index, names)), None)

    def _pick_mark(self, series: int, point: int) -> None:
        if self.found is not None and self._drawn is not None:
            self._select(self.found, *self._drawn.cells[series][point])
            self._ringed = self._drawn.chart, self.workspace.selection.name, (series, point)

    def _ring(self, chart: clair.Chart) -> None:
        """Show which mark was picked, for as long as the reader describes it."""
        drawn, name, mark = self._ringed
        self.plot.mark_point(mark if drawn is chart and name == self.workspace.selection.name else None)

    def _pick_cell(self, rows: list[int]) -> None:
        if self.found is not None and rows:
            group, value = divmod(rows[0], len(self.found.values))
            self._select(self.found, (group,), value)

    def _select(self, found: clair.Comparison, groups: tuple[int, ...], value: int | None) -> None:
        """Select the documents behind a mark; the reader then gives their key terms and their summary."""
        from clair_engine.compare.wording import plural

        names, among = [found.groups[each] for each in groups], None if value is None else found.values[value]
        ids = found.documents(names, among)
        name = names[0] if len(names) == 1 else f"{len(names)} {plural(found.noun)}"
        name += "" if among is None else f" · {among}"
        if names and not ids:
            self.jobs.announced.emit(f"No documents: {name}")
        passages = None if self._topics is None else _passages(self._topics, names, ids)
        self.workspace.select(ids, passages=passages, name=name)


def _passages(topics: clair.Topics, names: list[str], ids: tuple[str, ...]) -> Passages:
    """The parts of some documents that are about some topics."""
    inside = np.isin(topics.passage_topics, list(map(topics.names.index, names)))
    inside &= np.isin(topics.owners, list(map(topics.corpus.position, ids)))
    return Passages(topics.index, np.flatnonzero(inside))


def _kinds(corpus: clair.Corpus) -> dict[str, str]:
    from clair_engine.compare.sides import columns_of

    return {name: column.kind for name, column in columns_of(corpus).items()}


def _compare(corpus: clair.Corpus, groups: Any, progress: Progress = None, **options: Any) -> _Told:
    from clair_engine.compare.charts import STYLES, styles_for

    found = clair.compare_groups(corpus, groups, progress=progress, **options)
    groups = found.table().sorted("p_value") if found.kind == "date" else found.table()
    cells = clair.Table({}) if found.kind == "number" else found.cells()
    return _Told(
        found, found.findings(), groups, cells, {name: STYLES[name].title for name in styles_for(found)}
    )


def _fields(kinds: dict[str, str], labels: str, told: _Told | None) -> list[Field]:
    """Each automatic choice says what it came to, once that is known."""
    found, styles = told and told.found, {} if told is None else told.styles
    kind = found and found.kind
    named = {name: printable(name) for name in kinds}
    if "label" in named:
        named["label"] = "Labels" if labels == "label" else f"{printable(labels)} (label)"
    groups = RESULTS | {name: named[name] for name in kinds if kinds[name] in ("category", "list")}
    steps = dict(options_of(clair.compare_groups)["step"].choices or {})
    automatic = "Most telling"
    if found and found.recipe.arguments["by"] is None:
        automatic += f": {named.get(found.by) or printable(found.by)}"
    if found and found.step and found.recipe.arguments["step"] == "auto":
        steps["auto"] += f": {found.step}"
    best, *others = styles or [""]
    shows = {None: styles.get(best, "Plot")} | {name: styles[name] for name in others} | {TABLES: "Tables"}
    measures = dict(options_of(clair.Comparison.chart)["measure"].choices or {})
    return [
        Field("groups", "Compare", "/topics", "The groups of documents.", choices=groups),
        field_for(clair.compare_groups, "by", label="by", choices={None: automatic} | named),
        field_for(clair.compare_groups, "step", choices=steps, when=_Always(kind in (None, "date"))),
        Field("show", "Show", None, "A kind of plot, or all the numbers.", choices=shows),
        field_for(
            clair.Comparison.chart,
            "measure",
            label="Numbers",
            choices=measures,
            rare=True,
            when=_Always(kind != "number"),
        ),
        field_for(clair.Comparison.chart, "intervals", rare=True),
        field_for(clair.compare_groups, "most_values", rare=True, when=_Always(kind == "category")),
        field_for(clair.compare_groups, "as_categories", rare=True),
    ]


@dataclass(frozen=True)
class _Always:
    """A field's condition that is already settled. Unlike a lambda, it equals the last one."""

    holds: bool

    def __call__(self, values: object) -> bool:
        return self.holds
