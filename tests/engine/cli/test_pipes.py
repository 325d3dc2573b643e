"""Standard input and output, several sources, and what one command makes of another's output."""

import csv
import io
import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import clair_engine as clair
from clair_engine.cli import build


@pytest.fixture(autouse=True)
def folder(samples, tmp_path, monkeypatch):
    shutil.copytree(samples / "reports", tmp_path / "reports")
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text("ann bob 2\nbob cy 1\n")
    Path("b.txt").write_text("bob cy 3\ncy dee 1\n")
    Path("pets.csv").write_text(
        "text,label\nThe red fox ran.,a\nA red hen sat.,b\nA fox hid.,a\nA hen laid.,b\n"
    )


def run(line, given=None, status=0):
    """Commands joined by |, each without the word clair."""
    for part in line.split(" | "):
        result = CliRunner().invoke(build(), shlex.split(part), input=given, catch_exceptions=False)
        given = result.stdout_bytes
    assert result.exit_code == status, result.stderr
    return result


def data(line, given=None):
    return json.loads(run(f"{line} --json", given).stdout)


@pytest.mark.parametrize(
    "making",
    [
        "network reports --threshold 0.3",
        "network reports --threshold 0.18",
        "generate gnm --nodes 30 --edges 20 --directed",
        "derive a.txt",
    ],
)
def test_a_network_comes_through_a_pipe_with_its_direction_and_lone_nodes(making):
    run(f"{making} -o whole.graphml")
    assert data(f"{making} -o - | stats -") == pytest.approx(data("stats whole.graphml"))
    assert data(f"{making} --csv | stats -")["edges"] == data("stats whole.graphml")["edges"]


@pytest.mark.parametrize("how", ["--csv", "-o -"])
def test_odd_ids_come_through_a_pipe(how):
    ids = (
        "=1+1",
        "#tag",
        "a, b",
        'say "hi"',
        "Zoë",
        "@me",
        "NA" if how == "-o -" else "N.A.",
    )  # in a table, NA is no value
    clair.write_network(clair.Network(ids, [0, 1, 2, 6, 5], [1, 2, 3, 4, 0]), "odd.graphml")
    assert {row["id"] for row in data(f"derive odd.graphml {how} | nodes -")} == set(ids)


@pytest.mark.parametrize(
    "making",
    [
        "import reports -o -",
        "import reports --to csv -o -",
        "import reports --to trec -o -",
        "documents reports --with text --csv",
        "documents reports --with text --json",
        "documents reports --part -",
        "reshape reports -o -",
    ],
)
def test_texts_come_through_a_pipe(making):
    assert data(f"{making} | terms -") == data("terms reports")


@pytest.mark.parametrize(
    ("given", "documents"),
    [
        ("Well, the fox ran.\nThen, the hen sat.\n", 1),
        ("text\tlabel\nRed fox\ta\nBlue hen\tb\n", 2),
        ("text;label\nRed fox;a\nBlue hen;b\n", 2),
        ("text,label\nRed fox,a\nBlue hen,b\n".encode("utf-16"), 2),
        ("<html><title>Fox</title><p>Red fox.</p></html>", 1),
    ],
    ids=["prose", "tabs", "semicolons", "utf-16", "page"],
)
def test_the_format_of_standard_input_is_told_by_its_content(given, documents):
    assert data("import -", given)["documents"] == documents


def test_edges_in_json_are_a_network_and_pairs_of_sentences_are_not():
    assert data("derive a.txt --json | derive -") == data("derive a.txt")
    Path("pairs.json").write_text(json.dumps([{"source": "The fox ran.", "target": "Der Fuchs lief."}]))
    assert not clair.is_network_file("pairs.json")


def test_other_things_come_through_a_pipe():
    assert data("sentences pets.csv | import - --format lines")["documents"] == 4
    assert data("import - --format list", "reports\npets.csv\n")["documents"] == 14
    assert data("features pets.csv -o - | evaluate - --folds 2")["documents"] == 4
    assert len(data("train pets.csv -o - | classify - pets.csv")) == 4
    assert data("terms pets.csv --csv | terms pets.csv --idf-from -") == data("terms pets.csv")
    assert data("rank a.txt -m pagerank --bias -", "cy 1")[0]["pagerank"] == pytest.approx(1)
    assert data("draw poisson:mean=9 --csv | fit - --family poisson")["mean"] == pytest.approx(9, abs=0.01)
    assert data("degrees a.txt --csv | fit - --family poisson") == data("fit - --family poisson", "1\n1\n2")
    run("import pets.csv -o pets.clair")
    assert data("terms -", Path("pets.clair").read_bytes()) == data("terms pets.csv")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("stats -", "standard input: nothing came"),
        ("network reports | stats -", "standard input: this table is laid out for people"),
        ("documents reports --csv | terms -", "standard input: this lists documents without their texts"),
        ("sweep reports --csv | stats -", "the table of a sweep"),
        ("sweep reports --json | stats -", "the table of a sweep"),
        ("degrees a.txt --form cumulative --csv | fit -", "standard input, line 2"),
    ],
)
def test_what_cannot_be_read_from_a_pipe_is_explained(line, message):
    assert message in run(line, status=1).stderr


def test_a_script_never_names_the_copy_of_standard_input():
    run("network - -o study.clair", Path("pets.csv").read_text())
    project, scope = clair.Project.open("study.clair"), {}
    assert "stdin" not in project.script()
    exec(project.script(), scope)
    assert scope["project"]["network"] == project["network"]


def test_a_real_pipe():
    command = [sys.executable, "-c", "from clair_engine.cli import main; main()", "import", "-", "-o", "-"]
    done = subprocess.run(command, input="Zoë ran.".encode(), capture_output=True, check=True)
    assert json.loads(done.stdout)["text"] == "Zoë ran."


def test_several_sources_are_one_corpus():
    run("import pets.csv -o pets.clair")
    for others in "pets.csv", "pets.clair", "-":
        assert len(data(f"documents reports {others}", Path("pets.csv").read_text())) == 14
    assert len(data("search reports pets.csv fox")) == 2
    files = " ".join(path.as_posix() for path in Path("reports").iterdir())
    assert data(f"stats {files}") == data("stats reports")
    assert "missing.txt" in run("terms reports missing.txt", status=1).stderr


def test_several_networks_are_one_network():
    weights = {(row["source"], row["target"]): row["weight"] for row in data("derive a.txt b.txt")}
    assert weights == {("ann", "bob"): 2, ("bob", "cy"): 4, ("cy", "dee"): 1}
    assert data("path a.txt b.txt ann dee")["length"] == 3
    assert "give one kind" in run("stats a.txt reports", status=2).stderr
    assert "no such file" in run("stats a.txt c.txt", status=1).stderr


def test_several_treebanks_and_counts_are_pooled():
    for name, text in {
        "a.mrg": "(S (NN fox))",
        "b.mrg": "(S (NN hen))",
        "1.txt": "1\n4",
        "2.txt": "2",
    }.items():
        Path(name).write_text(text)
    assert run("treebank a.mrg b.mrg").stdout.count("NN") == 2
    assert data("fit 1.txt 2.txt") == data("fit -", "1\n4\n2")


def test_a_last_argument_keeps_its_meaning():
    Path("wall").mkdir()
    near = data("collocations reports --term wall")
    assert data("collocations reports wall") == near != data("collocations reports")
    assert data("collocations reports pets.csv") == data("collocations pets.csv reports/")
    assert data("convert a.txt a.gml")["nodes"] == data("convert a.gml")["nodes"] == 3
    assert data("convert a.txt b.txt ab.gml")["nodes"] == data("convert a.txt b.txt -o ba.gml")["nodes"] == 4
    assert data("features pets.csv reports all.svm")["examples"] == 14


def test_the_last_of_many_files_is_not_taken_for_the_output():
    run("convert a.txt c.gml")
    assert "Name the output with -o" in run("convert a.txt b.txt c.gml", status=2).stderr
    assert clair.read_network("c.gml").node_count == 3


def test_hyperlinks_can_be_ranked():
    Path("site").mkdir()
    for name, target in ("a", "c"), ("b", "c"), ("c", "a"):
        Path("site", f"{name}.html").write_text(f'<p>A fox. <a href="{target}.html">More</a></p>')
    run("import site -o site.clair")
    run("network site -o site.clair")
    for source in "site", "site.clair":
        ranks = data(f"rank {source} --links -m in_degree --raw")
        assert {row["id"]: row["in_degree"] for row in ranks} == {"c.html": 2, "a.html": 1, "b.html": 0}
    assert "add --links" in run("rank site").stderr
    assert "None of these documents links" in run("rank reports --links", status=1).stderr
    assert "a network already" in run("rank a.txt --links", status=1).stderr


@pytest.mark.parametrize(
    ("line", "first"),
    [
        ("import pets.csv", "measure"),
        ("import pets.csv --preview", "id"),
        ("zipf reports", "rank"),
        ("evaluate pets.csv --folds 2", "class"),
        ("communities a.txt", "community"),
        ("stats a.txt", "measure"),
        ("terms reports --term wall", "id"),
    ],
)
def test_csv_is_one_table(line, first):
    rows = list(csv.reader(io.StringIO(run(f"{line} --csv").stdout)))
    assert (rows[0][0], {len(row) for row in rows}) == (first, {len(rows[0])})


@pytest.mark.parametrize("line", ["zipf reports", "rank a.txt", "summarize reports"])
def test_a_result_is_saved_as_its_name_says(line):
    import openpyxl

    for suffix in "csv", "xlsx", "json":
        assert run(f"{line} -o result.{suffix}").stdout == ""
    printed = run(f"{line} --csv").stdout
    assert Path("result.csv").read_text(encoding="utf-8-sig") == printed == run(f"{line} -o -").stdout
    assert openpyxl.load_workbook("result.xlsx").active.max_row == len(printed.splitlines())
    assert json.loads(Path("result.json").read_text(encoding="utf-8"))


def test_every_command_takes_an_output():
    commands = {name: each for name, each in build().commands.items() if name != "write-samples"}
    assert [name for name in commands if not any("-o" in each.opts for each in commands[name].params)] == []


SAVING = [
    *(
        f"{name} missing -o"
        for name in ("terms", "import", "reshape", "network", "topics", "compare", "sweep")
    ),
    *(f"{name} missing -o" for name in ("communities", "summarize", "cluster", "documents", "word-growth")),
    *(f"{name} missing -o" for name in ("features", "convert")),
    "features missing",
    "convert missing",
    "classify missing missing -o",
    "documents missing --part",
    "nodes missing --part",
    "lsi missing --network",
    "compare missing --chart",
    "synthesize --like missing -o",
    "synthesize new --like missing --policy erdos-renyi --link-list",
]


@pytest.mark.parametrize("line", SAVING)
def test_an_output_is_refused_before_the_input_is_read(line):
    suffix = ".svm" if line.startswith("features") else ".csv"
    assert "result.odd" in run(f"{line} result.odd", status=1).stderr
    assert "no folder nowhere" in run(f"{line} nowhere/result{suffix}", status=1).stderr
    Path("taken" + suffix, "inner").mkdir(parents=True)
    assert "taken" in run(f"{line} taken{suffix}", status=1).stderr
    before = set(Path().iterdir())
    assert "missing" in run(f"{line} result{suffix}", status=1).stderr
    assert set(Path().iterdir()) == before


def test_other_places_are_refused_before_the_work(monkeypatch):
    Path("notes.clair").write_text("not a project")
    assert "notes.clair" in run("import missing -o notes.clair", status=1).stderr
    assert "new or empty folder" in run("import missing -o reports", status=1).stderr
    assert "not a folder" in run("sweep missing --networks a.txt", status=1).stderr
    monkeypatch.setattr("os.access", lambda *_: False)
    assert "pets.csv: this file is read-only" in run("network missing -o pets.csv", status=1).stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("stats a.txt --no-stem --idf none", "--no-stem, --idf have no effect on a network"),
        ("stats reports --directed", "--directed has no effect on cosines"),
        ("terms reports --item corpus", "--item has no effect without a project"),
        ("terms pets.clair --text-column label", "--text-column has no effect on a project"),
        ("terms reports --text-column body", "the choice of text column has no effect"),
        ("terms reports --unknown-idf 2", "unknown_idf has no effect without idf_from"),
        ("rank a.txt -m degree --jump 0.5", "--jump has no effect on degree"),
        ("train pets.csv --method svm --epochs 3", "epochs has no effect when method is 'svm'"),
        ("network reports -o n.gml --name mine", "--name has no effect outside a project"),
        ("lsi reports --term wall --map", "--map has no effect"),
        ("import reports --preview -o new", "has no effect with --preview"),
    ],
)
def test_an_option_that_changes_nothing_is_told(line, message):
    run("import pets.csv -o pets.clair")
    assert message in run(line).stderr
    assert "no effect" not in run(" ".join(line.split()[:2])).stderr
