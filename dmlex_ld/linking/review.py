"""The table of links that a lexicographer reviews in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from dmlex_ld.files.source import Source
from dmlex_ld.files.values import inert_cell
from dmlex_ld.findings import InvalidDataError, Report, quoted
from dmlex_ld.linking.codes import BAD_LINK
from dmlex_ld.model.links import RELATIONS, Link

COLUMNS = ("source", "relation", "target", "score", "method", "source_text", "target_text")
REJECTED = "none"
_RELATIONS = {
    spelling: name for name in RELATIONS for spelling in (name.lower(), name.removesuffix("Match"))
} | dict.fromkeys(("", "none", "no", "-"), REJECTED)
_LONGEST_TEXT = 500
_SEPARATOR_HINT = re.compile(r'"?sep=.+\n')


def write_table(matches: Iterable[tuple[Link, str, str]], stream: IO[bytes]) -> None:
    text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
    table = csv.writer(text, delimiter="\t", lineterminator="\n")
    table.writerow(COLUMNS)
    for link, *texts in matches:
        cells = link.source, f"skos:{link.relation}", link.target, f"{link.score:.3f}", link.method
        table.writerow([*cells, *map(_as_cell, texts)])
    text.detach()


def read_table(path: Path, report: Report) -> Iterator[tuple[int, Link]]:
    """Yield each row with its line. A rejected one has the relation REJECTED."""
    text = _text(path, report)
    hint = _SEPARATOR_HINT.match(text)
    header = text[hint.end() if hint else 0 :].lstrip("\n").partition("\n")[0]
    rows = csv.reader(io.StringIO(text), delimiter=max("\t;,", key=header.count))
    names: list[str] = []
    try:
        for row in rows:
            cells = [cell.strip() for cell in row]
            if not any(cells) or (hint and rows.line_num == 1):
                continue
            if not names:
                names = _column_names(cells, report, rows.line_num)
            elif link := _link(dict(zip(names, cells, strict=False)), report, rows.line_num):
                yield rows.line_num, link
    except csv.Error as error:
        raise report.fail(BAD_LINK, f"this is not a table: {error}", line=rows.line_num) from None


def _as_cell(text: str) -> str:
    return inert_cell(" ".join(text.split())[:_LONGEST_TEXT])


def _text(path: Path, report: Report) -> str:
    try:
        return Source(path, Report(report.file)).text()
    except InvalidDataError as error:
        if error.findings[-1].code != "bad-encoding":
            raise
    # Excel saves in the system's code page. The columns that matter are next to always ASCII.
    return Source(path, report, "latin-1").text()


def _column_names(cells: list[str], report: Report, line: int) -> list[str]:
    names = [cell.lower() for cell in cells]
    if missing := [name for name in COLUMNS[:3] if name not in names]:
        message = f"the first row must name the columns, and lacks: {', '.join(missing)}"
        raise report.fail(BAD_LINK, message, line=line)
    return names


def _link(row: dict[str, str], report: Report, line: int) -> Link | None:
    written = row.get("relation", "")
    relation = _RELATIONS.get(re.split("[:#]", written.lower())[-1])
    score = _score(row.get("score") or "1")
    if relation is None:
        expected = ", ".join(f"skos:{name}" for name in RELATIONS)
        report.add(
            BAD_LINK, f"the relation is {quoted(written)}; expected {expected} or none", line=line
        )
    elif score is None:
        message = f"the score is {quoted(row['score'])}; expected a number from 0 to 1"
        report.add(BAD_LINK, message, line=line)
    else:
        source, target = (row.get(end, "").strip("<>") for end in ("source", "target"))
        return Link(source, relation, target, score, row.get("method") or "manual")
    return None


def _score(text: str) -> float | None:
    try:
        number = float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        return None
    number /= 100 if text.endswith("%") else 1
    return number if 0 <= number <= 1 else None
