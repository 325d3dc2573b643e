"""Decision trees, grown by scikit-learn and kept as plain arrays."""

import warnings
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from clair_engine.errors import OptionError
from clair_engine.progress import Progress, report
from clair_engine.table import Table
from clair_engine.value import Value

STEP_VALUES = 1_000_000  # how many values scikit-learn may sift before Cancel gets a turn


class DecisionTree(Value):
    """A row per node, the root first. A row goes left where its feature is at most the threshold."""

    features: np.ndarray  # -1 at a leaf
    thresholds: np.ndarray
    left: np.ndarray  # the right child is the next node
    counts: np.ndarray  # the training examples of each class that reach the node

    def _check(self) -> None:
        nodes, inner = len(self.counts), np.flatnonzero(self.features >= 0)
        if not (
            len(self.features) == len(self.thresholds) == len(self.left) == nodes > 0
            and ((inner < self.left[inner]) & (self.left[inner] < nodes - 1)).all()
        ):
            raise OptionError("The parts of this decision tree do not fit together.")

    def __repr__(self) -> str:
        return f"DecisionTree({np.count_nonzero(self.features < 0):,} leaves)"

    def table(self) -> Table:
        """A row per node, with its test and its left child."""
        columns = {"feature": self.features, "threshold": self.thresholds, "left": self.left}
        return Table({"node": np.arange(len(self.left)), **columns, "documents": self.counts.sum(axis=1)})


def grow_tree(
    rows: sparse.csr_matrix, targets: np.ndarray, max_depth: int | None, seed: int, progress: Progress
) -> DecisionTree:
    """CART with the Gini impurity, a few levels at a time.

    Each split depends only on the rows that reach it, so carrying on from the leaves of a shallow
    tree gives a tree that one long call could have given.
    """
    from sklearn.tree import DecisionTreeClassifier

    classes = int(targets.max()) + 1
    rows = rows.astype(np.float32)
    counts = [np.bincount(targets)]
    splits: dict[int, tuple[int, float, int]] = {}
    waiting = [(0, np.arange(len(targets)), len(targets) if max_depth is None else max_depth)]
    while waiting:
        report(progress, 1 - sum(len(each[1]) for each in waiting) / len(targets), "Growing the tree")
        root, members, room = waiting.pop()
        part = rows[members]
        used = np.flatnonzero(np.bincount(part.indices))
        if not room or not len(used) or np.count_nonzero(counts[root]) == 1:
            continue
        levels = min(room, max(1, STEP_VALUES // part.nnz))
        learner = DecisionTreeClassifier(max_depth=levels, random_state=seed)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The number of unique classes")  # usual in a small branch
            tree = learner.fit(part[:, used], targets[members]).tree_
        reached = learner.decision_path(part[:, used]).T.tocsr()
        grafting = [(0, root, 0)]
        while grafting:
            node, place, depth = grafting.pop()
            if tree.children_left[node] >= 0:
                splits[place] = used[tree.feature[node]], tree.threshold[node], len(counts)
                for child in tree.children_left[node], tree.children_right[node]:
                    grafting.append((child, len(counts), depth + 1))
                    counts.append(np.bincount(targets[members[reached[child].indices]], minlength=classes))
            elif depth == levels:
                waiting.append((place, members[reached[node].indices], room - levels))
    nodes = (splits.get(place, (-1, 0.0, -1)) for place in range(len(counts)))
    features, thresholds, left = map(np.array, zip(*nodes, strict=True))
    return DecisionTree(features, thresholds, left, np.array(counts, dtype=np.int32))


def leaf_shares(tree: DecisionTree, rows: sparse.csr_matrix, progress: Progress) -> np.ndarray:
    """For each row, the share of each class among the training examples in its leaf."""
    rows = rows.astype(np.float32)
    nodes = np.zeros(rows.shape[0], np.intp)
    while len(moving := np.flatnonzero(tree.features[nodes] >= 0)):
        report(progress, 1 - len(moving) / len(nodes), "Following the tree")
        here = nodes[moving]
        values = np.asarray(rows[moving, tree.features[here]]).ravel()
        nodes[moving] = tree.left[here] + (values > tree.thresholds[here])
    return tree.counts[nodes] / tree.counts[nodes].sum(axis=1, keepdims=True)


def gains(tree: DecisionTree, features: int) -> np.ndarray:
    """Each feature's share of the impurity that the tree removes, under the class that its splits favour."""
    sizes = tree.counts.sum(axis=1)
    shares = tree.counts / sizes[:, None]
    impurity = sizes * (1 - (shares**2).sum(axis=1))
    inner = np.flatnonzero(tree.features >= 0)
    left = tree.left[inner]
    removed = impurity[inner] - impurity[left] - impurity[left + 1]
    found = np.zeros((tree.counts.shape[1], features))
    np.add.at(found, ((shares[left + 1] - shares[left]).argmax(axis=1), tree.features[inner]), removed)
    return found / (found.sum() or 1)


def rules(tree: DecisionTree, names: Sequence[str], classes: Sequence[str], depth: int) -> str:
    lines = []
    waiting = [(0, 0, "all")]
    while waiting:
        node, level, test = waiting.pop()
        counts = tree.counts[node]
        lines.append(f"{'|  ' * level}{test}: {classes[counts.argmax()]} ({counts.max()} of {counts.sum()})")
        if tree.features[node] >= 0 and level < depth:
            for side, sign in (1, ">"), (0, "<="):
                test = f"{names[tree.features[node]]} {sign} {tree.thresholds[node]:.4g}"
                waiting.append((tree.left[node] + side, level + 1, test))
    return "\n".join(lines)
