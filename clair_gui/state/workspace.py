"""The open project: its items, the user's choices, the selection, and the results still to come.

Panes pull. They ask for a result with `saved`, and either get it or an `Unavailable` that says why
not; when the job that makes it ends, `changed` tells them to ask again. A result is only ever
handed over if its recipe is the very call asked for, so a stale one cannot be shown.
Since panes ask unprompted, with options from any project file, their work reads only chosen files.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar, cast

from PySide6.QtCore import QObject, Signal

import clair_engine as clair
from clair_engine.names import free_name
from clair_engine.value import Recipe, Value, plan
from clair_gui.state.defaults import Offer, older_defaults
from clair_gui.state.history import History, State
from clair_gui.state.jobs import Job, Jobs, chosen_files

if TYPE_CHECKING:
    import numpy as np

T = TypeVar("T")

ITEM_OPTIONS = ("idf_corpus", "reference", "other_item", "against")  # options that hold an item's name


class Unavailable(Exception):
    """Why a pane has nothing to show, with buttons that may help: a text and a callback each."""

    applies = True

    def __init__(self, message: str, *buttons: tuple[str, Callable[[], object]], details: str = "") -> None:
        super().__init__(message)
        self.buttons = buttons
        self.details = details


class Inapplicable(Unavailable):
    """The pane is for another kind of item, so its options are hidden too."""

    applies = False


class Pending(Unavailable):
    """The result is being computed."""

    def __init__(self, job: Job) -> None:
        super().__init__(job.description, ("Cancel", job.cancel))
        self.job = job


@dataclass(frozen=True, eq=False)
class Passages:
    """Some points of a map of topics."""

    index: clair.Index  # that of the topics
    numbers: np.ndarray


@dataclass(frozen=True, eq=False)
class TopicChoice:
    grouping: clair.Topics  # the topics that were on show; they may have been renamed since
    numbers: tuple[int, ...]  # the reader shows the first
    subtopics: clair.Topics | None = None  # if given, the numbers are theirs

    def entry(self, topics: clair.Topics) -> clair.Topic:
        """The first one, as the present topics have it."""
        return (topics if self.subtopics is None else self.subtopics)[self.numbers[0]]


@dataclass(frozen=True)
class Selection:
    """Documents or nodes by id; the reader shows the first."""

    ids: tuple[Hashable, ...] = ()
    terms: tuple[str, ...] = ()  # words or phrases to highlight
    spans: tuple[tuple[int, int], ...] = ()  # places in the text to highlight; it opens at the first
    document: clair.Document | None = None  # one from outside the current corpus, for the reader to show
    tree: clair.Tree | None = None  # a parse tree for the reader to draw
    edge: bool = False  # the ids are the ends of an edge, or the nodes along a path
    passages: Passages | None = None  # the parts of the documents that are meant
    topics: TopicChoice | None = None  # the documents are these topics', and the reader shows a topic
    name: str = ""  # what the documents have in common; the reader then describes them together


@dataclass
class _Request:
    call: Recipe
    job: Job
    keep: bool
    ended: bool = False


class Workspace(QObject):
    changed = Signal()  # anything that a pane may show
    edited = Signal()  # the user changed the project, or undid a change
    noticed = Signal(str, object)  # a message for the top of the window, and its buttons
    import_begun = Signal()  # what was said of an earlier import would now mislead
    added = Signal(str)
    left = Signal()  # a project, for another
    selected = Signal()
    command_requested = Signal(str)  # the name of an action of the window, or a "Tab/View"

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self)
        self._requests: dict[str, _Request] = {}
        self._remembered: dict[str, tuple[Sequence[object], Any]] = {}
        self._looking = False
        self.reset(State())

    def reset(self, state: State, view: Mapping[str, Any] | None = None) -> None:
        """Start afresh with another project."""
        self.jobs.cancel_all()
        self._requests.clear()
        self._remembered.clear()
        chosen_files.clear()
        self.offers: dict[str, Offer] = {}  # by name, the options of the pane that is being filled
        self.history = History(state)
        self.view: dict[str, Any] = dict(view or {})  # JSON that is saved but not undone, such as the zoom
        self.select(())
        self._edited()
        self.left.emit()

    @property
    def state(self) -> State:
        return self.history.now

    # Results

    def saved(self, name: str, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
        """The result of an engine operation, kept in the project under this name."""
        if (held := self.current(name, function, *args, **kwargs)) is not None:
            self._forget(name)
            return held
        return self._outcome(name, plan(function, *args, **kwargs), True, function, args, kwargs)

    def current(self, name: str, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T | None:
        """The result under this name if it answers this call, or else None."""
        state, call = self.state, plan(function, *args, **kwargs)
        held = state.items.get(name)
        if held is None:
            return None
        if held.recipe.same_call(call):
            state.carried -= {held.recipe}
            return cast(T, held)
        passed = {"self", *inspect.signature(function).bind(*args, **kwargs).arguments}
        shown = older_defaults(state, state.owner(name), held.recipe, call, passed, self.offers)
        if shown is None:
            return None
        for option, value in shown.items():
            slot = self.offers[option].slot
            state.inherited[slot] = state.inherited.get(slot, {}) | {option: value}
            self.changed.emit()
        return cast(T, held)

    def cached(self, name: str, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
        """The result of any call on values and plain data, remembered until this name asks another."""
        return self._outcome(name, plan(function, *args, **kwargs), False, function, args, kwargs)

    def remembered(self, name: str, inputs: Sequence[object], make: Callable[[], T]) -> T:
        """What is too quick to need a job, made again only when its inputs are other objects."""
        held = self._remembered.get(name)
        if held is None or any(old is not new for old, new in zip(held[0], inputs, strict=True)):
            held = self._remembered[name] = inputs, make()
        return cast(T, held[1])

    @contextmanager
    def only_looking(self) -> Iterator[None]:
        """Within this, asking for a result starts no work: one that is not there is `Unavailable`."""
        before, self._looking = self._looking, True
        try:
            yield
        finally:
            self._looking = before

    def _outcome(
        self, name: str, call: Recipe, keep: bool, function: Callable[..., T], args: Any, kwargs: Any
    ) -> T:
        request = self._requests.get(name)
        if request is None or not request.call.same_call(call):
            if self._looking:
                raise Unavailable("This has not been worked out yet.")
            self._forget(name)
            job = self.jobs.start_unasked(self._ended, function, *args, **kwargs)
            request = self._requests[name] = _Request(call, job, keep)
        job, again = request.job, lambda: self._retry(name)
        if not request.ended:
            raise Pending(job)
        if job.cancelled:
            raise Unavailable("Cancelled.", ("Start Again", again))
        if (path := job.refused_file) is not None:

            def allow() -> None:
                chosen_files.add(path)
                again()

            raise Unavailable(job.error or "", ("Read This File", allow))
        if job.error is not None:
            raise Unavailable(
                job.error, *([("Try Again", again)] if job.details else []), details=job.details
            )
        return job.result

    def keep(self, name: str, result: Value) -> None:
        """Put a derived result in the project, and stop all work on the one that it replaces."""
        replaced = self.state.items.get(name)
        self.state.items[name] = result
        if replaced is not None:
            self.state.replaced.add(replaced.recipe)
            for other, request in list(self._requests.items()):
                if replaced.recipe in request.call.inputs:
                    self._forget(other)
        self.changed.emit()

    def _ended(self, job: Job) -> None:
        name = next((name for name, request in self._requests.items() if request.job is job), None)
        if name is None:  # superseded
            return
        self._requests[name].ended = True
        if self._requests[name].keep and job.completed:
            del self._requests[name]
            self.keep(name, job.result)
        self.changed.emit()

    def _forget(self, name: str) -> None:
        if request := self._requests.pop(name, None):
            request.job.cancel()

    def _forget_orphans(self, before: State) -> None:
        """Stop the work for items that have gone, whose results would have nowhere to belong."""
        self._remembered.clear()
        for name in list(self._requests):
            if before.owner(name) in before.items and before.owner(name) not in self.state.items:
                self._forget(name)

    def _retry(self, name: str) -> None:
        # One Cancel may have stopped several jobs of a pane, so start them all again.
        for other, request in list(self._requests.items()):
            if other == name or request.job.cancelled:
                self._forget(other)
        self.changed.emit()

    # Changes, each of which can be undone

    def add(self, name: str, value: Value) -> str:
        """Add an item under a free name like the one given, and show it."""
        name = self._free(name)
        state = self.history.step(f"Add {name}")
        state.items[name], state.current = value, name
        self.select(())
        self._edited()
        self.added.emit(name)
        return name

    def create(self, name: str, function: Callable[..., Value], /, *args: Any, **kwargs: Any) -> Job:
        """Make a new item in the background."""
        return self.jobs.run(
            f"Making {name}", function, *args, then=lambda value: self.add(name, value), **kwargs
        )

    def replace(self, name: str, value: Value, description: str) -> None:
        """Put a new value in the place of an item, or of a result that the user has worked on."""
        if self.state.owner(name) in self.state.items:  # it may have been removed while a job ran
            self.history.step(description).placed = name
            self.keep(name, value)
            self._edited()

    def choose(self, name: str, description: str, **options: Any) -> None:
        """Set options, which must be JSON data."""
        before = self.state.choices.get(name, {})
        if before | options != before and self.state.owner(name) in self.state.items:
            self.history.step(description).choices[name] = before | options
            self._edited()

    def remove(self, name: str) -> None:
        self._move(name, None, f"Remove {name}")
        self.select(())

    def rename(self, name: str, new_name: str) -> None:
        if new_name.strip() and new_name != name:
            self._move(name, self._free(new_name), f"Rename {name}")

    def undo(self) -> None:
        self._travel(self.history.undo, self.history.past)

    def redo(self) -> None:
        self._travel(self.history.redo, self.history.future)

    def _travel(self, move: Callable[[], None], steps: Sequence[State]) -> None:
        if steps:
            before = self.state
            move()
            self._forget_orphans(before)
            if self.state.current != before.current:
                self.select(())
            self._edited()

    def _move(self, name: str, new_name: str | None, description: str) -> None:
        """Rename or remove an item together with all that belongs to it."""
        before = self.state

        def moved(entries: dict[str, T]) -> dict[str, T]:
            return {
                key if before.owner(key) != name else f"{new_name}{key[len(name) :]}": entry
                for key, entry in entries.items()
                if new_name is not None or before.owner(key) != name
            }

        if name not in before.items:
            return
        state = self.history.step(description)
        state.items, state.choices, self.view = moved(before.items), moved(before.choices), moved(self.view)
        state.inherited = moved(before.inherited)
        if new_name is None:  # other items' results may hold its text, which must not be saved
            state.replaced.add(before.items[name].recipe)
        for slot, options in state.choices.items():
            if renamed := {key: new_name for key in ITEM_OPTIONS if options.get(key) == name}:
                state.choices[slot] = options | renamed
        if before.current == name:
            state.current = new_name or next(iter(state.names), None)
        self._forget_orphans(before)
        self._edited()

    def _free(self, name: str) -> str:
        name = " ".join(name.replace("/", "-").split()) or "Untitled"
        return free_name(name, self.state.items)

    def _edited(self) -> None:
        self.edited.emit()
        self.changed.emit()

    # What is shown

    def show(self, name: str) -> None:
        if name != self.state.current:
            self.state.current = name
            self.select(())
            self.changed.emit()

    def select(
        self,
        ids: Iterable[Hashable],
        *,
        terms: Iterable[str] = (),
        spans: Iterable[tuple[int, int]] = (),
        document: clair.Document | None = None,
        tree: clair.Tree | None = None,
        edge: bool = False,
        passages: Passages | None = None,
        topics: TopicChoice | None = None,
        name: str = "",
    ) -> None:
        self.selection = Selection(
            tuple(dict.fromkeys(ids)),
            tuple(terms),
            tuple(spans),
            document,
            tree,
            edge,
            passages,
            topics,
            name,
        )
        self.selected.emit()

    def button(self, text: str, command: str) -> tuple[str, Callable[[], None]]:
        """A button for `Unavailable` that triggers an action of the window."""
        return text, lambda: self.command_requested.emit(command)
