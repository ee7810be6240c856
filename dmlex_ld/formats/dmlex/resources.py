"""What the readers of all five serializations share: roots, schemes, subsenses and notes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, MutableSequence
from itertools import count

from dmlex_ld.files import codes
from dmlex_ld.files.values import standard_language, tidy_text
from dmlex_ld.findings import Report, quoted
from dmlex_ld.model import Dictionary, Kind, Node, Property
from dmlex_ld.model.address import sibling_ids
from dmlex_ld.model.extras import EXTRA_TYPES, Extra
from dmlex_ld.model.keys import EntryKeys
from dmlex_ld.model.languages import scheme_tag
from dmlex_ld.model.schema import ENTRY, TRANSLATIONS, UNDETERMINED_LANGUAGE
from dmlex_ld.model.spool import editing, in_memory

_DECLARATION = "transcriptionSchemeTag"


def name_schemes_by_tag(dictionary: Dictionary, report: Report) -> None:
    users: dict[str | None, dict[str, None]] = defaultdict(dict)  # Languages, by scheme.
    for word, language in _words(dictionary, report):
        for transcription in _transcriptions(word):
            name = transcription.text("scheme")
            if tag := scheme_tag(name, language):
                _set_tag(transcription, "scheme", tag, report)
                users[scheme_tag(name)][language] = None

    # One declaration of "IPA" covers every language that is transcribed in it.
    root = dictionary.root
    declared = {declaration.text("tag") for declaration in root.all(_DECLARATION)}
    for declaration in list(root.all(_DECLARATION)):
        name = declaration.text("tag")
        languages = users[scheme_tag(name)] or [dictionary.language]
        tags = [tag for language in languages if (tag := scheme_tag(name, language))]
        if tags:
            first, *others = [tag for tag in tags if tag not in declared] or tags
            _set_tag(declaration, "tag", first, report)
            for tag in others:
                root.add(Node(declaration.type, declaration.values | {"tag": tag}))


def _words(dictionary: Dictionary, report: Report) -> Iterator[tuple[Node, str]]:
    """Yield the entries and headword translations, each with its language."""
    own, others = dictionary.language, dictionary.translation_languages
    implied = others[0] if len(others) == 1 else UNDETERMINED_LANGUAGE
    for entry in editing(dictionary.entries, report.problems, "scheme"):
        yield entry, own
        for sense in entry.all("sense"):
            for translation in sense.all("headwordTranslation"):
                yield translation, translation.text("langCode") or implied


def _transcriptions(word: Node) -> Iterator[Node]:
    for form in (word, *word.all("inflectedForm")):
        for pronunciation in form.all("pronunciation"):
            yield from pronunciation.all("transcription")


def _set_tag(node: Node, name: str, tag: str, report: Report) -> None:
    message = f"the scheme {quoted(node.text(name))} was read as {quoted(tag)}"
    report.tally(codes.TIDIED, message, node)
    node.values[name] = tag


def lift_subsenses(dictionary: Dictionary, report: Report) -> None:
    """Move each sense that a reader left inside another to its entry, and relate the two."""
    root, entries = dictionary.root, dictionary.entries
    if not any(map(_has_nested_senses, entries)):
        return
    keys = EntryKeys(entries)
    type_name = _declare_relation_type(root)
    dictionary.bare = False  # Only a resource can hold relations.
    message = (
        "a sense stands inside a sense, which DMLex does not allow. It was read as the next sense "
        f'of its entry, with a "{type_name}" relation'
    )
    for position, entry in enumerate(editing(entries, report.problems)):
        if not _has_nested_senses(entry):
            continue
        parents = dict(_take_senses(entry))
        entry.replace("sense", list(parents))
        refs = _refs(list(parents), f"/entry/{keys.key(position)}")
        for sense, parent in parents.items():
            if parent is entry:
                continue
            main = Node.of("member", ref=refs[parent], role="main")
            sub = Node.of("member", ref=refs[sense], role="sub")
            root.add(Node.of("relation", main, sub, type=type_name))
            report.tally(codes.NESTED_SENSE, message, sense)
            for node in sense.walk():
                node.index = None  # A JSON path made of it would now lead elsewhere.


def _has_nested_senses(entry: Node) -> bool:
    return any("sense" in sense.children for sense in entry.all("sense"))


def _take_senses(parent: Node) -> Iterator[tuple[Node, Node]]:
    """Detach the senses at every depth, and yield each with its parent, in reading order."""
    for sense in parent.children.pop("sense", ()):
        yield sense, parent
        yield from _take_senses(sense)


def _refs(senses: list[Node], entry_address: str) -> dict[Node, str]:
    """Refer to a sense without an id by its address: giving it one would change its IRI."""
    return {
        sense: sense.text("id") or f"{entry_address}/sense/{key}"
        for sense, key in zip(senses, sibling_ids(senses), strict=True)
    }


def _declare_relation_type(root: Node) -> str:
    """Declare a type that shows one sense within another, under a name that is free."""
    used = dict.fromkeys(relation.text("type") for relation in root.all("relation"))
    declared = {declaration.text("type") for declaration in root.all("relationType")}
    if not declared:  # Once there is a declaration, every type without one gets a warning.
        for name in filter(None, used):
            root.add(Node.of("relationType", type=name))
    name, numbers = "subsense", count(2)
    while name in used or name in declared:
        name = f"subsense-{next(numbers)}"
    main = Node.of("memberType", role="main", type="sense", hint="none")
    sub = Node.of("memberType", role="sub", type="sense", hint="embed")
    root.add(Node.of("relationType", main, sub, type=name))
    return name


def read_extra(
    name: str, fields: Mapping[str, str], node: Node, report: Report, line: int | None = None
) -> list[Extra]:
    """Return one of a node's extras with its text tidied, or none if it lacks its main field."""
    kind = EXTRA_TYPES[name]
    values = {
        field: tidy_text(node, Property(f"a {name}'s {field}", Kind.TEXT), raw, report)
        for field, raw in fields.items()
    }
    if values.get("language"):
        values["language"] = standard_language(values["language"], node, report)
    main = kind._fields[0]
    if values.get(main):
        return [kind(**values)]
    if values.get("caption"):
        message = f"a {name} has a caption but no {main}"
        report.add(codes.WRONG_STRUCTURE, message, node, line=line)
    else:
        report.tally(codes.TIDIED, f"an empty {name} was left out", node, line=line)
    return []


def report_misshapen(
    shown: str, name: str, node: Node, report: Report, line: int | None = None
) -> None:
    """Warn of content that has the name of an extra, but not its form."""
    fields = ", ".join(EXTRA_TYPES[name]._fields)
    message = f"{shown} is kept, but not published as a {name}: that has only the texts {fields}"
    report.tally(codes.UNKNOWN_NAME, message, node, line=line)


def dictionaries_from(
    roots: MutableSequence[Node], lang: str | None, report: Report
) -> list[Dictionary]:
    """Make each resource a dictionary, or give entries that have none a resource of their own."""
    dictionaries = _dictionaries(roots, lang and standard_language(lang, None, report), report)
    for dictionary in dictionaries:
        lift_subsenses(dictionary, report)
        name_schemes_by_tag(dictionary, report)
    return dictionaries


def _dictionaries(
    roots: MutableSequence[Node], lang: str | None, report: Report
) -> list[Dictionary]:
    if not roots:
        raise report.fail(codes.NO_CONTENT, "the file holds no lexicographicResource or entry")
    resources = [root for root in in_memory(roots) if root.type is not ENTRY]
    if len(resources) == len(roots):
        return [_with_language(root, lang, report) for root in resources]
    if resources:
        entry = next(root for root in roots if root.type is ENTRY)
        message = "this entry stands beside a lexicographicResource; move it inside one"
        raise report.fail(codes.MIXED_ROOTS, message, line=entry.line)
    if lang is None:
        report.add(
            codes.NO_LANGUAGE,
            "the entries are in no lexicographicResource, so their language is unknown and "
            f'counts as "{UNDETERMINED_LANGUAGE}". Name it with --lang, as in --lang en',
        )
    root = Node.of("lexicographicResource", langCode=lang or UNDETERMINED_LANGUAGE)
    root.replace("entry", roots)
    languages = translation_languages_used(root)
    if languages == [""]:
        message = f'translations have no langCode, so they count as "{UNDETERMINED_LANGUAGE}"'
        report.add(codes.NO_LANGUAGE, message)
    for language in dict.fromkeys(used or UNDETERMINED_LANGUAGE for used in languages):
        root.add(Node.of("translationLanguage", langCode=language))
    return [Dictionary(root, bare=lang is None)]


def translation_languages_used(root: Node) -> list[str]:
    """Return the language codes of all translations, sorted, with "" where one has none."""
    return sorted({n.text("langCode") for n in root.walk() if n.type.name in TRANSLATIONS})


def _with_language(root: Node, lang: str | None, report: Report) -> Dictionary:
    if lang is not None and root.values.setdefault("langCode", lang) != lang:
        own = quoted(root.values["langCode"])
        report.add(codes.UNUSUAL_FILE, f"has its own langCode, {own}; --lang was not used", root)
    return Dictionary(root)
