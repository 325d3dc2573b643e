"""The sample files that come with Clair, which the manual's examples and guides read."""

from importlib import resources
from pathlib import Path

from clair_engine.files import PathLike, explained, replacing


def write_samples(folder: PathLike = ".") -> list[Path]:
    """Copy the sample files into a folder. A file that is already there is left as it is.

    The samples are model-written: the folders `elements`, `reports` and `speeches`, and the files
    `survey.csv`, `literature.ris` and `partners.csv`. `about-the-samples.md` describes them.

    Parameters
    ----------
    folder
        Where to put them. It is made if need be.

    Returns
    -------
    list of Path
        The files that were written.
    """
    written = []
    with resources.as_file(resources.files("clair_resources") / "samples") as samples:
        for source in sorted(samples.rglob("*.*")):
            target = Path(folder, source.relative_to(samples))
            with explained(folder):
                if target.exists():
                    continue
                target.parent.mkdir(parents=True, exist_ok=True)
            with replacing(target) as temporary:
                temporary.write_bytes(source.read_bytes())
            written.append(target)
    return written
