"""A prepared query gives what plain Oxigraph gives for it as typed."""

import random
import re
from collections import Counter

import pyoxigraph
import pytest
from pyoxigraph import Literal, NamedNode, Quad

from dmlex_ld.sparql.execution import execute
from dmlex_ld.sparql.jobs import Job, QueryContext, QueryError
from dmlex_ld.sparql.rewriting import rewritten
from dmlex_ld.sparql.syntax import Masked

EX = "http://example.org/"
PROLOGUE = f"PREFIX : <{EX}> "
VARIABLES = ["?a", "?b", "?c", "?d"]
PATHS = [":p/:q", "^:p", ":p/^:q/:w", ":p+", ":q*", ":p?", "(:p|:q)", "(:q/:w)", "!:w", "a"]


def quads(choose, graphs):
    nodes = [NamedNode(f"{EX}n{n}") for n in range(5)]
    words = [Literal("ab"), Literal("ba", language="en"), Literal("abc"), Literal(1)]
    for name, values in (("p", nodes), ("q", nodes), ("w", words)):
        for _ in range(9):
            graph = NamedNode(EX + choose.choice(graphs))
            yield Quad(choose.choice(nodes), NamedNode(EX + name), choose.choice(values), graph)


class Queries:
    def __init__(self, choose, paths):
        self.choose, self.one, self.paths = choose, choose.choice, paths

    def triple(self):
        one = self.one
        subject = one([*VARIABLES * 4, ":n1", "[]"])
        if self.choose.random() < 0.3:
            return f"{subject} :w {one([*VARIABLES * 4, '1', chr(34) + 'ab' + chr(34)])}"
        value = one([*VARIABLES * 4, ":n2", "[ :w ?d ]", "[]"])
        more = one(["", "", f"; :q {one(VARIABLES)}", f", {one(VARIABLES)}"])
        return f"{subject} {one([':p', ':q'] * 6 + self.paths + ['?e'])} {value} {more}"

    def triples(self):
        return " . ".join(self.triple() for _ in range(self.one([1, 2, 2, 3])))

    def filter(self):
        v, w = self.one(VARIABLES), self.one(VARIABLES)
        tests = [f'STRSTARTS({v}, "a")', f'CONTAINS(STR({v}), "1") || BOUND({w})', f"{v} != {w}"]
        tests += [f'STR({v}) = "ba"', f'REGEX(STR({v}), "[b12]") && !BOUND({w})', f"!BOUND({v})"]
        return f"FILTER({self.one(tests)})"

    def group(self, depth=0):
        parts = [self.triples()] * (self.choose.random() < 0.9)
        for _ in range(self.one([0, 1, 2, 3] if depth == 0 else [0, 0, 1] if depth == 1 else [0])):
            inner = self.group(depth + 1)
            others = [f"FILTER NOT EXISTS {inner}", f"FILTER EXISTS {inner}", f"MINUS {inner}"]
            others += [f"{inner} UNION {self.group(2)}", f"GRAPH :g {inner}", self.triples()]
            others += ["VALUES ?a { :n1 :n3 UNDEF }", f"{{ SELECT DISTINCT ?a ?b {inner} }}"]
            parts.append(self.one([self.filter()] * 5 + [f"OPTIONAL {inner}"] * 4 + others))
        return f"{{ {' . '.join(parts)} }}"

    def query(self):
        what = self.one(["*", "*", "?a ?b", "DISTINCT *", "(COUNT(*) AS ?n)"])
        return f"{PROLOGUE}SELECT {what} {self.group()}"


def rows(result):
    names = [each.value for each in result.variables]
    return Counter(frozenset((n, row[n]) for n in names if row[n] is not None) for row in result)


@pytest.mark.parametrize("seed", range(4))
def test_reordering_changes_no_result(seed):
    choose, reordered = random.Random(seed), 0
    store = pyoxigraph.Store()
    store.extend(quads(choose, "g"))
    for _ in range(120):
        text = Queries(choose, PATHS).query()
        expected = rows(store.query(text, use_default_graph_as_union=True))
        assert rows(execute(store, Job(text))) == expected, text
        query = Masked(text)
        reordered += "LATERAL" in rewritten(query, query.shape, QueryContext(), {}, reorders=True)
    assert reordered > 5


@pytest.mark.parametrize("seed", range(2))
def test_the_default_graph_is_a_set(seed):
    choose = random.Random(seed)
    given = list(quads(choose, "gh"))
    given += [Quad(*each.triple, NamedNode(f"{EX}i")) for each in given[9::2]]
    store, merged = pyoxigraph.Store(), pyoxigraph.Store()
    store.extend(given)
    merged.extend([*given, *(Quad(*each.triple) for each in given)])
    context = QueryContext(frozenset(EX + name for name in "pqw"))
    for _ in range(120):
        text = Queries(choose, PATHS[:4]).query()
        assert rows(execute(store, Job(text, context=context))) == rows(merged.query(text)), text


def test_a_graph_is_listed_only_if_it_has_a_triple():
    store = pyoxigraph.Store()
    store.extend(quads(random.Random(1), "gh"))
    store.add_graph(NamedNode(f"{EX}empty"))
    found = execute(store, Job("SELECT DISTINCT ?g {GRAPH ?g {?s ?p ?o}} ORDER BY ?g"))
    assert [row[0].value for row in found] == [f"{EX}g", f"{EX}h"]


def value(expression):
    (row,) = execute(pyoxigraph.Store(), Job(f"SELECT ({expression} AS ?x) {{}}"))
    return row[0] and row[0].value


# The answers are those of XPath and XQuery Functions and Operators, section 5.6.
@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (r'REGEX("polepole", "^(.{2,})\\1$")', "true"),
        (r'REGEX("Saa"@sw, "^s(.)\\1", "i")', "true"),
        (r'REGEX("pole", CONCAT("(.)", "\\1"))', "false"),
        ('REGEX("aa", "^[a-z-[aeiou]]{2}")', "false"),
        ('REGEX("mb", "^[a-z-[aeiou]]{2}")', "true"),
        (r'REGEX("a\u0301~", "^\\w+$")', "true"),
        (r'REGEX("α", "\\p{IsGreek}")', "true"),
        (r'REGEX("saa", "(.) \\1", "x")', "true"),
        (r'REGEX("a b", "\\bb")', "true"),
        (r'REGEX(1, "(.)\\1")', None),
        (r'REPLACE("polepole", "^(.+)\\1$", "$1-2")', "pole-2"),
        ('REPLACE("abc", "(b)", "$1x")', "abxc"),
        (r'REPLACE("abc", "(b)", "\\$$12")', "a$b2c"),
        (r'LANG(REPLACE("saa"@sw, "(.)\\1", "$1"))', "sw"),
        (r'STRLEN("REGEX(?x, \"(\")")', "14"),
    ],
)
def test_patterns_are_those_of_xpath(expression, expected):
    assert value(expression) == expected


@pytest.mark.parametrize("rest", ['"(a"', '"a(?=b)"', r'"a\\2"', '"a", "z"', '"[a-"'])
def test_a_constant_pattern_that_cannot_run_is_refused(rest):
    with pytest.raises(QueryError, match=re.escape('the pattern "')):
        value(f'REGEX("ab", {rest})')
