"""A format is one module: all else follows from its entry, and it takes no other format's files."""

import sys
import zipfile

import pytest

import clair_engine as clair
from clair_engine.corpus import formats
from clair_engine.options import options_of

CARDS = """
from clair_engine.corpus.corpus import Document, Notice
from clair_engine.corpus.format import Evidence, Format, Writer, opens_with

def read(file):
    for number, line in enumerate(file.text().splitlines()[1:], 1):
        text, *authors = line.split("|")
        yield Document(str(number), text, text, metadata={"authors": tuple(authors)})
    yield Notice(file.id, "the cards were counted", skipped=False)

def write(path, export):
    path.write_text("\\n".join(["CARDS", *(each.text for each in export.documents)]))

FORMAT = Format(
    name="cards", description="Index cards", read=read, suffixes=(".cards", ".wpd"),
    recognise=opens_with("CARDS", Evidence.SIGNATURE), many_documents=True, local_ids=True,
    writers=(Writer("cards", "Index cards", ".cards", write),),
)
"""


@pytest.fixture
def add_format(tmp_path_factory, monkeypatch):
    """Puts a module among the formats. It is in a zip file, as it would be in a wheel."""

    def add(source):
        wheel = tmp_path_factory.mktemp("package") / "cards.whl"
        with zipfile.ZipFile(wheel, "w") as archive:
            archive.writestr("cards.py", source)
        monkeypatch.setattr(formats, "__path__", [*formats.__path__, str(wheel)])
        formats.all_formats.cache_clear()

    yield add
    sys.modules.pop(f"{formats.__name__}.cards")
    formats.all_formats.cache_clear()


def test_a_new_module_is_listed_detected_read_and_written(add_format, tmp_path):
    before = clair.corpus_formats()
    add_format(CARDS)
    assert clair.corpus_formats() == [*before, "cards"]
    for name in "a.txt", "b.csv":
        (tmp_path / name).write_text("CARDS\nRed fox|Ash|Birch\nBlue hen")
    (tmp_path / "c.wpd").write_text("Known by its suffix, which is otherwise refused\nOwl")
    (tmp_path / "d.txt").write_text("No cards here.")
    corpus = clair.read_corpus(tmp_path)
    assert corpus.ids == ("a.txt#1", "a.txt#2", "b.csv#1", "b.csv#2", "c.wpd#1", "d.txt")
    assert corpus[0].metadata == {"file": "a.txt", "authors": ("Ash", "Birch")}
    assert [notice.source for notice in corpus.report] == ["a.txt", "b.csv", "c.wpd"]
    clair.write_corpus(corpus, tmp_path / "all.cards")
    preview = clair.preview_corpus(tmp_path / "all.cards")
    assert (preview.format, len(preview.corpus)) == ("cards", 6)


def test_the_help_of_the_command_names_every_format():
    help = options_of(clair.read_corpus)["format"].help
    assert ", ".join(clair.corpus_formats()) in help


def test_two_formats_cannot_have_one_suffix(add_format):
    add_format(CARDS.replace(".wpd", ".csv"))
    with pytest.raises(ValueError, match=r"csv and cards both claim \.csv"):
        clair.corpus_formats()


def test_equal_evidence_goes_by_position_and_is_reported(add_format, tmp_path):
    add_format(CARDS.replace('"CARDS", Evidence.SIGNATURE', '"<html>"'))
    (tmp_path / "a.txt").write_text("<html><p>Red fox")
    corpus = clair.read_corpus(tmp_path)
    assert corpus[0].text == "Red fox"
    assert [each.reason for each in corpus.report] == ["it was read as html, but looks as much like cards"]


@pytest.mark.parametrize(
    ("name", "content", "format"),
    [
        ("a.txt", "Red fox.", "text"),
        ("a.unheard", "Red fox.", "text"),
        ("a.txt", "title\ttext\nFox\tRed fox.", "tsv"),
        ("a.xml", "<a>Red fox.</a>", "xml"),
        ("a.xml", '<?xml version="1.0"?><html><p>Red fox.</p></html>', "html"),
        ("a.xml", '<?xml version="1.0"?><DOC><DOCNO>1</DOCNO><TEXT>Red fox.</TEXT></DOC>', "trec"),
        ("a.md", "<html><p>Red fox.</p></html>", "markdown"),
    ],
)
def test_the_strongest_evidence_decides(tmp_path, name, content, format):
    (tmp_path / name).write_text(content)
    preview = clair.preview_corpus(tmp_path)
    assert (preview.format, preview.corpus.report) == (format, ())
