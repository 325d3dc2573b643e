import clair_engine as clair
from clair_engine.figures.colouring import colour_field
from clair_gui.widgets.typed_attributes import typed_attributes


def test_a_type_is_changed_in_the_fields_view(user):
    days = ["1/7/1993", "2/6/1993"]
    documents = tuple(clair.Document(day, day, "Red fox.", metadata={"sent": day}) for day in days)
    user.add("mail", clair.Corpus(documents))
    pane = user.pane("Corpus", "Fields")
    assert "month was assumed" in pane.notes.text()
    user.press("Edit Field…", pane)
    dialog = user.dialog()
    user.fill(dialog.form, type="day-first")
    user.press("Apply", dialog)
    assert pane.table.model.table["values"] == ["1993-06-02 to 1993-07-01"]
    pane.workspace.undo()
    user.settle()
    assert pane.table.model.table["type"] == ["date, month first"]


def test_nodes_are_sorted_and_coloured_by_time(user):
    days = ("10/1/1993", "6/30/1993", "1/2/1994")
    network = clair.Network(("a", "b", "c"), [0, 1], [1, 2], node_attributes={"sent": days})
    user.add("letters", network)
    assert user.pane("Network", "Nodes").table.model.table.order("sent").tolist() == [1, 0, 2]
    colouring = colour_field(typed_attributes(network, None)["sent"], "Sent")
    assert colouring.scale
    assert colouring.about(colouring.groups.argmin()) == "1993-06-30"
