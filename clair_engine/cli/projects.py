"""The command on a saved project."""

from contextlib import suppress

import click

import clair_engine as clair
from clair_engine.cli.flags import command
from clair_engine.cli.options import unused
from clair_engine.cli.output import prints, progress, say
from clair_engine.cli.targets import FILE
from clair_engine.files import write_text


@command("project")
@prints
@click.argument("project")
@click.option("--how", metavar="ITEM", help="Show the steps that made an item, with all their settings.")
@click.option("--script", type=FILE, help="Write Python that makes the project again.")
@click.option("--report", type=FILE, help="Write the results and methods as one HTML page.")
@click.option("--include", metavar="ITEM", multiple=True, help="Report only on this item; may be repeated.")
def list_project(
    project: str, how: str | None, script: str | None, report: str | None, include: tuple[str, ...]
) -> "clair.Table":
    """List the items of a .clair project, or export it."""
    unused([] if report else ["include"], "without --report")
    opened = clair.Project.open(project, progress=progress)
    for target, text in (script, opened.script), (report, lambda: _report(opened, include or tuple(opened))):
        if target:
            write_text(target, text())
            say(f"Wrote {target}")
    if how is not None:
        return opened.methods(how)
    return clair.Table({"item": list(opened), "content": [repr(value)[:100] for value in opened.values()]})


def _report(opened: "clair.Project", items: tuple[str, ...]) -> str:
    """With a page to explore for each set of topics, and for each network that has been laid out."""
    from clair_engine.figures.figure import Sheet
    from clair_engine.figures.writing import drawing_of

    pages = {}
    for name in items:
        value, parts = (
            opened[name],
            [it for key, it in opened.items() if key.split("/")[0] == name.split("/")[0]],
        )
        results = [each for each in parts if isinstance(each, clair.Layout | clair.Index)]
        is_drawn = isinstance(value, clair.Network) and any(
            getattr(it, "nodes", ()) == value.nodes for it in results
        )
        if is_drawn or isinstance(value, clair.Topics):
            fitting = [
                each
                for each in results
                if isinstance(each, clair.Index) or (is_drawn and each.nodes == value.nodes)
            ]
            with suppress(clair.OptionError):  # it is too large for a page
                pages[name] = drawing_of(value, fitting, progress=progress).page(Sheet(), progress=progress)
    return opened.report(items=items, pages=pages)
