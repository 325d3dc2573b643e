"""Whatever spares small work the compiler must give the very results of the compiled kernels."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import clair_engine as clair
from clair_engine import kernels
from clair_engine.index import counted
from clair_engine.text import character_rules, tokens, word_rules

PIECES = [
    *(
        "word",
        "Wé",
        "3",
        "42",
        ".",
        ",",
        "'",
        "’",
        " ",
        " ",
        "\n",
        "\r\n",
        "\u0301",
        "-",
        "カタ",
        "東京",
        "ไทย",
    ),
    *("#", "@", "/", ":", "www.", "http://", "a.com", "😀", "☺", "\ufe0f", "1\ufe0f\u20e3", "🇫🇷", "&"),
    *("\nM" + "4&5`" * 15 + "\n", "\n" + "QUJDabcd12" * 7 + "\n"),
]


def both_ways(kernel, *arguments):
    """The stand-in's results and the kernel's, and what each did to its arrays."""
    found = []
    for run in kernel._stand_in, kernel.compiled:
        given = [
            each.copy() if isinstance(each, np.ndarray) and each.flags.writeable else each
            for each in arguments
        ]
        result = run(*given)
        found.append([*(result if isinstance(result, tuple) else [result]), *given[1:2]])
    for ours, theirs in zip(*found, strict=True):
        assert np.array_equal(ours, theirs) and np.asarray(ours).dtype == np.asarray(theirs).dtype
    return found[1]


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join), st.booleans(), st.booleans())
def test_words_are_cut_alike(text, numbers, punctuation):
    codes = character_rules.code_points(text)
    whole, _, classes = both_ways(
        word_rules._take_out, codes, character_rules.classes_of(codes), word_rules._roles()
    )
    spans = both_ways(character_rules.scan, classes, numbers, punctuation)[0]
    both_ways(tokens._intern, codes, both_ways(word_rules._merged, spans, whole)[0])


def test_terms_are_counted_alike():
    random = np.random.default_rng(0)
    given = (
        random.integers(0, 50, 400, np.int32),
        random.integers(0, 9, 50, np.int32),
        np.array([0, 0, 7, 400]),
        9,
    )
    ours, theirs = (
        counted.sparse.csr_matrix(run(*given), shape=(3, 9)).toarray()
        for run in (counted._count._stand_in, counted._count.compiled)
    )
    assert np.array_equal(ours, theirs) and ours.sum() == 400


def drawn(corpus):
    index = clair.build_index(corpus)
    network = clair.cosine_similarities(index).network()
    return clair.layout(network), clair.name_like_topics(index, clair.communities(network))


def test_a_small_corpus_is_drawn_alike_without_the_compiler(samples):
    code = f"""
import pickle, sys
import clair_engine as clair
from clair_engine import kernels
kernels.compiling_elsewhere.set()
index = clair.build_index(clair.read_corpus({str(samples / "elements")!r}))
network = clair.cosine_similarities(index).network()
found = clair.layout(network), clair.name_like_topics(index, clair.communities(network))
assert "numba" not in sys.modules
pickle.dump(found, sys.stdout.buffer)
"""
    plain = pickle.loads(
        subprocess.run([sys.executable, "-c", code], check=True, stdout=subprocess.PIPE).stdout
    )
    assert plain == drawn(clair.read_corpus(samples / "elements"))


@pytest.mark.parametrize("handled", [0, kernels.STAND_IN_NUMBERS])
def test_a_stand_in_retires_when_there_has_been_much_work(handled):
    kernel = kernels.Kernel(lambda numbers: "compiled", lambda numbers: "stand-in", -1)
    vars(kernel).update(compiled=kernel.function, _handled=handled)
    assert kernel(np.zeros(3)) == ("compiled" if handled else "stand-in")
