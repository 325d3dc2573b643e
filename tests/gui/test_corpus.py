import csv
import gzip
import threading
import zipfile
from functools import wraps

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import clair_engine as clair
from clair_engine.corpus.formats import all_writers
from clair_engine.text.tokens import encode
from clair_gui.state.subject import Subject

REVIEWS = [
    ["Headline", "Review", "Shop", "Stars"],
    ["Good", "The café had fresh bread and very strong coffee.", "north", 5],
    ["Bad", "Stale bread, and the coffee was cold.", "south", 1],
    ["Blank", "", "south", 3],
    ["Fine", "Crème brûlée worth the long queue.", "north", 4],
    ["Poor", "The queue was long and the soup thin.", "south", 2],
]


@pytest.fixture
def reviews(tmp_path):
    path = tmp_path / "reviews 1.2.csv"
    with path.open("w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=";").writerows([["Survey of shops"], [], *REVIEWS])
    return path


@pytest.fixture
def shops(user, reviews):
    user.add("shops", clair.read_corpus(reviews))
    user.pane("Corpus", "Documents")
    return user


@pytest.fixture
def folder(tmp_path):
    texts = {
        "wild/fox.txt": "The red fox runs.",
        "wild/owl.txt": "An owl hoots.",
        "tame/hen.txt": "A red hen.",
    }
    for name, text in texts.items():
        (path := tmp_path / "animals" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return tmp_path / "animals"


def current(user):
    return Subject(user.workspace).value


def tab(user):
    return user.window.tabs.tabText(user.window.tabs.currentIndex())


def tick(user, checklist, *rows):
    for row in rows:
        checklist.item(row).setCheckState(Qt.CheckState.Checked)
    user.settle()


def test_a_folder_is_read_without_a_question(user, folder):
    user.choose_file(folder)
    assert user.command("add_folder") is None
    assert current(user) == clair.read_corpus(folder)
    assert (tab(user), user.error) == ("Network", None)
    pane = user.pane("Corpus", "Documents")
    assert pane.totals.text() == "3 documents · 10 words · 3 to 4 each, median 3"
    assert list(pane.labels.shown().rows()) == [("tame", 1, 3), ("wild", 2, 7)]
    assert list(pane.plot.chart.series[0].y) == [2, 1]
    user.click_row(pane.labels, 1)
    assert user.workspace.selection.ids == ("wild/fox.txt", "wild/owl.txt")
    pane.plot.clicked.emit(4.2, 0.5)
    assert user.workspace.selection.ids == ("wild/fox.txt",)
    assert "Nothing was skipped" in user.pane("Corpus", "Import Report").notice.text.text()


def test_skipped_files_are_announced_and_lead_to_the_report(user, folder):
    (folder / "old.doc").write_bytes(b"x")
    (folder / "menu.txt").write_bytes("Crème brûlée".encode("cp1252"))
    user.open(folder)
    assert "Read 4 documents. Skipped old.doc" in user.error
    user.press("Show the Report")
    assert tab(user) == "Corpus"
    pane = user.pane("Corpus")
    assert [row[:2] for row in pane.table.shown().rows()] == [("skipped", "old.doc"), ("note", "menu.txt")]
    user.click_row(pane.table, 1)
    assert user.workspace.selection.ids == ("menu.txt",)


def test_documents_do_not_wait_for_the_index(user, folder, monkeypatch):
    release, build = threading.Event(), clair.build_index
    monkeypatch.setattr(
        clair, "build_index", wraps(build)(lambda *a, **k: release.wait(60) and build(*a, **k))
    )
    user.workspace.add("animals", clair.read_corpus(folder))
    pane = user.window.show_pane("Corpus", "Documents")
    user.wait_until(lambda: pane.ready)
    assert len(pane.table.shown()) == 3
    assert "words" not in pane.table.shown().columns
    release.set()
    user.settle()
    assert list(pane.table.shown()["words"]) == [3, 4, 3]


def test_enter_accepts_the_guesses_for_a_table(user, reviews):
    user.open(reviews)
    dialog = user.dialog()
    assert not user.workspace.state.items
    guesses = [dialog.columns.editor(f"{role}_column").currentText() for role in ("text", "title", "label")]
    assert guesses == ["Automatic: review", "Automatic: headline", "Automatic: shop"]
    assert "1252" in dialog.form.editor("encoding").currentText()
    assert "café" in dialog.reader.editor.toPlainText()
    assert "line 6" in dialog.notes.text()
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
    user.settle()
    assert user.workspace.state.names == ["reviews 1.2"]
    assert current(user) == clair.read_corpus(reviews)


def test_the_preview_follows_the_options_and_survives_wrong_ones(user, reviews):
    dialog = user.command("import_with_options")
    user.choose_file(reviews)
    user.press("Choose Files…", dialog)
    user.fill(dialog.form, encoding="utf-8")
    assert "not valid utf-8" in dialog.status.text()
    assert not len(dialog.table.shown())
    dialog.accept()
    assert dialog.isVisible()
    user.fill(dialog.form, encoding="cp1252")
    user.fill(dialog.columns, second_column="headline", label_column="stars", title_column="")
    assert dialog.table.shown()["label"][0] == "5"
    user.press("Import", dialog)
    options = {"text_column": ["review", "headline"], "label_column": "stars", "title_column": ""}
    assert current(user) == clair.read_corpus(reviews, encoding="cp1252", **options)


def test_a_sheet_and_its_header_are_chosen_and_offered_again(user, tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for name, rows in {"Reviews": REVIEWS, "Notes": [["Ann", "likes foxes"], ["Bob", "keeps hens"]]}.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    user.open(tmp_path / "book.xlsx")
    dialog = user.dialog()
    assert dialog.form.editor("sheet").currentText() == "Automatic: Reviews"
    user.fill(dialog.columns, label_column="stars")
    user.fill(dialog.form, sheet="Notes", header=False)
    user.fill(dialog.columns, second_column="column 1")
    user.press("Import", dialog)
    first = current(user)
    assert [document.text for document in first] == ["likes foxes\n\nAnn", "keeps hens\n\nBob"]
    user.press("Import", user.command("import_again"))
    assert (user.workspace.state.current, current(user)) == ("book 2", first)


def test_enter_before_the_preview_has_come_is_not_lost(user, reviews):
    user.open(reviews)
    dialog = user.dialog()
    dialog.try_again()
    dialog.accept()
    user.settle()
    assert len(current(user)) == 4


def test_a_packed_table_asks_and_a_packed_folder_does_not(user, reviews, folder, tmp_path):
    with zipfile.ZipFile(tmp_path / "texts.zip", "w") as archive:
        for path in folder.rglob("*.txt"):
            archive.write(path, path.relative_to(folder))
    user.open(tmp_path / "texts.zip")
    assert (user.dialog(), len(current(user))) == (None, 3)
    (tmp_path / "table.csv.gz").write_bytes(gzip.compress(reviews.read_bytes()))
    user.open(tmp_path / "table.csv.gz")
    user.press("Import", user.dialog())
    assert user.workspace.state.names == ["texts", "table"]


def test_one_text_may_be_a_document_per_line(user, tmp_path):
    (path := tmp_path / "posts.txt").write_text(
        "The red fox runs far away.\n\nAn owl hoots all night long.\n"
    )
    user.open(path)
    assert "One document" in user.dialog().status.text()
    user.fill(user.dialog().form, format="lines")
    user.press("Import", user.dialog())
    assert current(user).ids == ("1", "3")


def test_pages_can_be_imported_again_without_their_navigation(user, tmp_path):
    (tmp_path / "site").mkdir()
    for name in "fox", "hen":
        (tmp_path / "site" / f"{name}.html").write_text(f"<nav>Home</nav><main><p>A {name}.</p></main>")
    user.open(tmp_path / "site")
    assert "Home" in current(user)[0].text
    dialog = user.command("import_again")
    user.fill(dialog.form, main_text=True)
    user.press("Import", dialog)
    assert (user.workspace.state.current, current(user)[0].text) == ("site 2", "A fox.")
    user.choose_file(tmp_path / "site")
    user.command("extend_with_folder")
    assert len(current(user)) == 2


def test_saved_news_pages_give_their_articles_and_say_so(user, tmp_path):
    (news := tmp_path / "news").mkdir()
    story = "<p>The river rose again overnight, and the council met to decide which bridges should close.</p>"
    for name in "fox", "hen":
        page = f'<meta property="og:type" content="article"><nav>Home</nav><article>{story * 4}</article>'
        (news / f"{name}.html").write_text(f"<html>{page}</html>")
    told = []
    user.workspace.noticed.connect(lambda text, _: told.append(text))
    user.open(news)
    assert current(user)[0].text.startswith("The river") and "only the article" in told[0]
    dialog = user.command("import_again")
    user.fill(dialog.form, articles=False)
    user.press("Import", dialog)
    assert current(user)[0].text.startswith("Home")


def test_several_networks_become_several_items(user, tmp_path, folder):
    network = clair.Network(("a", "b", "c"), [0, 1], [1, 2], labels=("A", "B", "C"))
    (nets := tmp_path / "nets").mkdir()
    for name in "one.gml", "two.net", "three.csv":
        clair.write_network(network, nets / name)
    (nets / "broken.graphml").write_text("<graphml")
    user.open(*sorted(nets.iterdir()), folder)
    assert sorted(user.workspace.state.names) == ["animals", "one", "three", "two"]
    assert "broken.graphml" in user.error
    assert user.dialog() is None


@pytest.mark.parametrize(
    ("content", "words"), [(None, "no files"), (b"\0\1\2" * 99, "binary"), (b"", "no text")]
)
def test_what_cannot_be_read_is_explained(user, tmp_path, content, words):
    path = tmp_path / "source"
    path.mkdir() if content is None else path.write_bytes(content)
    user.open(path)
    assert words in user.error
    assert not user.workspace.state.items


def test_added_files_alone_are_tokenised(user, folder, tmp_path, monkeypatch):
    user.open(folder)
    user.pane("Corpus", "Documents")
    seen = []
    monkeypatch.setattr(
        "clair_engine.index.build.encode", lambda rules, texts: seen.extend(texts) or encode(rules, texts)
    )
    (path := tmp_path / "cat.txt").write_text("A cat naps.\nIt purrs.")
    user.choose_file(path)
    user.command("extend_with_files")
    assert list(user.pane("Corpus").table.shown()["words"]) == [3, 4, 3, 5]
    assert user.workspace.selection.ids == ("cat.txt",)
    assert seen == ["A cat naps.\nIt purrs."]
    user.command("undo")
    assert len(user.pane("Corpus").table.shown()) == 3


def test_labels_are_edited_in_one_step_each(shops):
    def edit(**values):
        dialog = shops.command("edit_labels")
        shops.fill(dialog.form, **values)
        shops.press("Apply", dialog)
        return list(shops.pane("Corpus").table.shown()["label"])

    shops.workspace.select(["1", "2"])
    assert edit(label="<b>new</b>") == ["<b>new</b>", "<b>new</b>", "north", "south"]
    assert edit(way="rename", old="south", label="") == ["<b>new</b>", "<b>new</b>", "north", None]
    assert edit(way="metadata", field="stars") == ["5", "1", "4", "2"]
    for _ in range(3):
        shops.command("undo")
    assert [document.label for document in current(shops)] == ["north", "south", "north", "south"]


def test_two_edits_at_once_are_both_kept(shops):
    from clair_gui.commands.editing import edit_corpus

    for id in "12":
        edit_corpus(Subject(shops.workspace), "Edit Labels", clair.relabel_documents, {id: "x"})
    shops.settle()
    assert [document.label for document in current(shops)] == ["x", "x", "north", "south"]


def test_filter_counts_as_conditions_are_set(shops):
    dialog = shops.command("filter_corpus")
    shops.fill(dialog.form, literal=False, pattern="bread|(")
    assert "not a regular expression" in dialog.status.text()
    shops.fill(dialog.form, pattern="nowhere")
    assert "No document" in dialog.status.text()
    shops.fill(dialog.form, pattern="bread|queue", field="stars", test="range", min="2")
    assert "3 of the 4" in dialog.status.text()
    tick(shops, dialog.labels, 0)
    shops.press("Filter", dialog)
    assert current(shops).ids == ("1", "4")
    shops.command("undo")
    shops.workspace.select(["2", "4"])
    dialog = shops.command("filter_corpus")
    shops.fill(dialog.form, invert=True)
    shops.press("Filter", dialog)
    assert current(shops).ids == ("1", "5")
    shops.workspace.select(["5"])
    shops.command("corpus_from_selection")
    assert current(shops).ids == ("5",)


@pytest.mark.parametrize(
    "values", [{}, {"by": "paragraph"}, {"by": "words", "words": 3}, {"language": "learnt"}]
)
def test_split(shops, values):
    corpus, dialog = current(shops), shops.command("split_corpus")
    shops.fill(dialog.form, **values)
    shops.press("Split", dialog)
    options = {"model": clair.train_sentence_model(corpus)} if "language" in values else values
    assert current(shops) == clair.split_documents(corpus, **options)
    assert bool(current(shops).recipe.arguments["model"]) == ("language" in values)


def test_sample_and_merge(shops):
    corpus, dialog = current(shops), shops.command("sample_corpus")
    shops.fill(dialog.form, unit="percent", percent=50.0, by_label=True, seed=3)
    shops.press("Sample", dialog)
    assert current(shops) == clair.sample_corpus(corpus, 2, by_label=True, seed=3)
    dialog = shops.command("merge_corpora")
    shops.fill(dialog.form, by_name=True)
    shops.press("Merge", dialog)
    assert [document.label for document in current(shops)] == ["shops"] * 4 + ["shops sample"] * 2


def test_every_export_format_reads_back(shops, tmp_path):
    corpus = current(shops)
    for format in sorted(all_writers().keys() - {"urls"}):  # which holds no texts
        shops.choose_file(tmp_path / f"out-{format}")
        dialog = shops.command("export_corpus")
        shops.fill(dialog.form, format=format)
        shops.press("Export…", dialog)
        back = clair.read_corpus(
            tmp_path / f"out-{format}{all_writers()[format].suffix}",
            format="lines" if format == "lines" else None,
        )
        assert [each.text.strip() for each in back] == [each.text for each in corpus], format


def test_duplicates_are_found_compared_and_dropped(user):
    text = "One two three four five six seven eight nine ten {} a b c d e f g h i j k l m n o p q r s t u v"
    user.add("posts", clair.Corpus.from_texts([text.format("fox"), "Other words.", text.format("hen")]))
    pane = user.pane("Corpus", "Duplicates")
    assert not pane.drop.isEnabled()
    user.press("Look for Similar Ones")
    assert (pane.table.shown()["document"], pane.table.shown()["copy of"]) == (["3"], ["1"])
    assert [reader.highlighted() for reader in pane.readers] == [["hen"], ["fox"]]
    user.press("Drop the Copies")
    assert current(user).ids == ("1", "2")
    user.command("undo")
    user.press("Drop", user.command("drop_duplicates"))
    assert current(user).ids == ("1", "2")


def test_link_search_and_network(elements):
    corpus, pane = current(elements), elements.pane("Corpus", "Links")
    elements.fill(pane.form, source="hydrogen", words="oxygen; ", length=2, not_destination="gold")
    found = clair.search_links(corpus, source="*hydrogen*", words=["oxygen", None], not_destination="*gold*")
    assert len(found)
    assert pane.table.shown().records() == found.table().records()
    elements.click_row(pane.table, 0)
    assert elements.workspace.selection.ids == found.pages[0][:1]
    elements.fill(pane.form, source="nowhere")
    elements.press("Clear Them")
    assert len(pane.table.shown()) == clair.search_links(corpus).total
    elements.press("Link Network…")
    elements.press("Make", elements.dialog())
    assert current(elements) == clair.hyperlink_network(corpus)


def test_views_say_why_they_are_empty(user):
    user.add("blank", clair.Corpus.from_texts(["", "..."]))
    assert "2 without words" in user.pane("Corpus", "Documents").totals.text()
    assert "no hyperlinks" in user.pane("Corpus", "Links").notice.text.text()
    user.add("pair", clair.Network(("a", "b"), [0], [1]))
    for view in "Documents", "Import Report", "Duplicates", "Links":
        assert "for texts" in user.pane("Corpus", view).notice.text.text()


def test_searches_are_saved_and_not_repeated(elements, tmp_path):
    elements.fill(elements.pane("Corpus", "Duplicates").form, near=True)
    elements.fill(elements.pane("Corpus", "Links").form, words="oxygen")
    before = [Subject(elements.workspace).held(slot).recipe for slot in ("links", "duplicates")]
    elements.choose_file(tmp_path / "study.clair")
    elements.command("save")
    elements.new_window()
    elements.open(tmp_path / "study.clair")
    assert elements.pane("Corpus").form.values()["words"] == "oxygen"
    assert elements.pane("Corpus", "Duplicates").form.values()["near"]
    assert [Subject(elements.workspace).held(slot).recipe for slot in ("links", "duplicates")] == before
