"""Several ways to summarise the same text, side by side."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from clair_engine.arguments import strings
from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import OptionError
from clair_engine.index.index import Index
from clair_engine.progress import Progress, stage
from clair_engine.summary.features import indexed, indexed_as_reused, sentence_features
from clair_engine.summary.methods import Percent, Query, Sentences, Words, summary_methods
from clair_engine.summary.rouge import Limit, Rouge, Stem, reference_words, rouge
from clair_engine.summary.selection import check_length, select_sentences
from clair_engine.summary.sentences import SentenceFeatures
from clair_engine.summary.summarize import arguments_for, summary_options
from clair_engine.summary.summary import Summary
from clair_engine.table import Table
from clair_engine.value import Value, operation, plan


class SummaryComparison(Value):
    """Each method's summary and, if there were references, its ROUGE. Made by `compare_summaries`."""

    summaries: dict[str, Summary]
    scores: dict[str, Rouge]

    def __repr__(self) -> str:
        return f"SummaryComparison({', '.join(self.summaries)})"

    def table(self) -> Table:
        """A row per method: the F1 of ROUGE-1, -2 and -L, the length and the summary."""
        return Table.from_records(
            {
                "method": name,
                **self._f1(name),
                "words": summary.words,
                "summary": summary.text.replace("\n", " "),
            }
            for name, summary in self.summaries.items()
        )

    def _f1(self, name: str) -> dict[str, float]:
        if name not in self.scores:
            return {}
        score = self.scores[name]
        return {"ROUGE-1": score.rouge1.f1, "ROUGE-2": score.rouge2.f1, "ROUGE-L": score.rouge_l.f1}


@indexed_as_reused
@operation
def compare_summaries(
    corpus: Corpus | Index,
    references: str | Sequence[str] | None = None,
    sentences: Sentences = None,
    *,
    words: Words = None,
    percent: Percent = None,
    methods: Sequence[str] | Mapping[str, Mapping[str, Any]] | None = None,
    query: Query = None,
    documents: Iterable[str] | None = None,
    stem: Stem = True,
    limit: Limit = None,
    reuse: SentenceFeatures | None = None,
    progress: Progress = None,
) -> SummaryComparison:
    """Summarise by several methods at one length, and score each against the `references`, if any.

    Parameters
    ----------
    corpus
        The documents, or their index.
    references
        The text of a reference summary, or several; without any, nothing is scored.
    sentences, words, percent
        As for `summarize`.
    methods
        A list of presets (by default all), or names of your own mapped to options of `summarize`.
    query
        Words or questions that the summary should be about.
    documents
        The ids of the documents to summarise; by default all.
    stem, limit
        Whether ROUGE stems words, and how many it scores; see `rouge`.
    reuse
        As for `summarize`.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    SummaryComparison
        Each method's summary and scores.

    Examples
    --------
    >>> corpus = Corpus.from_texts(["Rain fell. The river rose fast."])
    >>> methods = {"first": {"method": "lead"}, "longest": {"weights": {"length": 1}}}
    >>> compare_summaries(corpus, "The river rose fast.", 1, methods=methods).table()["ROUGE-1"]
    [0.0, 1.0]
    """
    check_length(sentences, words, percent)
    if references is not None:
        reference_words(references, stem)
    if not isinstance(methods, Mapping):
        names = summary_methods() if methods is None else strings("methods", methods)
        methods = {name: {"method": name} for name in names}
    if not methods:
        raise OptionError("There are no methods to compare.")
    shared: dict[str, Any] = {"sentences": sentences, "words": words, "percent": percent, "query": query}
    shared["documents"] = documents if documents is None or isinstance(documents, str) else list(documents)
    asked = {name: shared | summary_options(options, shared) for name, options in methods.items()}

    index = indexed(corpus, stage(progress, 0.0, 0.2))
    features, summaries = reuse, {}
    for done, (name, options) in enumerate(asked.items()):
        step = stage(stage(progress, 0.2, 1.0), done / len(asked), (done + 1) / len(asked))
        measuring = arguments_for(sentence_features, options)
        wanted = plan(sentence_features, index, **measuring)
        if features is None or "functions" in measuring or not features.recipe.same_call(wanted):
            features = sentence_features(index, **measuring, reuse=features, progress=stage(step, 0.0, 0.9))
        choosing = arguments_for(select_sentences, options)
        summaries[name] = select_sentences(features, **choosing, progress=stage(step, 0.9, 1.0))
    if references is None:
        return SummaryComparison(summaries, {})
    scores = {name: rouge(summary, references, stem=stem, limit=limit) for name, summary in summaries.items()}
    return SummaryComparison(summaries, scores)
