"""New corpora from old, and export."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.corpus.formats import all_writers
from clair_engine.names import counted
from clair_engine.options import options_of
from clair_engine.progress import Progress, stage
from clair_engine.table import printable
from clair_gui.commands.command import Command, has_text
from clair_gui.commands.editing import census, edit_labels
from clair_gui.commands.field_types import edit_field
from clair_gui.commands.live import Checklist, LiveDialog
from clair_gui.commands.topics import use_topics_as_labels, write_with_topics
from clair_gui.state.subject import Subject, TextSubject
from clair_gui.state.workspace import Unavailable, Workspace
from clair_gui.widgets.basics import ask_save, label
from clair_gui.widgets.form import Field, Form, FormDialog, field_for, fields_for, when

LEARNT = "learnt"


def duplicate_fields() -> list[Field]:
    help = "Identical texts may differ in case and spacing. Similar ones share most three-word sequences."
    return fields_for(
        clair.find_duplicates,
        Field("near", "Copies are", False, help, choices={False: "identical", True: "identical or similar"}),
        field_for(clair.find_duplicates, "threshold", default=0.8, when=when("near", True)),
    )


def duplicate_options(near: bool, threshold: float, **options: Any) -> dict[str, Any]:
    return {"threshold": threshold if near else None, **options}


class _NewCorpus(LiveDialog):
    """Says how many documents the options give, and adds them to the project."""

    def __init__(self, text: TextSubject, parent: QWidget, title: str, verb: str, suffix: str) -> None:
        super().__init__(parent, text.workspace.jobs, title, verb)
        self.text, self.name = text, f"{text.name} {suffix}"

    def describe(self, corpus: clair.Corpus) -> str:
        if not len(corpus):
            raise Unavailable("No document would be left.")
        return f"The new corpus will have {len(corpus):,} of the {counted(len(self.text.value), 'document')}."

    def use(self, corpus: clair.Corpus) -> None:
        self.text.workspace.add(self.name, corpus)


class FilterDialog(_NewCorpus):
    def __init__(self, text: TextSubject, parent: QWidget) -> None:
        counts, fields = text.cached("census", census, text.value)  # first, since it may be pending
        super().__init__(text, parent, "Filter Documents", "Filter", "filtered")
        self._selected = text.selected_documents()
        self.form = self.watch(Form(_filter_fields(fields, len(self._selected))))
        names = {name: f"{name or '(no label)'}  ({count:,})" for name, count in counts.items()}
        self.labels = Checklist("Labels", names, self.try_again)
        caption = label("Have one of these labels (tick none for any)")
        about = label("Make a new corpus by conditions, all of which must hold.", muted=True, wrap=True)
        self.lay_out(about, self.form, caption, self.labels, None)
        for part in caption, self.labels:
            part.setVisible(len(counts) > 1)
        self.form.editor("pattern").setFocus()

    def trial(self) -> partial[Any]:
        values = self.form.values()
        condition = values["value"].strip() or None
        if values["test"] == "range":
            condition = {end: values[end].strip() for end in ("min", "max") if values[end].strip()}
        conditions: dict[str, Any] = {
            "pattern": values["pattern"] or None,
            "address": values["address"].strip() or None,
            "labels": self.labels.ticked() or None,
            "metadata": {values["field"]: condition} if values["field"] and condition else None,
            "documents": self._selected if values["selected"] else None,
        }
        if not any(conditions.values()):
            raise Unavailable("Set a condition to see how many documents meet it.")
        manner = {name: values[name] for name in options_of(clair.filter_corpus) if name not in conditions}
        return partial(clair.filter_corpus, self.text.value, **conditions, **manner)


def _filter_fields(metadata: Mapping[str, str], selected: int) -> list[Field]:
    def testing(*tests: str) -> Callable[[Mapping[str, Any]], bool]:
        return lambda values: bool(values["field"]) and values["test"] in tests

    ends = "A number, or a date such as 1999, 1999-12 or 1999-12-31, which is included. It may be left empty."
    sides = {False: "Keep the documents that", True: "Leave out the documents that"}
    readings = {True: "plain text", False: "a regular expression"}
    fields = {None: "(any)"} | {name: f"{printable(name)} ({type})" for name, type in metadata.items()}
    tests = {"value": "equal to", "range": "in a range"}
    return fields_for(
        clair.filter_corpus,
        field_for(clair.filter_corpus, "invert", label="Action", choices=sides),
        Field(
            "selected",
            f"Are selected ({selected:,})",
            selected > 1,
            "Those selected in the tables or the network.",
            when=lambda _: selected > 0,
        ),
        field_for(clair.filter_corpus, "pattern", default=""),
        field_for(clair.filter_corpus, "address", default=""),
        field_for(clair.filter_corpus, "literal", label="Read as", default=True, choices=readings),
        "case_sensitive",
        Field(
            "field", "Have a field", None, "The field to test.", choices=fields, when=lambda _: bool(metadata)
        ),
        Field("test", "That is", "value", "One value, or a range.", choices=tests, when=testing(*tests)),
        Field(
            "value",
            "Value",
            "",
            "In any case. Of a list, one item; of dates, a day, a month or a year.",
            when=testing("value"),
        ),
        Field("min", "From", "", ends, when=testing("range")),
        Field("max", "To", "", ends, when=testing("range")),
    )


class MergeDialog(_NewCorpus):
    def __init__(self, text: TextSubject, parent: QWidget) -> None:
        super().__init__(text, parent, "Merge Corpora", "Merge", "merged")
        self._corpora = _corpora(text.workspace)
        names = {name: f"{name}  ({counted(len(each), 'document')})" for name, each in self._corpora.items()}
        self.corpora = Checklist("Corpora", names, self.try_again, names if len(names) == 2 else [text.name])
        help = "This replaces their own labels, so that the corpora can be compared."
        self.form = self.watch(Form([Field("by_name", "Label documents by their corpus", False, help)]))
        about = label("Make one corpus of all the documents of several.", muted=True, wrap=True)
        self.lay_out(about, self.corpora, self.form, None)

    def trial(self) -> partial[Any]:
        if len(names := self.corpora.ticked()) < 2:
            raise Unavailable("Tick at least two corpora.")
        self.name = " + ".join(names) if len(names) == 2 else f"{names[0]} + {len(names) - 1} more"
        labels = names if self.form.values()["by_name"] else None
        return partial(clair.merge_corpora, [self._corpora[name] for name in names], labels=labels)

    def describe(self, corpus: clair.Corpus) -> str:
        return f"The new corpus will have {counted(len(corpus), 'document')}."


class SampleDialog(_NewCorpus):
    def __init__(self, text: TextSubject, parent: QWidget) -> None:
        super().__init__(text, parent, "Sample Documents", "Sample", "sample")
        total, units = len(text.value), {"size": "a number of documents", "percent": "a percentage"}
        size = min(1000, (total + 1) // 2)
        fields = fields_for(
            clair.sample_corpus,
            Field("unit", "Draw", "size", "How the size is given.", choices=units),
            field_for(
                clair.sample_corpus, "size", default=size, low=1, high=total, when=when("unit", "size")
            ),
            field_for(clair.sample_corpus, "percent", default=10, step=5, when=when("unit", "percent")),
            "by_label",
        )
        self.form = self.watch(Form(fields))
        self.lay_out(label("Make a new corpus of documents drawn at random.", muted=True), self.form, None)

    def trial(self) -> partial[Any]:
        options = self.form.relevant()
        del options["unit"]
        return partial(clair.sample_corpus, self.text.value, **options)


class DuplicatesDialog(_NewCorpus):
    def __init__(self, text: TextSubject, parent: QWidget) -> None:
        super().__init__(text, parent, "Drop Duplicates", "Drop", "distinct")
        self.form = self.watch(Form(duplicate_fields()))
        self.form.set_values(text.chosen("duplicates"))
        about = "Make a new corpus with only the first of each set of copies. Its report names the others."
        self.lay_out(label(about, muted=True, wrap=True), self.form, None)

    def trial(self) -> partial[Any]:
        return partial(clair.drop_duplicates, self.text.value, **duplicate_options(**self.form.values()))

    def describe(self, corpus: clair.Corpus) -> str:
        if len(corpus) == len(self.text.value):
            raise Unavailable("There are no such copies.")
        return super().describe(corpus)


def split_corpus(workspace: Workspace, parent: QWidget) -> None:
    text = Subject(workspace).text

    def split(by: str, words: int, language: str, **options: Any) -> None:
        name = f"{text.name} by {counted(words, 'word') if by == 'words' else by}"
        if by == "sentence" and language == LEARNT:
            workspace.create(name, _split_as_learnt, text.value, **options)
            return
        if by == "sentence":
            options["language"] = language
        if by == "words":
            options["words"] = words
        workspace.create(name, clair.split_documents, text.value, by, **options)

    fields = fields_for(
        clair.split_documents,
        "by",
        field_for(clair.split_documents, "words", when=when("by", "words")),
        _language(text, when("by", "sentence"), {LEARNT: "Learn from this corpus (Punkt)"}),
    )
    about = "Make a new corpus of smaller parts. Each keeps its document's label and metadata."
    FormDialog(parent, "Split Documents", about, fields, "Split").then(split)


def filter_corpus(workspace: Workspace, parent: QWidget) -> None:
    FilterDialog(Subject(workspace).text, parent).open()


def corpus_from_selection(workspace: Workspace, parent: QWidget) -> None:
    text = Subject(workspace).text
    workspace.create(
        f"{text.name} selection", clair.filter_corpus, text.value, documents=text.selected_documents()
    )


def sample_corpus(workspace: Workspace, parent: QWidget) -> None:
    SampleDialog(Subject(workspace).text, parent).open()


def merge_corpora(workspace: Workspace, parent: QWidget) -> None:
    MergeDialog(Subject(workspace).text, parent).open()


def drop_duplicates(workspace: Workspace, parent: QWidget) -> None:
    DuplicatesDialog(Subject(workspace).text, parent).open()


def export_corpus(workspace: Workspace, parent: QWidget) -> None:
    text, writers = Subject(workspace).text, all_writers()

    def export(format: str, **options: Any) -> None:
        kind, ending = writers[format].description, writers[format].suffix
        if path := ask_save(parent, "Export" if ending else "Name a New Folder", text.name, {ending: kind}):
            topics = Subject(workspace).topics_if_found()
            workspace.jobs.write(path, write_with_topics, text.value, topics, path, format=format, **options)

    formats = {name: writer.description for name, writer in writers.items()}
    fields = fields_for(
        clair.write_corpus,
        field_for(clair.write_corpus, "format", default="csv", choices=formats),
        _language(text, when("format", "mead")),
    )
    about = f"Save the {counted(len(text.value), 'document')} of {text.name} for other programs."
    FormDialog(parent, "Export Corpus", about, fields, "Export…").then(export)


def _language(
    text: TextSubject, when: Callable[[Mapping[str, Any]], bool], more: Mapping[str, str] | None = None
) -> Field:
    chosen = text.sentence_language()
    names = sorted({*clair.stop_lists(), chosen} - {"auto"})
    languages = {**(more or {}), "auto": "Automatic", **{name: name.title() for name in names}}
    return field_for(clair.split_documents, "language", default=chosen, choices=languages, when=when)


def _split_as_learnt(corpus: clair.Corpus, progress: Progress = None, **options: Any) -> clair.Corpus:
    model = clair.train_sentence_model(corpus, progress=stage(progress, 0.0, 0.5))
    return clair.split_documents(corpus, model=model, progress=stage(progress, 0.5, 1.0), **options)


def _corpora(workspace: Workspace) -> dict[str, clair.Corpus]:
    items = ((name, workspace.state.items[name]) for name in workspace.state.names)
    return {name: value for name, value in items if isinstance(value, clair.Corpus)}


def _can_merge(subject: Subject) -> bool:
    return subject.has_text and len(_corpora(subject.workspace)) > 1


def _has_selection(subject: Subject) -> bool:
    return any(map(subject.is_document, subject.workspace.selection.ids[:100]))


COMMANDS = [
    Command("Corpus", "Edit &Labels…", edit_labels, has_text, "Ctrl+L", section="labels"),
    Command("Corpus", "&Use Topics as Labels", use_topics_as_labels, has_text, section="labels"),
    Command("Corpus", "Edi&t Field…", edit_field, has_text, section="labels"),
    Command("Corpus", "&Split Documents…", split_corpus, has_text, section="new"),
    Command("Corpus", "&Filter…", filter_corpus, has_text, section="new"),
    Command("Corpus", "&New Corpus from the Selection", corpus_from_selection, _has_selection, section="new"),
    Command("Corpus", "Sam&ple…", sample_corpus, has_text, section="new"),
    Command("Corpus", "&Merge…", merge_corpora, _can_merge, section="new"),
    Command("Corpus", "Drop &Duplicates…", drop_duplicates, has_text, section="new"),
    Command("Corpus", "&Export Corpus…", export_corpus, has_text, section="export"),
]
