"""Immutable values that remember how they were made.

Every result of the engine is a `Value`, and every public function that makes one is an
`@operation`, which stamps the result with its `Recipe`. A project stores values field by
field, so the names of their classes and fields are part of the file format.
"""

import copy
import dataclasses
import functools
import inspect
import os
import uuid
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, ParamSpec, TypeVar, dataclass_transform

import numpy as np

import clair_engine
from clair_engine.arguments import fitting
from clair_engine.files import Transient
from clair_engine.options import REQUIRED, split_annotation

Arguments = ParamSpec("Arguments")
T = TypeVar("T")
V = TypeVar("V", bound="Value")

# These change how the work is watched or how fast it goes, never its result.
_UNRECORDED = {"progress", "reuse", "on_page", "api_key"}
_signature = functools.lru_cache(maxsize=512)(inspect.signature)


@dataclasses.dataclass(frozen=True)
class Recipe:
    """The public function and the arguments that made a value.

    An argument that was itself a value appears as that value's recipe. `function` is None for a
    value that was built directly. `id` is unique to the value. `defaulted` names the arguments
    that were at the defaults of their day.
    """

    function: str | None = dataclasses.field(default=None, compare=False)
    arguments: Mapping[str, Any] = dataclasses.field(default_factory=dict, compare=False)
    id: str = dataclasses.field(default_factory=lambda: uuid.uuid4().hex, repr=False)
    defaulted: tuple[str, ...] = dataclasses.field(default=(), compare=False, repr=False)

    @property
    def inputs(self) -> list["Recipe"]:
        """The recipes of the values that went in."""
        return list(_recipes_in(self.arguments))

    def lineage(self) -> list["Recipe"]:
        """Every step that led here, each after its inputs, ending with this one."""
        steps: dict[Recipe, None] = {}
        stack = [self]
        while stack:
            missing = [source for source in stack[-1].inputs if source not in steps]
            if missing:
                stack.extend(reversed(missing))
            else:
                steps[stack.pop()] = None
        return list(steps)

    def same_call(self, other: "Recipe") -> bool:
        """Compare two recipes, apart from their ids.

        Parameters
        ----------
        other
            The recipe to compare with.

        Returns
        -------
        bool
            Whether both name the same function with the same options and inputs.
        """
        return self.function == other.function and self.arguments == other.arguments


@dataclasses.dataclass(frozen=True)
class Unrecorded:
    """Stands in a recipe for an argument that cannot be written down, such as a function."""

    description: str


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(dataclasses.field,))
@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Value:
    """Base of all results. Subclasses become frozen dataclasses and are compared by content.

    A field holds None, a bool, number or string, a numeric array, a tuple or dict of those,
    another value, or a public frozen dataclass of the same.
    """

    recipe: Recipe = dataclasses.field(init=False, default_factory=Recipe, compare=False, repr=False)

    def __init_subclass__(cls) -> None:
        dataclasses.dataclass(frozen=True, eq=False, repr=False)(cls)

    def __post_init__(self) -> None:
        for content in fields_of(self).values():
            if isinstance(content, np.ndarray):
                content.flags.writeable = False
        self._check()

    def _check(self) -> None:
        """Raise OptionError if the fields disagree. Kernels trust what has passed this."""

    def __eq__(self, other: object) -> bool:
        return self is other or (type(other) is type(self) and _same(fields_of(self), fields_of(other)))

    def __repr__(self) -> str:
        shown = (
            f"{name}={content:.6g}" if isinstance(content, float) else f"{name}={content!r}"
            for name, content in fields_of(self).items()
            if content is None or isinstance(content, int | float | str)
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def _repr_html_(self) -> str:
        from clair_engine.figures.notebook import html_of

        return html_of(self)


def derived(method: Callable[[V], T]) -> functools.cached_property[T]:
    """An array or sparse matrix that a value works out once. Like its fields, it cannot be written to."""

    @functools.wraps(method)
    def frozen(value: V) -> T:
        made: Any = method(value)
        for array in [made] if isinstance(made, np.ndarray) else [made.data, made.indices, made.indptr]:
            array.flags.writeable = False
        return made

    return functools.cached_property(frozen)


def gist(value: object) -> str:
    """What a value says of itself: "59 documents" for Corpus(59 documents)."""
    return repr(value).split("(", 1)[-1].removesuffix(")")


def fields_of(instance: Any) -> dict[str, Any]:
    """A dataclass's constructor arguments, not copied."""
    return {name: getattr(instance, name) for name in _field_names(instance.__class__)}


@functools.cache
def _field_names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind) if field.init)


def operation(function: Callable[Arguments, V]) -> Callable[Arguments, V]:
    """Mark a public function or method, so that its arguments are checked and its result carries a recipe."""

    fit = fitting(function)

    @functools.wraps(function)
    def recorded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> V:
        placed, named = fit(*args, **kwargs)  # the recipe holds what the function got
        # A copy, because a function may hand back its input or a cached value.
        result = copy.copy(function(*placed, **named))
        object.__setattr__(result, "recipe", plan(function, *placed, **named))
        return result

    vars(recorded)["is_operation"] = True  # a further decorator copies this
    return recorded


def operation_named(name: str | None) -> Callable[..., Any] | None:
    """The public operation that a recipe names. A file may name anything; all else gives None."""
    owner, _, method = (name or "").partition(".")
    found = getattr(clair_engine, owner, None)
    if method:
        found = getattr(found, method, None) if isinstance(found, type) else None
    return found if hasattr(found, "is_operation") else None


def recorded_parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """The parameters that a recipe holds."""
    return {name: each for name, each in _signature(function).parameters.items() if name not in _UNRECORDED}


def completed(recipe: Recipe) -> Recipe:
    """A recipe with the options that its function has gained since, each set to the old behaviour."""
    function = operation_named(recipe.function)
    if function is None:
        return recipe
    added = {}
    for name, parameter in recorded_parameters(function).items():
        if name not in recipe.arguments and parameter.default is not REQUIRED:
            _, option = split_annotation(parameter.annotation)
            formerly = REQUIRED if option is None else option.formerly
            added[name] = _written(parameter.default if formerly is REQUIRED else formerly)
    return Recipe(recipe.function, {**recipe.arguments, **added}, recipe.id, (*recipe.defaulted, *added))


def plan(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Recipe:
    """The recipe that a call would leave on its result, defaults included."""
    if inspect.ismethod(function):
        return plan(function.__func__, function.__self__, *args, **kwargs)
    bound = _signature(function).bind(*args, **kwargs)
    bound.apply_defaults()
    given = {name: _written(each) for name, each in bound.arguments.items() if name not in _UNRECORDED}
    defaults = {name: each.default for name, each in bound.signature.parameters.items()}
    defaulted = [
        name for name in given if defaults[name] is not REQUIRED and given[name] == _written(defaults[name])
    ]
    return Recipe(function.__qualname__, given, defaulted=tuple(defaulted))


def _written(argument: Any) -> Any:
    """An argument as plain data."""
    if isinstance(argument, np.generic | np.ndarray):
        return argument.tolist() if argument.ndim < 2 else Unrecorded("matrix")
    if isinstance(argument, Transient):
        return Unrecorded("standard input")
    if argument is None or isinstance(argument, int | float | str):
        return argument
    if isinstance(argument, Value):
        return argument.recipe
    if isinstance(argument, os.PathLike):
        return os.fspath(argument)
    if isinstance(argument, Mapping):
        return {key if isinstance(key, tuple) else _written(key): _written(v) for key, v in argument.items()}
    if isinstance(argument, set | frozenset):
        return sorted(map(_written, argument), key=repr)
    if isinstance(argument, tuple):
        return tuple(map(_written, argument))
    if isinstance(argument, Collection) and not isinstance(argument, bytes):
        return [_written(each) for each in argument]  # of a list, keys or a column of pandas
    return Unrecorded(getattr(argument, "__name__", type(argument).__name__))


def _recipes_in(argument: Any) -> Iterator[Recipe]:
    if isinstance(argument, Recipe):
        yield argument
    elif isinstance(argument, Mapping | list | tuple):
        for each in argument.values() if isinstance(argument, Mapping) else argument:
            yield from _recipes_in(each)


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return a is not None and b is not None and np.array_equal(a, b, equal_nan=True)
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    if isinstance(a, tuple) and isinstance(b, tuple) and a and isinstance(a[0], np.ndarray):
        return len(a) == len(b) and all(map(_same, a, b))
    return bool(a == b)
