"""The command that compares groups of documents by a field."""

from functools import partial
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.figures import draw, draws
from clair_engine.cli.flags import command, flags_for, names_of
from clair_engine.cli.inputs.conditions import CONDITIONS, conditions_of, results_of
from clair_engine.cli.inputs.index import takes_index
from clair_engine.cli.inputs.project import save_item
from clair_engine.cli.options import together, unused
from clair_engine.cli.output import Prose, prints, progress, say
from clair_engine.cli.targets import table_or
from clair_engine.files import is_project
from clair_engine.parts.names import COMPUTED, computed_name

_FINDING = flags_for("find_topics", count="-k --count")
_RESULTS = ("topics", "communities", "clusters")


@command()
@prints
@draws
@takes_index
@click.option("--groups", default="topics", help=f"What to compare: {', '.join(_RESULTS)}, label or a field.")
@flags_for("compare_groups")
@together(*CONDITIONS)
@_FINDING
@click.option("--cells", is_flag=True, help="List every group with every value, not a row per group.")
@click.option("--chart", type=table_or(".m"), help="Save the chart's data as a table, or as a .m script.")
@flags_for("Comparison.chart", style="--style chart_style")
@click.option(
    "-o",
    "--output",
    type=table_or(projects=True),
    help="Add it to a .clair project; save the list as a table; or the chart as .svg or .m.",
)
def compare(
    index: "clair.Index",
    groups: str,
    cells: bool,
    chart: str | None,
    chart_style: str | None,
    measure: str,
    intervals: bool,
    output: str | None,
    **options: Any,
) -> Prose:
    """Tell how the topics of SOURCE, or other groups, differ by a field or change over time."""
    asked = {name: options.pop(name) for name in names_of(CONDITIONS)}
    finding = {name: options.pop(name) for name in names_of([_FINDING])}
    corpus, where = index.corpus, conditions_of(asked)
    own = list(map(str, corpus.typed_fields))
    needed = [source for name, (source, _) in COMPUTED.items() if computed_name(name, own) in where]
    sources = list(dict.fromkeys(["index", *([groups] if groups in _RESULTS else []), *needed]))
    if "topics" not in sources:
        unused(finding, "on groups that are not topics")
    results = results_of(sources, index, None, **finding)
    grouping: Any = results[1] if groups in _RESULTS else groups
    part = {"where": where, "search": asked["search"], "results": results if where or asked["search"] else ()}
    found = clair.compare_groups(corpus, grouping, progress=progress, **part, **options)
    draw(found, chart=partial(found.chart, style=chart_style, measure=measure, intervals=intervals))
    table = found.cells() if cells else found.table()
    if chart:
        found.chart(chart_style, measure, intervals=intervals).write(chart)
        say(f"Saved {chart}.")
    if output and is_project(output):
        save_item(found, output, f"comparison by {found.by}")
    elif output:
        table.write(output)
        say(f"Saved {output}.")
    if click.get_current_context().params["style"] == "csv":
        return Prose("", table)
    about = {"by": found.by, "step": found.step, "findings": found.findings(), **found.test()}
    return Prose(f"{found.findings()}\n\n{table.to_text()}", {**about, "rows": table})
