"""How the user wants an item drawn, and the call of `write_figure` that draws it so."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

import clair_engine as clair
from clair_engine.figures.appearance import Appearance, is_colour
from clair_engine.options import options_of
from clair_engine.parts.names import ATTRIBUTE, FIELD
from clair_gui.state.subject import Subject, centralities

NETWORK, MAP = "style", "map style"  # the slots of the two kinds of drawing
COLOURS = "colours"  # the slot of what holds for all that is made from one corpus or network
_SHARED = ("palette", "scale")


class Look:
    """The choices for one drawing. `colour` is what its colours stand for."""

    def __init__(self, owner: Subject, slot: str, colour: str) -> None:
        self._owner, self._slot, self._origin = owner, slot, origin_of(owner)
        name = colour.removeprefix(ATTRIBUTE).removeprefix(FIELD)
        self._field = "label" if name == "class" else name  # which is the same field in a corpus

    def values(self) -> dict[str, Any]:
        """Those that a form can show, as far as they are sound: a project may come from anywhere."""
        stored, sound = self._owner.chosen(self._slot) | self._origin.chosen(COLOURS), {}
        for name in options_of(Appearance).keys() & stored.keys():
            with suppress(clair.OptionError):
                sound[name] = getattr(Appearance(**{name: stored[name]}), name)
        return sound

    def appearance(self, **settled: Any) -> Appearance:
        colours = {name: each for name, each in self._of_groups("colours").items() if is_colour(each)}
        groups: dict[str, Any] = {"colours": colours, "names": self._of_groups("names")}
        return Appearance(**self.values() | groups | settled, labelled=self._labelled())

    def choose(self, name: str, value: Any, description: str) -> None:
        owner, slot = (self._origin, COLOURS) if name in _SHARED else (self._owner, self._slot)
        if value != owner.chosen(slot).get(name, getattr(Appearance, name)):
            owner.choose(slot, description, **{name: value})

    def recolour(self, group: str, colour: str) -> None:
        self._change_groups("Recolour Group", colours=self._of_groups("colours") | {group: colour})

    def rename(self, group: str, name: str) -> None:
        names = self._of_groups("names") | {group: name.strip() or group}
        self._change_groups("Rename Group", names={own: new for own, new in names.items() if own != new})

    def reset_groups(self) -> None:
        self._change_groups("Reset Groups", colours={}, names={})

    def label(self, ids: Iterable[Hashable], wanted: bool | None) -> None:
        """Always, never, or with None as there is room."""
        wishes = self._labelled() | dict.fromkeys(ids, wanted)
        kept = [
            [id, wish]
            for id, wish in wishes.items()
            if wish is not None and isinstance(id, str | int | float)
        ]
        self._owner.choose(self._slot, "Change Labels", labelled=kept)

    def _labelled(self) -> dict[Hashable, Any]:
        with suppress(TypeError, ValueError):
            return {id: bool(wish) for id, wish in self._owner.chosen(self._slot).get("labelled", ())}
        return {}

    def _of_groups(self, kind: str) -> dict[str, str]:
        stored = self._origin.chosen(COLOURS).get(f"{kind} of {self._field}")
        pairs = stored.items() if isinstance(stored, dict) else ()
        return {group: each for group, each in pairs if isinstance(each, str)}

    def _change_groups(self, description: str, **changes: dict[str, str]) -> None:
        named = {f"{kind} of {self._field}": each for kind, each in changes.items()}
        self._origin.choose(COLOURS, description, **named)


def origin_of(subject: Subject) -> Subject:
    """The first corpus or network that an item was made from, or else the item itself."""
    state, start = subject.workspace.state, subject.text if subject.has_text else subject
    kinds = clair.Corpus | clair.Network
    sources = {state.items[name].recipe: name for name in state.names if isinstance(state.items[name], kinds)}
    steps = () if start.value is None else start.value.recipe.lineage()
    return Subject(subject.workspace, next((sources[step] for step in steps if step in sources), start.name))


def palette_of(subject: Subject) -> str:
    return str(Look(subject, MAP, "topic").values().get("palette", Appearance.palette))


def origins(subject: Subject, own: clair.Value) -> list[clair.Value]:
    """For a drawing's results: the whole that its corpus or network is a part of, if there is one."""
    origin = origin_of(subject).value
    return [origin] if origin is not own and isinstance(origin, clair.Corpus | clair.Network) else []


def network_results(subject: Subject, network: clair.Network, colour: str, size: str) -> list[clair.Value]:
    """What the colours and the sizes need. Those that are not ready are started."""
    results: list[Any] = [
        subject.centrality(each) for each in dict.fromkeys((size, colour)) if each in centralities()
    ]
    if colour == "community":
        results.append(subject.communities())
    elif colour == "topic":
        results.append(subject.topics())
    elif colour == "component":
        results.append(subject.graph.saved("components", clair.components, network))
    elif colour == "clusters":
        results.append(subject.text.held("clusters"))
    own = subject.corpus() if subject.are_documents(network) else subject.graph.value
    if subject.are_documents(network):
        results.append(own)
    is_field = colour.startswith(ATTRIBUTE) or size.startswith(ATTRIBUTE)
    return results + (origins(subject, own) if is_field and own is not None else [])


def group_look(subject: Subject, field: str) -> Appearance:
    """For a plot of a field's groups: the colours and the names that they have in the drawings."""
    from clair_engine.figures.colouring import colours_by_name

    text, look = subject.text, Look(subject.text, MAP, field).appearance()
    whole = next(iter(origins(text, text.value)), None)
    usual = text.cached(f"colours of {field}", colours_by_name, text.value, field, whole, look.palette)
    return Appearance(palette=look.palette, colours=usual | dict(look.colours), names=look.names)


def remembered_export(subject: Subject, kind: str) -> dict[str, Any]:
    """The options with which an item's network or map was last exported. The project keeps them."""
    view, name = subject.workspace.view, f"{subject.name}/{kind} figure"
    if not isinstance(view.get(name), dict):
        view[name] = {}
    return view[name]
