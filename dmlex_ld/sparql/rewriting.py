"""Rewrites a query's patterns: for `search:`, for a default graph that is a set, and for speed.

Oxigraph joins in an order of its own, which often begins with a scan. `A LATERAL { B }` makes it
look B up for each row of A. That means the same as joining them, if B is triple patterns of which
none can match a path of no length. Nothing else is ever moved.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from pyoxigraph import Literal

from dmlex_ld.model.terms import SITE_PREFIXES
from dmlex_ld.sparql import syntax
from dmlex_ld.sparql.jobs import QueryContext, QueryError
from dmlex_ld.sparql.syntax import FILTER, OWN_VARIABLE, TRIPLES, Masked, Pattern, Triple, outline

SEARCH = "urn:dmlex-ld:search:"
PREFIXES = SITE_PREFIXES | {"search": SEARCH}
_VOCABULARIES = tuple(iri for prefix, iri in SITE_PREFIXES.items() if prefix != "ili")
_LONGEST_REORDERED = 10_000
_DECLARED = re.compile(r"prefix\s*([\w.-]*):\s*(<\d+>)", re.IGNORECASE)
_VARIABLE = re.compile(r"[?$]([^\s(){},;=!<>&|*/+\-.\"\[\]^?$]+)")
_NAME = re.compile(r"<[^<>]*>|[^\s()|/^*+?!<>]+")
_may_be_slow = re.compile(r"optional|filter|graph\s*[?$]", re.IGNORECASE).search
_is_selective = re.compile(
    r"""filter[\s(]*(?:(?:strstarts|strends|contains|regex|<urn:dmlex-ld:xpath:regex>)\s*\(
    |(?:[a-z]*(?:str|case)\s*\(\s*)+[?$]\w+[\s)]*(?:=|in\b)|[?$]\w+\s*(?:=\s*"|in\b))""",
    re.IGNORECASE | re.VERBOSE,
).match
_may_vary = re.compile(r"\b(?:rand|uuid|struuid|bnode)\s*\(", re.IGNORECASE).search
_projects_all = re.compile(r"(?:select|distinct|reduced)\s*\*", re.IGNORECASE).search
_counts_rows = re.compile(r"\b(?:count|sum|avg|group_concat)\s*\(", re.IGNORECASE).search
_PROLOGUE = r"(?:\s*(?:prefix\s*[\w.-]*:|base)\s*<\d+>)*\s*"
_drops_repeats = re.compile(rf"{_PROLOGUE}(?:select\s*distinct|ask)", re.IGNORECASE).match
_LISTS_GRAPHS = re.compile(
    rf"""({_PROLOGUE}select\s+distinct\s+\?(\w+)\s*(?:where\s*)?\{{)\s*
    (graph\s*\?\2\s*\{{\s*\?(?!\2\b)\w+\s+\?(?!\2\b)\w+\s+\?(?!\2\b)\w+\s*\.?\s*\}})\s*\.?
    (\s*\}}\s*(?:order\s+by\s+\?\2\s*)?(?:limit\s+\d+\s*)?)""",
    re.IGNORECASE | re.VERBOSE,
)
_DESCRIBE = re.compile(rf"({_PROLOGUE})describe", re.IGNORECASE)


def declared_prefixes(query: Masked) -> dict[str, str]:
    return {name: query.filled(iri)[1:-1] for name, iri in _DECLARED.findall(query.shape)}


def prologue_of(query: Masked) -> str:
    return str(re.findall(f"(?i)^{_PROLOGUE}", query.shape)[0])


def selections_for_describe(query: Masked) -> list[str]:
    """Return the SELECT queries that give what a DESCRIBE names, or none for any other query."""
    found = _DESCRIBE.match(query.shape)
    if not found or not (whole := outline(query.shape)):
        return []
    variables = " ".join(term for term in whole.terms if term[0] == "?")
    iris = " ".join(term for term in whole.terms if term[0] != "?")
    selections = [f"SELECT ?x {{ VALUES ?x {{ {iris} }} }}"]
    if "{" in query.shape and (variables or not iris):
        selections.append(f"SELECT {variables or '*'} {query.shape[query.shape.index('{') :]}")
    return [query.filled(found[1] + each) for each in selections]


def rewritten(
    query: Masked,
    shape: str,
    context: QueryContext,
    bindings: Mapping[str, object],
    *,
    reorders: bool,
) -> str:
    """`shape` is the query's, or is made of it. Only Oxigraph has what `reorders` needs."""
    searches = "search:" in shape or any(SEARCH in each for each in query.constants)
    reorders = reorders and not bindings and len(shape) <= _LONGEST_REORDERED
    reorders = reorders and (searches or _may_be_slow(shape) is not None)
    if reorders and (found := _LISTS_GRAPHS.fullmatch(shape)):
        return f"{found[1]} GRAPH ?{found[2]} {{}} FILTER EXISTS {{ {found[3]} }}{found[4]}"
    if not (searches or reorders or context.repeated):
        return shape
    whole = outline(shape)
    if whole is None:
        if searches and re.search(r"(?<![\w.-])search:", shape):
            raise SyntaxError("search: is for queries in SPARQL 1.1")
        return shape
    return _Rewriter(query, shape, context, bindings, reorders).whole(whole)


class _Rewriter:
    def __init__(
        self,
        query: Masked,
        shape: str,
        context: QueryContext,
        bindings: Mapping[str, object],
        reorders: bool,
    ) -> None:
        self._query, self._shape, self._context = query, shape, context
        self._bindings, self._reorders = bindings, reorders
        self._prefixes = PREFIXES | declared_prefixes(query)

    def whole(self, query: Pattern) -> str:
        has_subquery = any(each.kind == syntax.SUBSELECT for each in query.walk())
        ignores_repeats = _drops_repeats(self._shape) and not _counts_rows(self._shape)
        merges = bool(self._context.repeated) and (has_subquery or not ignores_repeats)
        if any(part.kind == TRIPLES for part in query.parts):  # CONSTRUCT WHERE has no other form.
            return self._shape
        return self._text(query, set(), is_alone=True, merges=merges)

    def _text(self, pattern: Pattern, outer: set[str], *, is_alone: bool, merges: bool) -> str:
        """`outer` has the variables around it. It `is_alone` if it is joined with nothing.

        It `merges` if it reads the default graph, and a repeated triple would repeat a row.
        """
        if pattern.kind == syntax.GROUP:
            return self._group(pattern, outer, is_alone=is_alone, merges=merges)
        if pattern.kind == syntax.SERVICE:
            return self._source(pattern)
        if pattern.kind in syntax.EXISTS and (body := self._looked_up(pattern, outer, False)):
            return f"{self._shape[pattern.start : pattern.parts[0].start]}{body} }}"
        merges = merges and pattern.kind not in (syntax.GRAPH, syntax.MINUS, *syntax.EXISTS)
        is_alone &= all(part.kind != syntax.LAST_VALUES for part in pattern.parts)
        is_alone &= pattern.kind not in syntax.EXISTS and not "".join(pattern.terms).count("?")
        pieces, done = [], pattern.start
        for part in pattern.parts:
            pieces.append(self._shape[done : part.start])
            pieces.append(self._text(part, outer, is_alone=is_alone, merges=merges))
            done = part.end
        return "".join((*pieces, self._shape[done : pattern.end]))

    def _group(self, group: Pattern, outer: set[str], *, is_alone: bool, merges: bool) -> str:
        filters = [part for part in group.parts if part.kind == FILTER]
        others = [part for part in group.parts if part.kind != FILTER]
        reorders = self._reorders and is_alone
        is_narrow = any(part.kind == syntax.VALUES for part in others)
        pieces, known = list[str](), set[str]()
        for are_triples, run in groupby(others, key=lambda part: part.kind == TRIPLES):
            if are_triples:
                blocks = list(run)
                triples = [triple for block in blocks for triple in block.triples]
                is_narrow |= any(map(self._is_narrow, triples))
                start = None
                if reorders and not pieces and not is_narrow:
                    start = self._filtered_start(triples, filters)
                is_narrow |= start is not None
                typed = " ".join(f"{self._source(b).removesuffix('.')} ." for b in blocks)
                pieces.append(self._joined(triples, start, reorders, merges) or typed)
                known.update(*(triple.variables for triple in triples))
                continue
            for part in run:
                is_optional = reorders and is_narrow and part.kind == syntax.OPTIONAL
                if is_optional and (body := self._looked_up(part, known, merges)):
                    pieces.append(f"LATERAL {{ OPTIONAL {{ {body} }} }}")
                else:
                    is_only = is_alone and len(others) == 1
                    pieces.append(self._text(part, outer | known, is_alone=is_only, merges=merges))
        pieces += [self._text(f, outer | known, is_alone=False, merges=False) for f in filters]
        return f" {' '.join(pieces)} "

    def _filtered_start(
        self, triples: Sequence[Triple], filters: Sequence[Pattern]
    ) -> tuple[Triple, str] | None:
        """Find a triple that binds all the variables of a filter which few rows will pass."""
        for each in filters:
            text = self._source(each)
            if _is_selective(text) and not each.parts and not _may_vary(text):
                needed = {f"?{name}" for name in _VARIABLE.findall(text)}
                for triple in triples:
                    if needed and needed <= triple.variables and not triple.is_path:
                        return triple, text
        return None

    def _joined(
        self, triples: list[Triple], start: tuple[Triple, str] | None, reorders: bool, merges: bool
    ) -> str:
        """Return "" if they can stay as they were typed."""
        searches = [each for each in triples if self._iri(each.predicate).startswith(SEARCH)]
        if not (searches or start or (merges and any(map(self._may_repeat, triples)))):
            return ""
        rest = [each for each in triples if each not in searches]
        first, known = " ".join(map(self._hits, searches)), {each.subject for each in searches}
        if start:
            first, known = f"{{ {start[0]} {start[1]} }}", start[0].variables
            rest.remove(start[0])
        chain = _chain(rest, known) if reorders and first else None
        if chain is None:
            body = " ".join((first, *map(str, rest)))
        else:
            body = " ".join((first, *(f"LATERAL {{ {each} }}" for each in chain)))
        return self._enclosed(body, triples, merges)

    def _looked_up(self, holder: Pattern, known: set[str], merges: bool) -> str:
        """Return the body of an OPTIONAL or EXISTS in the order of look-ups, if it can have one."""
        (group,) = holder.parts
        triples = [triple for part in group.parts for triple in part.triples]
        is_simple = all(part.kind in (TRIPLES, FILTER) and not part.parts for part in group.parts)
        if not (self._reorders and group.kind == syntax.GROUP and is_simple and len(triples) > 1):
            return ""
        chain = _chain(triples, known)
        if chain is None or any(self._iri(each.predicate).startswith(SEARCH) for each in chain):
            return ""
        body = " ".join((str(chain[0]), *(f"LATERAL {{ {each} }}" for each in chain[1:])))
        if holder.kind == syntax.OPTIONAL and not (body := self._enclosed(body, triples, merges)):
            return ""
        return " ".join((body, *(self._source(p) for p in group.parts if p.kind == FILTER)))

    def _enclosed(self, body: str, triples: Sequence[Triple], merges: bool) -> str:
        """Drop the rows that repeated triples gave, and hide our own variables from a `*`."""
        repeating = [each.predicate for each in triples if merges and self._may_repeat(each)]
        if len(repeating) == 1 and repeating[0][0] == "?":  # All triples would not fit in memory.
            iris = [f"<{each}>" for each in sorted(self._context.repeated)]
            some = (
                f"SELECT DISTINCT * {{ VALUES {repeating[0]} {{ {' '.join(iris)} }} {{ {body} }} }}"
            )
            others = f"{body} FILTER ({repeating[0]} NOT IN ({', '.join(iris)}))"
            body = f"{{ {some} }} UNION {{ {others} }}"
        elif repeating:
            body = f"SELECT DISTINCT * {{ {body} }}"
        variables = set[str]().union(*(each.variables for each in triples))
        visible = sorted(each for each in variables if not each.startswith(OWN_VARIABLE))
        if len(visible) < len(variables) and _projects_all(self._shape):
            if not visible:
                return ""
            body = f"SELECT {' '.join(visible)} {{ {body} }}"
        return f"{{ {body} }}"

    def _hits(self, triple: Triple) -> str:
        field = self._iri(triple.predicate).removeprefix(SEARCH)
        typed = self._query.string(triple.object) or self._bindings.get(triple.object)
        if triple.subject[0] != "?" or not isinstance(typed, Literal):
            raise QueryError(f'write a search with a variable and a text: ?e search:{field} "ab*"')
        iris = self._context.search(field, typed.value, typed.language or "")
        return f"VALUES {triple.subject} {{ {' '.join(f'<{iri}>' for iri in iris)} }}"

    def _is_narrow(self, triple: Triple) -> bool:
        """Tell whether it names a word or a thing, and not merely a class or the like."""
        is_search = self._iri(triple.predicate).startswith(SEARCH)
        if triple.subject[0] != "?" or triple.object[0] == '"' or is_search:
            return True
        is_iri = triple.object[0] != "?" and not self._iri(triple.predicate).endswith("#type")
        return is_iri and not self._iri(triple.object).startswith(_VOCABULARIES)

    def _may_repeat(self, triple: Triple) -> bool:
        if triple.predicate[0] == "?" or "!" in triple.predicate:
            return True
        iris = map(self._iri, _NAME.findall(triple.predicate))
        return any(iri in self._context.repeated or ":" not in iri for iri in iris)

    def _iri(self, term: str) -> str:
        if term[0] == "<":
            return self._query.filled(term)[1:-1]
        prefix, _, local = term.partition(":")
        return self._prefixes.get(prefix, "") + local.replace("\\", "")

    def _source(self, pattern: Pattern) -> str:
        return self._shape[pattern.start : pattern.end].strip()


def _chain(triples: Iterable[Triple], known: set[str]) -> list[Triple] | None:
    """Put each triple after one that binds an end of it. Return None if there is no such order."""
    left, known, chain = list(triples), set(known), []
    if any(each.is_path and re.search(r"[*?]", each.predicate) for each in left):
        return None
    while left:
        best = max(left, key=lambda each: _readiness(each, known))
        if known.isdisjoint((best.subject, best.object)):
            return None
        left.remove(best)
        chain.append(best)
        known |= best.variables
    return chain


def _readiness(triple: Triple, known: set[str]) -> tuple[bool, bool, bool]:
    """A mere check comes first. A subject has fewer triples than most objects."""
    is_reached = not known.isdisjoint((triple.subject, triple.object))
    return is_reached, triple.variables <= known, triple.subject in known
