"""Ways into a dictionary beside the search: by letter, from another language, and by topic."""

from collections.abc import Collection
from typing import Any

from flask import Blueprint, abort, render_template, request

from dmlex_ld.store.index.reader import Listed
from dmlex_ld.web.http import Pager
from dmlex_ld.web.interface import current
from dmlex_ld.web.site import dataset_named, generation
from dmlex_ld.web.views.terms import Terms
from dmlex_ld.web.views.topics import topic_tree

blueprint = Blueprint("browsing", __name__)
_WORDS_PER_PAGE = 300
_ENTRIES_PER_TOPIC_PAGE = 100


@blueprint.get("/<name>/index")
def letter_index(name: str) -> str:
    dataset, index = dataset_named(name), generation().indexes[name]
    letters = index.summary["letters"]
    letter = requested_letter(letters)
    pager = Pager.requested(_WORDS_PER_PAGE)
    entries = pager.take(index.under_letter(letter, pager.limit, pager.offset))
    return render_template(
        "index.html",
        dataset=dataset,
        letters=letters,
        letter=letter,
        entries=entries,
        pager=pager,
        terms=Terms(index),
    )


@blueprint.get("/<name>/reverse/<language>")
def reverse_index(name: str, language: str) -> str:
    dataset, browsing = dataset_named(name), generation().browsing[name]
    language = reverse_language(name, language)
    letters = browsing.reverse_letters[language]
    letter = requested_letter(letters)
    pager = Pager.requested(_WORDS_PER_PAGE)
    return render_template(
        "reverse.html",
        dataset=dataset,
        target=language,
        languages=browsing.reverse_letters,
        letters=letters,
        letter=letter,
        words=pager.take(browsing.reverse(language, letter, pager.limit, pager.offset)),
        pager=pager,
    )


@blueprint.get("/<name>/topics")
def topics(name: str) -> str:
    dataset, browsing = dataset_named(name), generation().browsing[name]
    terms = Terms(generation().indexes[name])
    names = {tag: terms.spelt_out("labelTag", tag) for tag in browsing.topics}
    root = topic_tree(browsing.topic_sets, names)
    key = request.args.get("topic", "")
    topic = next((each for each in root.family() if each.key == key), None)
    if topic is None:
        abort(404, "This dictionary has no such topic.")
    tags = [each.key for each in topic.family()] if key else []
    pager = Pager.requested(_ENTRIES_PER_TOPIC_PAGE)
    entries = pager.take(browsing.with_labels(tags, pager.limit, pager.offset)) if tags else []
    return render_template(
        "topics.html",
        dataset=dataset,
        topic=topic,
        entries=[_with_gloss(name, entry, tags) for entry in entries],
        pager=pager,
        terms=terms,
    )


def _with_gloss(name: str, entry: Listed, tags: Collection[str]) -> dict[str, Any]:
    """The gloss is that of the sense which belongs to the topic."""
    index = generation().indexes[name]
    node = index.part(entry.number).node
    senses = (s for s in node.all("sense") if any(x.text("tag") in tags for x in s.all("label")))
    return {
        "listed": entry,
        "gloss": Terms(index).gloss_for(next(senses, node), current.get().language),
    }


def requested_letter(letters: Collection[str]) -> str:
    letter = request.args.get("letter") or next((each for each in letters if each.isalpha()), "#")
    if "letter" in request.args and letter not in letters:
        alike = (each for each in letters if each.casefold() == letter.casefold())
        letter = next(alike, "") or abort(404, "No headword is listed under that letter.")
    return letter


def reverse_language(name: str, asked: str) -> str:
    alike = (t for t in generation().browsing[name].reverse_letters if t.lower() == asked.lower())
    return next(alike, "") or abort(404, "This dictionary has no translations in that language.")
