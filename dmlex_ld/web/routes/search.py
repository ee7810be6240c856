"""The search page, suggestions while typing, and the A to Z index."""

import json
from typing import Any

from flask import Blueprint, Response, abort, jsonify, render_template, request

from dmlex_ld.derive.lexinfo import part_of_speech
from dmlex_ld.model.languages import primary_language
from dmlex_ld.model.writing import folded, without_placeholders, words_in
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.index.search import (
    ELEMENTS,
    Filters,
    Hit,
    cleaned,
    matching_text,
    near_misses,
    search,
)
from dmlex_ld.store.index.searchable import Field
from dmlex_ld.store.index.secondary_fields import SecondaryField
from dmlex_ld.web.http import Pager, choose, dmlex_bytes
from dmlex_ld.web.interface import term
from dmlex_ld.web.site import dataset_named, generation, href
from dmlex_ld.web.views.around_entries import lookups
from dmlex_ld.web.views.languages import language_name
from dmlex_ld.web.views.terms import Terms

blueprint = Blueprint("search", __name__)
_PER_PAGE, _LAST_PAGE = 30, 100
_SUGGESTIONS = 8
_NEAR_WORDS = 6
_MOST_CHOICES = 200
_LISTED_CHARACTERS = 150


@blueprint.get("/search")
def results() -> Response | str:
    typed, indexes = cleaned(request.args.get("q", "")), _chosen_indexes()
    pager = Pager.requested(_PER_PAGE)
    if pager.number > _LAST_PAGE:
        abort(400, "That is too far into the results. Type more, or use the A to Z index.")
    hits = search(indexes, typed, _filters(), pager.offset + pager.limit)
    shown = pager.take(hits[pager.offset :])
    found = [_described(hit, typed) for hit in shown]
    meant = _perhaps_meant(indexes, typed, hits)
    if choose({"html": ("text/html",), "json": ("application/json",)}) == "json":
        if _wants_whole_entries():
            found = [
                each | {"entry": _as_dmlex(hit)} for each, hit in zip(found, shown, strict=True)
            ]
        return jsonify(results=found, suggestions=[hit.word for hit in meant], more=pager.has_next)
    is_missing = bool(typed) and _is_missing(hits)
    return render_template(
        "search.html",
        typed=typed,
        results=found,
        near=[_described(hit, "") for hit in meant],
        pager=pager,
        choices=_choices(),
        elements=ELEMENTS,
        is_missing=is_missing,
        likely_dataset=_likely_dataset(indexes),
        lookups=lookups(typed, _languages(indexes)) if is_missing else {},
    )


@blueprint.get("/-/suggest")
def suggestions() -> Response:
    typed, indexes = request.args.get("q", ""), _chosen_indexes()
    hits = search(indexes, typed, _filters(), _SUGGESTIONS, quick=True)
    found = [_described(hit, typed) for hit in hits]
    return jsonify(results=[x | {"partsOfSpeech": [*map(term, x["partsOfSpeech"])]} for x in found])


def likely_words(typed: str) -> list[dict[str, Any]]:
    indexes = generation().indexes
    hits = search(indexes, typed, Filters(), _NEAR_WORDS, exact=True)
    hits = hits or near_misses(indexes, typed, _NEAR_WORDS)
    return [_described(hit, "") for hit in hits]


def _perhaps_meant(indexes: dict[str, Index], typed: str, hits: list[Hit]) -> list[Hit]:
    """Return near misses that are not among the results, where those hint at a slip."""
    if any(hit.is_exact for hit in hits):
        return []
    found = {hit.word for hit in hits[:_SUGGESTIONS]}
    near = near_misses(indexes, typed, _NEAR_WORDS)
    return [hit for hit in near if hit.word not in found]


def _chosen_indexes() -> dict[str, Index]:
    if name := request.args.get("dataset"):
        return {name: generation().indexes[dataset_named(name).name]}
    return generation().indexes


def _filters() -> Filters:
    if request.args.get("in", "") not in ("", *ELEMENTS):
        abort(400, f"A search can look in one of these: {', '.join(ELEMENTS)}.")
    return Filters(
        *(cleaned(request.args.get(name, "")) for name in ("lang", "pos", "label", "in"))
    )


def _is_missing(hits: list[Hit]) -> bool:
    """A search for a word has failed even if it finds some that begin alike."""
    if _filters().element:
        return not hits
    return not any(hit.is_exact for hit in hits)


def _wants_whole_entries() -> bool:
    if request.args.get("include", "") not in ("", "entry"):
        abort(400, "The only thing that results can include is: entry.")
    return bool(request.args.get("include"))


def _as_dmlex(hit: Hit) -> Any:
    entry = generation().indexes[hit.dataset].part(hit.entry.number).node
    return json.loads(dmlex_bytes(entry, "json"))


def _languages(indexes: dict[str, Index]) -> list[tuple[str, str]]:
    """Return each dataset with the language that the typed word is likely to be in."""
    asked = _filters().language
    return [(name, asked or index.head.language) for name, index in indexes.items()]


def _likely_dataset(indexes: dict[str, Index]) -> str | None:
    """Return the one that a missing word belongs in, if the filters tell."""
    asked = primary_language(request.args.get("lang", ""))
    fitting = (n for n, index in indexes.items() if primary_language(index.head.language) == asked)
    return next(fitting, request.args.get("dataset"))


def _described(hit: Hit, typed: str) -> dict[str, Any]:
    index = generation().indexes[hit.dataset]
    terms, node = Terms(index), index.part(hit.entry.number).node
    iri = generation().datasets[hit.dataset].iri_at(hit.entry.path)
    gloss, language = terms.gloss(node, words_in(typed) if hit.field > Field.FORM else ())
    is_headword = hit.field == Field.HEADWORD and hit.text in (
        hit.entry.headword,
        without_placeholders(node),
    )
    matched = "" if is_headword else hit.text
    if hit.field > Field.FORM and not matched:
        matched = _around_match(gloss, typed)
    if isinstance(hit.field, SecondaryField):
        matched = matching_text(node, hit.field, typed)
    return {
        "iri": iri,
        "headword": hit.entry.headword,
        "homographNumber": hit.entry.homograph,
        "dataset": hit.dataset,
        "language": terms.language_of_entry(node),
        "partsOfSpeech": terms.tags(node, "partOfSpeech"),
        "matchedIn": (
            Field.FORM if matched and hit.field == Field.HEADWORD else hit.field
        ).name.lower(),
        "matchedText": matched,
        "gloss": gloss,
        "glossLanguage": language,
        "path": href(iri, from_root=True),
    }


def _around_match(gloss: str, typed: str) -> str:
    """Return the end of a gloss that is listed only in part, if the match is there."""
    words, wanted = gloss.split(" "), "".join(words_in(typed)[:1])
    place = next((n for n, word in enumerate(words) if wanted in folded(word)), 0)
    is_cut_off = len(" ".join(words[: place + 1])) > _LISTED_CHARACTERS
    return f"… {' '.join(words[max(place - 5, 0) : place + 8])}" if is_cut_off else ""


def _choices() -> dict[str, dict[str, str]]:
    """Return for each filter its values, and what to call them."""
    choices: dict[str, dict[str, str]] = {
        "dataset": {name: dataset.title for name, dataset in generation().datasets.items()},
        "lang": {},
        "pos": {},
        "label": {},
    }
    for index in _chosen_indexes().values():
        terms = Terms(index)
        for tag in (*index.counts("lang"), *index.counts("into")):
            choices["lang"][tag] = language_name(tag)
        for tag in list(index.counts("pos"))[:_MOST_CHOICES]:
            name = terms.spelt_out("partOfSpeechTag", tag)
            usual = part_of_speech(tag, name)
            choices["pos"] |= {
                each: each for each in (name, usual) if each and (each == name or each.islower())
            }
        for tag in list(index.counts("label"))[:_MOST_CHOICES]:
            name = terms.spelt_out("labelTag", tag)
            choices["label"][name] = name
    for name, values in choices.items():
        if chosen := request.args.get(name):
            values.setdefault(chosen, chosen)
    return {
        name: dict(sorted(v.items(), key=lambda pair: pair[1].casefold()))
        for name, v in choices.items()
    }
