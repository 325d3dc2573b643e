"""Light and dark colours."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from clair_engine.figures import theme as drawn


@dataclass(frozen=True)
class Theme(drawn.Theme):
    """The colours of drawings, and those that only the window has."""

    window: str
    stripe: str
    accent: str
    selected: str
    mark: str  # behind highlighted text
    warning: str  # behind an error message

    def colour(self, number: int) -> QColor:
        return QColor(self.nth(number))


LIGHT = Theme(
    **vars(drawn.LIGHT),
    window="#f3f4f6",
    stripe="#f7f8fa",
    accent="#0b6bb3",
    selected="#cfe4f7",
    mark="#ffe68a",
    warning="#fdeccf",
)
DARK = Theme(
    **vars(drawn.DARK),
    window="#25282e",
    stripe="#1f2228",
    accent="#62aeef",
    selected="#2c4d6d",
    mark="#6b5a12",
    warning="#54401c",
)

_STYLE = """
QTabWidget::pane {{ border: 0; border-top: 1px solid {t.line}; }}
QTabBar::tab {{ padding: 7px 12px; border: 0; border-bottom: 2px solid transparent; color: {t.muted}; }}
QTabBar::tab:hover {{ color: {t.ink}; }}
QTabBar::tab:selected {{ color: {t.ink}; border-bottom-color: {t.accent}; }}
QTabBar::tab:selected:focus {{ background: {t.selected}; }}
QTabWidget[views="true"]::pane {{ border: 0; }}
QTabWidget[views="true"] > QTabBar::tab {{ padding: 3px 10px; margin: 6px 0 0 6px; border: 0;
                                           border-radius: 4px; }}
QTabWidget[views="true"] > QTabBar::tab:selected {{ background: {t.selected}; }}
QHeaderView {{ background: {t.paper}; }}
QHeaderView::section {{ background: {t.paper}; color: {t.muted}; padding: 5px 6px 3px; border: 0;
                        border-bottom: 1px solid {t.line}; }}
QHeaderView::up-arrow, QHeaderView::down-arrow {{ subcontrol-position: top center; width: 9px; height: 6px; }}
QHeaderView::up-arrow {{ image: url("{icons}/up.svg"); }}
QHeaderView::down-arrow {{ image: url("{icons}/down.svg"); }}
QTableView, QTreeView, QListView, QTextEdit, QPlainTextEdit, QGraphicsView {{ border: 1px solid {t.line}; }}
QTableView::item {{ padding: 0 3px; }}
QTableView::item:selected {{ background: {t.selected}; color: {t.ink}; }}
QTreeView::item {{ padding: 3px 0; }}
QCheckBox::indicator:unchecked, QListView::indicator:unchecked, QTreeView::indicator:unchecked {{
    border: 1px solid {t.other}; border-radius: 2px; background: {t.paper}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QProgressBar {{ selection-background-color: {t.accent}; }}
QFileDialog #backButton {{ qproperty-arrowType: LeftArrow; }}  /* Qt's icons are black in any theme */
QFileDialog #forwardButton {{ qproperty-arrowType: RightArrow; }}
QFileDialog #toParentButton {{ qproperty-arrowType: UpArrow; }}
QSplitter::handle {{ background: transparent; }}
QStatusBar::item {{ border: 0; }}
QLabel[role="muted"] {{ color: {t.muted}; }}
QFrame[role="card"] {{ background: {t.paper}; border: 1px solid {t.line}; border-radius: 6px; }}
QFrame[role="chip"] {{ background: {t.selected}; border-radius: 10px; }}
QFrame[role="chip"] QToolButton {{ background: transparent; border: 1px solid transparent; padding: 2px; }}
QFrame[role="chip"] QToolButton:hover, QFrame[role="chip"] QToolButton:focus {{ color: {t.accent};
    border-bottom-color: {t.accent}; }}
QFrame[role="banner"] {{ background: {t.warning}; }}
"""


def current() -> Theme:
    return DARK if QApplication.palette().base().color().lightness() < 128 else LIGHT


def apply(choice: str = "system") -> None:
    """Dress the application in "light", "dark", or whichever the "system" uses."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice == "dark" or (choice != "light" and system_dark) else LIGHT
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.paper),
        ((role.AlternateBase,), theme.stripe),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText), theme.ink),
        ((role.PlaceholderText,), theme.muted),
        ((role.Highlight,), theme.selected),
        ((role.Link, role.Accent), theme.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in role.Text, role.WindowText, role.ButtonText:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.other))
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(
        _STYLE.format(t=theme, icons=Path(str(resources.files("clair_resources"))).as_posix())
    )
