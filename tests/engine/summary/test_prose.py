import pytest

import clair_engine as clair

POST = """From: grower@example.org
Subject: Re: Blight on
  tomato plants.
Lines: 12

In article <1@example.org> asker@example.org writes:
> My tomato plants have brown spots on the leaves.
> What can be done about tomato blight?
;Is it the rain that harms the tomato plants?
Blight spreads fastest among tomato plants in wet
weather.  Remove the spotted leaves and burn them.

Thanks in advance for any tomato seeds you can spare.

--
The tomato is the finest plant in the garden.
"""


def kinds(*texts):
    table = clair.sentence_features(clair.Corpus.from_texts(texts)).table()
    return dict(zip(table["sentence"], table["kind"], strict=True))


def summary(*texts, sentences=10):
    return clair.summarize(clair.Corpus.from_texts(texts), sentences).text.splitlines()


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_only_the_writers_own_sentences_of_a_post_are_chosen(line_end):
    post = POST.replace("\n", line_end)
    assert summary(post) == [
        "Blight spreads fastest among tomato plants in wet weather.",
        "Remove the spotted leaves and burn them.",
    ]
    assert list(kinds(post).values()) == [
        "header",
        "quotation",
        "sentence",
        "sentence",
        "boilerplate",
        "signature",
    ]


@pytest.mark.parametrize(
    "heading", ["River floods", "# River floods", "THE RIVER FLOODS THE TOWN.", "Floods\n======"]
)
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_a_heading_is_not_joined_to_the_sentence_below(heading, gap):
    assert summary(f"{heading}{gap}The river flooded the town on Monday.") == [
        "The river flooded the town on Monday."
    ]


@pytest.mark.parametrize(
    "sentence",
    [
        "The council met on Monday to hear what the engineers from the county and the city of\nParis wrote.",
        "The report that the engineers of the county council wrote\nwas never read.",
        "Sales rose 12.5% to $1,234 in 2020.",
        "The effect was large (p < 0.05, n = 40).",
        "The wall was built in 1920 [3].",
        "“We will rebuild the wall.”",
        "iPhones were found in the mud.",
        "Der Fluss hat am Montag die Stadt überflutet.",
        "河水在星期一淹没了整个城镇。",
        "غمر النهر مقر IBM يوم الاثنين.",
    ],
)
def test_real_sentences_are_kept(sentence):
    assert kinds(f"Title\n\n{sentence}")[" ".join(sentence.split())] == "sentence"


def test_list_items_stand_apart_without_their_bullets():
    assert summary("- The wall fell at night.\n- The town was flooded.") == [
        "The wall fell at night.",
        "The town was flooded.",
    ]


def test_a_footer_is_boilerplate_but_a_copied_report_is_not():
    footer = "The Harbour Post is owned by its readers."
    pages = [
        f"The {thing} closed on Monday. A new {thing} opens soon. {footer}"
        for thing in ("school", "inn", "mill")
    ]
    assert kinds(*pages)[footer] == "boilerplate"
    assert set(kinds(*[pages[0]] * 3).values()) == {"sentence"}


@pytest.mark.parametrize(
    "text", ["Home\nAbout us\nContact", "> Only a quotation.", "Too late.", "12 34", "All rights reserved."]
)
def test_a_text_without_prose_gives_what_it_has(text):
    assert summary(text) == text.splitlines()


def test_unpunctuated_writing_is_not_lost_to_one_full_sentence():
    notes = [f"the {thing} broke after a week" for thing in ("screen", "case", "cable", "plug", "strap")]
    assert len(summary(*notes, "It works.", sentences=4)) == 4
