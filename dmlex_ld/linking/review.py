"""The table of links that a lexicographer reviews in a spreadsheet: ours, or one in SSSOM."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import takewhile
from pathlib import Path
from typing import IO, NamedTuple

from dmlex_ld.files.source import Source
from dmlex_ld.files.values import inert_cell
from dmlex_ld.findings import Code, InvalidDataError, Report, Severity, quoted
from dmlex_ld.model.links import REJECTED, RELATIONS, End, LinkRecord
from dmlex_ld.store.links import sssom

BAD_LINK = Code("bad-link", Severity.VIOLATION)
COLUMNS = (
    *("source", "relation", "target", "score", "method", "source_text", "target_text"),
    *("date", "author", "table"),
)
UNDECIDED = "?"
_RELATIONS = {
    **{spelling: n for n in RELATIONS for spelling in (n.lower(), n.removesuffix("Match"))},
    **dict.fromkeys(("", "none", "no", "-"), REJECTED),
    **dict.fromkeys(("sameas", "equivalentclass"), "exactMatch"),
    UNDECIDED: UNDECIDED,
}
_SEPARATOR_HINT = re.compile(r'"?sep=.+\n')
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


class Table(NamedTuple):
    rows: list[tuple[int, LinkRecord]]
    """Each with its line."""
    name: str | None
    """That which `--output` gave it. Empty if it has lost that, and None if it was typed."""

    def without_stale_texts(self, written: "Table | None") -> "Table":
        """A reviewer who puts another IRI in a row leaves the text of the earlier one there."""
        if written is None:
            return self
        known = {end[:2] for _, row in written.rows for end in (row.source, row.target)}
        texts = {text for _, text in known}

        def checked(end: End) -> End:
            return End(end.iri) if end[:2] not in known and end.text in texts else end

        rows = [
            (line, row._replace(source=checked(row.source), target=checked(row.target)))
            for line, row in self.rows
        ]
        return self._replace(rows=rows)


def write_table(links: Iterable[LinkRecord], out: IO[str], name: str = "") -> None:
    table = csv.writer(out, delimiter="\t", lineterminator="\n")
    table.writerow(COLUMNS if name else COLUMNS[:-1])
    for link in links:
        relation = f"skos:{link.relation}" if link.relation in RELATIONS else link.relation
        texts = link.method, link.source.text, link.target.text, link.date, link.author
        cells = link.source.iri, relation, link.target.iri, f"{link.score:.3f}"
        table.writerow([*cells, *map(inert_cell, texts), *([name] if name else [])])


def read_table(path: Path, report: Report) -> Table:
    text = _text(path, report)
    hint = _SEPARATOR_HINT.match(text)
    lines = text.split("\n")
    above = list(takewhile(lambda line: line.lstrip('"')[:1] in "#", lines[bool(hint) :]))
    skipped = len(above) + bool(hint)
    settings = sssom.settings_in(above)
    name = settings.get("mapping_set_id", "").partition("#table-")[2] or None
    rows = []
    for line, row in _rows(lines[skipped:], skipped, report):
        if "justification" in row:
            row |= {end: _expanded(row.get(end, ""), settings) for end in ("source", "target")}
        elif "source_text" in row and "target_text" in row:
            name = name or row.get("table", "")
        if link := _link(row, report, line):
            rows.append((line, link))
    return Table(rows, name)


def _rows(lines: list[str], skipped: int, report: Report) -> Iterator[tuple[int, dict[str, str]]]:
    separator = max("\t;,", key="".join(lines[:1]).count)
    rows = csv.reader(io.StringIO("\n".join(lines)), delimiter=separator)
    names: list[str] = []
    try:
        for row in rows:
            cells = [cell.strip() for cell in row]
            if names and any(cells):
                padded = cells + [""] * len(names)
                yield skipped + rows.line_num, dict(zip(names, padded, strict=False))
            elif any(cells):
                names = _column_names(cells, report, skipped + rows.line_num)
    except csv.Error as error:
        line = skipped + rows.line_num
        raise report.fail(BAD_LINK, f"this is not a table: {error}", line=line) from None


def _expanded(curie: str, prefixes: dict[str, str]) -> str:
    prefix, _, rest = curie.partition(":")
    if prefix in prefixes:
        return prefixes[prefix] + rest
    return curie if rest.startswith("//") else f"{curie} (its prefix is not in the curie_map)"


def _text(path: Path, report: Report) -> str:
    try:
        return Source(path, Report(report.file)).text()
    except InvalidDataError as error:
        if error.findings[-1].code != "bad-encoding":
            raise
    # Excel saves in the system's code page. The columns that matter are ASCII.
    return re.sub(r"[^\x00-\x7f]", "?", Source(path, report, "latin-1").text())


def _column_names(cells: list[str], report: Report, line: int) -> list[str]:
    names = [cell.lower() for cell in cells]
    if "subject_id" in names:
        names = [sssom.COLUMNS.get(name, "") for name in names] + ["justification"]
    if missing := [name for name in COLUMNS[:3] if name not in names]:
        message = f"the first row must name the columns, and lacks: {', '.join(missing)}"
        raise report.fail(BAD_LINK, message, line=line)
    return names


def _link(row: dict[str, str], report: Report, line: int) -> LinkRecord | None:
    written = row["relation"]
    relation = _RELATIONS.get(re.split("[:#]", written.lower())[-1])
    score = _score(row.get("score") or "1")
    if relation is None:
        expected = ", ".join(f"skos:{name}" for name in RELATIONS)
        message = f"the relation is {quoted(written)}; expected {expected} or none"
        report.add(BAD_LINK, message, line=line)
    elif score is None:
        message = f"the score is {quoted(row['score'])}; expected a number from 0 to 1"
        report.add(BAD_LINK, message, line=line)
    else:
        source, target = (
            End(row[end].strip("<>"), _as_typed(row.get(f"{end}_text", "")))
            for end in ("source", "target")
        )
        method = row.get("method", "")
        if not method or ("justification" in row and " " in method):  # That is a real comment.
            method = "manual"
        relation = REJECTED if row.get("negation", "").lower() == "not" else relation
        author = _as_typed(row.get("author", ""))
        return LinkRecord(
            source, relation, target, score, method, _date(row.get("date", "")), author
        )
    return None


def _as_typed(cell: str) -> str:
    return cell[1:] if cell == inert_cell(cell[1:]) else cell


def _date(text: str) -> str:
    """A spreadsheet may have put it in a local form. The store then knows it still."""
    try:
        return date.fromisoformat(text).isoformat() if _ISO_DATE.fullmatch(text) else ""
    except ValueError:
        return ""


def _score(text: str) -> float | None:
    try:
        number = float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        return None
    number /= 100 if text.endswith("%") else 1
    return number if 0 <= number <= 1 else None
