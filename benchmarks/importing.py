"""Converting generated TEI entries, beside converting the same dictionary from DMLex XML."""

import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import command_cost, print_table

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


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        source, dmlex, output = (Path(folder, name) for name in ("in.tei", "in.xml", "out.json"))
        source.write_text("".join(tei(count)), encoding="utf-8")
        command_cost("convert", source, dmlex)
        baseline, ours = (command_cost("convert", file, output) for file in (dmlex, source))
    print_table(
        (f"{count:,} entries to JSON", "Time", "Memory", "Time ratio"),
        ("from DMLex XML", *baseline.cells(), "1"),
        ("from TEI", *ours.cells(), f"{ours.seconds / baseline.seconds:.2f}"),
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
