"""A distribution beside what was observed, with the tests of its fit."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.errors import OptionError
from clair_engine.names import counted
from clair_engine.options import options_of
from clair_engine.stats import families
from clair_engine.stats.fitting import TESTS
from clair_engine.table import display
from clair_gui.commands.distributions import (
    FAMILIES,
    Values,
    parameter_fields,
    parameter_title,
    parameters_in,
)
from clair_gui.panes.models.base import ModelPane, defaults_of
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable
from clair_gui.widgets.basics import button, column, label, split
from clair_gui.widgets.form import Field, Form, FormDialog, field_for, fields_for, when
from clair_gui.widgets.network.parts import p_value
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView

OBSERVED = {  # a title, the two axes, and the family that usually suits
    "ranks": ("Word counts by rank", "Rank of the word", "Uses", "zipfian"),
    "frequencies": ("Words by their count", "Uses", "Words", "zipfian"),
    "lengths": ("Document lengths", "Words", "Documents", "log-normal"),
    "degrees": ("Degrees", "Degree", "Nodes", "poisson"),
    "item": ("This item", "Value", "Count", "gaussian"),
    "nothing": ("Nothing", "Value", "Probability", "zipfian"),
}
_TIPS = {
    "test": "Goodness of fit is the textbook's; the contingency test rejects less often.",
    "p": "A small p is evidence against this distribution.",
    "thin_cells": "Cells that expect fewer than 5; many of them make p unreliable.",
}


def _observes(values: Values) -> bool:
    return bool(values["observed"] != "nothing")


def _can_fit(values: Values) -> bool:
    return _observes(values) and values["family"] != "weights"


def _by_hand(values: Values) -> bool:
    return not (_can_fit(values) and values["fit"])


def _is_zipf_fit(values: Values) -> bool:
    return values["family"] == "zipfian" and not _by_hand(values)


_ALONE = when("observed", "nothing")
_OBSERVED = Field("observed", "Observed", None, "What to compare the distribution with.")
_FAMILY = field_for(clair.distribution, "family")
FIELDS = fields_for(
    clair.fit_distribution,
    Field("fit", "Fit", True, "Find the parameters from the observations, or else set them.", when=_can_fit),
    field_for(clair.fit_distribution, "method", rare=True, when=_is_zipf_fit),
    *parameter_fields("family", _by_hand),
    field_for(clair.distribution, "start", rare=True, when=_ALONE, name="first"),
    field_for(clair.distribution, "size", rare=True, when=_ALONE),
    field_for(clair.fit_distribution, "start", low=1, unset="Any", rare=True, when=_observes),
    field_for(clair.fit_distribution, "min_expected", default=5.0, step=1, rare=True, when=_observes),
    field_for(clair.Distribution.chart, "log", name="axes", rare=True),
    omit=["family"],
)


class DistributionsPane(ModelPane):
    title = "Distributions"
    kind = "Distribution"

    @property
    def subject(self) -> Subject:
        return Subject(self.workspace)  # a network has degrees of its own

    def build(self) -> QWidget:
        self.form = self.options("distribution", [])
        self._sample = button(
            "Sample…", self._ask_sample, "Draw from this distribution, and keep the counts."
        )
        read = self.workspace.button("Read a File…", "add_distribution")
        self.form.add(self._sample, button(*read, "A value, or a count and a value, on each line."))
        self.plot = Plot(self.jobs, "Distribution")
        self.about = label(wrap=True)
        self.tests = TableView(self.jobs, "Chi-squared tests", compact=True)
        self.tests.setMinimumHeight(5 * self.fontMetrics().height() + 8)
        return split((column(self.plot, self.about), 100), (self.tests, 1), vertical=True)

    def refresh(self) -> None:
        self._arrange_options()
        self._sample.setEnabled(False)
        subject, values = self.subject, self.form.values()
        observed, family = self._observed(values["observed"]), values["family"]
        shown: clair.Distribution | clair.DistributionFit
        with self.remedied("distribution", "Reset the Options", **defaults_of(FIELDS)):
            if observed is None:
                span = {"start": values["first"], "size": values["size"]}
                shown = self._given = subject.saved(
                    "distribution", clair.distribution, family, **span, **self._parameters()
                )
            else:
                shown = self._fit(observed, values)
        chart, about, tests = subject.cached(
            "distribution chart", _described, shown, observed, values["observed"], values["axes"]
        )
        self.plot.title.setText(FAMILIES[family] if observed is None else subject.name[:60])
        self.plot.show_chart(chart)
        self.about.setText(about)
        self.tests.show_table(tests, tips=_TIPS, headings={"chi_squared": "Chi-squared"})
        self.tests.setVisible(observed is not None)
        self._sample.setEnabled(True)

    def _arrange_options(self) -> None:
        subject = self.subject
        if isinstance(subject.value, clair.Distribution):
            offered = ["item"]
        else:
            offered = ["degrees"] if subject.is_network else []
            if subject.has_text:
                offered += ["ranks", "frequencies", "lengths", "degrees"]
        choices = {name: OBSERVED[name][0] for name in [*offered, "nothing"]}
        observed = replace(_OBSERVED, default=next(iter(choices)), choices=choices)
        chosen = subject.chosen("distribution").get("observed")
        usual = OBSERVED[str(chosen if observed.accepts(chosen) else observed.default)][3]
        if offered == ["item"]:  # a sample is shown beside the family that it was drawn from
            drawn = [step.arguments.get("family") for step in subject.item(clair.Distribution).recipe.inputs]
            usual = next((family for family in FAMILIES if family in drawn and family != "weights"), usual)
        self.form = self.options(
            "distribution", [observed, replace(_FAMILY, default=usual), *FIELDS], self.form
        )

    def _choose(self, form: Form, name: str) -> None:
        """Parameters that are set by hand start from the fitted ones."""
        if name == "fit" and not form.values()["fit"] and self._sample.isEnabled():
            fitted = {f"family {self._given.family} {k}": v for k, v in self._given.parameters.items()}
            self.subject.choose("distribution", "Set Parameters", fit=False, **fitted)
        else:
            super()._choose(form, name)

    def _observed(self, what: str) -> clair.Distribution | None:
        subject = self.subject
        if what in ("item", "nothing"):
            return subject.item(clair.Distribution) if what == "item" else None
        if what != "degrees":
            return subject.saved("observed", clair.corpus_distribution, subject.index(), what)
        degrees = subject.saved("observed degrees", clair.degree_distribution, subject.network())
        return subject.saved("observed", clair.observed_distribution, degrees)

    def _parameters(self) -> dict[str, Any]:
        try:
            return parameters_in(self.form.values(), "family")
        except OptionError as error:
            raise Unavailable(str(error)) from None

    def _fit(self, observed: clair.Distribution, values: Values) -> clair.DistributionFit:
        subject, family = self.subject, values["family"]
        start = max(observed.start, values["start"] or observed.start)
        if family in families.FAMILIES:
            start = int(max(start, families.FAMILIES[family].lowest))
        names = options_of(clair.fit_distribution).keys() - {"family", "method"}
        options = {name: values[name] for name in names} | {"start": start}
        if _by_hand(values):
            size = max(1, observed.start + len(observed.weights) - start)
            family = subject.saved(
                "distribution", clair.distribution, family, start=start, size=size, **self._parameters()
            )
        elif _is_zipf_fit(values):
            options["method"] = values["method"]
        fit = subject.saved("distribution fit", clair.fit_distribution, observed, family, **options)
        self._given = fit.distribution
        return fit

    def _ask_sample(self) -> None:
        def draw(count: int, seed: int) -> None:
            self.workspace.create(f"{FAMILIES[given.family]} sample", _sampled, options, count, seed)

        given = self._given
        shape: Any = given.parameters or {"weights": given.weights}
        options = {"family": given.family, "start": given.start, "size": len(given.weights), **shape}
        count = field_for(clair.Distribution.sampled, "count", default=1000, high=10_000_000, step=100)
        fields = [count, field_for(clair.Distribution.sampled, "seed")]
        about = (
            "The counts of the values drawn are added to the project, to plot, fit or make documents from."
        )
        FormDialog(self, "Sample", about, fields, "Draw").then(draw)


def _sampled(options: Values, count: int, seed: int) -> clair.Distribution:
    """From a distribution made afresh, as a fitted one has no recipe of its own."""
    return clair.distribution(**options).sampled(count, seed)


def _described(
    shown: clair.Distribution | clair.DistributionFit,
    observed: clair.Distribution | None,
    what: str,
    axes: str | None,
) -> tuple[clair.Chart, str, clair.Table]:
    given = shown if isinstance(shown, clair.Distribution) else shown.distribution
    name, values = FAMILIES[given.family], given.values
    parameters = (
        f"{parameter_title(given.family, k).lower()} {display(v)}" for k, v in given.parameters.items()
    )
    about = f"{', '.join([name, *parameters])}, on the values from {values[0]:,} to {values[-1]:,}."
    if isinstance(shown, clair.Distribution):
        about, tests = f"{about} Its mean is {display(given.mean)}.", []
    else:
        assert observed is not None
        about += _remarks(shown, observed, what)
        tests = [
            {
                "test": TESTS[test.test],
                "chi_squared": test.statistic,
                "degrees_of_freedom": test.degrees_of_freedom,
                "p": test.p_value,
                "cells": test.cells,
                "thin_cells": test.thin_cells,
            }
            for test in (shown.goodness_of_fit, shown.contingency)
        ]
    _, x_label, y_label, _ = OBSERVED[what]
    chart = replace(shown.chart(log=axes), x_label=x_label, y_label=y_label)
    return chart, about, clair.Table.from_records(tests)


def _remarks(fit: clair.DistributionFit, observed: clair.Distribution, what: str) -> str:
    remarks = ""
    if below := round(observed.weights[observed.values < fit.distribution.start].sum()):
        remarks += f" That leaves out {counted(below, 'observation')}."
    if line := fit.regression:
        figures = f"R² = {display(line.r_squared)}, t = {display(line.t)}, {p_value(line.p_value)}"
        remarks += f" The line has scale {display(fit.scale)}, {figures}."
    if what == "ranks":
        remarks += " Ranks are sorted by their own counts, so the tests are only a rough guide."
    elif 5 * fit.goodness_of_fit.thin_cells > fit.goodness_of_fit.cells:
        remarks += " Many cells expect fewer than 5, so the tests are unreliable."
    elif (p := fit.goodness_of_fit.p_value) is not None:
        verdict = "differ from it by more than chance" if p < 0.05 else "are consistent with it"
        remarks += f" The observations {verdict} ({p_value(p)})."
    return remarks
