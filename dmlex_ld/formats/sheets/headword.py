"""Chooses the column with the headwords, or says why it cannot."""

import re
import unicodedata
from collections.abc import Sequence

from dmlex_ld.files.codes import CHOICE_NEEDED
from dmlex_ld.findings import InvalidDataError, Report, quoted
from dmlex_ld.formats.sheets.grid import letters_of
from dmlex_ld.formats.sheets.survey import Column, Survey
from dmlex_ld.guessing.languages import NATIONAL, WIDESPREAD, likely_language
from dmlex_ld.importing.field_map import as_argument
from dmlex_ld.model.languages import primary_language

_MOST_COLUMNS_LISTED = 12
_LIKELY = 0.4


def choose_headword(
    survey: Survey, free: Sequence[Column], language: str, report: Report
) -> Column:
    """`free` are the columns that the user gave no other pointer."""
    filled = [column for column in free if column.filled]
    if column := _by_name(filled, language):
        return column
    candidates = [column for column in filled if _may_be_headword(column, survey)]
    rare = [column for column in candidates if column.header.language not in WIDESPREAD]
    words = [column for column in rare if column.header.role]
    if len(words) == 1:  # As in "Kuku word".
        return words[0]
    has_meanings = len(rare) < len(candidates) or any(c.header.roles for c in survey.columns)
    # In "French, English, Polish", nothing says that the rarest language comes first.
    is_one_of_many = rare and rare[0].header.language in NATIONAL and candidates.index(rare[0]) > 1
    are_one = all(are_spellings(rare[0], other, survey) for other in rare[1:])
    if rare and has_meanings and are_one and not is_one_of_many:
        return rare[0]
    if survey.header is None and _begins_with_headwords(candidates, filled, language):
        return candidates[0]
    spellings = [c for c in filled if c.header.role == "spelling" and c.has_words]
    is_sole = len(candidates) == 1 and has_meanings and not spellings
    if is_sole and not (language and candidates[0].header.language):  # That would be another.
        return candidates[0]
    offered = [column for column in filled if column in (*candidates, *spellings)]
    offered.sort(key=lambda column: column.header.language in WIDESPREAD)
    raise _doubt_of_headword(survey, offered or filled, report)


def _begins_with_headwords(candidates: list[Column], filled: list[Column], language: str) -> bool:
    """With no header, that is plain if the next text is in a national language, and it is not."""
    texts = [each for each in filled if each.has_words and not each.are_parts_of_speech]
    if not candidates or len(texts) < 2 or texts[0] is not candidates[0]:
        return False
    first, second = (likely_language(each.sample, _LIKELY) for each in texts[:2])
    own = ("", primary_language(language))
    return first in own and second not in own


def _by_name(columns: Sequence[Column], language: str) -> Column | None:
    own = primary_language(language)

    def standing(column: Column) -> tuple[int, ...] | None:
        header = column.header
        is_own = bool(own) and primary_language(header.language) == own
        if header.sense > 1 or header.number > 1 or (header.language and not is_own):
            return None
        if header.role == "headword":
            # A column "Lexeme" may number the words that stand beside it.
            return 0 if column.has_words else 3, len(header.unknown), header.rank
        if is_own and header.role in ("", "word") and not header.unknown:
            return 1, 0, 0
        if header.role == "word" and not header.unknown and column.has_words:
            return 2, 0, header.rank
        return None

    ranked = {column: found for column in columns if (found := standing(column))}
    return min(ranked, key=ranked.__getitem__, default=None)


def _may_be_headword(column: Column, survey: Survey) -> bool:
    if column.header.role not in ("", "word", "headword") or not column.has_words:
        return False
    if column.header.language and not column.header.unknown:
        return True
    is_short = column.mostly(lambda value: len(value.split()) <= 4, 0.7)
    is_varied = column.variety > 0.2 and not column.are_parts_of_speech
    return is_short and is_varied and column.filled * 2 > survey.row_count


def are_spellings(one: Column, other: Column, survey: Survey) -> bool:
    """Whether two columns have the same words, but for accents and marks of stress."""
    width = max(one.position, other.position)
    pairs = [
        (cells[one.position], cells[other.position])
        for cells in survey.first_rows
        if len(cells) > width and cells[one.position] and cells[other.position]
    ]
    same = sum(_bare(first) == _bare(second) for first, second in pairs)
    return bool(pairs) and same >= 0.9 * len(pairs)


def _bare(word: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFD", word))


def _doubt_of_headword(
    survey: Survey, candidates: Sequence[Column], report: Report
) -> InvalidDataError:
    sheet = f" of the sheet {quoted(survey.sheet.name)}" if survey.sheet.name else ""
    if not candidates:
        return report.fail(CHOICE_NEEDED, f"no column{sheet} is left that has any word")
    options = ", ".join(map(_option_for, candidates[:_MOST_COLUMNS_LISTED]))
    message = f"it is not clear which column{sheet} has the headwords. Add one of: {options}"
    if survey.header is None:
        message += (
            ". No row seems to name the columns. If the first does, give its word in place of the "
            "letter. Name the other columns too, as in --map translation:en=B"
        )
    return report.fail(CHOICE_NEEDED, message, line=survey.header.number if survey.header else None)


def _option_for(column: Column) -> str:
    name = column.name if column.has_header else letters_of(column.position)
    return f"--map {as_argument(f'headword={name}')} (as in {quoted(column.sample[0])})"
