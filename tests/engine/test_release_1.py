"""Ordinary calls and files that release 1 took, and that a newer guess or check could spoil."""

import math
import shutil
from pathlib import Path

import networkx as nx
import pytest

import clair_engine as clair

pytestmark = pytest.mark.filterwarnings("ignore:.*has no effect")  # some tests pass every option

FOX = "The red fox hunts hens near the old farm at night."
MOON = "Rockets fly to the moon and come back in a week."


@pytest.fixture
def read(tmp_path):
    def written_and_read(name, content, **options):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return clair.read_corpus(tmp_path / name, **options)

    return written_and_read


def test_an_article_with_its_date_of_receipt_is_no_mail(read):
    article = f"Received: 3 May 2020\nAbstract: {MOON}\n\n{FOX}"
    assert read("a.txt", article)[0].text == article
    assert read("b.txt", f"Received: from a by b\nSubject: Hens\n\n{FOX}")[0].text == FOX


@pytest.mark.parametrize(
    "header",
    [
        "title,text,authors,source title",
        "title,body,eid,pages",
        "title,description,publication_year,cited_by_count",
        "timestamp,review,number of helpful votes,reply from the shop owner",
        "timestamp,status,number of helpful votes,reply from the shop owner",
        "timestamp,review,Was it any use?,Did the owner reply?",
    ],
)
def test_a_table_keeps_its_text_though_it_resembles_an_export(read, header):
    corpus = read("a.csv", f"{header}\n2020,{FOX},3,Thanks for coming\n2021,{MOON},4,We are sorry\n")
    assert [document.text for document in corpus] == [FOX, MOON]


def test_a_label_added_to_a_bibliography_is_its_label(read):
    corpus = read("a.csv", f"Title,Abstract,Authors,Source title,Label\nFox,{FOX},Li,Zoo,include\n")
    assert (corpus[0].label, corpus[0].metadata["authors"]) == ("include", ("Li",))


@pytest.mark.parametrize(
    "texts",
    [
        ["Las Vegas casinos", "Los Angeles hotels", "El Paso del Norte"],
        ["bad hat man war", "die hard"],
        ["de la soul", "la la land"],
        ["pizza pasta lasagna risotto gelato espresso cappuccino ravioli tiramisu focaccia pesto mozzarella"],
    ],
)
def test_a_few_words_that_english_has_are_english(texts):
    assert clair.build_index(clair.Corpus.from_texts(texts)).language == "english"


def test_a_value_is_refused_only_where_it_is_used():
    club = clair.Network.from_networkx(nx.karate_club_graph())
    assert clair.centrality(club, "degree", jump=2, samples=0, seed=-1) == clair.centrality(club, "degree")
    assert clair.network_statistics(club, seed=-1) == clair.network_statistics(club)
    corpus = clair.Corpus.from_texts([FOX, MOON])
    assert clair.document_features(corpus, seed=-1) == clair.document_features(corpus)
    for measure, options in [
        ("pagerank", {"jump": 2}),
        ("closeness", {"samples": 0}),
        ("closeness", {"seed": -1, "samples": 5}),
    ]:
        with pytest.raises(clair.OptionError, match=next(iter(options))):
            clair.centrality(club, measure, **options)


@pytest.mark.parametrize("low", ["", -math.inf])
def test_an_end_of_a_range_may_be_left_open(read, low):
    corpus = read("a.csv", f"text,date\n{FOX},2020-01-05\n{MOON},2021-01-05\n")
    assert clair.filter_corpus(corpus, metadata={"date": {"min": low, "max": "2020-12-31"}}).ids == ("1",)


@pytest.mark.parametrize(
    ("name", "content", "text"),
    [
        ("a.eml", f"From: ann@farm.example\nSubject: Hens\n\n{FOX}", None),
        ("a.ris", f"TY  - JOUR\nTI  - Fox\nAB  - {FOX}\nER  - ", None),
        ("a.csv", f"Title,Abstract,Authors,Source title\nFox,{FOX},Li,Zoo\n", FOX),
        ("a.csv", "text\nSalt &amp; pepper for the hens\n", "Salt &amp; pepper for the hens"),
        ("a.tab", f"text\tkind\nstring\tdiscrete\nmeta\tclass\n{FOX}\ta\n", "string"),
    ],
)
def test_the_first_rules_read_exports_as_plain_texts_and_tables(read, name, content, text):
    assert read(name, content, file_rules="release-1")[0].text == (text or content)
    assert read(name, content)[0].text != (text or content)


def test_two_kinds_of_node_keep_the_direction_of_their_edges(tmp_path):
    (tmp_path / "a.csv").write_text("customer,shop,count\nAda,Mill,1\nBen,Mill,2\nAda,Farm,1\n")
    network = clair.read_network(tmp_path / "a.csv")
    assert network.directed and network.modes is not None


def test_the_script_of_an_old_project_makes_the_old_results(tmp_path, monkeypatch):
    """Release 1 saved these from its corpus of French mail, with no index between."""
    old = clair.Project.open(shutil.copy(Path(__file__).parent / "project" / "french-mail.clair", tmp_path))
    monkeypatch.chdir(tmp_path)
    for document in old["mail"]:
        Path("mail", document.label).mkdir(parents=True, exist_ok=True)
        Path("mail", document.id).write_text(document.text, encoding="utf-8")
    old.save()
    scope = {}
    exec(clair.Project.open("french-mail.clair").script(), scope)
    new = scope["project"]
    assert new["mail"].documents == old["mail"].documents
    assert new["summary"].sentences == old["summary"].sentences
    for name, scores in old["summary"].features.features.items():  # whose last bit depends on the processor
        assert new["summary"].features.features[name] == pytest.approx(scores, abs=1e-14)
    assert new["classifier"].space.names == old["classifier"].space.names


@pytest.mark.parametrize("language", ["chinese", "japanese"])
def test_the_first_rules_keep_their_stop_lists(language):
    corpus = clair.Corpus.from_texts(["上山"])
    old = clair.build_index(corpus, stop_words=language, word_rules="release-1").stop_words
    assert set(old) == clair.load_stop_words(language)
    assert set(old) < set(clair.build_index(corpus, stop_words=language).stop_words)
    assert max(map(len, old)) == 1
