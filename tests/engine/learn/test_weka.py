import shutil

import pytest

import clair_engine as clair

needs_weka = pytest.mark.skipif(not shutil.which("weka"), reason="Weka is not installed")


@needs_weka
def test_cross_validation_keeps_the_log(sports, reopened):
    run = reopened(clair.run_weka(sports(), "SMO", folds=2, options=["-C", "2"]))
    assert run.evaluation.accuracy > 0.9 and run.evaluation.folds == 2
    assert "puck" in run.log and "Fold 2 of 2" in run.log


@needs_weka
def test_awkward_words_and_labels_reach_weka_whole():
    labels = ["it's 1:a, {b}", "?", "100% café"]
    corpus = clair.Corpus.from_texts(["class", "o'clock", "naïve"] * 4, labels * 4)
    run = clair.run_weka(corpus, test=clair.Corpus.from_texts(["naïve", "o'clock", "class"]))
    assert run.predictions.labels == tuple(labels[::-1]) and run.evaluation is None


@needs_weka
def test_real_weka_tells_baseball_from_hockey(newsgroups):
    assert clair.run_weka(newsgroups[0], "SMO", test=newsgroups[1], select=300).evaluation.accuracy > 0.9


@needs_weka
@pytest.mark.parametrize(
    ("options", "message"),
    [({"options": ["-Z"]}, "Illegal options"), ({"classifier": "weka.classifiers.trees.J49"}, "J49")],
)
def test_wekas_complaints_are_passed_on(sports, options, message):
    with pytest.raises(clair.ProgramError, match=message) as caught:
        clair.run_weka(sports(), **options)
    assert message in caught.value.log


def test_a_missing_weka_says_how_to_install_it(sports, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    for program in None, tmp_path, tmp_path / "weka.jar":
        with pytest.raises(clair.ProgramError, match="apt install weka"):
            clair.run_weka(sports(), program=program)


@pytest.mark.parametrize(
    "options", [{"classifier": "java.lang.System"}, {"options": ["-d", "x"]}, {"options": "-C"}]
)
def test_only_classifiers_and_their_own_options_are_accepted(sports, options):
    with pytest.raises(clair.OptionError):
        clair.run_weka(sports(), **options)
