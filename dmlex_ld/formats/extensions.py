"""Which extensions a format can hold, and leaving them all out for a plain file."""

from collections import Counter
from collections.abc import Mapping, MutableSequence
from copy import copy
from dataclasses import replace

from dmlex_ld.document import Content, Reading
from dmlex_ld.files import codes
from dmlex_ld.findings import Report, counted, quoted
from dmlex_ld.formats.declaration import ExtrasSupport, Format
from dmlex_ld.model import Dictionary, Extension, Node
from dmlex_ld.model.extras import EXTRA_TYPES, EXTRAS, Note, add_extras, notes
from dmlex_ld.model.spool import WITH_EXTENSIONS, collected, on_disk, walk_editing


def with_given_metadata(content: Content, about: Mapping[str, str], format: Format) -> Content:
    """The rest stays out of a format with no room for it, so that its schema accepts the file."""
    if not isinstance(content, Dictionary) or not about:
        return content
    root, rest = copy(content.root), {key: text for key, text in about.items() if key != "title"}
    if "title" in about and not content.bare:
        root.values = root.values | {"title": about["title"]}
    if format.holds_metadata:
        return replace(content, root=root, about=content.about | rest)
    return replace(
        content, root=root, about={k: v for k, v in content.about.items() if k not in rest}
    )


def with_metadata_as_notes(content: Content) -> Content:
    """DMLex has no place for the licence or the publisher that an imported file named."""
    if not isinstance(content, Dictionary) or not content.about:
        return content
    root = copy(content.root)
    noted = {note.text for note in notes(root)}
    add_extras(
        root, *(Note(text, name) for name, text in content.about.items() if text not in noted)
    )
    return replace(content, root=root)


def report_extensions(written: Reading, format: Format) -> None:
    """Say which extensions will be left behind, and which the official schema will refuse."""
    report = written.report
    counts: Counter[str] = Counter()
    for dictionary in written.dictionaries:
        for node in walk_editing(dictionary.root, report.problems, WITH_EXTENSIONS):
            for extension in node.extensions:
                if extension.serialization == EXTRAS:
                    counts[extension.name] += 1
                elif extension.serialization != format.serialization:
                    _report_foreign(extension, node, format, report)
    if not counts:
        return
    if format.extras is ExtrasSupport.NONE:
        message = f"left behind, since {format.name} has no place for them: {_listed(counts)}"
        report.add(codes.LEFT_BEHIND, message)
    elif format.extras is ExtrasSupport.BEYOND_SCHEMA:
        message = (
            f"written in dmlex-ld's extension: {_listed(counts)}. The standard allows extensions, "
            f"but its schema for {format.title} refuses them; --plain leaves them out"
        )
        report.add(codes.EXTENSION, message)


def without_extensions(written: Reading) -> Reading:
    """Return the contents as plain DMLex, with a warning. The originals stay as they are."""
    counts: Counter[str] = Counter()
    contents = [_plain_content(content, counts) for content in written.contents]
    if counts:
        written.report.add(codes.LEFT_BEHIND, f"left out of the plain output: {_listed(counts)}")
    return Reading(contents, written.report)


def _plain_content(content: Content, counts: Counter[str]) -> Content:
    if not isinstance(content, Dictionary):
        return content
    return replace(content, root=_plain_node(content.root, counts))


def _plain_node(node: Node, counts: Counter[str]) -> Node:
    """Copy only what changes, since a large dictionary should not be in memory twice."""
    gather = collected if on_disk(node) else list
    children: dict[str, MutableSequence[Node]] = {
        name: gather(_plain_node(child, counts) for child in siblings)
        for name, siblings in node.children.items()
    }
    if not node.extensions and children == node.children:
        return node
    for serialization, name, _ in node.extensions:
        counts[name if serialization == EXTRAS else "custom extension"] += 1
    plain = copy(node)
    plain.children, plain.extensions = children, ()
    return plain


def _listed(counts: Counter[str]) -> str:
    names = (*EXTRA_TYPES, "custom extension")
    return ", ".join(counted(counts[name], name) for name in names if counts[name])


def _report_foreign(extension: Extension, node: Node, format: Format, report: Report) -> None:
    message = (
        f"the {extension.serialization.upper()} extension {quoted(extension.name)} "
        f"has no place in {format.name}, and was left behind"
    )
    report.tally(codes.LEFT_BEHIND, message, node)
