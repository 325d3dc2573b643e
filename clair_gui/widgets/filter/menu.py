"""The menu of all that a condition can be set on."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

import clair_engine as clair
from clair_engine.parts.names import OF_TEXTS, column_title
from clair_engine.table import heading, printable, shortened
from clair_gui.state.columns import computed_columns, field_names, is_of_documents, rows_of
from clair_gui.state.filter import Filter
from clair_gui.state.workspace import Pending, Unavailable
from clair_gui.widgets.basics import add_action, literal, tip
from clair_gui.widgets.filter.editors import open_editor

MOST_FIELDS = 15  # the others are in a menu of their own
PLACES = ("map_x", "map_y", "x", "y")  # better chosen with the lasso


def list_conditions(menu: QMenu, pane: QWidget, current: Callable[[], Filter]) -> None:
    """Fill a menu. Each entry opens an editor, under the menu's button."""
    empty_menu(menu)
    try:
        chosen = current()
        owner, rows = chosen.owner, rows_of(chosen.owner)
    except Unavailable as reason:
        why = "The network is not ready yet" if isinstance(reason, Pending) else "Nothing to filter here"
        menu.addAction(why).setEnabled(False)
        return

    def offer(within: QMenu, name: str | None, title: str, meaning: str = "") -> None:
        edit = partial(open_editor, pane, owner, name, menu.parentWidget())
        add_action(within, menu_text(title) + "…", edit).setToolTip(tip(meaning))

    offer(menu, None, "Search" if is_of_documents(owner) else "Label")
    is_corpus = isinstance(rows, clair.Corpus)
    labels = (each.label for each in rows) if isinstance(rows, clair.Corpus) else ()
    if example := next(filter(None, labels), None):
        title = column_title(rows, "label")
        offer(menu, "label", f"Label, such as {example[:24]}" if title == "Label" else title)
    fields = field_names(rows)
    for name in fields[:MOST_FIELDS]:
        offer(menu, name, heading(name))
    more = menu.addMenu("More Fields") if fields[MOST_FIELDS:] else menu
    for name in fields[MOST_FIELDS:]:
        offer(more, name, heading(name))
    menu.addSeparator()
    columns = {name: each for name, each in computed_columns(owner, rows).items() if name not in PLACES}
    for name, each in columns.items():
        if each.source in OF_TEXTS:
            offer(menu, name, each.title, each.meaning)
    network = menu.addMenu("In the Network") if is_corpus else menu
    for name, each in columns.items():
        if each.source not in OF_TEXTS and not each.is_centrality:
            offer(network, name, each.title, each.meaning)
    measures = network.addMenu("Centrality")
    for name, each in columns.items():
        if each.is_centrality:
            offer(measures, name, each.title, each.meaning)
    hiding = chosen.hides_isolated
    isolated = add_action(network, "Hide Isolated Nodes", lambda: Filter(owner).hide_isolated(not hiding))
    isolated.setCheckable(True)
    isolated.setChecked(hiding)
    for within in menu, network, measures:
        within.setToolTipsVisible(True)


def empty_menu(menu: QMenu) -> None:
    """`clear` alone would leave the submenus behind."""
    for submenu in menu.findChildren(QMenu):
        submenu.deleteLater()
    menu.clear()


def menu_text(title: str) -> str:
    return literal(printable(shortened(title, 50)))
