"""Checks and fixes in turn, since one fix can expose another problem."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from dmlex_ld.files.codes import MALFORMED_TERM, NOT_NFC
from dmlex_ld.findings import Problem, Report
from dmlex_ld.model import Dictionary
from dmlex_ld.validation.checking import check
from dmlex_ld.validation.codes import REPAIRED, REPAIRS, SET_ASIDE
from dmlex_ld.validation.repair import duplicates, values
from dmlex_ld.validation.repair.tree_editor import TreeEditor, addressed_members, readdress
from dmlex_ld.validation.repair.values import declare_languages, repair_extras

_MOST_ROUNDS = 20
_QUOTES_AND_NUMBERS = re.compile(r'".*"|\d+')


def _set_aside(editor: TreeEditor, problems: Sequence[Problem]) -> None:
    for problem in problems:
        if problem.node and editor.is_present(problem.node):
            editor.set_aside(problem.node, problem.message)


# A round runs one stage, the first that has work: a relation is judged when all else is settled.
_STAGES: tuple[dict[str, Callable[[TreeEditor, Sequence[Problem]], None]], ...] = (
    {
        "extra": repair_extras,
        "value": values.repair_values,
        "bounds": values.repair_bounds,
        "object": _set_aside,
    },
    {
        "language": declare_languages,
        "entry": duplicates.repair_entries,
        "sense": duplicates.repair_senses,
        "repeat": duplicates.repair_objects,
        "id": duplicates.repair_ids,
    },
    {"relation": _set_aside},
)


def accept_losses(report: Report) -> None:
    """What a reader could not put in the tree is out already; repairing is accepting that."""
    report.problems[:] = [problem for problem in report.problems if problem.code is not NOT_NFC]
    for problem in report.problems:
        if problem.code is MALFORMED_TERM:
            problem.code = REPAIRED
        elif problem.code.repairable:
            problem.code = SET_ASIDE
            problem.message += ". That was set aside"


def repair(dictionary: Dictionary, report: Report, *, base: str) -> list[Problem]:
    """Make a dictionary valid as far as is safe, and return the problems that remain."""
    members = addressed_members(dictionary.root)
    values.compose_texts(dictionary.root, report)
    for _ in range(_MOST_ROUNDS):
        readdress(dictionary.root, members, report)
        found = Report()
        check(dictionary, found, base=base)
        problems = [problem for problem in found.problems if problem.code.repairable]
        if not _repair_once(TreeEditor(dictionary, problems, report), problems):
            break
    return found.problems


def summed_up(repairs: list[Problem]) -> list[Problem]:
    """Return the first of each kind of harmless fix, counted, and all that was set aside."""
    firsts: dict[object, Problem] = {}
    for number, problem in enumerate(repairs):
        kind: object = _QUOTES_AND_NUMBERS.sub("", problem.message)
        if problem.code is SET_ASIDE:
            kind = number
        if kind in firsts:
            firsts[kind].count += problem.count
        else:
            firsts[kind] = replace(problem)  # A copy, since its count will grow.
    return list(firsts.values())


def _repair_once(editor: TreeEditor, problems: list[Problem]) -> bool:
    for stage in _STAGES:
        for kind, fix in stage.items():
            if chosen := [problem for problem in problems if REPAIRS[problem.code.name] == kind]:
                fix(editor, chosen)
        if editor.changed:
            editor.finish()
            return True
    return False
