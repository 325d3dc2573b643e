"""Options as editors, in a bar or in a dialog."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from typing import Any, Literal

from PySide6.QtCore import QSignalBlocker, Qt, Signal, SignalInstance
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QLayout,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QStyle,
    QWidget,
)

from clair_engine.options import options_of
from clair_gui.state.jobs import chosen_files
from clair_gui.widgets.basics import Flow, ask_folder, ask_open, button, column, fill, label, row, tip

LARGEST = 1_000_000_000  # that a spin box offers


@dataclass(frozen=True)
class Field:
    """One option. Its editor follows from `choices` (value to text), or else the default's type.

    Write one out only for a choice of the window's own; `field_for` makes one from the engine's option.
    """

    name: str
    label: str
    default: Any
    help: str = ""
    _: KW_ONLY
    choices: Mapping[Any, str] | None = None
    low: float = 0
    high: float = LARGEST
    decimals: int = 2
    step: float | None = None
    optional: type | None = None  # the type of a value whose default is None
    unset: str = ""  # what the editor shows for None
    file: Literal["open", "folder", None] = None  # a path, with a button to browse for it
    rare: bool = False  # folded away under More
    when: Callable[[Mapping[str, Any]], bool] | None = None  # shown only if this holds of all the values

    @property
    def kind(self) -> type:
        return self.optional or type(self.default)

    def accepts(self, value: Any) -> bool:
        if self.choices is not None:
            return any(value == choice for choice in self.choices)
        if value is None:
            return self.optional is not None
        if self.kind in (bool, str):
            return isinstance(value, self.kind)
        return type(value) in (int, self.kind) and self.low <= value <= self.high


def field_for(function: Callable[..., Any], name: str, /, **changes: Any) -> Field:
    """The field for an option of an engine function. `changes` are what the window does differently."""
    option = options_of(function)[name]
    default = changes.get("default", option.default)
    choices: Mapping[Any, str] | None = option.choices
    if default is None and option.kind is bool:
        choices = {True: "Yes", False: "No"}
    if default is None and choices is not None:
        choices = {None: option.unset, **choices}
    field = Field(
        name,
        option.label,
        float(default) if option.kind is float and isinstance(default, int) else default,
        option.help,
        choices=choices,
        low=max(option.low, -LARGEST),
        high=min(option.high, LARGEST),
        optional=option.kind if default is None else None,
        unset=option.unset,
    )
    return replace(field, **{key: each for key, each in changes.items() if key != "default"})


def fields_for(
    function: Callable[..., Any], /, *shown: str | Field, omit: Collection[str] = ()
) -> list[Field]:
    """A form for an engine function: the options named or given, and then all its others under More."""
    fields = [field_for(function, each) if isinstance(each, str) else each for each in shown]
    placed = {field.name for field in fields}.union(omit)
    return fields + [
        field_for(function, name, rare=True) for name in options_of(function) if name not in placed
    ]


@cache  # so that fields which are listed again compare equal, and their bar is not replaced
def when(name: str, *wanted: object) -> Callable[[Mapping[str, Any]], bool]:
    """For a field that applies only if another has one of these values."""
    return lambda values: values[name] in wanted


@dataclass
class _Editor:
    widget: QWidget
    get: Callable[[], Any]
    set: Callable[[Any], object]
    edited: SignalInstance


def _editor(field: Field) -> _Editor:
    if field.choices is not None:
        box, values = QComboBox(), list(field.choices)
        for text in field.choices.values():
            box.addItem(box.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, 240))
        box.setMaxVisibleItems(20)
        return _Editor(
            box,
            lambda: values[box.currentIndex()] if values else None,
            lambda value: box.setCurrentIndex(values.index(value) if value in values else 0),
            box.currentIndexChanged,
        )
    if field.kind is bool:
        check = QCheckBox(field.label)
        return _Editor(check, check.isChecked, check.setChecked, check.toggled)
    if field.kind is str:
        line = QLineEdit()
        line.setMinimumWidth(160)
        if field.file:
            icon = line.style().standardIcon(QStyle.StandardPixmap.SP_DirOpenIcon)
            browse = line.addAction(icon, QLineEdit.ActionPosition.TrailingPosition)
            browse.setText("Browse…")
            browse.triggered.connect(lambda: _browse(line, field))
            line.editingFinished.connect(lambda: _note_typed_path(line))
        if field.optional is None:
            return _Editor(line, line.text, line.setText, line.editingFinished)
        line.setPlaceholderText(field.unset)
        return _Editor(line, lambda: line.text() or None, line.setText, line.editingFinished)
    number = field.kind
    spin: Any = QSpinBox() if number is int else QDoubleSpinBox(decimals=field.decimals)
    spin.setRange(number(field.low), number(field.high))
    spin.setSingleStep(number(field.step or (1 if number is int else 0.05)))
    spin.setKeyboardTracking(False)
    spin.setMaximumWidth(spin.fontMetrics().horizontalAdvance("0" * 10) + 24)
    if field.optional is None:
        return _Editor(spin, spin.value, spin.setValue, spin.valueChanged)
    # Qt shows a text in place of the lowest value, so one step below the range stands for None.
    spin.setMinimum(spin.minimum() - spin.singleStep())
    spin.setSpecialValueText(field.unset)
    spin.setMaximumWidth(max(spin.maximumWidth(), spin.fontMetrics().horizontalAdvance(field.unset) + 40))
    return _Editor(
        spin,
        lambda: spin.value() if spin.value() >= field.low else None,
        lambda value: spin.setValue(spin.minimum() if value is None else value),
        spin.valueChanged,
    )


def _browse(line: QLineEdit, field: Field) -> None:
    if path := (ask_open if field.file == "open" else ask_folder)(line, field.label):
        line.setText(path)
        line.editingFinished.emit()


def _note_typed_path(line: QLineEdit) -> None:
    """A path that the user typed or pasted is as much a choice as one picked. One from a project is not."""
    if line.isModified() and line.text():
        chosen_files.add(line.text())


class Form(QWidget):
    """Editors for some fields, stacked or in a wrapping bar. The rare ones fold away under More."""

    edited = Signal(str)  # the field's name

    def __init__(self, fields: Sequence[Field], *, bar: bool = False) -> None:
        super().__init__()
        self.fields = {field.name: field for field in fields}
        self._editors = {field.name: _editor(field) for field in fields}
        self._rows: dict[str, tuple[QWidget, ...]] = {}
        self._bar = bar
        self._given: dict[str, Any] = {}
        self.extras: list[QWidget] = []
        self._rare = QFrame(self, Qt.WindowType.Popup) if bar else QFrame()
        self._rare.setFrameShape(QFrame.Shape.StyledPanel if bar else QFrame.Shape.NoFrame)
        self._more: QPushButton = button("More…", self._unfold, "Options that are seldom needed.")
        rare = QFormLayout(self._rare)
        rare.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize if bar else rare.sizeConstraint())
        self._common: Flow | QFormLayout = Flow(self) if bar else QFormLayout(self)
        self._common.setContentsMargins(0, 0, 0, 0)
        for field in fields:
            self._place(field, rare if field.rare else self._common)
        if isinstance(self._common, QFormLayout):
            rare.setContentsMargins(0, 0, 0, 0)
            self._common.addRow(row(self._more, None))
            self._common.addRow(self._rare)
        else:
            self._common.addWidget(self._more)
        self._rare.hide()
        self.set_values({})

    def add(self, *widgets: QWidget) -> None:
        """Append buttons or other widgets."""
        self.extras += widgets
        for widget in widgets:
            self._common.addWidget(widget)

    def take_place_of(self, old: "Form", layout: QLayout) -> None:
        """Stand where another form stood, with the focus on the same field, and dispose of that one."""
        layout.replaceWidget(old, self)
        self.show()
        for name in self.fields.keys() & old.fields.keys():
            if old.editor(name) is self.window().focusWidget():
                self.editor(name).setFocus()
        old.hide()
        old.deleteLater()

    def editor(self, name: str) -> Any:
        return self._editors[name].widget

    def values(self) -> dict[str, Any]:
        return {name: editor.get() for name, editor in self._editors.items()}

    def relevant(self) -> dict[str, Any]:
        """The values of the fields that apply, given the others."""
        values = self.values()
        return {
            name: values[name] for name, each in self.fields.items() if each.when is None or each.when(values)
        }

    def set_values(self, values: Mapping[str, Any]) -> None:
        """Show these values, and the default wherever one is missing or out of bounds."""
        for name, field in self.fields.items():
            editor = self._editors[name]
            value = values[name] if name in values and field.accepts(values[name]) else field.default
            # Only on a change, so that a refresh never wipes out what is being typed.
            if self._given.get(name, editor) != value:
                self._given[name] = value
                with QSignalBlocker(editor.widget):
                    editor.set(value)
        self._show_relevant()

    def _place(self, field: Field, layout: Flow | QFormLayout) -> None:
        editor = self._editors[field.name]
        editor.widget.setAccessibleName(field.label)
        editor.widget.setToolTip(tip(field.help))
        editor.edited.connect(lambda *_: self._on_edited(field.name))
        parts: tuple[QWidget, ...] = (editor.widget,)
        if not isinstance(editor.widget, QCheckBox):
            caption = label(field.label)
            caption.setToolTip(tip(field.help))
            parts = caption, editor.widget
        if isinstance(layout, Flow):
            parts = (row(*parts),)
            layout.addWidget(parts[0])
        else:
            layout.addRow(*parts)
        self._rows[field.name] = parts

    def _on_edited(self, name: str) -> None:
        self._given[name] = self._editors[name].get()
        self._show_relevant()
        self.edited.emit(name)

    def _show_relevant(self) -> None:
        relevant = self.relevant()
        for name, parts in self._rows.items():
            for part in parts:
                part.setVisible(name in relevant)
        unfolded = not self._bar and not self._rare.isHidden()
        self._more.setVisible(any(self.fields[name].rare for name in relevant) and not unfolded)

    def _unfold(self) -> None:
        if self._bar:
            self._rare.adjustSize()
            corner = self._more.mapToGlobal(self._more.rect().bottomLeft())
            corner.setX(min(corner.x(), self.screen().availableGeometry().right() - self._rare.width()))
            self._rare.move(corner)
        self._rare.show()
        self._show_relevant()


class FormDialog(QDialog):
    """Asks for some options before a command runs."""

    def __init__(
        self, parent: QWidget, title: str, about: str, fields: Sequence[Field], verb: str = "OK"
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.form = Form(fields)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        introduction = [label(about, muted=True, wrap=True)] if about else []
        content = column(*introduction, self.form, None, buttons)
        content.setMinimumWidth(420)
        fill(self, content, margin=14)

    def then(self, accepted: Callable[..., object]) -> None:
        """Open the dialog, and call `accepted(**values)` unless it is cancelled."""
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.accepted.connect(lambda: accepted(**self.form.values()))
        self.open()
