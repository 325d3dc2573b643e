"""Clairlib's files are read and written, and its page in the manual is true."""

import dataclasses
import inspect
import json
import operator
import re
import shlex
import shutil
from pathlib import Path

import pytest

import clair_engine as clair
from clair_engine.cli import build

PAGE = (Path(__file__).parents[2] / "docs" / "clairlib.md").read_text(encoding="utf-8")
FOX = '<meta charset="latin-1"><title>Fox</title><p>A fox café. <a href="b/hen.html">The hen</a>'
HEN = "<title>Hen</title><p>A hen.</p><!-- </DOC><DOC> -->"
DOCSENT = """<DOCSENT DID="d"><BODY><HEADLINE><S PAR="1">Rain</S></HEADLINE><TEXT>
<S PAR="2">Rain fell. It fell all day</S><S PAR="2">the river rose</S><S PAR="2"/><S PAR="3">Boats left.</S>
</TEXT></BODY></DOCSENT>"""
MARKED = ["Rain fell. It fell all day", "the river rose", "Boats left."]
TRAIN = "-1 3:2 # [cat] a\n-1 3:1 7:1 # [cat] b\n+1 7:3 # [dog] c\n+1 3:1 7:2 # [dog] d\n"
ONE_PASS = {"epochs": 1, "margin": 0, "learning_rate": 1, "averaged": False, "shuffle": False}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


def record(number, url, page):
    return f"<DOC>\n<DOCNO>000-00-{number:06}</DOCNO>\n<DOCHDR>\n{url}\n</DOCHDR>\n{page}\n</DOC>\n"


def arcs(corpus):
    network = clair.hyperlink_network(corpus, external=True)
    ends = zip(network.sources, network.targets, network.edge_attributes["text"], strict=True)
    return [(network.nodes[source], network.nodes[target], text) for source, target, text in ends]


def pages():
    from clair_engine.corpus.extraction.pages import page_document

    found = {"http://farm.example/": FOX, "http://farm.example/b/hen.html": HEN}
    return clair.Corpus(tuple(page_document(page, url, url) for url, page in found.items()))


def test_the_commands_of_the_page_run_in_an_empty_folder(clair_command):
    for line in re.search(r"```sh\n(.*?)```", PAGE, re.S)[1].splitlines():
        if words := shlex.split(line, comments=True):
            result = clair_command(*words[1:])
            assert result.exit_code == 0, f"{line}\n{result.stderr}"


def test_the_commands_and_functions_that_the_page_names_exist():
    commands = build().commands
    for name, rest in re.findall(r"`clair ([\w-]+)([^`]*)`", PAGE):
        flags = {flag for each in commands[name].params for flag in each.opts + each.secondary_opts}
        assert set(re.findall(r" (--?[a-z][\w-]*)", rest)) <= flags, name
    for name, arguments in re.findall(r"`([\w.]+)\(([^`]*)\)`", PAGE):
        parameters = inspect.signature(operator.attrgetter(name)(clair)).parameters
        assert set(re.findall(r"(\w+)=", arguments)) <= set(parameters), name


@pytest.mark.parametrize("table", ["red: 0.47\nfox: 0.98", "red:0.47\r\nfox : 0,98\r\n"])
def test_an_idf_table_may_have_colons(table):
    index = clair.build_index(clair.Corpus.from_texts(["red fox"]), idf_from=write("idf", table))
    assert (index.term("red").idf, index.term("fox").idf) == (0.47, 0.98)


def test_an_idf_table_that_matches_nothing_is_refused():
    with pytest.raises(clair.FileError, match=r"idf.*'hen'"):
        clair.build_index(clair.Corpus.from_texts(["red fox"]), idf_from=write("idf", "hen 2"))


def test_the_statistics_of_a_sweep_are_no_network(clair_command):
    clair_command("sweep", write("a.cos", "a b 0.5\nb c 0.2\n"), "-o", "a.stats")
    result = clair_command("stats", "a.stats")
    assert result.exit_code == 1 and "statistics of a sweep" in result.stderr


def test_lexrank_keeps_self_weights():
    network = clair.read_network(write("walk.txt", "1 1 5\n1 2 1\n2 1 1\n"))
    first = (0.075 + 0.85 / 2) / (1 - 0.85 * (5 / 6 - 1 / 2))  # node 2 stays with a weight of 1
    assert clair.centrality(network, "lexrank").top()[0][1] == pytest.approx(first)


def test_a_docsent_file_keeps_its_sentences_everywhere():
    corpus = clair.read_corpus(Path(write("news/today/d.docsent", DOCSENT)).parents[1])
    clair.Project({"news": corpus}).save("news.clair")
    clair.write_corpus(corpus, "copy", format="mead")
    paragraphs = clair.split_documents(corpus, "paragraph")
    for each in corpus, clair.Project.open("news.clair")["news"], clair.read_corpus("copy"), paragraphs:
        assert [part.text for part in clair.split_documents(each)] == MARKED
        assert clair.summarize(each, 3).text.splitlines() == MARKED
    words = clair.cooccurrence_network(clair.build_index(corpus))
    assert words.edge_count == 5  # three among rain, fell and day, and one in each other sentence
    with pytest.raises(clair.OptionError, match="sentences of 'd'"):
        clair.Corpus((dataclasses.replace(corpus[0], text="Short."),))


@pytest.mark.parametrize("source", ["work/root", "work", "root.zip"])
def test_of_a_root_each_page_is_read_once(source):
    packed = record(1, "http://farm.example/", FOX) + record(2, "http://farm.example/b/hen.html", "A hen.")
    write("work/root/corpora/farm/000/00", packed)
    write("work/root/download/farm/farm.example/index.html", FOX)
    write("work/root/download/unpacked/zoo.example/cat.txt", "A cat.")
    write("work/root/corpus-data/farm-tf/f/fo/fox.tf", "1 1 2")
    write("work/root/farm.urls", "http://farm.example/")
    shutil.make_archive("root", "zip", "work")
    corpus = clair.read_corpus(source)
    assert [(each.title, each.label) for each in corpus][:2] == [("Fox", "farm"), ("A hen.", "farm")]
    assert [each.text for each in corpus[2:]] == ["A cat."]
    assert arcs(corpus) == [("000-00-000001", "000-00-000002", "The hen")]
    assert any("3 files" in notice.reason for notice in corpus.report)


def test_a_folder_called_download_is_no_root():
    write("mine/download/a/one.txt", "One."), write("mine/two.txt", "Two.")
    assert len(clair.read_corpus("mine")) == 2


def test_a_summary_says_why_it_is_short():
    corpus = clair.Corpus.from_texts(["The fox runs fast", "The hen sits still", "A dog barks at night."])
    assert "2 passages" in clair.summarize(corpus, 3).notes[0]
    assert "2 passages" in clair.summarize(corpus, words=50).notes[0]
    assert clair.summarize(corpus, 9, prose_only=False).notes == ()
    assert clair.summarize(clair.Corpus.from_texts(["Rain", "It rains. We stay."]), 1).notes == ()
    assert len(clair.summarize(corpus, 3, prose_only=False).sentences) == 3
    assert "1 repeated" in clair.summarize(clair.Corpus.from_texts(["It rains.", "It rains."]), 2).notes[0]


def test_words_and_texts_are_stemmed(clair_command):
    assert (
        clair.stem_text("Foxes ran,\n3 hens: http://a.example/Hens")
        == "fox ran,\n3 hen: http://a.example/Hens"
    )
    assert (clair.stem_text("Häuser", "German"), clair.stem_text("")) == ("haus", "")
    printed = clair_command("sentences", write("a.txt", "Hens ran. Generously."), "--stemmer", "porter")
    assert printed.stdout == "hen ran.\ngener.\n"
    with pytest.raises(clair.OptionError, match="stemmer"):
        clair.stem_text("fox", "klingon")


def test_html_is_stripped():
    page = "<nav>Menu</nav><main><p>1 &lt; 2<style>p {}</style></main>"
    assert (clair.strip_html(page), clair.strip_html(page, main_text=True)) == ("Menu\n\n1 < 2", "1 < 2")
    assert (clair.strip_html(""), clair.strip_html("no tags")) == ("", "no tags")


def test_documents_are_filtered_by_address_or_else_by_id():
    corpus = clair.merge_corpora([pages(), clair.Corpus((clair.Document("b/notes.txt", "Notes", "farm"),))])
    assert [each.title for each in clair.filter_corpus(corpus, address="b/")] == ["Hen", "Notes"]
    assert [each.title for each in clair.filter_corpus(corpus, address="example/$")] == ["Fox"]
    assert not clair.filter_corpus(corpus, address="example/$", literal=True)
    assert [each.title for each in clair.filter_corpus(corpus, address="farm", pattern="fox")] == ["Fox"]


def test_a_corpus_s_table_counts_words_as_an_index_does(samples):
    corpus = clair.read_corpus(samples / "elements")
    assert list(corpus.table()["words"]) == clair.build_index(corpus).lengths.tolist()
    own = clair.Corpus((clair.Document("1", "", "Red fox.", metadata={"words": 9}),)).table().records()[0]
    assert (own["words"], own["words (computed)"]) == (9, 2)


@pytest.mark.parametrize("name", ["out.trecweb", "out.xml", "out.clair"])
def test_an_existing_collection_is_linked_and_keeps_its_texts(clair_command, name):
    corpus = clair.read_corpus(
        write("in.csv", "id,text\n" + "".join(f"a b/{n},1 < {n} </DOC>\n" for n in range(5)))
    )
    assert (
        clair_command("synthesize", "--existing", "in.csv", "--policy", "watts-strogatz", name).exit_code == 0
    )
    linked = clair.Project.open(name)["linked"] if name == "out.clair" else clair.read_corpus(name)
    assert [(each.id, each.text) for each in linked] == [(each.id, each.text) for each in corpus]
    assert arcs(linked) == arcs(clair.link_documents(corpus, "watts-strogatz")) != []


@pytest.mark.parametrize("more", [[], ["--policy", "erdos-renyi", "-n", 3]], ids=["no policy", "a number"])
def test_an_existing_collection_takes_only_options_for_links(clair_command, more):
    assert "--existing needs" in clair_command("synthesize", "--existing", "in", "out", *more).stderr


def test_a_trec_web_file_keeps_markup_and_links():
    clair.write_corpus(pages(), "out.trecweb")
    again = clair.read_corpus("out.trecweb")
    assert again[0] == pages()[0] and (again[1].text, again[1].url) == ("A hen.", pages()[1].url)
    assert arcs(again) == arcs(pages())


def test_original_pages_are_saved_by_their_addresses():
    odd = [
        "http://farm.example/b/hen.html/../%2e%2e/x?q=1",
        "http://farm.example/B.pdf",
        "http://farm.example",
    ]
    more = clair.Corpus(tuple(clair.Document(url, "", "Text.", url=url) for url in odd))
    clair.write_corpus(clair.merge_corpora([pages(), more]), "out", format="pages")
    saved = {
        each.as_posix().removeprefix("out/farm.example/") for each in Path().rglob("*") if each.is_file()
    }
    odd_names = {"b/hen.html_/document/document/x_q=1.txt", "B.pdf.txt", "index_2.txt"}
    assert saved == {"index.html", "b/hen.html", *odd_names}
    fox = clair.read_corpus("out")["farm.example/index.html"]
    assert (fox.html, fox.links[0].target) == (FOX, "farm.example/b/hen.html")


def test_a_list_of_addresses_needs_some():
    with pytest.raises(clair.OptionError, match="web address"):
        clair.write_corpus(clair.Corpus.from_texts(["Fox."]), "out.urls")


def test_xml_holds_any_text_and_field():
    fields = {"a b": ("x", "y"), "none": None, "n": 0.5, "text": "<é>"}
    clair.write_corpus(clair.Corpus((clair.Document("1", "T", " a\0b\r\n]]> ", metadata=fields),)), "out.xml")
    again = clair.read_corpus("out.xml")[0]
    assert (again.text, again.metadata) == (" a b\r\n]]> ", fields)


def test_a_model_file_is_that_of_clairlib(clair_command):
    vectors = clair.read_features(write("pets.train", TRAIN))
    clair.write_classifier(clair.train_classifier(vectors, **ONE_PASS), "pets.model", vectors=vectors)
    assert Path("pets.model").read_text() == "intercept 0.0\n3 -2.0\n7 3.0\n"
    write("pets.test", "+1 7:1 9:4 # [dog] e\n-1 3:1 # [cat] f\n-1 7:1 # [cat] g\n")
    result = clair_command("classify", write("model", "intercept 0\n7 3\n3 -2\n"), "pets.test", "--json")
    assert [row["predicted"] for row in json.loads(result.stdout)] == ["dog", "cat", "dog"]
    assert "2 of 3" in result.stderr


def test_features_keep_their_numbers_and_signs():
    clair.write_features(clair.read_features(write("a.train", "+1 7:3\n-1 3:2\n")), "b.train")
    lines = Path("b.train").read_text().splitlines()
    assert [line.split()[:2] for line in lines] == [["+1", "7:3"], ["-1", "3:2"]]
    vectors = clair.read_features("b.train")
    clair.write_classifier(clair.train_classifier(vectors), "a.model", vectors=vectors)
    assert clair.read_classifier("a.model").predict(vectors) == ["+1", "-1"]


@pytest.mark.parametrize("method", ["perceptron", "svm", "naive-bayes"])
def test_a_model_file_of_texts_labels_their_features(clair_command, method):
    texts = ["ice puck rink", "puck goal ice", "bat ball", "ball pitch bat mitt", "ice bat ball"]
    corpus = clair.Corpus.from_texts(texts, ["hockey"] * 2 + ["baseball"] * 3)
    clair.write_corpus(corpus, "sport.csv")
    clair_command("features", "sport.csv", "-o", "sport.train")
    for source, options in ("sport.csv", []), ("sport.train", ["--select", 3]):
        clair_command("train", source, "--method", method, *options, "-o", "sport.model")
        assert "5 of 5" in clair_command("classify", "sport.model", "sport.train").stderr
    with pytest.raises(clair.OptionError, match="by number"):
        clair.read_classifier("sport.model").predict(clair.read_features("sport.train"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2", "no line 'intercept'"),
        ("intercept 0\nfox 1", "line 2"),
        ("intercept 0\n1 nan", "line 2"),
        ("intercept 0\n1 1\n01 2", "twice"),
        ("intercept 0\n3 1", "not made for them"),
    ],
)
def test_a_bad_model_file_is_explained(text, cause):
    with pytest.raises(clair.FileError, match=cause):
        clair.read_classifier(write("a.model", text), vectors=clair.FeatureVectors.from_records([{"fox": 1}]))


@pytest.mark.parametrize(("labels", "method"), [("abc", "perceptron"), ("aab", "decision-tree")])
def test_other_models_do_not_fit_in_a_model_file(labels, method):
    vectors = clair.FeatureVectors.from_records([{"x": 1}, {"y": 1}, {"z": 1}], list(labels))
    with pytest.raises(clair.OptionError, match="in a project"):
        clair.write_classifier(clair.train_classifier(vectors, method), "a.model", vectors=vectors)


def test_a_table_of_texts_may_be_called_train(clair_command):
    write("a.train", "text,label\nice puck,hockey\nbat ball,baseball\n")
    assert "puck" in clair_command("train", "a.train", "--format", "csv").stdout
