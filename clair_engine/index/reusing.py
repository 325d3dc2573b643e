"""An index that is reused lends its options too."""

import functools
import inspect
from typing import Any, cast

from clair_engine.errors import warn_unused
from clair_engine.index.index import Index
from clair_engine.options import Function
from clair_engine.text.detection import AUTOMATIC
from clair_engine.text.languages import stop_lists
from clair_engine.value import Recipe, Unrecorded, fields_of


def with_reused_options(build: Function) -> Function:
    """Outside `operation`, so that the recipe states every option, and needs no `reuse` to be repeated."""

    @functools.wraps(build)
    def building(*args: Any, **asked: Any) -> Any:
        if isinstance(old := asked.get("reuse"), Index):
            known = inspect.signature(build).parameters
            lent = {name: each for name, each in _options(old).items() if name in known}
            if "idf_from" in asked and asked["idf_from"] is None:
                lent.pop("unknown_idf", None)
            asked = lent | asked
            if isinstance(asked.get("idf_from"), Recipe | Unrecorded):
                warn_unused("The reused index borrowed its IDFs, and this one does not. Give idf_from again.")
                asked |= {"idf_from": None, "unknown_idf": None}
        return build(*args, **asked)

    return cast(Function, building)


def _options(index: Index) -> dict[str, Any]:
    """What it was built with. The recipe tells a language that was detected from one that was chosen."""
    rules = index.tokenizer
    own = fields_of(index.weighting) | {
        "stem": index.stemmer or False,
        "stop_words": index.stop_words,
        "keep_numbers": rules.keep_numbers,
        "keep_punctuation": rules.keep_punctuation,
    }
    recipe = index.recipe
    while recipe.function != "build_index":  # as for a part of an index
        if not recipe.inputs:
            return own
        recipe = recipe.inputs[0]
    asked = {name: each for name, each in recipe.arguments.items() if name != "corpus"}
    named = asked["stop_words"]
    is_custom = named is not None and str(named).lower() not in (AUTOMATIC, *stop_lists())
    return own | asked | ({"stop_words": index.stop_words} if is_custom else {})
