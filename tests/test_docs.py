"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from clair_engine.cli import build

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    having = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", having, ids=lambda page: page.name)


def run_python(page, language):
    if "import pandas" in page.read_text(encoding="utf-8"):
        pytest.importorskip("pandas")
    scope = {}
    for block in blocks(page, language):
        exec(compile(block, page.name, "exec"), scope)


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pages_with("python")
def test_python_examples_run_from_an_empty_folder(page, empty_folder):
    run_python(page, "python")


@pytest.mark.skipif(not all(map(shutil.which, ("weka", "link-parser"))), reason="needs Weka and Link Grammar")
def test_examples_of_outside_programs_run_from_an_empty_folder(empty_folder):
    run_python(ROOT / "docs" / "bridges.md", "py")


@pages_with("sh")
def test_commands_run_from_an_empty_folder(page, empty_folder, clair_command):
    for line in re.findall(r"^clair .*", "".join(blocks(page, "sh")), re.M):
        words = shlex.split(line, comments=True)
        if {"|", "<", ">"} & set(words):  # only a shell can join commands up
            clair = f'clair() {{ "{sys.executable}" -c "import clair_engine.cli as c; c.main()" "$@"; }}'
            subprocess.run(["sh", "-c", f"{clair}; {line}"], check=True)
        else:
            result = clair_command(*words[1:])
            assert result.exit_code == 0, f"{line}\n{result.stderr}"


def test_the_commands_page_names_every_command():
    page = (ROOT / "docs" / "command.md").read_text(encoding="utf-8")
    assert [name for name in build().commands if f"`{name}`" not in page] == []


def test_the_readme_gives_the_test_command_that_ci_runs():
    (command,) = [each for each in blocks(ROOT / "README.md", "text") if "pytest" in each]
    assert command.strip() in (ROOT / ".ci" / "run").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_and_their_options_exist(page):
    commands = build().commands
    for name, rest in re.findall(
        r"^(?:\$ )?clair ([a-z][\w-]*)([^#|\n]*)", page.read_text(encoding="utf-8"), re.M
    ):
        known = {flag for each in commands[name].params for flag in each.opts + each.secondary_opts}
        assert set(re.findall(r" (--[\w-]+)", rest)) <= known | {"--help"}, name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
