"""Rows of text with a separator between the cells, as RFC 4180 has them and as people type them."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator

from dmlex_ld.files.source import MAX_TOKEN

_MOST_LINES_IN_A_ROW = 2000


def separated_rows(
    lines: Iterable[str],
    separator: str,
    on_stray_quote: Callable[[int], None] | None = None,
    escape: str | None = None,
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with its first line. A stray quotation mark is text, and swallows no row."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_TOKEN))
    unread, put_back = iter(lines), list[str]()
    number = 1

    def take() -> str | None:
        return put_back.pop() if put_back else next(unread, None)

    def row_lines(taken: list[str]) -> Iterator[str]:
        yield taken[0] + "\n"
        while len(taken) < _MOST_LINES_IN_A_ROW and (following := take()) is not None:
            taken.append(following)
            yield following + "\n"

    while (line := take()) is not None:
        taken = [line]
        if '"' not in line:
            cells = line.split(separator)
        else:
            reader = csv.reader(
                row_lines(taken),
                delimiter=separator,
                strict=True,
                skipinitialspace=True,
                escapechar=escape,
            )
            try:
                cells = next(reader)
            except csv.Error:
                put_back += reversed(taken[1:])
                del taken[1:]
                cells = _cells_of_one_line(line, separator)
                if on_stray_quote and any(cell.count('"') % 2 for cell in cells):
                    on_stray_quote(number)
        yield number, cells
        number += len(taken)


def _cells_of_one_line(line: str, separator: str) -> list[str]:
    sign = re.escape(separator)
    cell = re.compile(rf' *"([^"]*(?:""[^"]*)*)" *{sign}|([^{sign}]*){sign}')
    return [quoted.replace('""', '"') or plain for quoted, plain in cell.findall(line + separator)]
