"""A dictionary as a book: its front matter, and all its entries to print."""

from collections.abc import Iterator
from functools import partial

from flask import Blueprint, current_app, render_template, request
from markupsafe import Markup

from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.index.reader import Index, Listed
from dmlex_ld.web.http import Pager
from dmlex_ld.web.routes.browsing import requested_letter, reverse_language
from dmlex_ld.web.routes.entries import media_address, thumbnail_address
from dmlex_ld.web.site import dataset_named, generation
from dmlex_ld.web.views.article import Articles
from dmlex_ld.web.views.frame import front_matter
from dmlex_ld.web.views.synsets import PLAINER_LABELS
from dmlex_ld.web.views.terms import Terms

blueprint = Blueprint("book", __name__)
WHOLE_UP_TO_ENTRIES = 4000
"""A browser takes minutes to lay out many more."""
_PER_PART = 2000
_MOST_REVERSE_INDEXES = 3
_MOST_ABBREVIATIONS = 500
_ABBREVIATED = ("partOfSpeechTag", "labelTag", "inflectedFormTag", "sourceIdentityTag")


@blueprint.get("/<name>/about")
def about(name: str) -> str:
    return render_template("about.html", **_front(dataset_named(name)))


@blueprint.get("/<name>/print")
def book(name: str) -> str:
    dataset, index = dataset_named(name), generation().indexes[name]
    browsing, letters = generation().browsing[name], index.summary["letters"]
    is_large = sum(letters.values()) > WHOLE_UP_TO_ENTRIES
    is_part = "letter" in request.args or "reverse" in request.args
    pager = Pager.requested(_PER_PART) if is_part else Pager(1, WHOLE_UP_TO_ENTRIES * 10)
    own: list[str] = []
    reverse: dict[str, list[str]] = {}
    if "reverse" in request.args:
        language = reverse_language(name, request.args["reverse"])
        reverse = {language: [requested_letter(browsing.reverse_letters[language])]}
    elif is_part:
        own = [requested_letter(letters)]
    elif not is_large:
        own = list(letters)
        reverse = {tag: list(its) for tag, its in _printed_reverses(name).items()}

    def entries_under(letter: str) -> Iterator[Markup]:
        return _typeset(dataset, pager.take(index.under_letter(letter, pager.limit, pager.offset)))

    return render_template(
        "print.html",
        **_front(dataset),
        is_part=is_part,
        is_large=is_large,
        letters=letters,
        reverse_letters=_printed_reverses(name),
        chapters={letter: list(entries_under(letter)) for letter in own},
        reverse={
            tag: {x: pager.take(browsing.reverse(tag, x, pager.limit, pager.offset)) for x in its}
            for tag, its in reverse.items()
        },
        pager=pager,
    )


def _printed_reverses(name: str) -> dict[str, dict[str, int]]:
    """A dictionary from Wiktionary has hundreds, of a few words each."""
    return dict(list(generation().browsing[name].reverse_letters.items())[:_MOST_REVERSE_INDEXES])


def _typeset(dataset: Dataset, entries: list[Listed]) -> Iterator[Markup]:
    index = generation().indexes[dataset.name]
    template = current_app.jinja_env.get_template("print_entry.html")
    for entry in entries:
        articles = Articles(index, dataset, PLAINER_LABELS, is_book=True)
        html = template.render(
            articles.template_variables(articles.article(index.part(entry.number))),
            is_print=True,
            iri="",
            picture=partial(thumbnail_address, dataset),
            sound=lambda _file: None,
            linked_senses=lambda _sense: [],
            added_to_sense=lambda _sense: [],
        )
        yield Markup(html)


def _front(dataset: Dataset) -> dict[str, object]:
    text = generation().metadata(dataset.name).front_matter
    return {
        "dataset": dataset,
        "about": generation().about(dataset.name),
        "front_matter": front_matter(text, partial(media_address, dataset)),
        "abbreviations": _abbreviations(generation().indexes[dataset.name]),
    }


def _abbreviations(index: Index) -> list[tuple[str, str]]:
    """Return the tags that the dictionary spells out, each with its meaning."""
    terms = Terms(index)
    found: dict[tuple[str, str], None] = {}
    for type_name in _ABBREVIATED:
        for node in index.declarations(type_name, _MOST_ABBREVIATIONS):
            tag = node.text("tag")
            meaning = terms.spelt_out(type_name, tag)
            if len(tag) < len(meaning) and node.text("typeTag") != "synset":
                found[tag, meaning] = None
    return sorted(found, key=lambda pair: pair[0].casefold())
