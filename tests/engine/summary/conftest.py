import pytest

import clair_engine as clair


@pytest.fixture(scope="session")
def reports(samples):
    return clair.read_corpus(samples / "reports")


@pytest.fixture(scope="session")
def features(reports):
    return clair.sentence_features(reports)


@pytest.fixture(scope="session")
def elements(samples):
    return clair.build_index(clair.read_corpus(samples / "elements"))
