"""SVM-light and ARFF files."""

import re
from typing import Annotated

from clair_engine.arguments import checked, strings
from clair_engine.errors import FileError, OptionError, check_choice
from clair_engine.files import PathLike, known_suffix, replacing
from clair_engine.io.decoding import read_text
from clair_engine.learn import arff, svmlight
from clair_engine.learn.vectors import FeatureVectors
from clair_engine.options import Option
from clair_engine.progress import Progress
from clair_engine.value import operation

FORMATS = {"svmlight": svmlight, "arff": arff}  # each module has `parse` and `lines`
SUFFIXES = (".arff", ".svm", ".svmlight", ".libsvm", ".dat", ".txt", ".train", ".test")


@operation
def read_features(
    path: PathLike, *, format: str | None = None, encoding: str | None = None, progress: Progress = None
) -> FeatureVectors:
    """Read an SVM-light file, or a dense or sparse ARFF file.

    In ARFF the label is the nominal attribute called "class", or else the last nominal one. Another
    nominal attribute `f` gives a feature `f=value` per value, and a missing number counts as 0.

    Parameters
    ----------
    path
        The file.
    format
        "svmlight" or "arff"; by default the content tells which.
    encoding
        The text's encoding; by default it is detected.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    FeatureVectors
        A row for each example.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "train.dat")).write_text("-1 1:2\\n+1 2:3\\n")
    ...     read_features(path).labels
    ('-1', '+1')
    """
    text = read_text(path, encoding)
    if format is None:
        declared = re.search(r"^[ \t]*@(relation|attribute|data)\b", text, re.IGNORECASE | re.MULTILINE)
        format = "arff" if declared else "svmlight"
    check_choice("format", format, FORMATS)
    vectors = FORMATS[format].parse(text.split("\n"), path, progress)
    if not len(vectors):
        raise FileError(path, "this file holds no examples")
    return vectors


@checked
def write_features(
    vectors: FeatureVectors,
    path: PathLike,
    *,
    format: str | None = None,
    classes: list[str] | None = None,
    dense: Annotated[bool, Option("Dense rows")] = False,
    progress: Progress = None,
) -> None:
    """Write an ARFF or SVM-light file.

    In SVM-light two classes are −1 and +1, more are numbered from 1, and no label is 0. Ids and names are
    kept in comments, so `read_features` gives the same back. Features that were read as bare numbers keep
    them.

    Parameters
    ----------
    vectors
        The rows to write.
    path
        The file: .arff for ARFF, or .svm, .dat, .train or .test for SVM-light.
    format
        "svmlight" or "arff", whatever the file's name.
    classes
        By default the sorted labels; give a test file those of its training file.
    dense
        Write ARFF rows with all their zeros.
    progress
        Called with the fraction done and a message.

    Examples
    --------
    >>> from clair_engine import Corpus, document_features
    >>> vectors = document_features(Corpus.from_texts(["red fox", "blue hen"], labels=["a", "b"]))
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_features(vectors, path := pathlib.Path(folder, "animals.arff"))
    ...     read_features(path).labels
    ('a', 'b')
    """
    format = format or ("arff" if known_suffix(path, SUFFIXES) == ".arff" else "svmlight")
    check_choice("format", format, FORMATS)
    labels = {label for label in vectors.labels if label is not None}
    classes = sorted(labels) if classes is None else list(dict.fromkeys(strings("classes", classes)))
    if missing := labels.difference(classes):
        raise OptionError(f"The label {min(missing)!r} is not among the classes.")
    lines = FORMATS[format].lines(vectors, classes, dense, progress)
    with (
        replacing(path) as temporary,
        temporary.open("w", encoding="utf-8", errors="replace", newline="") as out,
    ):
        out.writelines(line + "\n" for line in lines)
