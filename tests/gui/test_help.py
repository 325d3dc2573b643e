from pathlib import Path

from PySide6.QtGui import QDesktopServices

from clair_gui.commands import help


def test_the_manual_opens_in_the_browser_or_says_where_it_is(user, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(help, "manual_folder", lambda: tmp_path / "manual")
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url) or len(opened) == 1)
    user.press("Read the Manual")
    assert "Search the manual" in Path(opened[0].toLocalFile()).read_text("utf-8") and user.error is None
    user.command("show_manual")
    assert str(tmp_path / "manual" / "index.html") in user.error


def test_the_samples_are_saved_and_the_users_changes_to_them_kept(user, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    user.choose_file(tmp_path)
    user.command("save_samples")
    assert Path(opened[0].toLocalFile()) == tmp_path / "Clair samples"
    first, second, *_ = sorted((tmp_path / "Clair samples" / "reports").iterdir())
    first.write_text("mine")
    second.unlink()
    user.command("save_samples")
    assert first.read_text() == "mine" and second.exists()
