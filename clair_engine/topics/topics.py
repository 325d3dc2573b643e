"""The topics of a corpus, with their map and the changes that a person can make to them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from clair_engine.arguments import checked, strings
from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import OptionError
from clair_engine.files import PathLike
from clair_engine.index.blend import Blend, nearest
from clair_engine.names import free_name
from clair_engine.network.layout.layout import Layout, of_source
from clair_engine.options import Option
from clair_engine.parallel import spans
from clair_engine.progress import Progress, report, stage, track
from clair_engine.table import Table
from clair_engine.topics import grouping
from clair_engine.topics.entries import COLOURS, Topic, described, with_leftover
from clair_engine.topics.found import FoundTopics
from clair_engine.topics.passages import passage_corpus, passage_spans
from clair_engine.value import operation

Count = Annotated[int | None, Option("Topics", low=1, high=300)]


class Topics(FoundTopics):
    """What a corpus is about. Made by `find_topics`; `topics[0]` is the largest `Topic`."""

    @operation
    def map(self) -> Layout:
        """A place for every document, such that similar documents lie together.

        A document of several passages stands amid those of its main topic. No change moves a passage.
        """
        return of_source(Layout(self.corpus.ids, self._document_positions(), "topics", self.seed), self)

    @checked
    def assign(self, corpus: Corpus, *, meaning: bool | PathLike = False, progress: Progress = None) -> Table:
        """Give new documents these topics, each by the vote of its nearest neighbours among the old ones.

        Parameters
        ----------
        corpus
            The new documents.
        meaning
            True, or a model2vec folder, to compare them by meaning as well as by words.
        progress
            Called with the fraction done and a message.

        Returns
        -------
        Table
            A row per document: id, title, its topic's number and name, and the share of the vote as its
            strength. A document that is like none of the old ones has no topic.
        """
        owners, places = passage_spans(corpus, self.by_passage)
        texts = [each.text for each in passage_corpus(corpus, owners, places, stage(progress, 0.0, 0.1))]
        blend = Blend(self.index, meaning, self.telling, stage(progress, 0.1, 0.5))
        voters = np.flatnonzero((self.originals == np.arange(len(self.owners))) & (self.passage_topics >= 0))
        known, votes = blend.rows[voters], np.zeros((len(corpus), len(self)))
        for start, stop in track(spans(len(texts), 1000), stage(progress, 0.5, 1.0), "Assigning topics"):
            near, similarities = nearest(blend.new_rows(texts[start:stop]), known, self.neighbours.shape[1])
            weights = grouping.rank_weights(near) * similarities
            np.add.at(votes, (owners[start:stop, None], self.passage_topics[voters[near]]), weights)
        topics = np.where(votes.any(axis=1), votes.argmax(axis=1), -1)
        return Table(self._assignment(corpus, topics, votes.max(axis=1) / votes.sum(axis=1).clip(1e-12)))

    # Changes, each of which gives new topics on the same map

    @operation
    def resized(self, count: Count, *, progress: Progress = None) -> "Topics":
        """Coarser or finer topics: the closest are merged, or the loosest are split.

        Parameters
        ----------
        count
            About how many topics there should be.
        progress
            Called with the fraction done and a message.

        Returns
        -------
        Topics
            Those that stay as they were keep their names and colours.
        """
        if count is None or count == len(self):
            return self
        report(progress, 0.0, "Regrouping")
        proper = max(count - sum(topic.leftover for topic in self), 1)
        return self._with_groups(
            grouping.regrouped(self._links, self._proper_groups(), proper, self.seed), progress
        )

    @operation
    def subtopics(self, *, progress: Progress = None) -> "Topics":
        """Every topic divided into the communities within it.

        Parameters
        ----------
        progress
            Called with the fraction done and a message.

        Returns
        -------
        Topics
            Each lies wholly inside one of these topics.
        """
        report(progress, 0.0, "Finding sub-topics")
        return self._with_groups(grouping.subdivided(self._links, self._proper_groups(), self.seed), progress)

    @operation
    def split(self, topic: int, parts: Annotated[int, Option("Parts", low=2, high=50)] = 2) -> "Topics":
        """Split a topic along the borders of its sub-topics.

        Parameters
        ----------
        topic
            Its number.
        parts
            Into how many topics, at most.

        Returns
        -------
        Topics
            Numbered afresh, from the largest.
        """
        members = self._members(topic)
        whole = np.zeros(len(members), np.int32)
        pieces = grouping.regrouped(self._links[members][:, members], whole, parts, self.seed)
        if self[topic].leftover or not pieces.any():
            raise OptionError(
                f"The texts of {self[topic].name!r} do not fall into groups, so it cannot be split."
            )
        groups = self._proper_groups()
        groups[members] = len(self) + pieces
        return self._with_groups(groups)

    @operation
    def merged(self, topics: Iterable[int]) -> "Topics":
        """Make one topic of several.

        Parameters
        ----------
        topics
            Their numbers.

        Returns
        -------
        Topics
            Numbered afresh, from the largest. A name that the user gave one of them is kept.
        """
        chosen = sorted({self._number(topic) for topic in topics})
        if len(chosen) < 2:
            raise OptionError("Give two or more topics to merge.")
        inside = np.isin(self.passage_topics, chosen)
        joined = self._with_groups(np.where(inside, chosen[0], self._proper_groups()))
        names = [self[topic].name for topic in chosen if self[topic].named_by_user]
        return joined.renamed(joined.passage_topics[inside][0], names[0]) if names else joined

    @operation
    def moved(self, documents: Iterable[str], topic: int | None) -> "Topics":
        """Move documents to a topic.

        Parameters
        ----------
        documents
            Their ids; or, to move single passages, their ids in `index.corpus`.
        topic
            Its number, or None to make a new topic of them.

        Returns
        -------
        Topics
            With the same names. A topic that is left empty goes, and the later ones move up.
        """
        ids = strings("documents", documents)
        single = [id for id in ids if id not in self.corpus and id in self.index.corpus]
        whole = [self.corpus.position(id) for id in set(ids).difference(single)]
        moving = np.isin(self.owners, whole)
        moving[[self.index.corpus.position(id) for id in single]] = True
        groups, entries = self.passage_topics, list(self)
        if topic is None:
            topic = sum(not each.leftover for each in self)  # the leftover topic stays last
            entries.insert(topic, self._entry_for(moving))
            groups = groups + (groups >= topic)
        else:
            topic = self._number(topic)
        groups = np.where(moving, topic, groups)
        left = np.unique(groups[groups >= 0])
        numbers = np.where(groups >= 0, np.searchsorted(left, groups), -1).astype(np.int32)
        return replace(self, passage_topics=numbers, entries=tuple(entries[each] for each in left))

    @operation
    def renamed(self, topic: int, name: str) -> "Topics":
        """Give a topic a name of your own.

        Parameters
        ----------
        topic
            Its number.
        name
            One that no other topic has.

        Returns
        -------
        Topics
            The same but for that name.
        """
        name = " ".join(name.split())
        if not name:
            raise OptionError("A topic needs a name.")
        if name in self.names and self.names.index(name) != topic:
            raise OptionError(
                f"Another topic is already called {name!r}. Merge them, or choose another name."
            )
        return self._changed(topic, name=name, named_by_user=True)

    @operation
    def recoloured(self, topic: int, colour: str) -> "Topics":
        """Give a topic another colour.

        Parameters
        ----------
        topic
            Its number.
        colour
            As in "#0072b2".

        Returns
        -------
        Topics
            The same but for that colour.
        """
        if not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
            raise OptionError(f"A colour is written as in '#0072b2', not {colour!r}.")
        return self._changed(topic, colour=colour.lower())

    @operation
    def with_hidden(self, topics: Iterable[int]) -> "Topics":
        """Hide some topics from the map, the summaries and `groups`, and show all others.

        Parameters
        ----------
        topics
            The numbers of those to hide.

        Returns
        -------
        Topics
            In which every document still has its topic.
        """
        hidden = {self._number(topic) for topic in topics}
        return replace(self, entries=tuple(replace(each, hidden=n in hidden) for n, each in enumerate(self)))

    def _changed(self, topic: int, **changes: Any) -> "Topics":
        entries = list(self.entries)
        entries[topic] = replace(entries[self._number(topic)], **changes)
        return replace(self, entries=tuple(entries))

    def _entry_for(self, members: np.ndarray) -> Topic:
        """A name for the passages that are marked, and a colour that none of them has and few others do."""
        if not members.any():
            raise OptionError("A new topic needs at least one document.")
        groups = np.where(members, 0, np.where(self.passage_topics >= 0, 1, -1))
        name = described(groups, self.index, self.telling, self.positions)[0].name
        used = [topic.colour for topic in self]
        theirs = {used[topic] for topic in np.unique(self.passage_topics[members])}
        return Topic(
            free_name(name, self.names), min(COLOURS, key=lambda each: (each in theirs, used.count(each)))
        )

    def _proper_groups(self) -> np.ndarray:
        """Each passage's topic, with -1 for the leftover one, which is never regrouped."""
        leftover = [number for number, topic in enumerate(self) if topic.leftover]
        return np.where(np.isin(self.passage_topics, leftover), -1, self.passage_topics)

    def _with_groups(self, groups: np.ndarray, progress: Progress = None) -> "Topics":
        """Other topics on the same map. A copy goes with its original, unless the user has parted them."""
        together = self.passage_topics == self.passage_topics[self.originals]
        groups = grouping.by_size(np.where(together, groups[self.originals], groups))
        earlier = self.passage_topics, self.entries
        entries = described(groups, self.index, self.telling, self.positions, earlier, progress)
        return replace(self, entries=entries, passage_topics=with_leftover(groups, self.index))
