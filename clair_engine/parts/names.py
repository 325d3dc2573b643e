"""What the columns of documents and nodes are called. Saved filters and recipes hold these names."""

from collections.abc import Collection

from clair_engine.table import heading

# Apart from the centralities: each column that a result adds, the result's kind, and its meaning.
COMPUTED = {
    "words": ("index", "How many words the text has, stop words included."),
    "topic": ("topics", "The document's main topic."),
    "strength": ("topics", "How well the document fits its topic, from 0 to 1."),
    "map_x": ("topics", "The place on the map of topics, from left to right."),
    "map_y": ("topics", "The place on the map of topics, from bottom to top."),
    "cluster": ("clusters", "The document's cluster."),
    "community": ("communities", "The community in the network, numbered from the largest."),
    "component": ("network", "The connected piece of the network, numbered from the largest."),
    "degree": ("network", "How many edges the node has."),
    "x": ("layout", "The place in the drawing of the network, from left to right."),
    "y": ("layout", "The place in the drawing of the network, from bottom to top."),
}
OF_TEXTS = ("index", "topics", "clusters")  # the kinds of result that only documents have
# What marks an attribute of nodes, or a field of documents, among the things that a colour can stand for.
ATTRIBUTE, FIELD = "attribute:", "field:"


def own_name(name: str, taken: Collection[str], kind: str) -> str:
    """A field or attribute gives way to the id, title and label."""
    return f"{name} ({kind})" if name in taken else name


def computed_name(name: str, own: Collection[str]) -> str:
    """A computed column gives way to a field of its name, in any letter case."""
    if name not in {each.lower() for each in own}:
        return name
    return "found topic" if name == "topic" else f"{name} (computed)"


def score_name(measure: str) -> str:
    """The column of a centrality. That of a degree may be a share, and so is told from the count."""
    return f"{measure}_centrality" if measure.endswith("degree") else measure


def column_title(rows: object, name: str) -> str:
    """A column's name for people, who look for labels under the name that their table gave them."""
    own = getattr(rows, "label_name", name) if name == "label" else name
    return heading(name) if own.lower() == name.lower() else f"{heading(own)} (label)"


def attribute_title(name: str) -> str:
    return "Label" if name == "class" else heading(name)
