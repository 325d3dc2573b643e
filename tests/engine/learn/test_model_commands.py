import json

import pytest

import clair_engine as clair


@pytest.fixture
def run(clair_command, sports, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    clair.write_corpus(sports(), "train.csv")
    clair.write_corpus(sports(2, seed=1), "test.csv")

    def parsed(line):
        result = clair_command(*line.split(), "--json")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return parsed


def test_a_saved_model_labels_a_new_corpus(run):
    assert len(run("train train.csv --method svm --top 2 -o model.clair")) == 6
    labels = [row["predicted"] for row in run("classify model.clair test.csv -o labelled.jsonl")]
    assert labels == [each.label for each in clair.read_corpus("test.csv")]
    assert labels == [each.label for each in clair.read_corpus("labelled.jsonl")]


def test_evaluating_texts_and_feature_files(run):
    assert run("evaluate train.csv --folds 3")["accuracy"] == 1
    assert run("features train.csv a.arff --select 18") == {"examples": 36, "features": 18}
    run("features test.csv b.svm --select 18 --training train.csv")
    scores = run("evaluate a.arff --test b.svm")
    assert scores["confusion"][1] == {"actual": "hockey", "baseball": 0, "hockey": 2, "tennis": 0}
    assert run("select-terms a.arff --top 1") == run("select-terms train.csv --top 1")


def test_clusters_with_summaries_and_as_labels(run):
    rows = run("cluster train.csv -k 3 --summaries 1 -o out.clair")
    assert [row["documents"] for row in rows] == [12] * 3 and all(row["summary"] for row in rows)
    assert len({each.label for each in clair.Project.open("out.clair")["clusters"]}) == 3
    assert len(run("cluster train.csv --members --sim-threshold 0.3")) == 36


def test_lsi(run):
    assert len(run("lsi train.csv --rank 3 --network net.graphml --threshold 0.8")) == 3
    assert clair.read_network("net.graphml").edge_count == 3 * 66
    assert run("lsi train.csv --rank 3 --query puck --query bat --query ice")[0]["query"] == "ice"
    assert run("lsi train.csv --rank 3 --term puck")[0]["term"] in "ice rink goalie skate stick"


def test_a_rank_too_high_is_one_clear_message(run, clair_command):
    result = clair_command("lsi", "test.csv", "--rank", 50)
    assert result.exit_code == 1 and "number of documents (6)" in result.stderr
