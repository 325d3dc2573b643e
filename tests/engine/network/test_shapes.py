"""Tables and matrices as R, pandas and spreadsheets write them."""

import networkx as nx
import openpyxl
import pytest
from click.testing import CliRunner

import clair_engine as clair
from clair_engine.cli import build

KARATE = nx.Graph(nx.karate_club_graph().edges)
NAMES = [f"Ann {'abcdef'[n // 6]}-{'uvwxyz'[n % 6]}" for n in range(34)]
WORDS = [name.replace(" ", "").replace("-", "") for name in NAMES]
NUMBERS = [str(n + 1) for n in range(34)]
FROM_0 = [str(n) for n in range(34)]
DAVIS = nx.davis_southern_women_graph()


@pytest.fixture
def read(tmp_path):
    def reading(text, name="net.csv", **options):
        (tmp_path / name).write_text(text, "utf-8")
        return clair.read_network(tmp_path / name, **options)

    return reading


def pairs(network):
    return {frozenset((edge["source"], edge["target"])) for edge in network.edge_table()}


def table(rows, gap=","):
    return "".join(gap.join(map(str, row)) + "\n" for row in rows)


def matrix(rows=NAMES, columns=NAMES, corner=("",), diagonal=0, order=range(34), cell=lambda a, b, v: v):
    def value(a, b):
        return diagonal if a == b else cell(a, b, int(KARATE.has_edge(a, b)))

    body = [[*(rows[a : a + 1] if rows else ()), *(value(a, b) for b in range(34))] for a in order]
    return [[*corner, *columns], *body] if columns else body


def with_totals(rows):
    body = [[*row, sum(row[1:])] for row in rows[1:]]
    return [[*rows[0], "Total"], *body, ["Total", *map(sum, list(zip(*body, strict=True))[1:])]]


def listed(header, row, names=NAMES):
    return [
        *([header] if header else []),
        *(row(n, names[a], names[b]) for n, (a, b) in enumerate(KARATE.edges)),
    ]


def dotted(names):
    return [name.replace(" ", ".").replace("-", ".") for name in names]


KARATES = {
    **{
        f"diagonal {mark!r}": (table(matrix(diagonal=mark)), NAMES)
        for mark in ("", "NA", "-", "x", "—", "nan")
    },
    "numbers with NA": (table(matrix(NUMBERS, NUMBERS, diagonal="NA")), NUMBERS),
    "numbers from 0": (table(matrix(FROM_0, FROM_0)), FROM_0),
    "numbers, tabs, blank diagonal": (table(matrix(NUMBERS, NUMBERS, diagonal=""), "\t"), NUMBERS),
    "numbers, named corner": (table(matrix(NUMBERS, NUMBERS, ["ID"])), NUMBERS),
    "shuffled": (table(matrix(order=range(33, -1, -1))), NAMES),
    "R's names": (table(matrix(columns=dotted(NAMES))), NAMES),
    "R's numbers": (table(matrix(NUMBERS, [f"X{n}" for n in NUMBERS])), NUMBERS),
    "R's V": (table(matrix(NUMBERS, [f"V{n}" for n in NUMBERS])), NUMBERS),
    "R's write.table": (table(matrix(*[[f'"{name}"' for name in NAMES]] * 2, ()), " "), NAMES),
    "R's write.table of numbers": (table(matrix(NUMBERS, NUMBERS, ()), " "), NUMBERS),
    "R's truths": (table(matrix(diagonal="FALSE", cell=lambda a, b, v: str(bool(v)).upper())), NAMES),
    "index and attribute": (
        table(
            [at or "", row[0] or "name", "m" if at else "sex", *row[1:]] for at, row in enumerate(matrix())
        ),
        NAMES,
    ),
    "footnote": (table([*matrix(), ["Source: Zachary", *[""] * 34]]), NAMES),
    "names last": (table([*row[1:], row[0]] for row in matrix()), NAMES),
    "margin": (table(["", *row] for row in matrix()), NAMES),
    "unnamed totals": (table(row[1:] for row in with_totals(matrix())[1:]), NUMBERS),
    "size first": ("34\n" + table(matrix(None, None), " "), NUMBERS),
    "Cytoscape": (
        table(listed(["SUID", "interaction", "name"], lambda n, a, b: (n, "pp", f"{a} (pp) {b}"))),
        NAMES,
    ),
    "lower-case header": (table(listed(["mentor", "pupil"], lambda n, a, b: (a, b))), NAMES),
    "lists in a cell": (
        "name,friends\n"
        + "".join(f'{NAMES[a]},"{", ".join(NAMES[b] for b in KARATE[a])}"\n' for a in KARATE),
        NAMES,
    ),
    "no row names": (table(matrix(None, NAMES, ())), NAMES),
    "no row names, numbers": (table(matrix(None, FROM_0, ())), FROM_0),
    "row numbers": (table(matrix(FROM_0, NAMES)), NAMES),
    "no column names": (table(matrix(NAMES, None)), NAMES),
    "no names": (table(matrix(None, None), " "), NUMBERS),
    "no names, NA": (table(matrix(None, None, diagonal="NA")), NUMBERS),
    "no names, blank": (table(matrix(None, None, diagonal="")), NUMBERS),
    "NumPy": (table(matrix(None, None, diagonal="0.0e+00", cell=lambda a, b, v: f"{v:e}"), " "), NUMBERS),
    "totals": (table(with_totals(matrix()), ";"), NAMES),
    "title": ("Who meets whom,,,\n\n" + table(matrix(corner=["Name"])), NAMES),
    "blanks for zeros": (table(matrix(diagonal="", cell=lambda a, b, v: v or "")), NAMES),
    "upper half": (table(matrix(cell=lambda a, b, v: v if a < b else "")), NAMES),
    "lower half": (table(matrix(diagonal="", cell=lambda a, b, v: v if a > b else "NA")), NAMES),
    "ragged half": (table(row[: at + 1] if at else row for at, row in enumerate(matrix())), NAMES),
    "ragged, no names": (table((row[: at + 1] for at, row in enumerate(matrix(None, None))), " "), NUMBERS),
    "pandas' index": (table(listed(["", "author_id", "coauthor_id"], lambda *row: row, NUMBERS)), NUMBERS),
    "pandas' bare": (table(listed(["", 0, 1], lambda *row: row, FROM_0)), FROM_0),
    "pandas' names": (table(listed([0, 1], lambda n, a, b: (a, b))), NAMES),
    "pandas' floats": (table(listed(["source", "target"], lambda n, a, b: (a, b + ".0"), NUMBERS)), NUMBERS),
    "R's rows": (table(listed(["from", "to"], lambda n, a, b: (n + 1, a, b), NUMBERS), " "), NUMBERS),
    "R's rows, odd names": (table(listed(["who", "whom"], lambda n, a, b: (n + 1, a, b), WORDS), " "), WORDS),
    "R's V1": (table(listed(["", "V1", "V2"], lambda n, a, b: (n + 1, a, b), NUMBERS)), NUMBERS),
    "index, no header": (table(listed(None, lambda *row: row)), NAMES),
    "commented": (
        table(listed(["# year", "from", "to"], lambda n, a, b: (1970, a, b), NUMBERS), " "),
        NUMBERS,
    ),
    "commented CSV": (table(listed(["#weight", "source", "target"], lambda n, a, b: (1, a, b))), NAMES),
    "counterparts": (table(listed(["Character A", "Character B"], lambda n, a, b: (a, b))), NAMES),
    "date first": (table(listed(["day", "who", "whom"], lambda n, a, b: (n % 7 + 1, a, b))), NAMES),
    "relation between": (table(listed(None, lambda n, a, b: (a, "knows", b)), "\t"), NAMES),
    "triples": (table(listed(["subject", "predicate", "object"], lambda n, a, b: (a, "knows", b))), NAMES),
    "lists": (table(([a, *KARATE[a]] for a in KARATE), " "), FROM_0),
    "lists with colons": (
        "".join(f"{WORDS[a]}: {', '.join(WORDS[b] for b in KARATE[a])}\n" for a in KARATE),
        WORDS,
    ),
    "survey": (
        table([["name", *(f"friend{n}" for n in range(1, 18))]])
        + table([NAMES[a], *(NAMES[b] for b in KARATE[a]), *[""] * (17 - len(KARATE[a]))] for a in KARATE),
        NAMES,
    ),
}


@pytest.mark.parametrize("form", KARATES)
def test_karate_in_any_form(read, tmp_path, form):
    text, names = KARATES[form]
    network = read(text)
    assert sorted(network.nodes) == sorted(names)
    assert pairs(network) == {frozenset((names[a], names[b])) for a, b in KARATE.edges}
    assert network.edge_count == 78 and clair.is_network_file(tmp_path / "net.csv")
    assert not (network.directed and "half" in form)


@pytest.mark.parametrize(
    "form", ["diagonal 'NA'", "diagonal ''", "totals", "ragged half", "upper half", "title"]
)
def test_matrices_in_workbooks(tmp_path, form):
    book = openpyxl.Workbook()
    for line in KARATES[form][0].replace(";", ",").splitlines():
        book.active.append([int(cell) if cell.isdecimal() else cell or None for cell in line.split(",")])
    book.save(path := tmp_path / "net.xlsx")
    network = clair.read_network(path)
    assert (network.node_count, network.edge_count, clair.is_network_file(path)) == (34, 78, True)


@pytest.mark.parametrize("form", ["named", "corner", "marks", "totals", "bare", "last", "edges"])
def test_two_modes_are_kept(read, tmp_path, form):
    women, events = DAVIS.graph["top"], DAVIS.graph["bottom"]
    rows = [["", *events], *([w, *(int(DAVIS.has_edge(w, e)) for e in events)] for w in women)]
    rows = {
        "named": rows,
        "corner": [["Woman", *events], *rows[1:]],
        "marks": [[{0: "", 1: "x"}.get(cell, cell) for cell in row] for row in rows],
        "totals": with_totals(rows),
        "last": [[*row[1:], row[0] or "Woman"] for row in rows],
        "bare": [row[1:] for row in rows[1:]],
        "edges": [("person", "event"), *DAVIS.edges],
    }[form]
    network = read(table(rows))
    modes = network.node_attributes["mode"]
    assert (modes.count(1), modes.count(2), network.edge_count) == (18, 14, 89)
    assert network.directed == (form == "edges")  # as any list of edges is, until its shape is named
    assert form != "edges" or not read(table(rows), shape="two-mode").directed
    assert clair.is_network_file(tmp_path / "net.csv")


def test_the_smallest_tables(read):
    assert pairs(read(",a,b,c\na,NA,1,1\nb,1,NA,0\nc,1,0,NA")) == set(map(frozenset, ["ab", "ac"]))
    assert read(",choir,chess\nAda,1,0\nBen,1,1\nCal,0,1").node_attributes == {"mode": (1, 1, 1, 2, 2)}
    assert read(",author_id,coauthor_id\n0,501,502\n1,502,503").nodes == ("501", "502", "503")
    assert read("source,target\n1,2.0\n2,3.0\n3,1.0").node_count == 3
    assert read("# weighted\n0 2.5 0\n0 0 1.5\n3.0 0 0\n", "a.adj").weights.tolist() == [2.5, 1.5, 3]
    assert read(",b,c,d\na,1,0,0\nb,0,2,0\nc,1,0,1\n").edge_count == 4  # a cross-table
    assert read("1 2\n1 3", "a.net").edge_count == 2
    assert read("d.0 d.1 the", "a.links").edge_attributes == {"anchor": ("the",)}


def test_the_marks_of_a_misreading_are_told(read):
    network = read("from,to\na,b\nc,NA\nd,NA")
    assert (network.nodes, network.edge_count) == (tuple("abcd"), 1) and "NA" in network.report[0]
    assert "missing value" in read("from,to\na,b\nc,NA\n", shape="edges").report[0]
    assert "NA" in read("from,to\nZA,NA\nNA,BW\n").nodes
    assert "'2' and '2.0'" in read("1 2\n2.0 3\n", "a.txt").report[0]
    assert "header" in read("source,target\na,b\n", header=False).report[0]
    assert "0 and 1" in " ".join(read("0,1,1\n1,0,1\n1,1,0\n", shape="edges").report)


def test_numbers_of_two_kinds_stay_apart_when_asked(read):
    text = "person,event\n1,1\n1,2\n2,2\n3,2\n"
    assert "two-mode" in " ".join(read(text).report) and read(text).node_count == 3
    network = read(text, shape="two-mode")
    assert network.nodes == ("person 1", "person 2", "person 3", "event 1", "event 2")
    assert (network.node_attributes["mode"], network.edge_count) == ((1, 1, 1, 2, 2), 4)


@pytest.mark.parametrize(
    ("text", "option", "answer", "nodes"),
    [
        (",1,2,3\n1,1,0,0\n2,0,1,1\n3,1,0,1\n4,0,0,1\n", "shape", {"shape": "incidence"}, 7),
        (",x,y,z\na,3,4,5\nb,1,2,7\n", "shape", {"shape": "incidence"}, 5),
        ("10,1,2\n20,2,3\n30,3,1\n40,1,3\n", "source column", {"shape": "edges"}, 7),
        ("name,team\nann,x\nbob,y\ncy,x\n", "table of nodes", {"shape": "two-mode"}, 5),
        (
            "1,red,2\n2,blue,3\n3,green,1\n",
            "source column",
            {"source_column": "column 1", "target_column": "column 3"},
            3,
        ),
    ],
)
def test_what_is_ambiguous_is_refused_until_it_is_named(read, text, option, answer, nodes):
    with pytest.raises(clair.FileError, match=option):
        read(text)
    assert read(text, **answer).node_count == nodes


def test_relations_are_pooled_aloud_or_chosen(read):
    pajek = '*Vertices 3\n*Arcs :1 "likes"\n1 2 2\n*Arcs :2 "dislikes"\n1 2 3\n*Arcs\n2: 2 3 4\n'
    assert "'likes', 'dislikes'" in read(pajek, "a.net").report[0]
    assert read(pajek, "a.net", relation="Dislikes").weights.tolist() == [3, 4]
    text = "from,to,type,wave\na,b,kin,1\na,b,work,2\nb,c,work,2\n"
    assert read(text).edge_attributes["type"] == ("kin, work", "work")
    assert (read(text, relation="kin").node_count, read(text, relation="kin").edge_count) == (3, 1)
    assert read(text, relation_column="wave", relation="2").edge_count == 2
    with pytest.raises(clair.FileError, match="it has 'kin', 'work'"):
        read(text, relation="love")


def test_small_weights_are_not_neighbours(read):
    assert read("left,other,weight\n1,2,3\n2,3,1\n3,4,2\n").weights.tolist() == [3, 1, 2]


def test_a_node_table_beside_any_edge_table_is_joined(read, tmp_path):
    (tmp_path / "club_nodes.tsv").write_text("id\tlabel\na\tAnn\nb\tBob\nc\tCy\n")
    assert read("from\tto\na\tb\n", "club_links.tsv").labels == ("Ann", "Bob", "Cy")


@pytest.mark.parametrize(
    "text",
    [
        "text,label\ngood,1\nbad,0\ngood,1\n",
        "text,toxic,rude\nyou fool,1,1\nhello,0,0\ngo away,0,1\n",
        "title,year\nEmma,1815\nDracula,1897\nUlysses,1922\n",
        "name,age,town\nAnn,31,Oslo\nBob,45,Bonn\nCy,27,Oslo\n",
        "author,quote\nTwain,The report was an exaggeration\nTwain,Get your facts first\nWilde,Be yourself\n",
        "the cat sat\nthe dog ran off\nand so on\n",
    ],
)
def test_other_tables_are_not_taken_for_networks(tmp_path, text):
    (path := tmp_path / "a.csv").write_text(text)
    assert not clair.is_network_file(path)


def test_commands_tell_networks_from_texts_and_take_the_options(tmp_path):
    def stats(text, *flags, name="a.csv"):
        (tmp_path / name).write_text(text)
        return CliRunner().invoke(build(), ["stats", str(tmp_path / name), *flags])

    assert "two modes, of 2 and 2" in stats("person,event\nAda,1\nAda,2\nBen,2").stderr
    assert "two modes, of 2 and 2" in stats("a,b\n1,1\n1,2\n2,2\n", "--shape", "two-mode").stderr
    assert "Only the relation 'x'" in stats("from,to,relation\na,b,x\nb,c,y\n", "--relation", "x").stderr
    assert stats("threshold nodes edges diameter\n0.1 5 4 2\n0.2 5 3 2\n", name="a.stats").exit_code


def test_a_link_file_has_anchors_of_any_kind_or_else_weights(read):
    links = read("d.0 d.1 1999\nd.1 d.2\nd.2 d.0 a big dog\nd.0 d.2 fox\n", "a.links")
    assert links.edge_attributes == {"anchor": ("1999", None, "a big dog", "fox")} and links.weights is None
    assert read("a b 2\nb c 3\n", "a.links").weights.tolist() == [2, 3]
    assert read("source target weight\na b 2\n", "a.links").weights.tolist() == [2]
