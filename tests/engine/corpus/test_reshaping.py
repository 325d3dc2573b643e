from collections import Counter

import pytest
from hypothesis import given, strategies as st

import clair_engine as clair
from clair_engine.corpus import reshaping, splitting
from clair_engine.corpus.duplicates import differing_spans
from clair_engine.text.tokens import encode

pytestmark = pytest.mark.filterwarnings("ignore:.*has no effect")  # some tests pass every option

CORPUS = clair.Corpus(
    (
        clair.Document("a", "A", "Red fox. It ran.\n\nFar (away).", "wild", metadata={"year": 1990}),
        clair.Document("b", "B", "Blue hen", "tame", metadata={"year": 2000, "tags": ("x", "y")}),
        clair.Document("c", "C", ""),
    )
)


@pytest.mark.parametrize(
    ("by", "texts"),
    [
        ("sentence", ["Red fox.", "It ran.", "Far (away).", "Blue hen"]),
        ("paragraph", ["Red fox. It ran.", "Far (away).", "Blue hen"]),
        ("words", ["Red fox. It ran.\n\nFar", "(away).", "Blue hen"]),
    ],
)
def test_splitting(by, texts):
    parts = clair.split_documents(CORPUS, by, words=5)
    assert [part.text for part in parts] == texts
    assert (parts[-1].id, parts[-1].label, parts[-1].metadata["year"]) == ("b#1", "tame", 2000)
    assert parts.report[0].source == "c"


@given(st.text('ab 北.("\n', max_size=40), st.sampled_from(list(splitting.UNITS)), st.integers(1, 3))
def test_parts_stand_at_their_offsets_and_lose_only_space(text, by, words):
    parts = clair.split_documents(clair.Corpus.from_texts([text]), by, words=words)
    assert all(text.startswith(part.text, part.metadata["offset"]) for part in parts)
    assert "".join("".join(part.text for part in parts).split()) == "".join(text.split())


@pytest.mark.parametrize(
    ("conditions", "ids"),
    [
        ({"pattern": "^far|HEN"}, "ab"),
        ({"pattern": "HEN", "case_sensitive": True}, ""),
        ({"pattern": "(away", "literal": True}, "a"),
        ({"labels": ["tame", None]}, "bc"),
        ({"labels": "wild", "invert": True}, "bc"),
        ({"metadata": {"year": "1990"}}, "a"),
        ({"metadata": {"year": {"min": 1995}}}, "b"),
        ({"metadata": {"tags": "y"}}, "b"),
        ({"documents": ["b", "a"], "pattern": "e"}, "ab"),
    ],
)
def test_filtering(conditions, ids):
    assert clair.filter_corpus(CORPUS, **conditions).ids == tuple(ids)


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ({"pattern": "("}, "not a regular expression"),
        ({"pattern": "((a{999}){999}){999}"}, "repeats more than"),
        ({"labels": ["Wild"]}, "the corpus has tame, wild"),
        ({"metadata": {"age": 1}}, "no?.* 'age'"),
        ({"documents": ["z"]}, "no document 'z'"),
    ],
)
def test_a_mistaken_filter_is_refused(conditions, message):
    with pytest.raises(clair.ClairError, match=message):
        clair.filter_corpus(CORPUS, **conditions)


def test_a_runaway_pattern_is_stopped(monkeypatch):
    monkeypatch.setattr(reshaping, "PATTERN_SECONDS", 0.02)
    with pytest.raises(clair.OptionError, match="took too long"):
        clair.filter_corpus(clair.Corpus.from_texts(["a" * 60 + "!"]), pattern="(a|aa)+$")


@given(st.lists(st.sampled_from("xyz"), min_size=1, max_size=30), st.integers(0, 30), st.integers(0, 9))
def test_a_sample_is_seeded_ordered_and_keeps_each_label_s_share(labels, size, seed):
    corpus, size = clair.Corpus.from_texts(labels, labels), min(size, len(labels))
    sample = clair.sample_corpus(corpus, size, by_label=True, seed=seed)
    assert sample == clair.sample_corpus(corpus, size, by_label=True, seed=seed)
    assert len(sample) == size
    assert list(sample.ids) == sorted(sample.ids, key=int)
    drawn = Counter(each.label for each in sample)
    assert all(abs(drawn[label] - count * size / len(labels)) < 1 for label, count in Counter(labels).items())


def test_seeds_differ_and_sizes_are_checked():
    corpus = clair.Corpus.from_texts(["x"] * 50)
    assert clair.sample_corpus(corpus, 5, seed=1).ids != clair.sample_corpus(corpus, 5, seed=2).ids
    with pytest.raises(clair.OptionError, match="between 0 and 50"):
        clair.sample_corpus(corpus, 51)


def test_merging_renames_ids_and_the_links_to_them():
    site = clair.Corpus((clair.Document("a", "A", "x", links=(clair.Link("a"),)),))
    merged = clair.merge_corpora([CORPUS, site], labels=[None, "site"])
    assert [(each.id, each.label) for each in merged][::3] == [("a", "wild"), ("a (2)", "site")]
    assert merged[3].links[0].target == "a (2)"


def test_adding_documents_tokenises_only_the_new(files, monkeypatch):
    old = clair.read_corpus(files({"a.txt": "Red fox."}))
    index = clair.build_index(old)
    grown = clair.add_documents(old, clair.read_corpus(files({"b.txt": "Blue fox."})))
    expected, seen = clair.build_index(grown), []
    monkeypatch.setattr(
        "clair_engine.index.build.encode", lambda rules, texts: seen.extend(texts) or encode(rules, texts)
    )
    assert clair.build_index(grown, reuse=index) == expected
    assert (grown.ids, seen) == (("a.txt", "b.txt"), ["Blue fox."])


def test_labels_that_a_field_replaces_can_be_had_back():
    by_year = clair.relabel_documents(CORPUS, from_metadata="year")
    back = clair.relabel_documents(by_year, from_metadata="earlier label")
    assert [each.label for each in back] == [each.label for each in CORPUS]
    assert back.metadata_columns().keys() == {*CORPUS.metadata_columns(), "earlier label"}


def test_relabelling():
    corpus = clair.relabel_documents(CORPUS, {"c": "new"}, rename={"1990": ""}, from_metadata="year")
    assert [each.label for each in corpus] == [None, "2000", "new"]


def test_exact_copies_are_dropped_and_reported():
    corpus = clair.drop_duplicates(clair.Corpus.from_texts(["Red fox", "Red fox!", " red\nFOX"]))
    assert (corpus.ids, corpus.report) == (("1", "2"), (clair.Notice("3", "it is a copy of 1"),))


@given(st.lists(st.lists(st.sampled_from("ab"), min_size=1, max_size=9), max_size=12), st.floats(0.3, 1))
def test_near_copies_agree_with_comparing_every_pair(texts, threshold):
    texts = list(dict.fromkeys(map(tuple, texts)))
    originals, expected = [], {}
    for number, words in enumerate(texts, 1):
        own = {words[at : at + 3] for at in range(max(1, len(words) - 2))}
        best = max((len(own & other) / len(own | other) for other in originals), default=0)
        if best >= threshold:
            expected[str(number)] = best
        else:
            originals.append(own)
    found = clair.find_duplicates(clair.Corpus.from_texts(map(" ".join, texts)), threshold)
    assert dict(zip(found.copies, found.similarities, strict=True)) == expected


def test_differing_spans_mark_what_a_copy_adds():
    original = "The red fox ran off at once, and the hens slept on."
    copy = f"Fwd: {original.upper()} Sent from home"
    assert [copy[start:end] for start, end in differing_spans(copy, original)] == [
        "Fwd",
        "Sent from home",
    ]
    assert differing_spans(original, copy) == differing_spans("", copy) == []
    assert differing_spans("Red fox", "") == [(0, 7)]
