"""The folding panel that changes how a network or a map looks, and the changes made from a legend."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog, QFrame, QMenu, QScrollArea, QVBoxLayout, QWidget

import clair_engine as clair
from clair_engine.figures.colouring import Colouring
from clair_engine.table import printable, shortened
from clair_gui.state.looks import Look
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Workspace
from clair_gui.widgets import theme
from clair_gui.widgets.basics import SPACING, Flow, add_action, button, label, literal, menu_button, swatch
from clair_gui.widgets.form import Field, Form, FormDialog, field_for
from clair_gui.widgets.topic_editing import Editor

WIDTH = 16  # times the height of a line
MOST_LISTED = 60  # groups in a menu
_WISHES = {"Always Label": True, "Never Label": False, "Label If There Is Room": None}


class AppearancePanel(QScrollArea):
    """It is folded away until its `switch` is pressed, and makes its forms only then."""

    def __init__(
        self, workspace: Workspace, layouts: Mapping[str, Callable[[], object]] | None = None
    ) -> None:
        """`layouts` are the buttons of a network; without them, the panel is a map's."""
        super().__init__(widgetResizable=True)
        self.setAccessibleName("Appearance")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(WIDTH * self.fontMetrics().height())
        self._workspace, self._layouts = workspace, layouts
        self._shown: tuple[Look, Colouring, Mapping[str | None, str]] | None = None
        self._fields: dict[str, list[Field]] = {}
        self._forms: list[Form] = []
        self.switch = button("Appearance", self._fold, "Colours, sizes, labels and layout.")
        self.switch.setCheckable(True)
        self.hide()

    def show_look(self, look: Look, colouring: Colouring, labels: Mapping[str | None, str]) -> None:
        """`labels` are the columns that a label's text can come from."""
        self._shown = look, colouring, labels
        if not self.isHidden():
            self._fill()

    def form_with(self, name: str) -> Form:
        return next(form for form in self._forms if name in form.fields)

    def list_group(self, menu: QMenu, group: int | None) -> None:
        """Add what can be done to a group of the legend."""
        if self._shown is not None and group is not None and 0 <= group < len(self._shown[1].names):
            name = _in_menu(self._shown[1].name(group))
            add_action(menu, f"Rename “{name}”…", partial(self._rename, group))
            add_action(menu, f"Recolour “{name}”…", partial(self._recolour, group))
            menu.addSeparator()

    def list_labelling(self, menu: QMenu) -> None:
        """Add what can be done to the labels of the selection."""
        ids = self._workspace.selection.ids
        for text, wanted in _WISHES.items() if self._shown is not None else ():
            add_action(menu, text, partial(self._label, wanted)).setEnabled(bool(ids))

    def _fold(self) -> None:
        self.setVisible(self.switch.isChecked())
        self._fill()

    def _fill(self) -> None:
        if self._shown is None:
            return
        look, colouring, labels = self._shown
        if (fields := self._sections(colouring, labels)) != self._fields:
            self._fields = fields
            self._build()
        for form in self._forms:
            form.set_values(look.values())
        self._groups.setVisible(bool(colouring.names))
        self._labelling.setEnabled(bool(self._workspace.selection.ids))

    def _sections(self, colouring: Colouring, labels: Mapping[str | None, str]) -> dict[str, list[Field]]:
        def field(name: str, **changes: Any) -> Field:
            return field_for(clair.Appearance, name, **{"step": 0.1, "decimals": 1} | changes)

        sections = {"Colours": [field("scale")] if colouring.scale else [field("palette"), field("outlines")]}
        if self._layouts is None:
            sections["Dots"] = [field("largest", label="Size")]
        else:
            sections["Nodes"] = [field("smallest"), field("largest")]
            opacity = field("edge_opacity", step=0.05, decimals=2)
            sections["Edges"] = [field("edge_width"), opacity, field("edge_curve")]
        text = field("label", choices={name: shortened(title, 16) for name, title in labels.items()})
        switch = [field("labels", label="Show")] if self._layouts is None else []
        return sections | {"Labels": [*switch, text, field("label_size"), field("label_count", step=1)]}

    def _build(self) -> None:
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(SPACING, 0, SPACING, 0)
        layout.setSpacing(3)
        self._groups = _menu_button("Change a Group", self._list_groups)
        self._labelling = _menu_button("Label the Selection", self.list_labelling)
        self._forms = []
        for title, fields in self._fields.items():
            self._forms.append(form := Form(fields))
            form.edited.connect(partial(self._choose, title, form))
            for part in (
                _heading(title),
                form,
                {"Colours": self._groups, "Labels": self._labelling}.get(title),
            ):
                if part is not None:
                    layout.addWidget(part)
        if self._layouts is not None:
            flow = Flow(buttons := QWidget())
            for text, run in self._layouts.items():
                flow.addWidget(button(text, run))
            layout.addWidget(_heading("Layout"))
            layout.addWidget(buttons)
        layout.addStretch(1)
        if (old := self.takeWidget()) is not None:
            old.deleteLater()  # not at once, since one of its editors may be what led here
        self.setWidget(content)

    def _choose(self, section: str, form: Form, name: str) -> None:
        if self._shown is not None and form in self._forms:
            self._shown[0].choose(name, form.values()[name], f"Change {section}")

    def _label(self, wanted: bool | None) -> None:
        if self._shown is not None:
            self._shown[0].label(self._workspace.selection.ids, wanted)

    def _list_groups(self, menu: QMenu) -> None:
        assert self._shown is not None
        look, colouring, _ = self._shown
        for group in [each for each in range(len(colouring.names)) if colouring.sizes[each]][:MOST_LISTED]:
            changes = menu.addMenu(
                swatch(colouring.colour(group, theme.current())), _in_menu(colouring.name(group))
            )
            add_action(changes, "Rename…", partial(self._rename, group))
            add_action(changes, "Recolour…", partial(self._recolour, group))
        menu.addSeparator()
        changed = colouring.appearance.colours or colouring.appearance.names
        add_action(menu, "Reset Names and Colours", look.reset_groups).setEnabled(bool(changed))

    def _rename(self, group: int) -> None:
        assert self._shown is not None
        look, colouring, _ = self._shown
        own, topic = colouring.names[group], self._topic(group)

        def rename(name: str) -> None:
            if topic:
                topic[0].rename(topic[1], name)
            else:
                look.rename(own, name)

        about = "" if topic else "The new name is used in drawings and plots. The data stay as they are."
        fields = [Field("name", "Name", colouring.name(group))]
        FormDialog(self.window(), "Rename Group", about, fields, "Rename").then(rename)

    def _recolour(self, group: int) -> None:
        assert self._shown is not None
        look, colouring, _ = self._shown
        if topic := self._topic(group):
            return topic[0].recolour(topic[1])
        dialog = QColorDialog(QColor(colouring.colour(group, theme.current())), self.window())
        dialog.colorSelected.connect(lambda colour: look.recolour(colouring.names[group], colour.name()))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _topic(self, group: int) -> tuple[Editor, int] | None:
        """A topic keeps its own name and colour, which all its views show."""
        assert self._shown is not None
        colouring, subject = self._shown[1], Subject(self._workspace)
        topics = subject.topics_if_found() if colouring.own else None
        if topics is None or colouring.names[group] not in topics.names:
            return None
        return Editor(self.window(), subject, topics), topics.names.index(colouring.names[group])


def _menu_button(text: str, fill: Callable[[QMenu], None]) -> QWidget:
    widget = menu_button(text, {})
    widget.menu().aboutToShow.connect(widget.menu().clear)
    widget.menu().aboutToShow.connect(lambda: fill(widget.menu()))
    return widget


def _heading(text: str) -> QWidget:
    heading = label(text, size=1.01)
    heading.setContentsMargins(0, SPACING, 0, 0)
    return heading


def _in_menu(name: str) -> str:
    return literal(shortened(printable(name), 40))
