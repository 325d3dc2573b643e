import json

import pytest

import clair_engine as clair
from clair_engine.corpus.formats import all_writers

CORPUS = clair.Corpus(
    (
        clair.Document(
            "z/../CON", "=1+1", '=cmd, "x"\tand; <b>&amp;</b> </DOC>.\n\nNext é.', "a/b", None, {"n": -1}
        ),
        clair.Document("Con", "<b>x</b>", "'-quoted 北京", "..", "http://example.org/", {"note": "@x"}),
        clair.Document(".it's", "Empty", ""),
    )
)


@pytest.mark.parametrize("name", ["out", "out.csv", "out.TSV", "out.jsonl", "out.xml"])
def test_everything_reads_back(tmp_path, name):
    clair.write_corpus(CORPUS, tmp_path / name)
    assert clair.read_corpus(tmp_path / name).documents == CORPUS.documents
    assert [each.name for each in tmp_path.iterdir()] == [name]


def test_trec_reads_back_without_metadata(tmp_path):
    clair.write_corpus(CORPUS, tmp_path / "out.trec")
    corpus = clair.read_corpus(tmp_path / "out.trec")
    assert [(d.id, d.title, d.text, d.label, d.url) for d in corpus] == [
        (d.id, d.title, d.text, d.label, d.url) for d in CORPUS
    ]


def test_a_mead_cluster_reads_back_in_its_order(tmp_path):
    clair.write_corpus(CORPUS, tmp_path / "news", format="mead")
    corpus = clair.read_corpus(tmp_path / "news/news.cluster")
    assert [(d.title, d.text) for d in corpus] == [(d.title, d.text.replace("\t", " ")) for d in CORPUS]
    assert {d.id: d for d in clair.read_corpus(tmp_path / "news")} == {d.id: d for d in corpus}


def test_one_file_has_a_document_per_line(tmp_path):
    clair.write_corpus(CORPUS, tmp_path / "out.txt")
    corpus = clair.read_corpus(tmp_path / "out.txt", format="lines")
    assert [each.text.split() for each in corpus] == [each.text.split() for each in CORPUS[:2]]


def test_a_spreadsheet_will_not_run_the_text(tmp_path):
    clair.write_corpus(CORPUS, tmp_path / "out.csv")
    assert ",'=1+1," in (tmp_path / "out.csv").read_text(encoding="utf-8")


def test_a_folder_in_use_is_left_alone(files):
    with pytest.raises(clair.FileError, match="new or empty folder"):
        clair.write_corpus(CORPUS, files({"mine.txt": "x"}))


@pytest.mark.parametrize("format", all_writers())
def test_a_cancelled_export_leaves_nothing(tmp_path, format):
    def cancel(fraction, message):
        if fraction > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        clair.write_corpus(CORPUS, tmp_path / "out", format=format, progress=cancel)
    assert not list(tmp_path.iterdir())


def test_commands_import_reshape_and_export(files, tmp_path, clair_command):
    folder = files({"x/a.txt": "It rains. We stay.", "y/b.txt": "It rains.", "c.bin": bytes(9)})
    project, table = tmp_path / "p.clair", tmp_path / "s.csv"
    report = json.loads(clair_command("import", folder, "-o", project, "--json").stdout)
    assert (report["documents"], report["report"][0]["source"]) == (2, "c.bin")
    assert clair_command("sentences", project).stdout == "It rains.\nWe stay.\nIt rains.\n"
    clair_command("reshape", project, "--split", "sentence", "-o", table)
    assert json.loads(clair_command("duplicates", table, "--json").stdout)[0]["document"] == "y/b.txt#1"
    kept = clair_command("reshape", table, "--drop-duplicates", "--where", "offset", "0", "--json")
    assert json.loads(kept.stdout)["labels"] == [{"label": "x", "documents": 1}]
    assert json.loads(clair_command("import", table, "--preview", "--json").stdout)["text_column"] == "text"
    assert "Saved as 'corpus 2'" in clair_command("import", folder, "-o", project).stderr


def test_a_command_explains_an_empty_folder(tmp_path, clair_command):
    result = clair_command("import", tmp_path)
    assert (result.exit_code, result.stdout) == (1, "")
    assert "there are no files in it" in result.stderr
