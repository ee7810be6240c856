"""Finds out whether a query uses a keyword, before the query runs.

Oxigraph performs SERVICE calls and cannot be told not to. Its parser needs no space around a
keyword, and reads `<` and `#` by context, so no other tokeniser is sure to agree with it. So it
is the judge itself: we misspell the word everywhere, and let it parse that text, which can call
no service. In a string, a name or a comment the spelling makes no difference. As a keyword it
makes the text unparsable.
"""

import re
from contextlib import suppress

import pyoxigraph

from dmlex_ld.rdf.terms import SITE_PREFIXES
from dmlex_ld.sparql.errors import QueryError

# In the middle of our words, none of these is part of a keyword, an escape or a number.
_SPARE_LETTERS = "qjkwxz"


class _Keyword:
    def __init__(self, word: str) -> None:
        self._word = word
        self._middle = len(word) // 2
        # The standard allows escapes in keywords too, and a later Oxigraph may read them.
        letters = [rf"({c}|\\u0*(?:{ord(c):x}|{ord(c.upper()):x}))" for c in word]
        self._pattern = re.compile("".join(letters), re.IGNORECASE)

    def misspelt(self, text: str) -> str:
        """Change one letter wherever the word occurs, keeping different names different."""
        if not self._pattern.search(text):
            return text
        spare, group = self._spare_letter(text.lower()), self._middle + 1

        def changed(match: re.Match[str]) -> str:
            letter = spare.upper() if match[group].isupper() else spare
            before, after = match.groups()[: group - 1], match.groups()[group:]
            return "".join((*before, letter, *after))

        return self._pattern.sub(changed, text)

    def _spare_letter(self, text: str) -> str:
        for letter in _SPARE_LETTERS:
            if self._word[: self._middle] + letter + self._word[self._middle + 1 :] not in text:
                return letter
        raise QueryError(f"cannot tell whether the query uses {self._word.upper()}; it is refused")


_SERVICE = _Keyword("service")
_FROM = _Keyword("from")


def rule_out_service(text: str, base_iri: str | None) -> None:
    """Return only if running the text calls no service. Otherwise raise Oxigraph's SyntaxError."""
    harmless = _SERVICE.misspelt(text)
    if harmless != text:
        _parse(harmless, base_iri)


def names_dataset(text: str, base_iri: str | None) -> bool:
    """Tell whether a well-formed query has FROM or FROM NAMED."""
    without = _FROM.misspelt(text)
    if without == text:
        return False
    try:
        _parse(_SERVICE.misspelt(without), base_iri)
    except SyntaxError:
        return True
    return False


def _parse(text: str, base_iri: str | None) -> None:
    # There is no call that only parses, but binding an unknown variable stops a query right after.
    unknown = {pyoxigraph.Variable("_" * (len(text) + 1)): pyoxigraph.Literal("")}
    with suppress(RuntimeError):
        pyoxigraph.Store().query(
            text, base_iri=base_iri, prefixes=SITE_PREFIXES, substitutions=dict(unknown)
        )
