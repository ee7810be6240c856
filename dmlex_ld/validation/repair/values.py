"""Mends single values, language tags, and notes and pictures."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote

from dmlex_ld.files.values import normalised
from dmlex_ld.findings import Problem, Report, counted, quoted
from dmlex_ld.model import Kind, Node, Property
from dmlex_ld.model.extras import Extra, Note, Picture, extras, name_of, set_extras
from dmlex_ld.model.schema import TRANSLATIONS, UNDETERMINED_LANGUAGE
from dmlex_ld.model.spool import walk_editing
from dmlex_ld.model.terms import is_iri
from dmlex_ld.validation.checking import has_bad_address, has_bad_language
from dmlex_ld.validation.codes import REPAIRED
from dmlex_ld.validation.repair.tree_editor import TreeEditor


def compose_texts(root: Node, report: Report) -> None:
    """Put all text in NFC, moving markers with it."""
    for node in walk_editing(root, report.problems):
        if node.extensions:
            compose_extras(node, report)
        for name, text in node.values.items():
            if type(text) is str and not text.isascii() and (composed := _nfc(text)) != text:
                report.tally(REPAIRED, "text was put in Unicode's composed form (NFC)", node)
                node.values[name] = composed
                for marker in node.markers() if name == node.type.marked else ():
                    for end in ("startIndex", "endIndex"):
                        if 0 < (index := marker.number(end) or 0) <= len(text):
                            marker.values[end] = len(_nfc(text[:index]))


def repair_values(editor: TreeEditor, problems: Sequence[Problem]) -> None:
    """Respell a bad value where its meaning is plain, and otherwise do without it."""
    for problem in problems:
        node = problem.node
        if node is None or problem.property not in node.values or not editor.is_present(node):
            continue
        prop = node.type.literals[problem.property]
        old = node.text(prop.name)
        if (new := _respelt(prop, old)) is not None:
            editor.report_repair(node, f"the {prop.name} {quoted(old)} became {quoted(new)}")
            node.values[prop.name] = new
        elif prop.name == "langCode":  # Without one, a translation would get the wrong language.
            editor.report_loss(node, problem.message, f'It became "{UNDETERMINED_LANGUAGE}"')
            node.values[prop.name] = UNDETERMINED_LANGUAGE
        elif prop.required:
            editor.set_aside(node, problem.message)
        else:
            editor.report_loss(node, problem.message, f"The {prop.name} was set aside")
            del node.values[prop.name]


def repair_bounds(editor: TreeEditor, problems: Sequence[Problem]) -> None:
    for problem in problems:
        if problem.node:
            editor.report_loss(problem.node, problem.message, "Both were set aside")
            del problem.node.values["min"], problem.node.values["max"]


def _respelt(prop: Property, text: str) -> str | None:
    if prop.kind is Kind.URI:
        encoded = "".join(quote(c) if c in ' "<>\\^`{|}' else c for c in text)
        return encoded if encoded != text and is_iri(encoded) else None
    return next((choice for choice in prop.choices if choice.lower() == text.lower()), None)


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def declare_languages(editor: TreeEditor, _problems: Sequence[Problem]) -> None:
    """Declare each language that is used, and name it wherever that is no longer implied."""
    root = editor.root
    declared = [language.text("langCode") for language in root.all("translationLanguage")]
    implied = declared[0] if len(declared) == 1 else UNDETERMINED_LANGUAGE
    used = Counter(node.text("langCode") for node in _translations(root.walk()))
    known = {language.lower() for language in declared}
    for language in sorted({each or implied for each in used}):
        if language.lower() not in known:
            known.add(language.lower())
            root.add(Node.of("translationLanguage", langCode=language))
            editor.report_repair(root, f"the translationLanguage {quoted(language)} was declared")
    if used[""] and len(known) > 1:
        for node in _translations(walk_editing(root)):
            node.values.setdefault("langCode", implied)
        how_many = counted(used[""], "translation")
        editor.report_repair(root, f"{how_many} without a langCode got {quoted(implied)}")


def _translations(nodes: Iterable[Node]) -> Iterator[Node]:
    return (node for node in nodes if node.type.name in TRANSLATIONS)


def compose_extras(node: Node, report: Report) -> None:
    """Make their texts normalised strings in NFC, which may show two extras to be one."""
    old = extras(node)
    new = [_composed(extra) for extra in old]
    if new != old:
        report.tally(REPAIRED, "text was put in Unicode's composed form (NFC)", node)
        set_extras(node, [extra for extra in new if extra[0]])


def _composed(extra: Extra) -> Extra:
    composed = type(extra)(*(unicodedata.normalize("NFC", normalised(text)) for text in extra))
    if isinstance(extra, Picture) and isinstance(composed, Picture):
        return composed._replace(file=normalised(extra.file))  # A file is found by its very bytes.
    return composed


def repair_extras(editor: TreeEditor, problems: Sequence[Problem]) -> None:
    for node in dict.fromkeys(problem.node for problem in problems):
        if node and editor.is_present(node):
            set_extras(node, [_repair(extra, node, editor) for extra in extras(node)])


def _repair(extra: Extra, node: Node, editor: TreeEditor) -> Extra:
    if has_bad_language(extra):
        why = f"a {name_of(extra)}'s language, {quoted(extra.language)}, is no language tag"
        editor.report_loss(node, why, f'It became "{UNDETERMINED_LANGUAGE}"')
        extra = extra._replace(language=UNDETERMINED_LANGUAGE)
    if isinstance(extra, Picture) and has_bad_address(extra):
        editor.report_repair(node, f"the picture {quoted(extra.file)} has no address: it is a note")
        return Note(f"{extra.caption} {extra.file}".lstrip(), "picture", extra.language)
    return extra
