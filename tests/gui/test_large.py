"""What the window does differently for a large corpus, with the sizes set low."""

import clair_engine as clair
from clair_engine.summary import by_topic
from clair_engine.textnet import approximate_pairs, cosine
from clair_gui.panes.summary import base


def test_a_large_network_is_approximate_and_says_so_until_exact_is_ticked(elements, monkeypatch, tmp_path):
    pane = elements.pane("Network", "Drawing")
    assert not pane.exact.isVisible() and not pane.recall.isVisible()
    exact = pane.subject.similarities()
    elements.choose_file(tmp_path / "exact.clair")
    elements.command("save")
    for module in approximate_pairs, cosine:
        monkeypatch.setattr(module, "APPROXIMATE_ABOVE", 20)
    pane.refresh_soon()
    elements.settle()
    assert pane.recall.text().startswith("Approximate: in a sample") and not pane.exact.isChecked()
    elements.press("Exact", pane)
    assert pane.subject.similarities() == exact and not pane.recall.isVisible()
    elements.answer("Discard")
    elements.open(tmp_path / "exact.clair")  # which keeps the exact cosines that it came with
    pane = elements.pane("Network", "Drawing")
    assert pane.exact.isChecked() and pane.subject.similarities().recipe == exact.recipe


def test_a_large_corpus_is_summarised_from_typical_documents(elements, monkeypatch):
    monkeypatch.setattr(base, "LARGE", 20)
    monkeypatch.setattr(by_topic, "TYPICAL_IN_ALL", 10)
    pane = elements.pane("Summary", "Summary")
    summary = pane.subject.held("summary", clair.Summary)
    assert 10 <= len(set(summary.features.documents.tolist())) < 25
    assert "of the 60 documents: those most typical" in pane._typical.text()
