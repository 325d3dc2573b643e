"""Commands for distributions and synthetic collections."""

from pathlib import Path
from typing import Any

import click
import numpy as np

import clair_engine as clair
from clair_engine.cli.corpus import save_corpus
from clair_engine.cli.figures import draw, draws
from clair_engine.cli.flags import Flag, command, flags_for, sources_argument
from clair_engine.cli.inputs.corpus import load_corpus, load_sources
from clair_engine.cli.options import one_output, unused
from clair_engine.cli.output import Prose, prints, progress
from clair_engine.cli.targets import LINKED_CORPUS, TABLE
from clair_engine.files import is_project


def _distribution(text: str) -> "clair.Distribution":
    """From "gaussian", "gaussian:mean=50,sd=5", "weights:3,2,1" or the path of a file of counts."""
    family, _, settings = text.partition(":")
    if family not in [*clair.distribution_families(), "weights"] and Path(text).exists():
        return clair.read_distribution(text)
    parts = list(filter(None, settings.split(",")))
    try:
        if family == "weights":
            return clair.distribution(family, weights=[float(part) for part in parts])
        named = (part.split("=") for part in parts)
        given: dict[str, Any] = {
            k.strip(): int(v) if k.strip() in ("start", "size") else float(v) for k, v in named
        }
        return clair.distribution(family, **given)
    except clair.ClairError:
        raise
    except (TypeError, ValueError):
        raise click.BadParameter(f"write {text!r} like gaussian:mean=50,sd=5 or weights:3,2,1") from None


@command("draw")
@prints
@draws
@click.argument("distribution")
@click.option("-n", "--count", type=int, help="Draw this many values; otherwise print the probabilities.")
@flags_for("Distribution.sample")
def draw_values(distribution: str, count: int | None, seed: int) -> Any:
    """Draw values from a distribution, or print its probabilities.

    \b
    DISTRIBUTION is a file of 'count value' lines, or one of these; each also takes start= and size=.
      zipfian:alpha=1          poisson:mean=10   gaussian:mean=100,sd=20
      log-normal:mean=4,sd=.5  geometric:p=0.1   student-t:mean=100,sd=10,df=5
      weights:3,2,1
    """
    chosen = draw(_distribution(distribution))
    if count is None:
        unused(["seed"], "without -n")
        return chosen.table()
    values = chosen.sample(count, seed)
    return Prose("\n".join(map(str, values.tolist())), clair.Table({"value": values}))


@command()
@prints
@draws
@sources_argument("SOURCE")
@flags_for("corpus_distribution", of=Flag("--of", optional=True))
@flags_for("fit_distribution")
@click.option("--table", is_flag=True, help="Print the observed and expected counts instead.")
def fit(sources: tuple[str, ...], of: str | None, table: bool, **options: Any) -> Any:
    """Fit a distribution to counts, and test it by chi-squared.

    SOURCE is a file with 'count value' or one observation on each line; or, with --of, a corpus.
    """
    if of is None:
        observed = _pooled([clair.read_distribution(source) for source in sources])
    else:
        observed = clair.corpus_distribution(load_sources(sources), of, progress=progress)
    found = draw(clair.fit_distribution(observed, progress=progress, **options))
    if table:
        return found.table()
    figures: dict[str, Any] = {"family": found.distribution.family, "method": found.method}
    figures |= found.distribution.parameters
    if found.regression is not None:
        line = found.regression
        figures |= {
            "scale": found.scale,
            "r_squared": line.r_squared,
            "t": line.t,
            "slope_p_value": line.p_value,
        }
    tests = [*found.goodness_of_fit.table(), *found.contingency.table()]
    return figures | {"tests": clair.Table.from_records(tests)}


def _pooled(parts: list["clair.Distribution"]) -> "clair.Distribution":
    if len(parts) == 1:
        return parts[0]
    values, counts = (
        np.concatenate([getattr(each, name) for each in parts]) for name in ("values", "weights")
    )
    start = int(values.min())
    return clair.distribution("weights", weights=np.bincount(values - start, counts), start=start)


@command()
@prints
@draws
@click.option("-x", required=True, metavar="NUMBERS", help="The values of x, such as 1,2,3.")
@click.option("-y", required=True, metavar="NUMBERS", help="As many values of y.")
def regress(x: str, y: str) -> dict[str, Any]:
    """Fit a least-squares line, and test its slope."""
    columns: list[Any] = [text.replace(",", " ").split() for text in (x, y)]
    return draw(clair.linear_regression(*columns)).table().records()[0]


@command()
@prints
@click.argument("target", type=LINKED_CORPUS, metavar="[OUTPUT]", required=False)
@click.option("-o", "--output", type=LINKED_CORPUS, help="The same as OUTPUT.")
@click.option("--like", metavar="SOURCE", help="Take words, their frequencies and lengths from this corpus.")
@click.option(
    "--existing", "source", metavar="SOURCE", help="Link these documents by --policy, and draw no new texts."
)
@flags_for("synthetic_corpus", documents="-n --documents")
@click.option("--terms", help="The distribution of ranks, as for 'draw'; a bare family is fitted to --like.")
@click.option("--lengths", help="A number of words, or a distribution.")
@flags_for("link_documents", policy=Flag("--policy", optional=True))
@click.option("--link-list", type=TABLE, help="Also save source, target and anchor as a table.")
def synthesize(
    target: str | None, output: str | None, like: str | None, documents: int | None, seed: int, **asked: Any
) -> dict[str, Any]:
    """Make a synthetic collection, with links if a policy is given; or link an existing one.

    OUTPUT is a .clair project, a new folder (of web pages, if linked), or a file: .xml and .trecweb hold
    links, and .csv, .jsonl and .trec do not.
    """
    output = one_output(target, output)
    terms, lengths, policy, link_list = map(asked.pop, ("terms", "lengths", "policy", "link_list"))
    existing = asked.pop("source")
    if existing and (policy is None or any(each is not None for each in (like, documents, terms, lengths))):
        raise click.UsageError(
            "--existing needs a --policy, and no --like, --documents, --terms or --lengths."
        )
    if Path(output).is_file() and not is_project(output):  # it may be a real corpus, meant for --like
        raise clair.FileError(
            output, "this file exists; name a new OUTPUT, and a corpus to imitate with --like"
        )
    if policy is None and (link_list or any(option is not None for option in asked.values())):
        raise click.UsageError("The options for links need a --policy.")
    if policy and not link_list and Path(output).suffix.lower() not in ("", ".clair", ".xml", ".trecweb"):
        raise click.UsageError(
            "This format cannot hold links. Name a project, a folder, .xml or .trecweb, or add --link-list."
        )
    terms, lengths = (
        each if each is None or each in clair.distribution_families() else _length_or(each)
        for each in (terms, lengths)
    )
    if existing:
        corpus = load_corpus(existing)
    else:
        real = load_corpus(like) if like else None
        corpus = clair.synthetic_corpus(
            real, documents, terms=terms, lengths=lengths, seed=seed, progress=progress
        )
    if policy:
        corpus = clair.link_documents(corpus, policy, seed=seed, progress=progress, **asked)
    if policy and not Path(output).suffix:
        save_corpus(corpus, output, "html")
    else:
        save_corpus(corpus, output, name="linked" if existing else "synthetic")
    arcs = [(document.id, link.target, link.text) for document in corpus for link in document.links]
    if link_list:
        names = ("source", "target", "anchor")
        clair.Table({name: [arc[at] for arc in arcs] for at, name in enumerate(names)}).write(link_list)
    return {"documents": len(corpus), "links": len(arcs)}


def _length_or(text: str) -> "clair.Distribution":
    """A number stands for the distribution that has only that value."""
    if text.isdecimal():
        return clair.distribution("weights", weights=[1], start=int(text[:20]))
    return _distribution(text)
