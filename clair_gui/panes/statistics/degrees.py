"""The degree distribution, and the power laws fitted to it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QWidget

import clair_engine as clair
from clair_engine.options import options_of
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable
from clair_gui.widgets.basics import button, column, label, row, split
from clair_gui.widgets.form import Field, field_for, fields_for
from clair_gui.widgets.network.parts import p_value
from clair_gui.widgets.pane import Pane, Part
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView

COLUMNS = {  # the heading and the tooltip of the figures that are shown; the others are only exported
    "method": ("Method", "How the exponent was estimated."),
    "alpha": ("α", "The exponent: the number of nodes falls as degree to the power −α."),
    "error": ("Error", "The standard error of the exponent."),
    "x_min": ("x_min", "The lowest degree that was fitted."),
    "tail": ("Nodes", "How many nodes have that degree or more."),
    "ks_distance": ("KS", "The Kolmogorov–Smirnov distance between the data and the fit."),
    "p_value": ("p", "The share of true power-law samples that fit no better; below 0.1 rules the law out."),
    "r_squared": ("r²", "How closely a regression's line fits. A high value is no proof of a power law."),
}


def _methods() -> Mapping[str, str]:
    """Those that suit whole numbers."""
    choices = options_of(clair.fit_power_law)["method"].choices or {}
    return {name: title for name, title in choices.items() if name != "continuous"}


def _fields(directed: bool) -> list[Field]:
    fit = clair.fit_power_law
    form = field_for(clair.degree_distribution, "form", default="cumulative")
    fields = fields_for(
        fit,
        replace(form, name="counting"),
        Field(
            "drawn",
            "Fit",
            "discrete",
            "The power law to draw. Only maximum likelihood also tests it.",
            choices={**_methods(), "all": "All", "": "None"},
        ),
        Field("log", "Log axes", True, "A power law is a straight line on logarithmic axes."),
        field_for(fit, "x_min", label="Lowest degree", optional=int, low=1, rare=True),
        field_for(fit, "bootstrap", step=100, rare=True),
        omit=["method"],
    )
    return [field_for(clair.degree_distribution, "direction"), *fields] if directed else fields


class DegreesPane(Pane):
    title = "Degrees"

    def build(self) -> QWidget:
        self.form = self.options("degrees", _fields(False))
        self.plot = Plot(self.jobs, "Degree distribution")
        self.counts = TableView(self.jobs, "Degree distribution", compact=True)
        self.fits = TableView(self.jobs, "Power laws", compact=True)
        self.fits.setMinimumHeight(6 * self.fits.view.verticalHeader().defaultSectionSize())
        self.verdict = label(wrap=True)
        self.verdict.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.verdict.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        export = button("Export…", self.fits.export, "Save the estimates, with all their figures.")
        self.fitting = Part(column(row(self.verdict, export), self.fits))
        return split((split((self.plot, 5), (self.counts, 2)), 9), (self.fitting, 5), vertical=True)

    def refresh(self) -> None:
        subject = self.subject.graph
        network = subject.network()
        if not network.edge_count:
            raise Unavailable("This network has no edges, so there are no degrees to plot.")
        self.form = self.options("degrees", _fields(network.directed), self.form)
        chosen = self.form.values()
        direction, form = chosen.get("direction", "total"), chosen["counting"]
        shown = subject.cached("degrees shown", clair.degree_distribution, network, direction, form=form)
        counts = subject.cached("degree table", _counts, shown)
        self.counts.show_table(counts, hidden=["share", "degree"] if form == "log-binned" else ["share"])
        drawn = []
        with self.fitting.filling(subject):
            fits = self._fit(subject, subject.saved("degrees", clair.degree_distribution, network, direction))
            table = subject.cached("power law table", _estimates, fits)
            headings, tips = ({name: texts[part] for name, texts in COLUMNS.items()} for part in (0, 1))
            self.fits.model.least_p = 1 / max(fits[0].bootstrap or 1, 1)
            self.fits.show_table(table, hidden=table.columns.keys() - COLUMNS, tips=tips, headings=headings)
            self.verdict.setText(_verdict(fits[0]))
            drawn = [fit for fit in fits if chosen["drawn"] in (fit.method, "all")]
        chart = subject.cached("degrees chart", shown.chart, drawn, log=chosen["log"])
        self.plot.title.setText(chart.title)
        self.plot.show_chart(chart)

    def _fit(self, subject: Subject, degrees: clair.DegreeDistribution) -> list[clair.PowerLaw]:
        """The tested fit first."""
        chosen = self.form.values()
        options = {name: chosen[name] for name in options_of(clair.fit_power_law) if name in chosen}
        tested = subject.saved("power law", clair.fit_power_law, degrees, **options)
        return [tested, *subject.cached("quick power laws", _quick_fits, degrees, chosen["x_min"])]


def _counts(degrees: clair.DegreeDistribution) -> clair.Table:
    """With the bounds of any bins first."""
    columns = degrees.table().columns
    return clair.Table({name: columns[name] for name in ("from", "to") if name in columns} | columns)


def _quick_fits(degrees: clair.DegreeDistribution, x_min: int | None) -> list[clair.PowerLaw]:
    fits = []
    for method in list(_methods())[1:]:
        with suppress(clair.OptionError):  # each needs different degrees above its own x_min
            fits.append(clair.fit_power_law(degrees, method, x_min=x_min))
    return fits


def _verdict(fit: clair.PowerLaw) -> str:
    ratios = "; ".join(
        f"{name} {ratio:+.2f} ({p_value(p)})" for name, (ratio, p) in (fit.alternatives or {}).items()
    )
    verdict = " ".join([fit.verdict.replace("for values", "for degrees"), *fit.notes])
    return f"{verdict}\nVuong's ratio, positive for the power law: {ratios}."


def _estimates(fits: list[clair.PowerLaw]) -> clair.Table:
    return clair.Table.from_records(fit.figures() | {"method": _methods()[fit.method]} for fit in fits)
