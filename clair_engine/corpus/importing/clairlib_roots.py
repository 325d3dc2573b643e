"""The folder in which Clairlib keeps its corpora. It holds every page twice, among the files of an index."""

import re
from dataclasses import replace

from clair_engine.corpus.corpus import Notice
from clair_engine.corpus.importing.sources import Entry
from clair_engine.names import counted

_PACKED = re.compile(r"(.*/|)corpora/([^/]+)/(\d{3})/(\d\d)")
_DOWNLOADED = re.compile(r"(.*/|)download/([^/]+)/.+")
_INDEXED = re.compile(r"(.*/|)corpus-data/[^/]+/.+")


def pages_of_roots(entries: list[Entry], source: str, notices: list[Notice]) -> list[Entry]:
    """The files, but of each root only the pages: as packed, with their addresses, or else as downloaded."""
    packed, downloaded, indexed = (
        {match[0]: match for entry in entries if folder in entry.id and (match := shape.fullmatch(entry.id))}
        for folder, shape in (("corpora/", _PACKED), ("download/", _DOWNLOADED), ("corpus-data/", _INDEXED))
    )
    first, second, third = ({match[1] for match in each.values()} for each in (packed, downloaded, indexed))
    roots = tuple(first & second | first & third | second & third)  # one such folder alone may be anyone's
    if not roots:
        return entries
    packed_corpora = {match.group(1, 2) for match in packed.values()}
    kept = []
    for entry in entries:
        if not entry.id.startswith(roots):
            kept.append(entry)
        elif match := packed.get(entry.id):
            root, name, folder, file = match.groups()
            kept.append(replace(entry, id=f"{root}{name}/{folder}-{file}"))  # so that the name is the label
        elif (match := downloaded.get(entry.id)) and match.group(1, 2) not in packed_corpora:
            kept.append(entry)
    reason = (
        "it holds Clairlib's corpora, so their pages were read once each; "
        f"left out as copies, indexes and working files: {counted(len(entries) - len(kept), 'file')}"
    )
    notices.append(Notice(source, reason, skipped=False))
    return kept
