"""A corpus's topics in the window: the options they are found with, and the user's changes to them.

What was found is in the slot FOUND. Each change is an operation on that, and the last result is in EDITED.
It stays there when the options or the documents change, so that no work is lost, but is then not shown.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import clair_engine as clair
from clair_engine.topics.lengths import MANY_TEXTS, has_long_documents, passages_each
from clair_engine.value import plan
from clair_gui.state.history import EDITED_TOPICS as EDITED

if TYPE_CHECKING:
    from clair_gui.state.subject import Subject, TextSubject

FOUND = "topics"
MOST_WITH_MEANING = 300_000  # documents, unless it is asked for; a million would need 3 GB and minutes more


def current_topics(text: TextSubject) -> clair.Topics:
    index = text.index()
    options = topic_options(text)
    return _edited(text, index, options) or text.saved(FOUND, clair.find_topics, index, **options)


def ready_topics(text: TextSubject) -> clair.Topics | None:
    index = text.held("index", clair.Index)
    if index is None or text.value.recipe not in index.recipe.inputs[:1]:
        return None
    options = topic_options(text)
    return _edited(text, index, options) or text.current(FOUND, clair.find_topics, index, **options)


def topic_options(text: TextSubject) -> dict[str, Any]:
    """The arguments of `find_topics`: the user's choices, and the window's where there are none.

    Topics that are held settle what was left open, so they stand on a computer with other extras too.
    """
    from clair_engine.text.meaning import is_installed

    chosen, earlier = text.chosen(FOUND), _earlier_options(text)
    own = chosen.get("vectors") or chosen.get("model")
    possible = earlier.get("meaning") is True or is_installed()
    suitable = earlier["meaning"] is True if _is_switch(earlier) else _suits_meaning(text)
    by_passage = chosen.get("by_passage", earlier.get("by_passage"))
    if by_passage is None:
        by_passage = not chosen.get("vectors") and has_long_documents(text.value)
    meaning = own or bool(possible and chosen.get("meaning", suitable))
    options = earlier | text.chosen(FOUND, clair.find_topics) | {"meaning": meaning, "by_passage": by_passage}
    return {name: option for name, option in options.items() if name != "corpus"}


def opens_on_topics(corpus: clair.Corpus) -> bool:
    """Not one that was made from another, since the user is then in the middle of some other work."""
    texts = max(len(corpus), passages_each(corpus).sum() if has_long_documents(corpus) else 0)
    return bool(texts >= MANY_TEXTS and not corpus.recipe.inputs)


def changes_to(topics: clair.Topics) -> list[clair.Recipe]:
    """The steps that were taken since the topics were found."""
    return _history(topics)[1:]


def earlier_edits(subject: Subject, shown: clair.Topics) -> clair.Topics | None:
    """Topics that the user had worked on before the options or the documents changed."""
    edited = None if subject.value is shown else subject.text.held(EDITED, clair.Topics)
    return edited if edited is not None and edited is not shown and changes_to(edited) else None


def _edited(text: TextSubject, index: clair.Index, options: dict[str, Any]) -> clair.Topics | None:
    edited = text.held(EDITED, clair.Topics)
    wanted = plan(clair.find_topics, index, **options)
    return edited if edited is not None and _history(edited)[0].same_call(wanted) else None


def _earlier_options(text: TextSubject) -> dict[str, Any]:
    """Those of the topics that are held for the present index."""
    index = text.held("index")
    for slot in FOUND, EDITED:
        if index is not None and (held := text.held(slot, clair.Topics)) is not None:
            finding = _history(held)[0]
            if index.recipe in finding.inputs:
                return dict(finding.arguments)
    return {}


def _suits_meaning(text: TextSubject) -> bool:
    return text.language() == "english" and len(text.value) <= MOST_WITH_MEANING


def _is_switch(options: dict[str, Any]) -> bool:
    return isinstance(options.get("meaning"), bool)


def _history(topics: clair.Topics) -> list[clair.Recipe]:
    """The recipe that found the topics, and then each change."""
    steps = [topics.recipe]
    while (steps[-1].function or "").startswith("Topics.") and steps[-1].inputs:
        steps.append(steps[-1].inputs[0])
    return steps[::-1]
