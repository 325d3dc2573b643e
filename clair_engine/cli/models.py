"""Commands for clustering, classification, LSI and Weka."""

import os
import shlex
from functools import wraps
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import clair_engine as clair
from clair_engine.cli.corpus import save_corpus
from clair_engine.cli.figures import draw, draws
from clair_engine.cli.flags import Flag, command, ends_with_output, flags_for, names_of
from clair_engine.cli.inputs.corpus import load_corpus, takes_corpus
from clair_engine.cli.inputs.index import takes_index
from clair_engine.cli.inputs.project import save_item
from clair_engine.cli.networks import save_network
from clair_engine.cli.options import Decorator, one_output, top, typed, unused
from clair_engine.cli.output import Command, Prose, prints, progress, say
from clair_engine.cli.targets import CORPUS, FEATURES, MODEL, NETWORK
from clair_engine.files import is_project
from clair_engine.options import options_of

FEATURE_FILES = (".arff", ".libsvm", ".svm", ".svmlight", ".train", ".test")

_test = click.option("--test", metavar="SOURCE", help="Test on these documents, not by cross-validation.")


def _is_features(source: str, asked: dict[str, Any]) -> bool:
    """Tables of texts are called .train and .test too, and show it by the options that they are read with."""
    suffix = Path(source).suffix.lower()
    as_texts = suffix in (".train", ".test") and (asked.get("format") or asked.get("text_column"))
    return suffix in FEATURE_FILES and not as_texts and not Path(source).is_dir()


def _or_features(takes_texts: Decorator, name: str) -> Decorator:
    """Like `takes_index` or `takes_corpus`, but the source may also be a file of features."""

    def decorate(command: Command) -> Command:
        from_texts = takes_texts(command)

        @wraps(from_texts)
        def loading(sources: tuple[str, ...], **asked: Any) -> Any:
            if not any(_is_features(source, asked) for source in sources):
                return from_texts(sources, **asked)
            if sources[1:]:
                raise click.UsageError(
                    "A file of features must be the only source, since it numbers its own."
                )
            for_texts = names_of([takes_texts])
            unused(set(for_texts) - {"sources", "encoding"}, "on a file of features")
            own = {option: each for option, each in asked.items() if option not in for_texts}
            return command(**{name: _another(sources[0])}, **own)

        return loading

    return decorate


_takes_examples = _or_features(takes_index, "index")


@command()
@prints
@takes_index
@click.option("--method", type=click.Choice(["cidr", "k-means"]), help="CIDR, unless --clusters is given.")
@flags_for("kmeans_clusters", clusters="-k --clusters")
@flags_for("cidr_clusters")
@click.option("--members", is_flag=True, help="Print each document's cluster.")
@click.option("--summaries", type=int, metavar="SENTENCES", help="Summarise each cluster at this length.")
@click.option("-o", "--output", type=CORPUS, help="Save the corpus with its clusters as labels.")
def cluster(
    index: "clair.Index",
    method: str | None,
    members: bool,
    summaries: int | None,
    output: str | None,
    **options: Any,
) -> "clair.Table":
    """Group similar documents, by CIDR or k-means."""
    source_of = click.get_current_context().get_parameter_source
    options = {name: each for name, each in options.items() if source_of(name) != ParameterSource.DEFAULT}
    kmeans = method == "k-means" or (method is None and "clusters" in options)
    find = clair.kmeans_clusters if kmeans else clair.cidr_clusters
    for name in options:
        if name not in options_of(find):
            raise click.UsageError(
                f"--{name.replace('_', '-')} is not for {'k-means' if kmeans else 'CIDR'}."
            )
    found = find(index, progress=progress, **options)
    if output:
        save_corpus(clair.relabel_documents(index.corpus, found.labels), output, name="clusters")
    if members:
        unused(["summaries"], "with --members")
        titles = [document.title for document in index.corpus]
        return clair.Table({"id": found.ids, "title": titles, "cluster": found.membership + 1})
    if summaries is None:
        return found.group_table()
    texts = clair.summarize_groups(index, found.groups, summaries, progress=progress).values()
    return clair.Table(found.group_table().columns | {"summary": [summary.text for summary in texts]})


@command("select-terms")
@prints
@_takes_examples
@top(30)
def select_terms(index: Any, limit: int | None) -> "clair.Table":
    """Rank terms by their chi-squared with the labels."""
    return clair.select_terms(index, limit, progress=progress).table()


@command()
@prints
@_takes_examples
@_test
@flags_for("train_classifier")
@flags_for("cross_validate")
def evaluate(index: Any, test: str | None, folds: int | None, **options: Any) -> dict[str, Any]:
    """Measure a classifier: accuracy, precision, recall and confusions.

    SOURCE is a labelled corpus, or a file of features: .arff, .svm, .train or .test.
    """
    if test is not None and folds is not None:
        raise click.UsageError("Give either --test or --folds.")
    if test is None:
        return _scores(clair.cross_validate(index, folds=folds, progress=progress, **options))
    unseen = _another(test)
    return _scores(
        clair.train_classifier(index, progress=progress, **options).evaluate(unseen, progress=progress)
    )


@command()
@prints
@_takes_examples
@click.option(
    "-o", "--output", type=MODEL, help="Save the model in a .clair project, or as Clairlib's .model file."
)
@click.option("--name", default="classifier", help="The model's name in the project.")
@click.option("--top", type=click.IntRange(1), default=10, help="How many telling terms to print per class.")
@click.option("--rules", is_flag=True, help="Print the top of a decision tree instead.")
@flags_for("train_classifier")
def train(index: Any, output: str | None, name: str, top: int, rules: bool, **options: Any) -> Any:
    """Train a classifier, print its telling terms, and save it for 'classify'.

    SOURCE is a labelled corpus, or a file of features: .arff, .svm, .train or .test.
    """
    unused([] if output and is_project(output) else ["name"], "outside a project")
    model = clair.train_classifier(index, progress=progress, **options)
    if output and is_project(output):
        save_item(model, output, name)
    elif output:
        vectors = index
        if not isinstance(index, clair.FeatureVectors):  # numbered as 'clair features' would write them
            shared = {each: options[each] for each in options_of(clair.document_features)}
            vectors = clair.document_features(index, progress=progress, **shared)
        clair.write_classifier(model, output, vectors=vectors)
        say(f"Saved {output}.")
    return Prose(model.rules(), model.table(top)) if rules else model.table(top)


@command()
@prints
@click.argument("project")
@_or_features(takes_corpus, "corpus")
@click.option("--name", help="Which model, if the project has several.")
@click.option("-o", "--output", type=CORPUS, help="Save the corpus with its new labels.")
def classify(project: str, corpus: Any, name: str | None, output: str | None) -> "clair.Table":
    """Label the documents of SOURCE with a model that is saved in PROJECT.

    SOURCE is texts, or a file of features (.arff, .svm, .test) if the model was trained on such. With
    features, PROJECT may be a perceptron's model file, from 'clair train' or from Clairlib.
    """
    if output and not isinstance(corpus, clair.Corpus):
        raise click.UsageError("Features have no texts to save; print their labels with --csv.")
    if is_project(project):
        model = _saved_model(project, name)
    elif isinstance(corpus, clair.FeatureVectors):
        model = clair.read_classifier(project, vectors=corpus)
    else:
        raise click.UsageError(
            "Texts need a model in a .clair project. A model file labels features: write them with "
            "'clair features --training'."
        )
    found = model.classify(corpus, progress=progress)
    if isinstance(corpus, clair.FeatureVectors) and set(corpus.labels) <= set(model.classes):
        right = sum(given == true for given, true in zip(found.labels, corpus.labels, strict=True))
        say(f"{right:,} of {len(corpus):,} ({right / len(corpus):.1%}) agree with the file's labels.")
    if output:
        save_corpus(clair.relabel_documents(corpus, found.labels), output, name="labelled")
    return found.table()


@command()
@prints
@ends_with_output
@_takes_examples
@click.option("-o", "--output", type=FEATURES, help="The same as OUTPUT.")
@click.option("--training", metavar="SOURCE", help="Take vocabulary, IDF, selection and classes from here.")
@flags_for("write_features")
@flags_for("document_features")
def features(
    index: Any, output: str | None, training: str | None, dense: bool, **options: Any
) -> dict[str, Any]:
    """Write documents as numbers: ARFF if OUTPUT ends in .arff, else SVM-light.

    OUTPUT follows the sources, or is given with -o.
    """
    path, known, classes = one_output(None, output), None, None
    if training:
        known = _another(training)
        labels = known.labels if isinstance(known, clair.FeatureVectors) else [each.label for each in known]
        classes = sorted(set(filter(None, labels))) or None
    vectors = clair.document_features(index, training=known, progress=progress, **options)
    clair.write_features(vectors, path, classes=classes, dense=dense, progress=progress)
    return {"examples": len(vectors), "features": len(vectors.names)}


@command()
@prints
@draws
@takes_index
@flags_for("build_lsi")
@click.option("--term", help="Print the terms nearest to this word.")
@click.option(
    "--query", multiple=True, help="Print the nearest documents; if repeated, rank the other queries."
)
@click.option("--document", help="Print the documents nearest to the one with this id.")
@click.option("--dimension", type=int, help="Print the terms at the ends of this dimension.")
@click.option("--map", "as_map", is_flag=True, help="Print an x and y for each document.")
@click.option("--network", type=NETWORK, help="Save the network of LSI similarities.")
@click.option("--threshold", type=float, help="The least similarity of an edge of that network.")
@flags_for("LatentSpace.nearest_terms", measure=Flag("--measure", optional=True))
@click.option("--top", type=click.IntRange(1), default=10, help="How many to print.")
def lsi(index: "clair.Index", top: int, **asked: Any) -> "clair.Table":
    """Latent semantic indexing: dimensions, neighbours, a map or a network."""
    space = clair.build_lsi(
        index, progress=progress, **{name: asked[name] for name in options_of(clair.build_lsi)}
    )
    draw(space)
    measure = {"measure": asked["measure"]} if asked["measure"] else {}
    if asked["network"]:
        pairs = space.similarities(index, asked["threshold"], progress=progress)
        save_network(pairs.network(asked["threshold"]), asked["network"])
    else:
        unused(["threshold"], "without --network")
    questions = list(typed(dict.fromkeys(("term", "query", "document", "dimension", "as_map"))))
    unused(questions[1:], "beside another question")
    unused([] if questions[:1] in (["term"], ["query"], ["document"]) else ["measure"], "on this table")
    if asked["term"] is not None:
        return space.nearest_terms(asked["term"], top, **measure)
    if len(asked["query"]) > 1:
        return space.nearest_queries(asked["query"][0], asked["query"][1:], **measure)
    if asked["query"] or asked["document"] is not None:
        return space.nearest_documents(
            next(iter(asked["query"]), None), top, document=asked["document"], **measure
        )
    if asked["dimension"] is not None:
        return space.dimension_terms(asked["dimension"], top)
    return space.map() if asked["as_map"] else space.table()


@command()
@prints
@_takes_examples
@flags_for("run_weka")
@click.option("--options", default="", help="The classifier's own options, such as '-C 0.1'.")
@click.option("--program", help="weka.jar, its folder or its launcher, if it is not on the PATH.")
@click.option("--log", "show_log", is_flag=True, help="Print Weka's own output instead.")
@_test
def weka(index: Any, test: str | None, options: str, select: int, show_log: bool, **rest: Any) -> Any:
    """Cross-validate a Weka classifier, or test it, or label the documents of --test.

    --classifier may be a full Weka class name, and --select 0 keeps all terms.
    """
    try:
        own = shlex.split(options.replace("\\", "\\\\") if os.name == "nt" else options)  # keeps C:\paths
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="--options") from None
    unseen = _another(test) if test else None
    run = clair.run_weka(index, test=unseen, options=own, select=select or None, progress=progress, **rest)
    if show_log:
        return Prose(run.log, {"log": run.log})
    return run.table() if run.evaluation is None else _scores(run.evaluation)


def _another(source: str) -> Any:
    """A file of features, or a corpus read with the same options as the command's own."""
    asked = click.get_current_context().params
    if _is_features(source, asked):
        return clair.read_features(source, encoding=asked["encoding"], progress=progress)
    return load_corpus(source, **{name: asked[name] for name in ("encoding", "text_column", "label_column")})


def _saved_model(project: str, name: str | None) -> "clair.Classifier":
    items = clair.Project.open(project, progress=progress)
    models = {key: item for key, item in items.items() if isinstance(item, clair.Classifier)}
    if not models:
        raise clair.FileError(project, "this project holds no classifier; make one with 'clair train'")
    if name not in models and (name or len(models) > 1):
        raise clair.FileError(project, f"choose a classifier with --name: {', '.join(map(repr, models))}")
    return models[name or next(iter(models))]


def _scores(evaluation: "clair.Evaluation") -> dict[str, Any]:
    return {
        "method": evaluation.method,
        "folds": evaluation.folds,
        "documents": len(evaluation.ids),
        "accuracy": evaluation.accuracy,
        "baseline": evaluation.baseline,
        "macro_f1": evaluation.macro_f1,
        "classes": evaluation.table(),
        "confusion": evaluation.confusion_table(),
    }
