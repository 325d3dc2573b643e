import pytest

import clair_engine as clair


@pytest.fixture(scope="session")
def indexed():
    """Index the given texts; their ids are "1", "2", ..."""
    return lambda *texts, labels=None, **options: clair.build_index(
        clair.Corpus.from_texts(texts, labels), **options
    )
