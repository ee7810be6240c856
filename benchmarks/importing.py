"""Generated TEI and spreadsheets."""

import csv
import random
from collections.abc import Iterator
from pathlib import Path

_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprst" for vowel in "aeiou"]


def tei(count: int) -> Iterator[str]:
    chance = random.Random(1)

    def words(number: int) -> str:
        return " ".join("".join(chance.choices(_SYLLABLES, k=3)) for _ in range(number))

    yield '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>\n'
    for number in range(count):
        senses = "".join(
            f'<sense xml:id="e{number}.{n}"><usg type="domain">{chance.choice(_SYLLABLES)}</usg>'
            f'<def>{words(8)}</def><cit type="example"><quote>{words(6)}</quote></cit>'
            f'<cit type="translationEquivalent" xml:lang="de"><form><orth>{words(1)}</orth></form>'
            "</cit></sense>"
            for n in range(chance.choice((1, 1, 2, 3)))
        )
        yield (
            f'<entry xml:id="e{number}" xml:lang="en"><form type="lemma"><orth>{words(1)}</orth>'
            f'<pron>{words(1)}</pron></form><gramGrp><gram type="pos">{chance.choice("nva")}</gram>'
            f"</gramGrp>{senses}</entry>\n"
        )
    yield "</body></text></TEI>\n"


def rows(count: int) -> Iterator[list[str]]:
    """Each is an entry of its own."""
    chance = random.Random(1)

    def words(number: int) -> str:
        return " ".join("".join(chance.choices(_SYLLABLES, k=3)) for _ in range(number))

    yield ["Word", "IPA", "Part of speech", "English", "Definition", "Example", "Topic", "Note"]
    for number in range(count):
        form = [f"{words(1)}{number}", words(1), chance.choice("nva")]
        yield [*form, words(1), words(8), words(6), chance.choice(_SYLLABLES), words(3)]


def save_tei(file: Path, count: int) -> None:
    file.write_text("".join(tei(count)), encoding="utf-8")


def save_csv(file: Path, count: int) -> None:
    with file.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows(count))
