"""Links as SSSOM, the Simple Standard for Sharing Ontological Mappings (TSV)."""

import csv
import json
import re
from collections.abc import Iterable, Mapping
from typing import IO

from dmlex_ld.files.values import inert_cell
from dmlex_ld.model.licences import licence_iri
from dmlex_ld.model.links import REJECTED, LinkRecord

ENDING = ".sssom.tsv"
COLUMNS = {
    "subject_id": "source",
    "subject_label": "source_text",
    "predicate_id": "relation",
    "predicate_modifier": "negation",
    "object_id": "target",
    "object_label": "target_text",
    "mapping_justification": "justification",
    "confidence": "score",
    "mapping_date": "date",
    "author_label": "author",
    "comment": "method",
}
"""Each with the name that a table for review has for it."""
_UNSPECIFIED = "https://w3id.org/sssom/license/unspecified"
_BUILT_IN = {
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "semapv": "https://w3id.org/semapv/vocab/",
    "owl": "http://www.w3.org/2002/07/owl#",
}
_JUSTIFICATIONS = {
    **dict.fromkeys(("lemma", "only-sense"), "LexicalMatching"),
    **dict.fromkeys(("ili", "offset", "same-as"), "MappingChaining"),
    "gloss": "LexicalSimilarityThresholdMatching",
    "manual": "ManualMappingCuration",
}
_SETTING = re.compile(r"""#\s*([\w.-]+):\s+["']?(\S*?)["']?\s*$""")


def write_sssom(
    links: Iterable[LinkRecord], out: IO[str], iri: str, spaces: Mapping[str, str], licence: str
) -> None:
    """`iri` names the set. `spaces` has the start of each dataset's IRIs, with its name."""
    prefixes: dict[str, str] = {}

    def curie(full: str) -> str:
        own = next((start for start in spaces if full.startswith(start)), "")
        start = own or full[: max(map(full.rfind, "/#:")) + 1]
        if start not in prefixes:
            name = re.sub(r"[^\w.-]|^(?=\d)", "_", spaces.get(start, "ns"))
            is_taken = name in (*prefixes.values(), *_BUILT_IN, "ns")
            prefixes[start] = f"{name}{len(prefixes) + 1}" if is_taken else name
        return f"{prefixes[start]}:{full.removeprefix(start)}"

    rows = []
    for link in links:
        justification = _JUSTIFICATIONS.get(link.method, "CompositeMatching")
        if link.date and link.method != "manual":
            justification = "MappingReview"
        is_rejected = link.relation == REJECTED
        rows.append(
            (
                *(curie(link.source.iri), inert_cell(link.source.text)),
                *(
                    "skos:closeMatch" if is_rejected else f"skos:{link.relation}",
                    "Not" * is_rejected,
                ),
                *(curie(link.target.iri), inert_cell(link.target.text)),
                *(f"semapv:{justification}", f"{link.score:.3f}", link.date),
                *(inert_cell(link.author), inert_cell(link.method)),
            )
        )
    out.write("# curie_map:\n")
    for name, start in sorted(({v: k for k, v in prefixes.items()} | _BUILT_IN).items()):
        out.write(f"#   {name}: {json.dumps(start)}\n")
    out.write(f"# mapping_set_id: {json.dumps(iri)}\n")
    out.write(f"# license: {json.dumps(licence_iri(licence) or _UNSPECIFIED)}\n")
    out.write("# mapping_tool: dmlex-ld\n")
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows([COLUMNS, *rows])


def settings_in(lines: Iterable[str]) -> dict[str, str]:
    """Return the prefixes and other single values of the lines that start with #."""
    found = (_SETTING.match(line.strip('"\t ').replace('""', '"')) for line in lines)
    return _BUILT_IN | {each[1]: each[2] for each in found if each}
