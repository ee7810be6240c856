"""Reads DMLex NVH: from generic nodes to the model's."""

from collections import defaultdict
from functools import partial

from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import keep_extension, normalised, set_value
from dmlex_ld.findings import Report, quoted
from dmlex_ld.formats.dmlex.drafts import Attempt, Changes, read_any_version
from dmlex_ld.formats.dmlex.nvh import MISINDENTED
from dmlex_ld.formats.dmlex.nvh.drafts import upgraded_lines
from dmlex_ld.formats.dmlex.nvh.lines import Line, parse, tree_text
from dmlex_ld.formats.dmlex.nvh.names import (
    CHILD_NODES,
    PREFIXES,
    VALUES,
    is_sound_file,
    meaning_of,
    nvh_name,
    place_markers,
    take_extra,
)
from dmlex_ld.model import TYPES, Extension, Node, ObjectType, Property
from dmlex_ld.model.schema import ENTRY, MARKERS, RESOURCE

_PRONUNCIATION = TYPES["pronunciation"]
_TRANSCRIPTION = TYPES["transcription"]


def keep(node: Node, line: Line, report: Report, below: str = "") -> None:
    """Keep an unknown node. `below` names the property whose node it is a child of, if any."""
    if not line.name:
        message = f'{_described(line)} is not "name: value". A value must stay on one line'
        report.add(codes.WRONG_STRUCTURE, message, node, line=line.number)
        return
    if not line.name.isprintable():
        message = f"the name of {_described(line)} has a character that is not text"
        report.add(codes.BAD_CHARACTER, message, node, line=line.number)
        return
    extension = Extension("nvh", line.name, f"{below}\n{tree_text(line)}")
    if below and meaning_of(node.type, line.name)[0]:
        advice = f"It is indented below {quoted(nvh_name(below))}, which has no child nodes"
    elif homes := _homes(line.name):
        advice = f"It belongs in: {', '.join(homes)}"
    else:
        keep_extension(node, extension, _could_mean(node.type, line.name), report, line.number)
        return
    node.extensions += (extension,)
    message = f"{quoted(line.name)} has no meaning here, and is kept as an extension. {advice}"
    report.tally(codes.UNKNOWN_NAME, message, node, line=line.number)


def report_stray(line: Line, report: Report) -> None:
    """Report a top-level node that belongs to no object."""
    message = (
        f"{_described(line)} is at the top level, where only lexicographicResource and entry "
        "belong. Check its spelling and indentation"
    )
    report.add(codes.WRONG_STRUCTURE, message, line=line.number)


def kept_lines(node: Node) -> dict[str, list[str]]:
    """Return the lines of a node's extensions, by the property that they are below, or ""."""
    lines: defaultdict[str, list[str]] = defaultdict(list)
    for extension in node.extensions:
        if extension.serialization == "nvh":
            below, *own = extension.content.removesuffix("\n").split("\n")
            lines[below] += own
    return lines


def _described(line: Line) -> str:
    first, *rest = tree_text(line).removesuffix("\n").split("\n")
    return quoted(first) + (", with what is indented below it," if rest else "")


def _homes(name: str) -> list[str]:
    """Return the nodes that an object of this name can be a child of."""
    if not any(name.rpartition("_")[2] in known for known in CHILD_NODES.values()):
        return []
    return [
        nvh_name(parent.name)
        for parent in TYPES.values()
        if isinstance(meaning_of(parent, name)[0], ObjectType)
    ]


def _could_mean(parent: ObjectType, name: str) -> list[str]:
    known = CHILD_NODES[parent.name]
    prefix = name.rpartition("_")[0]
    takes_prefix = (each for each, meaning in known.items() if prefix and meaning.name in PREFIXES)
    return [*known, *(f"{prefix}_{each}" for each in takes_prefix)]


def read(source: Source) -> list[Node]:
    return read_any_version(source.report, partial(_roots, source))


def _roots(source: Source, attempt: Attempt) -> list[Node]:
    top = _TopLevel(attempt.report)
    for parent, line in parse(source.lines(), attempt.report, RESOURCE.name):
        attempt.read([line], top.upgraded, top.add_to_resource if parent else top.add)
    return top.roots()


class _TopLevel:
    """Collects what a file holds. Nodes outside any resource go to one that is implied."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._resources: list[_Builder] = []
        self._implied = _Builder(Node(RESOURCE), report)
        self._outside: list[Line] = []
        """Those that are no entries."""

    def upgraded(self, lines: list[Line], changes: Changes) -> list[Line]:
        resource = self._resources[-1] if self._resources else self._implied
        return upgraded_lines(lines, changes, resource.node.values)

    def add(self, lines: list[Line]) -> Node:
        for line in lines:
            if line.name == RESOURCE.name:
                resource = Node(RESOURCE, line=line.number)
                if line.value:
                    set_value(resource, VALUES[line.name], line.value, self._report, line.number)
                self._resources.append(_Builder(resource, self._report))
            elif meaning_of(RESOURCE, line.name)[0] is None:
                report_stray(line, self._report)
            else:
                self._implied.add(line)
                if line.name != ENTRY.name:
                    self._outside.append(line)
        return self._implied.node

    def add_to_resource(self, lines: list[Line]) -> Node:
        for line in lines:
            self._resources[-1].add(line)
        return self._resources[-1].node

    def roots(self) -> list[Node]:
        implied = self._implied.node
        if self._outside and not self._resources:
            implied.line = self._outside[0].number
            message = "there is no lexicographicResource, so the top level was read as its content"
            self._report.add(codes.UNUSUAL_FILE, message, line=implied.line)
            return [implied]
        for line in self._outside:
            report_stray(line, self._report)
        return [*(resource.node for resource in self._resources), *implied.all("entry")]


class _Builder:
    """Fills one object from the nodes below it."""

    __slots__ = ("_childless", "_markers", "_parent", "_report", "node")

    def __init__(self, node: Node, report: Report, parent: "_Builder | None" = None) -> None:
        self.node = node
        self._report = report
        self._parent = parent
        self._markers: list[tuple[Node, str]] = []
        self._childless: Node | None = None
        """The latest child, if nothing was indented below it."""

    def add(self, line: Line) -> None:
        meaning, prefix = meaning_of(self.node.type, line.name)
        if isinstance(meaning, ObjectType):
            self._add_object(meaning, prefix, line)
        elif meaning is not None:
            self._childless = None
            self._set(self.node, meaning, line)
        elif line.name == _TRANSCRIPTION.name and "pronunciation" in self.node.type.child_names:
            message = "a transcription is in no pronunciation, and was given one"
            self._report.tally(codes.UNUSUAL_FILE, message, self.node, line=line.number)
            if line.value or line.children:
                self.add(Line(_PRONUNCIATION.name, "", line.number, [line]))
        elif take_extra(self.node, line, self._report):
            self._childless = None
        elif not self._moved_in(line) and not self._moved_out(line):
            self._childless = None
            keep(self.node, line, self._report)

    def _set(self, node: Node, prop: Property, line: Line) -> None:
        set_value(node, prop, line.value, self._report, line.number)
        for child in line.children:
            keep(node, child, self._report, below=prop.name)

    def _add_object(self, object_type: ObjectType, prefix: str, line: Line) -> None:
        report = self._report
        value_property = VALUES.get(object_type.name)
        if not (line.value or line.children) and (not value_property or value_property.required):
            message = f"an empty {nvh_name(object_type.name)} was left out"
            report.tally(codes.TIDIED, message, self.node, line=line.number)
            self._childless = None
            return
        child = Node(object_type, line=line.number)
        if value_property is None:
            self._markers.append((child, line.value))
        else:
            self.node.add(child)
            if object_type is _PRONUNCIATION and line.value and not is_sound_file(line.value):
                line = self._transcribed(child, line)
            if line.value:
                set_value(child, value_property, line.value, report, line.number)
        if prefix:
            set_value(child, PREFIXES[object_type.name], prefix, report, line.number)
        if line.children:
            builder = _Builder(child, report, self)
            for each in line.children:
                builder.add(each)
            if builder._markers:
                place_markers(child, builder._markers, report)
        self._childless = None if line.children else child

    def _transcribed(self, pronunciation: Node, line: Line) -> Line:
        """Return a pronunciation with its value as the first transcription."""
        message = "a pronunciation's value names no sound file, and was read as a transcription"
        self._report.tally(codes.UNUSUAL_FILE, message, pronunciation)
        texts = (normalised(c.value) for c in line.children if c.name == _TRANSCRIPTION.name)
        first = Line(_TRANSCRIPTION.name, line.value, line.number)
        children = line.children if normalised(line.value) in texts else [first, *line.children]
        return Line(line.name, "", line.number, children)

    def _moved_in(self, line: Line) -> bool:
        """Give a property that is indented too little to the object just above it."""
        above = self._childless
        prop = above and meaning_of(above.type, line.name)[0]
        if not above or not isinstance(prop, Property) or prop.name in above.values:
            return False
        if prop is VALUES.get(above.type.name):
            return False
        self._report_moved(line, "too little", above)
        self._set(above, prop, line)
        return True

    def _moved_out(self, line: Line) -> bool:
        """Give an object that is indented below a marker or a tag to their parent."""
        own_type, parent = self.node.type, self._parent
        if parent is None or not (own_type.name in MARKERS or own_type.sole_value):
            return False
        meaning = meaning_of(parent.node.type, line.name)[0]
        # A label may well be meant for the marker or the tag itself.
        if not isinstance(meaning, ObjectType) or meaning.name == "label":
            return False
        self._report_moved(line, "too far", parent.node)
        parent.add(line)
        return True

    def _report_moved(self, line: Line, fault: str, home: Node) -> None:
        message = (
            f"{quoted(line.name)} is indented {fault}, and was read as part of the "
            f"{nvh_name(home.type.name)} above it"
        )
        self._report.tally(MISINDENTED, message, home, line=line.number)
