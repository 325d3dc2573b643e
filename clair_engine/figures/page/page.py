"""A scene as one HTML page."""

import json
from collections.abc import Sequence
from dataclasses import replace
from string import Template

from clair_engine.errors import OptionError
from clair_engine.figures.figure import AnyScene, Figure, Sheet
from clair_engine.figures.page.content import content_of
from clair_engine.figures.page.frame import part, policy
from clair_engine.figures.plot.scene import PlotScene
from clair_engine.figures.theme import DARK, LIGHT
from clair_engine.progress import Progress
from clair_engine.table import as_html
from clair_engine.value import Value

MOST_CHARACTERS = 200_000_000  # browsers refuse a text of much more than twice that


def page_of(
    scene: AnyScene, values: Sequence[Value], sheet: Sheet, caption: str, texts: bool, progress: Progress
) -> str:
    theme = DARK if sheet.background == "dark" else LIGHT
    if isinstance(scene, PlotScene):
        title = scene.chart.title if sheet.title is None else sheet.title
        body = f'<div class="plot">{Figure(scene, replace(sheet, title="")).svg(progress)}</div>'
        script = ""
    else:
        title = sheet.title or ""
        data = json.dumps(content_of(scene, values, theme, texts, progress), separators=(",", ":"))
        if len(data) > MOST_CHARACTERS:
            raise OptionError("That is too much for one page. Leave out the texts, or draw a part.")
        # As \u003c, no text can end the element that holds it.
        body, data = part("explorer.html"), data.replace("<", "\\u003c")
        script = (
            f'<script id="data" type="application/json">{data}</script>\n<script>{part("page.js")}</script>'
        )
    return Template(part("page.html")).substitute(
        name=_text(title or caption.partition(". ")[0]),
        title=_text(title),
        caption=_text(caption),
        policy=policy(),
        colours="".join(f"--{name}: {getattr(theme, name)};" for name in ("paper", "ink", "muted", "line")),
        style=part("page.css"),
        body=body,
        script=script,
    )


def _text(text: str) -> str:
    return as_html(text).encode("ascii", "xmlcharrefreplace").decode()
