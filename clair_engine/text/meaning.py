"""Meaning vectors: a text as the mean of its tokens' rows in a table that was learned from much text.

The table is read from this computer: wordllama's, which the extra `meaning` installs, or a model2vec
folder. Neither package's own loader is used, because both would try to download.
"""

import functools
import importlib.util
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from clair_engine.access import check_allowed
from clair_engine.errors import ClairError, FileError, needs_extra
from clair_engine.files import PathLike, explained
from clair_engine.parallel import map_blocks, spans
from clair_engine.progress import Progress

HOW_TO_INSTALL = needs_extra("Meaning", "meaning")
CHARACTERS = 5000  # of each text; more would hardly move its mean
TEXTS_PER_BLOCK = 200
LARGEST_FILE = 4_000_000_000


@dataclass(frozen=True)
class MeaningModel:
    """A tokenizer, and a row of the table for each of its tokens."""

    description: str  # of the tokenizer, as JSON
    table: np.ndarray

    def __reduce__(self) -> tuple[Any, ...]:
        """For the workers of a cluster, which need not have the model's files."""
        return MeaningModel, (self.description, self.table)

    @functools.cached_property
    def tokenizer(self) -> Any:
        from tokenizers import Tokenizer

        described = Tokenizer.from_str(self.description)
        described.padding = described.truncation = None
        return described.compile()

    def vectors(self, texts: Sequence[str], progress: Progress = None) -> np.ndarray:
        """A row per text: the sum of its tokens' rows, where a count weighs 1 + ln(count)."""
        found, places = (
            np.zeros((len(texts), self.table.shape[1]), np.float32),
            spans(len(texts), TEXTS_PER_BLOCK),
        )
        blocks = [texts[start:stop] for start, stop in places]
        parts = map_blocks(_vectors, blocks, self, progress=progress, message="Reading for meaning")
        for (start, stop), part in zip(places, parts, strict=True):
            found[start:stop] = part
        return found


def _vectors(texts: Sequence[str], model: MeaningModel) -> np.ndarray:
    openings = [_encodable(text[:CHARACTERS]) for text in texts]
    tokens = [each.ids for each in model.tokenizer.encode_batch(openings, add_special_tokens=False)]
    columns = np.concatenate([np.asarray(each, np.int32) for each in tokens])
    entries = np.ones(len(columns), np.float32), columns, np.cumsum([0, *map(len, tokens)])
    counts = sparse.csr_matrix(entries, shape=(len(tokens), len(model.table)))
    counts.sum_duplicates()
    counts.data = 1 + np.log(counts.data)
    return np.asarray(counts @ model.table)


def is_installed() -> bool:
    """Whether `meaning=True` will work."""
    return all(importlib.util.find_spec(name) for name in ("wordllama", "safetensors", "tokenizers"))


def load_model(folder: PathLike | None = None) -> MeaningModel:
    """The model in a model2vec folder, or else the installed one for English."""
    if folder is not None:
        check_allowed(folder)
        return _read(Path(folder, "model.safetensors"), Path(folder, "tokenizer.json"))
    return _installed_model()


def read_vectors(path: PathLike) -> np.ndarray:
    """The array in a .npy file."""
    check_allowed(path)
    with explained(Path(path)):
        try:
            return np.array(np.lib.format.open_memmap(path, "r"))
        except (ValueError, EOFError) as error:
            raise FileError(path, "this is not an array of numbers, as numpy.save writes it") from error


@functools.cache
def _installed_model() -> MeaningModel:
    package = importlib.util.find_spec("wordllama")
    if package is None or package.origin is None:
        raise ClairError(HOW_TO_INSTALL)
    folder = Path(package.origin).parent
    return _read(
        folder / "weights" / "l2_supercat_256.safetensors",
        folder / "tokenizers" / "l2_supercat_tokenizer_config.json",
    )


def _read(table_file: Path, tokenizer_file: Path) -> MeaningModel:
    try:
        import tokenizers  # noqa: F401
        from safetensors.numpy import load_file
    except ImportError as error:
        raise ClairError(HOW_TO_INSTALL) from error
    for file in table_file, tokenizer_file:
        if not file.is_file():
            raise FileError(file.parent, f"this is not a model2vec folder, since it has no {file.name}")
        if file.stat().st_size > LARGEST_FILE:
            raise FileError(file, f"a model's file may have at most {LARGEST_FILE:,} bytes")
    try:
        table = _token_rows(load_file(table_file))
    except Exception as error:  # safetensors has no narrower class that covers its faults
        raise FileError(table_file, f"this holds no table of token vectors ({error})") from error
    try:
        model = MeaningModel(tokenizer_file.read_text(encoding="utf-8"), table)
        vocabulary = model.tokenizer.get_vocab()
    except Exception as error:  # nor has tokenizers
        raise FileError(tokenizer_file, f"this tokenizer cannot be read ({error})") from error
    if max(vocabulary.values(), default=0) >= len(table):
        raise FileError(table_file, f"this table has fewer rows than {tokenizer_file.name} has tokens")
    table[[vocabulary[token] for token in ("[UNK]", "<unk>") if token in vocabulary]] = 0
    return model


def _token_rows(tensors: dict[str, np.ndarray]) -> np.ndarray:
    """model2vec may let several tokens share a row, and keep each token's weight apart."""
    table = tensors["embeddings" if "embeddings" in tensors else "embedding.weight"].astype(np.float32)
    if "mapping" in tensors:
        table = table[tensors["mapping"]]
    if "weights" in tensors:
        table *= tensors["weights"][:, None]
    if table.ndim != 2 or not np.isfinite(table).all():
        raise ValueError("it is not a matrix of finite numbers")
    return table


def _encodable(text: str) -> str:
    """Without the lone surrogates that the tokenizer refuses, and with its lines joined."""
    return " ".join(text.encode("utf-8", "ignore").decode().split())
