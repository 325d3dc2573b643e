"""The topics of a corpus, as a list beside a map."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

import clair_engine as clair
from clair_engine.figures.map import scenery
from clair_engine.figures.map.scene import MapScene
from clair_engine.figures.regions import Name
from clair_engine.names import counted
from clair_engine.text import meaning as extra
from clair_gui.panes.topics import exports, options
from clair_gui.panes.topics.listing import Detail, Key, TopicList
from clair_gui.state.jobs import Job
from clair_gui.state.looks import origins, remembered_export
from clair_gui.state.passages import (
    choose_topics,
    chosen_topics,
    grouping_of,
    select_passages,
    selected_passages,
    topic_figures,
)
from clair_gui.state.subject import Subject
from clair_gui.state.topics import FOUND, earlier_edits
from clair_gui.state.workspace import Pending, Unavailable
from clair_gui.widgets.appearance import AppearancePanel
from clair_gui.widgets.basics import add_action, button, column, label, menu_button, row, split, tip
from clair_gui.widgets.map_options import label_sources, map_look
from clair_gui.widgets.map_view import MapView
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.topic_editing import EarlierChanges, Editor
from clair_gui.widgets.viewport import View, stored_view, toggled

TYPING_MS = 200
SLOW_TO_SEARCH = 100_000  # texts, above which a first search takes seconds, and so is made beforehand
_SOUGHT = re.compile(r"(?<![\w-])(?!(?:AND|OR|NOT)\b)\w+")  # the words of a query, to highlight
SEARCH_HELP = 'Lights up the texts that match; Enter selects them. Words, "a phrase", prefix*, -without.'


class TopicsPane(Pane):
    title = "Map"
    under_filter = "counted"

    def build(self) -> QWidget:
        self.topics: clair.Topics | None = None  # those on show
        self.points = np.zeros(0, np.int64)  # those selected
        self._division: scenery.Division | None = None
        self._hits: clair.SearchResults | None = None
        self._kept: np.ndarray | None = None  # the points of the documents that meet the filter
        self._searched_corpus: clair.Recipe | None = None
        self._plain: MapScene | None = None  # the scene before anything is lit
        self._drawn: tuple[object, ...] = ()
        self._resizing: Job | None = None
        self._awaits_picture = False

        self.map, self.list, self.detail = MapView(self.jobs, "Map of topics"), TopicList(), Detail()
        self.map.picked.connect(self._pick)
        self.map.toggled.connect(self._toggle)
        self.map.group_picked.connect(lambda points, adding: self._pick(toggled(self.points, points, adding)))
        self.map.name_picked.connect(self._pick_name)
        self.map.looked.connect(self._remember_view)
        self.map.backdrop.finished.connect(self._on_painted)
        self.list.chosen.connect(self._choose_topics)
        self.list.renamed.connect(lambda topic, name: self._editor().rename(topic, name))
        self.detail.chosen.connect(self._resize)
        self.changes = menu_button("Edit", {})
        self.changes.menu().aboutToShow.connect(lambda: self.list_changes(self.changes.menu()))
        for widget in self.map, self.list:
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            widget.customContextMenuRequested.connect(partial(self._open_menu, widget))

        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setToolTip(tip(SEARCH_HELP))
        self.search.setAccessibleName("Search the map")
        self._typing = QTimer(self, singleShot=True, interval=TYPING_MS)
        self._typing.timeout.connect(self.refresh_soon)
        self.search.textChanged.connect(lambda: self._typing.start())
        self.search.returnPressed.connect(self._select_hits)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        self.lasso = button(
            "Lasso", self._switch_lasso, "Drag around texts to select them. Shift-drag does too."
        )
        self.lasso.setCheckable(True)
        tables: dict[str, Callable[[], object]] = {
            f"{name}…": partial(self._export, name) for name in exports.TABLES
        }
        self.export = menu_button("Export", {"Figure or Web Page…": self.map.export, **tables})
        self.form = self.options(FOUND, [])
        self.panel = AppearancePanel(self.workspace)
        self.map.add_button(self.lasso)
        self.form.add(self.changes, self.panel.switch, self.export)

        self.earlier, self.account = EarlierChanges(), label(muted=True, wrap=True)
        self.tally = label(wrap=True)
        sides = split((column(self.search, self.list, self.tally, self.detail), 27), (self.map, 73))
        body = row(sides, self.panel, grow=sides)
        return column(self.earlier, body, self.account, grow=body)

    @property
    def busy(self) -> bool:
        return super().busy or (hasattr(self, "_typing") and self._typing.isActive())

    def refresh(self) -> None:
        subject = self.subject
        self._show_options(subject)
        try:
            topics = subject.topics()
            look, appearance = map_look(subject, topics)
            self._plain = self._scene(subject, topics, appearance)
        except Unavailable:
            self.topics = None
            raise
        finally:
            for widget in self.lasso, self.changes, self.panel.switch, self.export:
                widget.setEnabled(subject.topics_if_found() is not None)
        self.topics, self._division, figures = topics, None, None
        # These come one after the other, and only once there is a picture, which they would hold up.
        self._awaits_picture = blank = self.map.backdrop.frame is None
        with suppress(Unavailable), self.workspace.only_looking() if blank else nullcontext():
            self._division = subject.cached("subtopics", scenery.divided, grouping_of(topics))
            if len(topics.owners) > SLOW_TO_SEARCH:
                subject.cached("first search", _hits_of, _searched(subject, topics), "word")
            figures = topic_figures(subject, topics)
        self._look_for(subject, topics)
        self._kept = self._points_in_part(topics)
        self.list.show_topics(topics, self._division, figures, self._found(), appearance.palette)
        self._show_selection(topics, self._plain, appearance)
        self.map.values, self.map.remembered = [topics], remembered_export(subject, "map")
        if (scene := self.map.scene) is not None:
            self.panel.show_look(look, scene.colouring, label_sources(topics.corpus))
        if self._resizing not in self.jobs.running:
            self.detail.show_count(len(topics), len(self._editor().unresized), len(topics.owners))
        self.account.setText(options.account(subject, topics))
        self.tally.setText(self._tally(topics))
        self.tally.setVisible(bool(self.tally.text()))
        self.earlier.offer(earlier_edits(subject, topics), self._editor())

    def list_changes(self, menu: QMenu) -> None:
        """Fill a menu with what can be done to the topics and the selection."""
        menu.clear()
        if (topics := self.topics) is None:
            return
        editor, points, choice = self._editor(), self.points, chosen_topics(self.workspace, topics)
        chosen = list(choice.numbers) if choice is not None and choice.subtopics is None else []
        one, hidden = len(chosen) == 1, [each for each in chosen if topics[each].hidden] or editor.hidden
        sections: list[list[tuple[str, Callable[[], object], object]]] = [
            [
                ("Rename\tF2", lambda: self.list.rename(chosen[0]), one),
                ("Recolour…", lambda: editor.recolour(chosen[0]), one),
                ("Split…", lambda: editor.split(chosen[0]), one),
                (
                    "Merge" if len(chosen) > 1 else "Merge (Choose Two or More)",
                    lambda: editor.merge(chosen),
                    chosen[1:],
                ),
                ("Hide", lambda: editor.hide(chosen), set(chosen) - set(editor.hidden)),
                ("Show Hidden", lambda: editor.show(hidden), hidden),
            ],
            [
                ("Move Selection to Topic…", lambda: editor.move(points), len(points)),
                ("New Corpus from Selection", lambda: self._make_corpus(topics), len(points)),
                ("Zoom to Selection", lambda: self.map.frame_points(points), len(points)),
                ("Fit to Window", self.map.fit, self.map.view),
            ],
            [
                (
                    "Assign Another Corpus…",
                    lambda: exports.assign_corpus(self, self.subject, topics),
                    exports.other_corpora(self.subject, topics),
                ),
                (*self.workspace.button("Use as Labels", "use_topics_as_labels"), True),
                ("Discard All Changes", editor.start_over, editor.as_found is not None),
            ],
        ]
        for section in sections:
            for text, run, enabled in section:
                add_action(menu, text, run).setEnabled(bool(enabled))
            menu.addSeparator()

    def event(self, event: QEvent) -> bool:
        """While a topic is chosen, F2 renames that and not the project's item."""
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_F2 and self.ready and self.topics:
            choice = chosen_topics(self.workspace, self.topics)
            if choice is not None and choice.subtopics is None:
                if event.type() == QEvent.Type.KeyPress:
                    self.list.rename(choice.numbers[0])
                event.accept()
                return True
        return super().event(event)

    # Showing

    def _on_painted(self) -> None:
        if self._awaits_picture:
            self.refresh_soon()

    def _show_options(self, subject: Subject) -> None:
        corpus = subject.value.corpus if isinstance(subject.value, clair.Topics) else subject.corpus()
        colourings: dict[str, str] = {}
        with suppress(Unavailable):
            colourings = subject.cached("map colourings", scenery.colourings, corpus)
        self.form = self.options(FOUND, options.fields(subject, colourings), self.form)
        if "meaning" in self.form.fields:
            self.form.editor("meaning").setEnabled(extra.is_installed() or self.form.values()["meaning"])

    def _scene(self, subject: Subject, topics: clair.Topics, look: clair.Appearance) -> MapScene:
        wholes = [] if look.colour == scenery.BY_TOPIC else origins(subject, topics.corpus)
        try:
            return subject.cached("topic map", scenery.scene_of, topics, look.colour, look.label, wholes)
        except Pending:  # after a change, the map stays until the next is ready
            if self._plain is None or self.topics is None or self.topics.positions is not topics.positions:
                raise
            return self._plain

    def _look_for(self, subject: Subject, topics: clair.Topics) -> None:
        if self._searched_corpus not in (None, topics.corpus.recipe):
            self.search.clear()
        self._searched_corpus = topics.corpus.recipe
        query, index = self.search.text().strip(), _searched(subject, topics)
        if not query or (self._hits is not None and self._hits.index is not index):
            self._hits = None
        if query:
            with suppress(Unavailable):
                self._hits = subject.cached("map search", _hits_of, index, query)

    def _points_in_part(self, topics: clair.Topics) -> np.ndarray | None:
        if (part := self.filter.part_among("filtered map", topics.corpus.ids)) is None:
            return None
        inputs = part, topics.owners
        return self.workspace.remembered(
            "filtered points", inputs, lambda: np.flatnonzero(part[topics.owners])
        )

    def _found(self) -> np.ndarray | None:
        """The points that both the search and the filter leave; None if there is neither."""
        if self._hits is None:
            return self._kept
        hits = self._hits.positions
        return self.workspace.remembered("found points", (hits, self._kept), lambda: self._within_part(hits))

    def _within_part(self, points: np.ndarray) -> np.ndarray:
        return (points if self._kept is None else points[np.isin(points, self._kept)]).astype(np.int64)

    def _show_selection(self, topics: clair.Topics, plain: MapScene, appearance: clair.Appearance) -> None:
        selection, choice = self.workspace.selection, chosen_topics(self.workspace, topics)
        self.list.select_keys(
            [(n, choice.subtopics is not None) for n in choice.numbers] if choice is not None else []
        )
        wanted = topics, plain, selection, self._division, self._found()
        looks_so = self.map.scene is not None and self.map.scene.appearance == appearance
        if looks_so and list(map(id, wanted)) == list(map(id, self._drawn)):
            return
        is_new = not any(each is selection for each in self._drawn)
        self._drawn, self.points = wanted, selected_passages(selection, topics)
        if self._division is not None:
            inputs = plain, topics, self._division
            plain = self.workspace.remembered("divided map", inputs, lambda: scenery.with_subtopics(*inputs))
        scene = scenery.dressed(plain, topics, appearance)
        self.map.show_scene(
            scene := scenery.lit(scene, topics, self.points, self._found(), choice is not None)
        )
        self.map.look(self._remembered_view(topics))
        if len(scene.marked) == 1 and is_new:
            self.map.bring_into_sight(plain.positions[scene.marked[0]])

    def _tally(self, topics: clair.Topics) -> str:
        """What a search has found, or what is selected."""
        noun, parts = "passage" if topics.by_passage else "document", []
        if self._hits is not None:
            found = len(self._within_part(self._hits.positions))
            parts.append(
                f"{counted(found, noun)} found. Enter selects them." if found else "Nothing was found."
            )
        if len(self.points) > 1 and chosen_topics(self.workspace, topics) is None:
            parts.append(f"{counted(len(self.points), noun)} selected. Edit can move them to a topic.")
        return " ".join(parts)

    # What the user does

    def _editor(self) -> Editor:
        assert self._drawn and isinstance(self._drawn[0], clair.Topics)
        return Editor(self, self.subject, self._drawn[0])

    def _pick(self, points: np.ndarray) -> None:
        if self.topics is not None:
            terms = _SOUGHT.findall(self.search.text())
            points = self._within_part(points) if len(points) > 1 else points  # a faint one can be read
            select_passages(self.workspace, self.topics, points, terms)
        self.lasso.setChecked(False)
        self._switch_lasso()

    def _toggle(self, point: int) -> None:
        self._pick(self.points[self.points != point] if point in self.points else np.r_[point, self.points])

    def _pick_name(self, name: Name) -> None:
        self._choose_topics([(name.region.group, name.region.within is not None)])

    def _choose_topics(self, keys: list[Key]) -> None:
        """Topics and sub-topics do not mix: the first key says which are meant."""
        if self.topics is not None:
            finer = self._division.subtopics if keys and keys[0][1] and self._division is not None else None
            numbers = [number for number, is_part in keys if is_part == (finer is not None)]
            choose_topics(self.workspace, self.topics, numbers, finer)

    def _select_hits(self) -> None:
        if self.topics is not None and (query := self.search.text().strip()):
            topics, index = self.topics, _searched(self.subject, self.topics)

            def select(hits: clair.SearchResults) -> None:
                if self.topics is topics:
                    self._pick(hits.positions.astype(np.int64))

            self.jobs.run("Searching", _hits_of, index, query, then=select)

    def _resize(self, count: int) -> None:
        if self._resizing in self.jobs.running:
            self._resizing.cancel()
        if self.topics is not None and count != len(self.topics):
            self._resizing = self._editor().resize(count)
            self._resizing.finished.connect(self.refresh_soon)

    def _switch_lasso(self) -> None:
        self.map.lassoing = self.lasso.isChecked()

    def _make_corpus(self, topics: clair.Topics) -> None:
        choice, ids = chosen_topics(self.workspace, topics), list(self.workspace.selection.ids)
        about = "selection" if choice is None else choice.entry(topics).name[:40]
        self.workspace.create(
            f"{self.subject.name}, {about}", clair.filter_corpus, topics.corpus, documents=ids
        )

    def _export(self, name: str) -> None:
        if self.topics is not None:
            exports.export_table(self, self.workspace, self.topics, name)

    def _open_menu(self, widget: QWidget, place: Any) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.list_changes(menu)
        if widget is self.map and (group := self.map.group_at(place)) is not None:
            menu.clear()
            self.panel.list_group(menu, group)
        elif widget is self.map:
            self.panel.list_labelling(menu)
        menu.popup(widget.mapToGlobal(place))

    def _remember_view(self, view: View | None) -> None:
        if self.topics is not None:
            stored = view and {"map": _map_id(self.topics), "view": list(view)}
            self.workspace.view[f"{self.subject.name}/map camera"] = stored

    def _remembered_view(self, topics: clair.Topics) -> View | None:
        """Topics that were found anew have another map, on which the old view would be of no use."""
        stored = self.workspace.view.get(f"{self.subject.name}/map camera")
        fits = isinstance(stored, dict) and stored.get("map") == _map_id(topics)
        return stored_view(stored.get("view")) if isinstance(stored, dict) and fits else None


def _searched(subject: Subject, topics: clair.Topics) -> clair.Index:
    """The corpus's own index where its documents are the points, so that headers are searched too."""
    whole = subject.value is not topics and not topics.by_passage
    return (subject.text.held("index", clair.Index) if whole else None) or topics.index


def _map_id(topics: clair.Topics) -> list[float]:
    return list(topics.positions[0].tolist())


def _hits_of(index: clair.Index, query: str) -> clair.SearchResults:
    """A query that is still being typed may lack its closing quote or bracket."""
    try:
        return index.search(query, None)
    except clair.QueryError:
        return index.search(query, None, operators=False)
