"""What the import dialog and the banner tell of files as people bring them."""

import clair_engine as clair
from clair_engine.figures.map.scenery import colourings

ANSWERS = ["the buses run late", "we need more quiet desks", "lunch costs too much", "my room is very cold"]


def previewed(user, path):
    user.choose_file(path)
    dialog = user.command("import_with_options")
    user.press("Choose Files…", dialog)
    user.wait_until(lambda: len(dialog.table.model.table))
    return dialog


def test_a_survey_says_which_answers_are_joined(user, tmp_path):
    rows = [
        "StartDate,Q1,Q2",
        "Start Date,What is the one thing that we should improve about your time here?,What do you like?",
        ",".join(['"{""ImportId"":""x""}"'] * 3),
        *(f"2024-03-01,{each},I like that {each[::-1]}" for each in ANSWERS),
    ]
    (tmp_path / "survey.csv").write_text("\n".join(rows))
    dialog = previewed(user, tmp_path / "survey.csv")
    assert dialog.columns.editor("text_column").currentText() == "Automatic: 2 open questions, joined"
    header, joined = dialog.notes.text().splitlines()
    assert "the header takes up 3 rows" in header
    assert joined.endswith("…', 'q2: what do you like?'")


def test_only_options_that_apply_are_offered(user, tmp_path):
    (tmp_path / "a.ris").write_text("TY  - JOUR\nTI  - Red foxes\nER  - \n")
    assert list(previewed(user, tmp_path / "a.ris").form.fields) == ["format", "encoding"]


def test_excel_serials_show_as_dates(user, tmp_path):
    rows = (f"{each},{44200 + day}" for day, each in enumerate(ANSWERS))
    (tmp_path / "a.csv").write_text("\n".join(["text,date", *rows]))
    dialog = previewed(user, tmp_path / "a.csv")
    assert dialog.table.model.table["date"][0] == "2021-01-04"
    user.press("Import", dialog)
    assert user.pane("Corpus", "Documents").table.model.table["date"][0] == "2021-01-04"


def test_a_warning_is_shown_until_the_next_import(user, tmp_path):
    (tmp_path / "a.txt").write_text("Die GrÃ¶ÃŸe der BÃ¤ume fÃ¼r alle.", encoding="utf-8")
    (tmp_path / "b.txt").write_text("A red fox.")
    user.open(tmp_path / "a.txt")
    assert "a.txt: its text does not look like any language" in user.error
    assert user.pane("Corpus", "Import Report").table.model.table["outcome"] == ["warning"]
    user.open(tmp_path / "b.txt")
    assert user.error is None


def test_a_long_question_is_a_short_colouring():
    question = "how satisfied are you overall with your time here?"
    documents = (clair.Document(str(at), "", "Fox.", metadata={question: at % 2}) for at in range(4))
    assert list(colourings(clair.Corpus(tuple(documents))).values())[-1] == "How satisfied are yo…"
