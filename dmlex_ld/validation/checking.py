"""Checking a dictionary against our shapes and a publisher's."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import chain, islice
from pathlib import Path

from rdflib import SH, Graph

from dmlex_ld.derive.dmlex_triples import DmlexTriples, is_web_address, picture_iri
from dmlex_ld.derive.foreign import foreign_triples
from dmlex_ld.findings import Problem, Report, Severity, find_trails, quoted
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import tag_path, walk_paths
from dmlex_ld.model.extras import Extra, Picture, extras, name_of
from dmlex_ld.model.references import Resolver
from dmlex_ld.model.spool import Spool, hold, hold_whole, on_disk
from dmlex_ld.model.terms import DMLEX, Triple
from dmlex_ld.progress import track
from dmlex_ld.validation import codes
from dmlex_ld.validation.engine import run_pyshacl
from dmlex_ld.validation.messages import bind_iris, fill_in_messages
from dmlex_ld.validation.node_index import NodeIndex
from dmlex_ld.validation.plan import Plan
from dmlex_ld.validation.sampling import Sampler
from dmlex_ld.validation.shapes import CHECK, read_shapes, shapes_graph, shipped_files

_BATCH = 2000
Check = Callable[[NodeIndex], Iterable[Problem]]
_ENTRIES_WORTH_A_NOTE = 1000
"""From this size on, a publisher's shape that needs the whole graph costs seconds."""
_SLOW_SHAPES_NAMED = 3


def hold_suspects(root: Node, resolver: Resolver, check: Check) -> None:
    for name, parts in on_disk(root).items():
        _screen(name, parts, root, resolver, check)
    hold(root.all("entry"), resolver.keys.colliding())


def _screen(name: str, parts: Spool, root: Node, resolver: Resolver, check: Check) -> None:
    said_of_others: set[object] = set()
    numbered = iter(track(enumerate(parts), "Checking", total=len(parts)))
    while positions := {node: position for position, node in islice(numbered, _BATCH)}:
        problems = list(check(NodeIndex(root, resolver, {name: list(positions)})))
        trails = find_trails(positions, {problem.node for problem in problems if problem.node})
        suspects = {trail[0] for trail in trails.values()}
        # A problem of the resource, such as an undeclared language, may lie in any of the batch.
        said = {_wording(problem) for problem in problems if problem.node not in trails}
        if said - said_of_others:
            said_of_others |= said
            suspects = set(positions)
        for node in suspects:
            parts.hold(positions[node], node)


def _wording(problem: Problem) -> object:
    return problem.code, problem.message, problem.node and tuple(problem.node.values.items())


def check_extras(index: NodeIndex) -> Iterator[Problem]:
    for nodes in list(index.nodes.values()):
        for node in [node for node in nodes if node.extensions]:
            yield from _problems(node)


def _problems(node: Node) -> Iterator[Problem]:
    for extra in extras(node):
        if has_bad_language(extra):
            message = (
                f"a {name_of(extra)}'s language is {quoted(extra.language)}; "
                "expected an IETF language tag, such as en or sr-Cyrl"
            )
            yield Problem(codes.BAD_EXTRA, message, node)
        if has_bad_address(extra):
            message = f"the picture {quoted(extra[0])} starts like a web address, but is none"
            yield Problem(codes.BAD_EXTRA, message, node)
        elif isinstance(extra, Picture) and not picture_iri(extra.file, ""):
            message = (
                f"the picture {quoted(extra.file)} is outside every media folder, so it has no "
                "address. Give its path from that folder"
            )
            yield Problem(codes.PICTURE_PATH, message, node)


def has_bad_language(extra: Extra) -> bool:
    return bool(extra.language) and not _language_pattern().fullmatch(extra.language)


def has_bad_address(extra: Extra) -> bool:
    if not isinstance(extra, Picture) or not is_web_address(extra.file):
        return False
    return picture_iri(extra.file, "") is None


@cache
def _language_pattern() -> re.Pattern[str]:
    """An extra's language obeys the same rule as a langCode."""
    return re.compile(str(shapes_graph().value(CHECK.langCode, SH.pattern)))


def check(
    dictionary: Dictionary, report: Report, *, base: str, extra_shapes: Sequence[Path] = ()
) -> None:
    """Add to the report every problem of a dictionary, whose IRI is `base`.

    A problem's node is the object to fix or set aside: of two duplicates, the later.
    Raise DmlexError if shapes cannot be used.
    """
    mapping = DmlexTriples(dictionary, base)
    ours = _shipped_plan(tuple((file, file.read_bytes()) for file in shipped_files()))
    _report_plan(ours, report, mention_slowness=True)
    index, problems = _check_with(ours, mapping)
    # Only here: --repair does not read a publisher's shapes, whatever codes they use.
    for problem in problems:
        _offer_remedy(problem, index)
    report.problems += problems
    report.problems += check_extras(index)

    if extra_shapes:
        theirs = _publishers_plan(extra_shapes, mapping)
        is_large = len(dictionary.entries) >= _ENTRIES_WORTH_A_NOTE
        _report_plan(theirs, report, mention_slowness=is_large or theirs.has_edited_rule)
        report.problems += _check_with(theirs, mapping)[1]


def check_triples(batches: Iterable[list[Triple]], shapes: Sequence[Path], report: Report) -> None:
    """Check a companion's graph against a publisher's shapes."""
    if not shapes:
        return
    source = ", ".join(map(str, shapes))
    graph = read_shapes(shapes)
    Plan(graph, source)  # Refuses shapes that would reach the network.
    for result in run_pyshacl(batches, graph, source):
        report.add(result.code, result.message, place=result.focus)


@lru_cache(maxsize=1)
def _shipped_plan(contents: tuple[tuple[Path, bytes], ...]) -> Plan:
    """The contents are part of the key, so that an edit takes effect in a running process."""
    return Plan(read_shapes([file for file, _ in contents]), "shapes/")


def _publishers_plan(files: Sequence[Path], mapping: DmlexTriples) -> Plan:
    # Samples lack foreign statements, which matters if those use DMLex's properties or classes.
    terms = (term for triple in foreign_triples(mapping) for term in triple[1:])
    uses_dmlex = any(term.startswith(f"<{DMLEX}") for term in terms)
    return Plan(read_shapes(files), ", ".join(map(str, files)), shortcuts=not uses_dmlex)


def _report_plan(plan: Plan, report: Report, *, mention_slowness: bool) -> None:
    for address in plan.imports:
        message = f"{plan.source} imports {address}, which was not read; pass it with --shapes"
        report.add(codes.IMPORT_IGNORED, message)
    if not plan.slow_shape_names or not mention_slowness:
        return
    names = ", ".join(plan.slow_shape_names[:_SLOW_SHAPES_NAMED])
    if more := len(plan.slow_shape_names[_SLOW_SHAPES_NAMED:]):
        names += f" and {more} more"
    message = (
        f"{plan.source}: pySHACL had to check the whole graph for {names}, "
        "which can make validation hundreds of times slower"
    )
    if plan.has_edited_rule:
        message += ". A SPARQL rule of ours is quick only while its query and targets are unchanged"
    report.tally(codes.SLOW_SHAPE, message)


def _check_with(plan: Plan, mapping: DmlexTriples) -> tuple[NodeIndex, list[Problem]]:
    root = mapping.dictionary.root
    if plan.whole_graph is not None:
        hold_whole(root)
    sampler = None
    if plan.sampled is not None:
        sampler = Sampler(mapping, plan.sampled, plan.criteria, plan.source)

    def run(index: NodeIndex) -> Iterator[Problem]:
        return _run_plan(plan, sampler, index, mapping)

    hold_suspects(root, mapping.resolver, lambda batch: chain(run(batch), check_extras(batch)))
    index = NodeIndex(root, mapping.resolver)
    problems = _without_consequences(list(run(index)))
    fill_in_messages(problems, mapping.dictionary)
    distinct: dict[object, Problem] = {}
    for problem in problems:
        distinct.setdefault((problem.code, problem.node, problem.message), problem)
    return index, list(distinct.values())


def _run_plan(
    plan: Plan, sampler: Sampler | None, index: NodeIndex, mapping: DmlexTriples
) -> Iterator[Problem]:
    if sampler:
        yield from sampler.problems(index)
    for shape in plan.fast:
        for node, bindings in shape.rule(index, shape.type_names):
            problem = Problem(shape.code, shape.message, node, bindings=bindings)
            if isinstance(first := bindings.get("first"), Node):
                problem.other = first
            yield problem
    if plan.whole_graph is not None:
        yield from _check_whole_graph(index, mapping, plan.whole_graph, plan.source)


def _check_whole_graph(
    index: NodeIndex, mapping: DmlexTriples, shapes: Graph, source: str
) -> list[Problem]:
    batches = chain(mapping.batches(), [foreign_triples(mapping)])
    results = list(run_pyshacl(batches, shapes, source))
    if not results:
        return []
    paths = dict(walk_paths(index.root, ""))
    paths |= {tag: tag_path(tag.type.name, tag.text("tag")) for tag in index.implied_tags}
    nodes = {mapping.subject(path)[1:-1]: node for node, path in paths.items()}
    problems = []
    for result in results:
        node = nodes.get(result.focus)
        if node in (None, index.root):  # A rule that runs once gives its object as the value.
            node = nodes.get(str(result.value), node)
        problem = result.as_problem(node)
        if node is None:
            problem.message = f"{result.focus}: {problem.message}"
        bind_iris(problem, nodes)
        problems.append(problem)
    return sorted(problems, key=lambda problem: problem.message)


def _without_consequences(problems: list[Problem]) -> list[Problem]:
    """Leave out the warning that a value is undeclared where it is also malformed."""
    malformed = {
        (problem.node, problem.bindings["refused"])
        for problem in problems
        if problem.code.severity is Severity.VIOLATION and "refused" in problem.bindings
    }
    return [
        problem
        for problem in problems
        if problem.code.severity is Severity.VIOLATION
        or (problem.node, problem.bindings.get("name")) not in malformed
    ]


def _offer_remedy(problem: Problem, index: NodeIndex) -> None:
    """Mention --lang, or mark the problem for --repair, where that would help."""
    is_missing_language = (problem.code.name, problem.property) == ("missing-value", "langCode")
    if problem.node is index.root and is_missing_language:
        problem.message += ". Add it, or give --lang, as in --lang en"
    if _is_repairable(problem, index):
        problem.code = replace(problem.code, repairable=True)


def _is_repairable(problem: Problem, index: NodeIndex) -> bool:
    node, kind = problem.node, codes.REPAIRS.get(problem.code.name)
    if node is None or kind is None:
        return False
    if node is index.root:  # It cannot be set aside, and only its publisher knows its language.
        return kind == "language" or (kind, problem.property) == ("value", "uri")
    if node.type.name == "definitionTypeTag":
        return node not in index.implied_tags
    return (kind, node.type.name) != ("language", "etymonUnit")
