"""A project: named results, kept together in one file."""

from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from pathlib import Path
from typing import Any

from clair_engine.arguments import checked, strings
from clair_engine.errors import NotFoundError, OptionError
from clair_engine.files import PathLike
from clair_engine.progress import Progress
from clair_engine.project import store
from clair_engine.project.report import methods_table, to_report
from clair_engine.project.script import to_script
from clair_engine.table import Table
from clair_engine.value import Value


class Project(MutableMapping[str, Any]):
    """A mapping of names to results, in the order they were added. Each has its `.recipe`.

    `view` is a dict of JSON data that is saved alongside; the window keeps its state there.

    >>> import clair_engine as clair
    >>> project = Project()
    >>> project.add("news", clair.Corpus.from_texts(["Rain fell.", "Rivers rose."]))
    >>> project["news"]
    Corpus(2 documents)
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     project.save(Path(folder, "study.clair"))
    ...     list(Project.open(project.path))
    ['news']
    """

    def __init__(self, items: Mapping[str, Value] | None = None) -> None:
        self._items: dict[str, Value] = {}
        self._revision: str | None = None
        self._path: Path | None = None
        self.view: dict[str, Any] = {}
        self.update(items or {})

    @classmethod
    @checked
    def open(cls, path: PathLike, *, progress: Progress = None) -> "Project":
        """Read a .clair file whole. Nothing is recomputed and nothing is run.

        Parameters
        ----------
        path
            A file saved by this or an older Clair.
        progress
            Called with the fraction done and a message.

        Returns
        -------
        Project
            Its items and view.
        """
        contents = store.read(Path(path), progress)
        project = cls(contents.items)
        project.view, project._revision, project._path = (
            contents.view,
            contents.revision,
            Path(path).resolve(),
        )
        return project

    @property
    def path(self) -> Path | None:
        """Where the project was opened from or last saved."""
        return self._path

    @checked
    def save(self, path: PathLike | None = None, *, progress: Progress = None) -> None:
        """Write the project to its file.

        The file is left either as it was or wholly saved. Saving again to the same file writes
        only what changed, and is refused if someone else has saved there since.

        Parameters
        ----------
        path
            Where to save; by default, where the project was opened from or last saved.
        progress
            Called with the fraction done and a message.
        """
        target = self._path if path is None else Path(path)
        if target is None:
            raise OptionError("This project has not been saved before, so give save() a path.")
        last = self._revision if target.resolve() == self._path else None
        self._revision = store.write(target, dict(self._items), self.view, last, progress)
        self._path = target.resolve()

    def script(self) -> str:
        """Python that makes every item again through the public API.

        An item that no recorded call made, such as a corpus from `Corpus.from_texts`, is taken
        from the project's file, as is one that an outside program made. The script writes nothing,
        and lists at its top the files and addresses that it reads.
        """
        return to_script(self._items, self._path)

    @checked
    def report(
        self,
        title: str = "",
        figures: Mapping[str, bytes] | None = None,
        *,
        items: Sequence[str] | None = None,
        pages: Mapping[str, str] | None = None,
    ) -> str:
        """One self-contained HTML page: every item's results, and the methods with all their settings.

        Parameters
        ----------
        title
            The page's heading; by default, the name of the project's file.
        figures
            PNG images to show with items, by the item's name.
        items
            The names of the items to report on; by default, all.
        pages
            HTML pages from `write_figure` to embed, by the item's name. In print, its figure stands for one.

        Returns
        -------
        str
            The page.
        """
        chosen = self._items if items is None else {name: self[name] for name in strings("items", items)}
        title = title or (self._path.stem if self._path else "Report")
        return to_report(chosen, title, figures or {}, pages or {})

    def methods(self, *names: str) -> Table:
        """How some items were made.

        Parameters
        ----------
        *names
            The items; by default, all.

        Returns
        -------
        Table
            A row per step, with its function and all of its settings.

        Examples
        --------
        >>> import clair_engine as clair
        >>> Project({"ring": clair.random_network("watts-strogatz", 20)}).methods()["function"]
        ['random_network']
        """
        return methods_table(self._items, [self[name].recipe for name in names or self])

    def add(self, name: str, value: Value) -> None:
        """Keep a result under a name, in place of any that had the name.

        Parameters
        ----------
        name
            Any text that is not blank.
        value
            A corpus, a network or any other result.
        """
        if not isinstance(name, str) or not name.strip():
            raise OptionError(f"An item needs a name, not {name!r}.")
        if not isinstance(value, Value):
            raise OptionError(
                f"A project holds results such as a corpus or a network, not a {type(value).__name__}."
            )
        self._items[name] = value

    __setitem__ = add

    def __getitem__(self, name: str) -> Any:
        if name not in self._items:
            raise NotFoundError(f"The project has no item {name!r}. It has: {', '.join(self) or 'nothing'}.")
        return self._items[name]

    def __delitem__(self, name: str) -> None:
        self[name]  # explains a missing name
        del self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return f"Project({self._items!r})"
