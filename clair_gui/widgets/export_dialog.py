"""Exporting a figure: its preview, its size and other options, and its caption."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import QRectF, QSettings, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QSizePolicy, QWidget

import clair_engine as clair
from clair_engine.figures.camera import View
from clair_engine.figures.figure import PER_INCH, Figure, Sheet
from clair_engine.figures.plot.scene import PlotScene
from clair_engine.figures.surface import PIXELS_PER_INCH
from clair_engine.figures.writing import Drawing
from clair_engine.options import options_of
from clair_engine.progress import Progress
from clair_gui.state.jobs import Job, Jobs
from clair_gui.state.preferences import setting
from clair_gui.widgets import figures, theme
from clair_gui.widgets.basics import ask_save, button, column, fill, label, row
from clair_gui.widgets.form import Field, Form, field_for, when

PAGE = {".html": "Web page to explore"}
DATA = {".csv": "Data as CSV", ".m": "MATLAB or Octave script"}
USUAL = "figure/usual"  # the setting that starts each new figure in the size of the last
_CARRIED_OVER = ("format", "width", "unit", "dpi", "font_size")
PREVIEW_PIXELS = 1400


@dataclass(frozen=True)
class Export:
    """What a view offers to export."""

    name: str
    drawing: Drawing  # as it is on screen
    plain: Drawing | None  # without the selection and the filter, if it has either
    view: View | None  # if the user has zoomed or panned
    remembered: dict[str, Any]  # the options of its last export, which the next one updates


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(320, 240)
        self.image = QImage()

    def paintEvent(self, event: QPaintEvent) -> None:
        size = self.image.size().scaled(self.size() - QSize(2, 2), Qt.AspectRatioMode.KeepAspectRatio)
        if self.image.isNull() or size.isEmpty():
            return
        ratio, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
        box = QRectF(0, 0, size.width(), size.height())
        box.translate((self.width() - size.width()) // 2, (self.height() - size.height()) // 2)
        with QPainter(self) as painter:
            painter.fillRect(box, QColor("white"))
            painter.fillRect(
                box, QBrush(QColor(theme.LIGHT.line), Qt.BrushStyle.CrossPattern)
            )  # seen through
            painter.drawImage(box, self.image.scaled(size * ratio, mode=smooth))
            painter.setPen(QColor(theme.current().other))
            painter.drawRect(box.adjusted(-1, -1, 0, 0))


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, jobs: Jobs, export: Export) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export Figure")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._jobs, self._export = jobs, export
        self._painting: Job | None = None
        scene = export.drawing.scene
        self._chart = scene.chart if isinstance(scene, PlotScene) else None
        self._kinds = figures.KINDS | (DATA if self._chart else PAGE)
        self.form = Form(self._fields())
        self.form.set_values(usual_options() | export.remembered)
        self._unit = self.form.values()["unit"]
        self.form.edited.connect(self._on_edited)
        self.preview, self.about = Preview(), label(muted=True, wrap=True)
        self.caption = QPlainTextEdit(tabChangesFocus=True)
        self.caption.setAccessibleName("Caption")
        self.caption.setFixedHeight(5 * self.fontMetrics().height())
        self._copy = button("Copy as Image", self._copy_image, "To paste into a document or a slide.")
        self._save = button("Save…", self._save_as)
        self._save.setDefault(True)
        copy_caption = button(
            "Copy Caption", lambda: QApplication.clipboard().setText(self.caption.toPlainText())
        )
        options = column(self.form, None)
        options.setFixedWidth(max(self.form.sizeHint().width(), 17 * self.fontMetrics().height()))
        picture = column(self.preview, self.about, grow=self.preview)
        top = row(picture, options, grow=picture)
        buttons = row(copy_caption, None, self._copy, button("Close", self.reject), self._save)
        fill(self, column(top, label("Caption"), self.caption, buttons, grow=top), margin=12)
        self.resize(940, 640)
        self.finished.connect(self._stop_painting)
        self._show_preview()

    def _fields(self) -> list[Field]:
        export, drawn = self._export, when("format", *figures.KINDS)
        shown = when("format", *figures.KINDS, *PAGE)

        def field(name: str, **changes: Any) -> Field:
            return field_for(
                clair.write_figure, name, **{"when": drawn, "decimals": 1, "step": 0.5} | changes
            )

        fields = [
            Field("format", "Format", ".png", choices=self._kinds),
            field(
                "width", default=16.0, low=1, high=200, help="One column of a journal is about 8.5 cm wide."
            ),
            field("height", low=1, high=200),
            field("unit"),
            Field("dpi", "Dots per inch", 300, low=50, high=2400, step=50, when=when("format", ".png")),
            field("font_size", label="Font size (pt)"),
            field("title", default=self._chart.title if self._chart else "", when=shown, help=""),
            field("legend"),
            field("background", when=shown),
        ]
        if export.view is not None:
            choices = {"view": "The present view", "whole": "The whole"}
            fields.append(Field("extent", "Show", "view", choices=choices, when=drawn))
        if export.plain is not None:
            fields.append(Field("selection", "With the selection and filter", True, when=drawn))
        if any(isinstance(each, clair.Corpus | clair.Topics) for each in export.drawing.values):
            fields.append(field("texts", when=when("format", *PAGE)))
        return fields

    def _chosen(self) -> tuple[Drawing, Sheet]:
        export, values = self._export, self.form.values()
        sheet = Sheet(
            **{name: values[name] for name in options_of(Sheet)},
            view=export.view if values.get("extent") == "view" else None,
        )
        return export.drawing if values.get("selection") else export.plain or export.drawing, sheet

    def _on_edited(self, name: str) -> None:
        values = self.form.values()
        if name == "unit":  # the figure keeps its size
            factor, self._unit = PER_INCH[values["unit"]] / PER_INCH[self._unit], values["unit"]
            lengths = {side: round(values[side] * factor, 1) for side in ("width", "height") if values[side]}
            self.form.set_values(values | lengths)
        self._show_preview()

    def _stop_painting(self) -> None:
        if self._painting is not None:
            self._painting.cancel()
        self._painting = None

    def _show_preview(self) -> None:
        self._stop_painting()
        try:
            self._painting = self._jobs.start(
                "Drawing the preview", self._on_painted, _preview, *self._chosen()
            )
        except clair.OptionError as error:
            self._tell(str(error), False)

    def _on_painted(self, job: Job) -> None:
        if job is not self._painting or job.cancelled:
            return
        if job.error is not None:
            return self._tell(job.error, False)
        figure, self.preview.image, caption = job.result
        self.preview.update()
        if not self.caption.document().isModified():
            self.caption.setPlainText(caption)
        values = self.form.values()
        inches = [length / PIXELS_PER_INCH for length in (figure.width, figure.height)]
        about = " × ".join(f"{each * PER_INCH[values['unit']]:.1f}" for each in inches) + f" {values['unit']}"
        if values["format"] == ".png":
            about += ", " + " × ".join(f"{round(each * values['dpi']):,}" for each in inches) + " pixels"
        if values["format"] in PAGE:
            about = "One file that opens in any browser, offline. It pans, zooms, searches and filters"
        elif values["format"] in DATA:
            about = "The numbers behind this plot"
        self._tell(" ".join([f"{about}.", *figure.notes]), True)

    def _tell(self, text: str, possible: bool) -> None:
        self.about.setText(text)
        for each in self._copy, self._save:
            each.setEnabled(possible)

    def _remember(self, sheet: Sheet) -> dict[str, Any]:
        values = self.form.values()
        kept = {name: each for name, each in values.items() if name != "texts"}  # that is asked every time
        if self._chart is not None and kept["title"] == self._chart.title:  # the next plot has its own
            del kept["title"]
        self._export.remembered.clear()
        self._export.remembered.update(kept, view=sheet.view and list(sheet.view))
        QSettings().setValue(USUAL, json.dumps({name: values[name] for name in _CARRIED_OVER}))
        return values

    def _copy_image(self) -> None:
        def copy(image: QImage) -> None:
            QApplication.clipboard().setImage(image)
            jobs.announced.emit("Copied the figure.")

        jobs, (drawing, sheet) = self._jobs, self._chosen()
        jobs.run("Drawing the figure", _image, drawing, sheet, self._remember(sheet)["dpi"], then=copy)

    def _save_as(self) -> None:
        (drawing, sheet), chosen = self._chosen(), self.form.values()["format"]
        if path := ask_save(self, "Export Figure", self._export.name, {chosen: ""} | self._kinds):
            values, write = self._remember(sheet), self._chart.write if self._chart else None
            if write is not None and Path(path).suffix.lower() in DATA:
                self._jobs.write(path, write, path)
            else:
                self._jobs.write(
                    path, _write, path, drawing, sheet, values["dpi"], values.get("texts", False)
                )
            self.accept()


def usual_options() -> dict[str, Any]:
    with suppress(ValueError, TypeError):
        return dict(json.loads(setting(USUAL, "{}")))
    return {}


def stored_sheet(remembered: dict[str, Any]) -> Sheet:
    """As a figure was last exported, or else as a new one would be."""
    options = usual_options() | remembered
    with suppress(clair.OptionError, TypeError, ValueError):
        view = options.get("view") and tuple(options["view"])
        return Sheet(**{name: options[name] for name in options_of(Sheet).keys() & options.keys()}, view=view)
    return Sheet()


def _preview(drawing: Drawing, sheet: Sheet, progress: Progress = None) -> tuple[Figure, QImage, str]:
    figure = Figure(drawing.scene, sheet)
    dpi = PREVIEW_PIXELS / max(figure.width, figure.height) * PIXELS_PER_INCH
    return figure, figures.image_of(figure, dpi, progress), drawing.caption()


def _image(drawing: Drawing, sheet: Sheet, dpi: int, progress: Progress = None) -> QImage:
    return figures.image_of(Figure(drawing.scene, sheet), dpi, progress)


def _write(
    path: str, drawing: Drawing, sheet: Sheet, dpi: int, texts: bool, progress: Progress = None
) -> None:
    suffix = Path(path).suffix.lower()
    if suffix in (".png", ".pdf"):
        figures.write_bytes(path, figures.render_figure(suffix, Figure(drawing.scene, sheet), dpi, progress))
    else:
        drawing.write(path, sheet, texts, progress)
