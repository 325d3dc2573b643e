"""Options, declared once beside their function.

The signature gives an option's default. An `Option` in its annotation gives its label and the values
that it allows. Its help is the first paragraph under its name in the docstring's Parameters. The
check of each call, the command's flags, the window's forms and the reference all follow from those.
An option that another function already describes has the entry "As for `that_function`."

>>> from typing import Annotated
>>> def pad(width: Annotated[int, Option("Width", low=1)] = 8) -> None:
...     '''Pad.
...
...     Parameters
...     ----------
...     width
...         How many characters.
...     '''
>>> width = options_of(pad)["width"]
>>> width.label, width.kind, width.default, width.low, width.help
('Width', <class 'int'>, 8, 1, 'How many characters.')
"""

import functools
import inspect
import math
import operator
import os
import re
import textwrap
from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass
from types import UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin

import clair_engine
from clair_engine.errors import check_choice, check_range

REQUIRED = inspect.Parameter.empty
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Option:
    """Marks a parameter as one that people set, in the command and in the window."""

    label: str
    _: KW_ONLY
    low: float = -math.inf
    high: float = math.inf
    choices: Mapping[str, str] | None = None  # each value, with its label
    unset: str = "Automatic"  # the label of None, where that is the default
    # For an option added later: the value that does what the function did before, if not the default.
    formerly: Any = REQUIRED
    # Some calls have no use for the value and take any. The function checks it where it is used.
    checked_on_use: bool = False
    # Another parameter, and those of its values with which this option counts; if none, any but None.
    goes_with: tuple[str, Collection[object]] | None = None

    def check(self, name: str, value: object) -> None:
        """Refuse a number outside the range, or text that is not among the choices."""
        if self.checked_on_use:
            return
        if isinstance(value, str) and self.choices is not None:
            check_choice(name, value, self.choices)
        elif isinstance(value, int | float) and (self.low, self.high) != (-math.inf, math.inf):
            check_range(name, value, self.low, self.high)


@dataclass(frozen=True, kw_only=True)
class Declared(Option):
    """An option, together with what its function's signature and docstring say of it."""

    name: str
    kind: type  # bool, int, float or str: what a person gives for it
    default: Any  # or REQUIRED
    help: str


Seed = Annotated[int, Option("Seed", low=0)]
SeedIfNeeded = Annotated[int, Option("Seed", low=0, checked_on_use=True)]


@functools.cache
def options_of(function: Callable[..., Any]) -> dict[str, Declared]:
    """The parameters of a function, method or dataclass that are marked with an `Option`, in order."""
    options = {}
    for name, parameter in inspect.signature(function).parameters.items():
        annotation, option = split_annotation(parameter.annotation)
        if option is not None:
            kind, help = _typed_kind(annotation), _help(function, name)
            options[name] = Declared(
                **vars(option), name=name, kind=kind, default=parameter.default, help=help
            )
    return options


def _help(function: Callable[..., Any], name: str) -> str:
    text = parameter_docs(function).get(name, "").split("\n\n")[0]
    if other := re.fullmatch(r"As for `([\w.]+)`\.", text):
        return _help(operator.attrgetter(other[1])(clair_engine), name)
    return " ".join(text.replace("`", "").split())


def split_annotation(annotation: Any) -> tuple[Any, Option | None]:
    """A parameter's type, and its `Option` if it has one."""
    if get_origin(annotation) is not Annotated:
        return annotation, None
    plain, *marks = get_args(annotation)
    return plain, next((mark for mark in reversed(marks) if isinstance(mark, Option)), None)


def takes_paths(annotation: Any) -> bool:
    """Whether a parameter may be given a path, or several."""
    return (get_origin(annotation) or annotation) is os.PathLike or any(
        map(takes_paths, get_args(annotation))
    )


def alternatives(annotation: Any) -> tuple[Any, ...]:
    """The members of a union, or else the type itself."""
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def parameter_docs(function: Callable[..., Any]) -> dict[str, str]:
    """What a NumPy-style docstring says of each parameter. Several names may share one entry."""
    _, _, rest = (inspect.getdoc(function) or "").partition("\nParameters\n----------\n")
    section = re.split(r"\n\S.*\n-+\n", rest)[0]  # up to the next heading
    described = {}
    for entry in filter(None, re.split(r"\n(?=\S)", section)):  # an entry's text is indented
        names, _, text = entry.partition("\n")
        for name in names.partition(" : ")[0].split(","):
            described[name.strip("* ")] = textwrap.dedent(text).strip()
    return described


def filled_in(**lists: str) -> Callable[[Function], Function]:
    """Put each text in the place of its {name} in a docstring, so that help can list a table's entries."""

    def fill(function: Function) -> Function:
        for name, text in lists.items():
            function.__doc__ = (function.__doc__ or "").replace(f"{{{name}}}", text)
        return function

    return fill


def _typed_kind(annotation: Any) -> type:
    """The first plain type in an annotation; a path or anything else is typed as text."""
    return next((each for each in alternatives(annotation) if each in (bool, int, float, str)), str)
