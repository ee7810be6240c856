"""A wordnet in a folder: a package with its licence and citation, or a collection of those."""

import re
from collections.abc import Callable
from functools import wraps

from dmlex_ld.findings import Report
from dmlex_ld.formats.common.source import Source
from dmlex_ld.formats.common.values import writable
from dmlex_ld.formats.wordnet.companion import WordnetCompanion
from dmlex_ld.formats.wordnet.model import Item, Wordnet
from dmlex_ld.media_folder import is_file_within

# Each goes to the first of its attributes that the lexicon leaves empty.
_PAPERS = {
    r"licen[cs]e(\.\w+)?": ("license", "dc:rights"),
    r"citation\.(bib|txt)": ("citation", "note"),
}
_Reader = Callable[[Source], WordnetCompanion]


def pick(sources: list[Source]) -> list[list[Source]]:
    return [sources]


def joining(read_one: _Reader) -> _Reader:
    """Make a reader take all the files of a source. One lexicon may be spread over several."""

    @wraps(read_one)
    def read(source: Source) -> WordnetCompanion:
        if source.folder is None:
            return read_one(source)
        joined, first_parts = Wordnet([]), dict[tuple[str, str], Item]()
        for part in source.parts:
            wordnet = read_one(part).wordnet
            joined.version = max(joined.version, wordnet.version)
            for lexicon in wordnet.lexicons:
                if part is not source:
                    _number_lines(lexicon, part.report)
                _add_papers(lexicon, part)
                first = first_parts.get((lexicon["id"], lexicon["version"]))
                if first and first.values == lexicon.values:
                    first.add_parts(lexicon.children)
                else:
                    first_parts[lexicon["id"], lexicon["version"]] = lexicon
                    joined.lexicons.append(lexicon)
        return WordnetCompanion(joined)

    return read


def _number_lines(lexicon: Item, report: Report) -> None:
    lexicon.line = report.line_in_file(lexicon.line)
    parts, lexicon.children = lexicon.children, ()
    for part in parts:
        for item in part.walk():
            item.line = report.line_in_file(item.line)
        lexicon.add_parts([part])


def _add_papers(lexicon: Item, source: Source) -> None:
    root = source.folder or source.path.parent
    folders = [folder for folder in source.path.parents if folder.is_relative_to(root)]
    for pattern, attributes in _PAPERS.items():
        free = [name for name in attributes if not lexicon[name]]
        files = [
            file
            for folder in folders
            for file in sorted(folder.iterdir())
            if re.fullmatch(pattern, file.name.lower()) and is_file_within(file, root)
        ]
        if free and files:
            paper = Source(files[0], Report(files[0].name), takes_encoding=False)
            lexicon.values[free[0]] = writable(" ".join(paper.text().split()), source.report)
