"""A project as a Python script. Recipes may come from a stranger, so a script only computes.

It writes nothing, apart from any figures that it is asked for, which go beside it under its own name.
"""

import inspect
import keyword
import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import clair_engine
from clair_engine.errors import OptionError
from clair_engine.names import free_name
from clair_engine.options import takes_paths
from clair_engine.value import Recipe, Value, fields_of, operation_named, recorded_parameters

WIDTH = 100
_ADDRESSES = {"url", "urls", "service"}  # the parameters that say what is contacted
_RESERVED = {"clair", "project", "saved", "float", "self", "start", "str"}


def stored_items(items: Mapping[str, Value]) -> list[str]:
    """The items that a script cannot make, and so takes from the saved project."""
    names = names_by_recipe(items)
    replayable = _replayable(steps_to(names), names)
    return [name for step, name in names.items() if step not in replayable]


def to_script(
    items: Mapping[str, Value], path: Path | None, figures: Mapping[str, Mapping[str, Any]] | None = None
) -> str:
    """`figures` has, by name, the arguments of `write_figure` but for the path. Their values are items."""
    names = names_by_recipe(items)
    steps = steps_to(value.recipe for value in items.values())
    replayable = _replayable(steps, names)
    needed = set(names)
    for step in reversed(steps):
        if step in needed and step in replayable:
            needed.update(step.inputs)

    about = f"Makes a project again, as `project`. Written by Clair {clair_engine.__version__}."
    stored = [names[step] for step in names if step not in replayable]
    sources = [each for step in steps if step in needed and step in replayable for each in _sources(step)]
    if stored:
        sources.append(str(path))
    lines = [f'"""{about}"""', "", *_heading(sources), "", "import clair_engine as clair", ""]
    if stored:
        if path is None:
            raise OptionError(f"{stored[0]!r} cannot be made again by a script, so save the project first.")
        lines += ["# Items that a script cannot make come from the saved project."]
        lines += [f"saved = clair.Project.open({str(path)!r})", ""]
    variables: dict[Recipe, str] = {}
    for step in (step for step in steps if step in needed):
        wish = names.get(step) or (step.function or "").rpartition(".")[2]
        variables[step] = variable = _variable(wish, {*_RESERVED, *variables.values()})
        call = _call(step, variables, len(variable) + 3) if step in replayable else f"saved[{names[step]!r}]"
        lines.append(f"{variable} = {call}")
    lines += ["", "project = clair.Project()"]
    lines += [f"project.add({name!r}, {variables[value.recipe]})" for name, value in items.items()]
    lines.append('# project.save("rebuilt.clair")')
    if figures:
        lines.insert(lines.index("import clair_engine as clair"), "from pathlib import Path\n")
        lines += ["", 'if __name__ == "__main__":  # the figures are saved beside this script']
        lines.append('    start = str(Path(__file__).with_suffix(""))')
        taken: set[str] = set()
        for name, arguments in figures.items():
            taken.add(file := _variable(name, taken))
            lines.append(textwrap.indent(_figure_call(f"-{file}.svg", arguments, variables), "    "))
    return "\n".join([*lines, ""])


def _figure_call(ending: str, arguments: Mapping[str, Any], variables: Mapping[Recipe, str]) -> str:
    """Without the options that are at their defaults."""
    usual = {name: each.default for name, each in recorded_parameters(clair_engine.write_figure).items()}
    parts = [variables[arguments["value"].recipe], f"start + {ending!r}"]
    for name, given in arguments.items():
        if name == "appearance":
            plain = fields_of(clair_engine.Appearance())
            chosen = {key: each for key, each in fields_of(given).items() if each != plain[key]}
            options = "".join(f"        {key}={_literal(each, variables)},\n" for key, each in chosen.items())
            parts.append(f"appearance=clair.Appearance(\n{options}    )")
        elif name == "results":
            parts.append(f"results={_literal([each.recipe for each in given], variables)}")
        elif name != "value" and given != usual[name]:
            parts.append(f"{name}={_literal(given, variables)}")
    return "clair.write_figure(\n" + "".join(f"    {part},\n" for part in parts) + ")"


def names_by_recipe(items: Mapping[str, Value]) -> dict[Recipe, str]:
    """A value that is kept under several names goes by the first."""
    return {value.recipe: name for name, value in reversed(list(items.items()))}


def steps_to(recipes: Iterable[Recipe]) -> list[Recipe]:
    """All steps that lead to the recipes, each once and after its inputs."""
    return list(dict.fromkeys(step for recipe in recipes for step in recipe.lineage()))


def _replayable(steps: Iterable[Recipe], names: Mapping[Recipe, str]) -> set[Recipe]:
    replayable: set[Recipe] = set()
    for step in steps:
        if _parameters(step) is not None and all(each in replayable or each in names for each in step.inputs):
            replayable.add(step)
    return replayable


def _heading(sources: list[str]) -> list[str]:
    if not sources:
        return ["# This script reads no file and no address."]
    # repr escapes line ends and whatever else cannot be seen, so no name can leave its comment.
    listed = [f"#   {source!r}" for source in dict.fromkeys(sources)]
    return ["# This script reads these files and addresses, and what they hold or lead to:", *listed]


def _sources(step: Recipe) -> Iterator[str]:
    """The files and addresses that a step reads."""
    for name, parameter in (_parameters(step) or {}).items():
        given = step.arguments.get(name)
        if name in _ADDRESSES or takes_paths(parameter.annotation):
            if isinstance(given, str):
                if name != "stop_words" or given not in clair_engine.stop_lists():
                    yield given
            elif isinstance(given, list | tuple | dict) and parameter.default is parameter.empty:
                yield from map(str, given)  # for an option, a collection is the content itself


def _parameters(step: Recipe) -> Mapping[str, inspect.Parameter] | None:
    """The parameters of the public function that a step called, or None if it cannot be called again.

    A recipe may come from a stranger's file, so only operations, which write nothing, reach a script,
    and none that starts a program.
    """
    function = operation_named(step.function)
    if function is None or not _writable(step.arguments):
        return None
    parameters = recorded_parameters(function)
    return parameters if step.arguments.keys() == parameters.keys() and "program" not in parameters else None


def _writable(argument: Any) -> bool:
    if isinstance(argument, Mapping):
        return _writable(list(argument.items()))
    if isinstance(argument, list | tuple):
        return all(map(_writable, argument))
    return isinstance(argument, Recipe | int | float | str | None)


def _call(step: Recipe, variables: Mapping[Recipe, str], indent: int) -> str:
    """The call, without the options that were left at their defaults."""
    callee, parts = f"clair.{step.function}", []
    for name, parameter in (_parameters(step) or {}).items():
        given = step.arguments.get(name, parameter.default)
        if name == "self":
            callee = f"{_literal(given, variables)}.{callee.rpartition('.')[2]}"
        elif parameter.kind is parameter.VAR_POSITIONAL:
            parts += [_literal(each, variables) for each in given]
        elif parameter.default is parameter.empty and parameter.kind is not parameter.KEYWORD_ONLY:
            parts.append(_literal(given, variables))
        elif given != parameter.default:
            parts.append(f"{name}={_literal(given, variables)}")
    if indent + len(line := f"{callee}({', '.join(parts)})") <= WIDTH:
        return line
    return f"{callee}(\n" + "".join(f"    {part},\n" for part in parts) + ")"


def _literal(argument: Any, variables: Mapping[Recipe, str]) -> str:
    if isinstance(argument, Recipe):
        return variables[argument]
    if isinstance(argument, Mapping):
        pairs = [f"{_literal(key, variables)}: {_literal(each, variables)}" for key, each in argument.items()]
        return _bracketed("{", pairs, "}")
    if isinstance(argument, list):
        return _bracketed("[", [_literal(each, variables) for each in argument], "]")
    if isinstance(argument, tuple):
        return _bracketed(
            "(", [_literal(each, variables) for each in argument], ",)" if len(argument) == 1 else ")"
        )
    return (
        f"float('{argument}')"
        if isinstance(argument, float) and not math.isfinite(argument)
        else repr(argument)
    )


def _bracketed(opening: str, parts: list[str], closing: str) -> str:
    if len(line := ", ".join(parts)) < WIDTH - 30 or len(parts) == 1:
        return opening + line + closing
    if all(re.fullmatch(r"[-+.\de]+", part) for part in parts):  # numbers share their lines
        parts = [each.rstrip(",") for each in textwrap.wrap(line, WIDTH - 10, break_on_hyphens=False)]
    return opening + "\n" + "".join(f"        {part},\n" for part in parts) + "    " + closing


def _variable(wish: str, taken: set[str]) -> str:
    letters = unicodedata.normalize("NFKD", wish).encode("ascii", "ignore").decode().lower()
    name = "_".join(re.findall(r"[a-z0-9]+", letters))[:40]
    name = name if name[:1].isalpha() and not keyword.iskeyword(name) else f"item_{name}".rstrip("_")
    return free_name(name, taken, "_")
