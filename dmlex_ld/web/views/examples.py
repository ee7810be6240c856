"""Example queries, with words that this store has."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from flask import current_app
from pyoxigraph import Literal, Variable

from dmlex_ld.model.writing import words_in
from dmlex_ld.sparql.named import NamedQuery, named_queries, with_values
from dmlex_ld.store.index.searchable import Field
from dmlex_ld.web.site import generation

_WORDS = "?entry ontolex:canonicalForm/ontolex:writtenRep ?word"
_SEARCHES = {
    "prefix": (
        "List the words that begin with some letters.",
        f"?entry search:headword %s .\n  {_WORDS}",
    ),
    "suffix": (
        "List the words that end in some letters.",
        f"?entry search:headword %s .\n  {_WORDS}",
    ),
    "pattern": (
        "List the words that fit a pattern, here those with a doubled letter.",
        f"{_WORDS} .\n  FILTER REGEX(?word, %s)",
    ),
    "in-definition": (
        "List the words whose definition or translation has a word.",
        "{ ?entry search:definition %s } UNION { ?entry search:translation %s }\n  " + _WORDS,
    ),
}
_NEEDED = {"etymologies": "has:etymology", "translations": "into:", "lookup": "has:definition"}


class Example(NamedTuple):
    name: str
    description: str


def examples() -> list[Example]:
    named = current_app.config["NAMED_QUERIES"].values()
    searches = (Example(name, description) for name, (description, _) in _SEARCHES.items())
    return [*searches, *(Example(each.name, each.description) for each in named)]


def example_text(name: str) -> str:
    """Return "" if there is no such example."""
    if query := current_app.config["NAMED_QUERIES"].get(name):
        is_ours = query == named_queries().get(name)
        return str(with_values(query.text, _values(query)) if is_ours else query.example_text())
    if name not in _SEARCHES:
        return ""
    word = max(words_in(_word(Field.HEADWORD, "")) or ["a"], key=len).replace(" ", "")
    texts = {"prefix": f"{word[:2]}*", "suffix": f"*{word[-2:]}", "pattern": r"(\p{L})\1"}
    text = texts.get(name) or _word(Field.TRANSLATION, "") or _defining_word()
    pattern = _SEARCHES[name][1].replace("%s", str(Literal(text)))
    return f"SELECT DISTINCT ?word ?entry WHERE {{\n  {pattern}\n}}\nORDER BY ?word\nLIMIT 200"


def _values(query: NamedQuery) -> Mapping[Variable, Literal]:
    values = {}
    for parameter in (each for each in query.parameters if not each.optional):
        if parameter.name == "label":
            used = [tag for index in generation().indexes.values() for tag in index.counts("label")]
            found = "".join(used[:1])
        else:
            field = Field.TRANSLATION if query.name == "reverse-lookup" else Field.HEADWORD
            found = _word(field, _NEEDED.get(query.name, ""), parameter.example)
        values[Variable(parameter.name)] = parameter.term(found or parameter.example)
    return values


def _word(field: Field, facet: str, preferred: str = "") -> str:
    """Return a word of an entry with that facet, and if possible with a relation."""
    by_key = "SELECT text FROM words WHERE field = ?1 AND key = lower(?2) AND text = ?2"
    statement = """SELECT text FROM words CROSS JOIN entries ON number = entry
        WHERE field = ?1 AND instr(facets, ?2) {} LIMIT 1"""
    telling = statement.format(
        "AND key >= 'b' AND EXISTS (SELECT 1 FROM members m WHERE m.entry = number)"
    )
    plain = statement.format("")
    for sql, value in ((by_key, preferred), (telling, facet), (plain, facet), (plain, "")):
        for index in generation().indexes.values():
            for (text,) in index.rows(sql, field.value, value):
                return str(text)
    return ""


def _defining_word() -> str:
    statement = "SELECT number FROM entries WHERE instr(facets, 'has:definition') LIMIT 1"
    for index in generation().indexes.values():
        for (number,) in index.rows(statement):
            texts = (
                n.text("text")
                for n in index.part(number).node.walk()
                if n.type.name == "definition"
            )
            return str(max(re.findall(r"\w+", " ".join(texts)) or ["a"], key=len))
    return "a"
