"""Finds the links between two datasets."""

from collections.abc import Iterable

from dmlex_ld.linking.calibration import THRESHOLD
from dmlex_ld.linking.embeddings import SentenceModel
from dmlex_ld.linking.glosses import Vectorizer
from dmlex_ld.linking.homographs import chosen_homographs, only_senses
from dmlex_ld.linking.identity import Declared, identical
from dmlex_ld.linking.lemmas import matched_entries
from dmlex_ld.linking.pivots import pivoted_senses
from dmlex_ld.linking.reasons import why_no_links
from dmlex_ld.linking.senses import aligned_senses
from dmlex_ld.linking.synonyms import senses_by_synonyms
from dmlex_ld.linking.translations import TranslationLinker
from dmlex_ld.linking.vocabulary import Vocabulary
from dmlex_ld.linking.words import Item, Side
from dmlex_ld.model import Node
from dmlex_ld.model.links import LinkRecord

__all__ = ["Linking", "Side", "find_links"]


def find_links(source: Side, target: Side, *, min_score: float | None = None) -> list[LinkRecord]:
    return Linking(source, target, min_score=min_score).run()


class Linking:
    """One comparison of two datasets."""

    def __init__(
        self,
        source: Side,
        target: Side,
        *,
        min_score: float | None = None,
        model: SentenceModel | None = None,
    ) -> None:
        self._source, self._target = Vocabulary(source), Vocabulary(target)
        self._min_score, self._model = min_score, model
        words = self._source.words + self._target.words
        self._vectorizer = Vectorizer([sense for word in words for sense in word.senses])
        self._matches: dict[tuple[str, str], LinkRecord] = {}
        self._exactly_linked: set[Node] = set()
        self._best_dropped: float | None = None

    def run(self) -> list[LinkRecord]:
        """Return the exact links, then those by headword, and then those through translations."""
        self._link_declared()
        self._link_synonyms()
        self._link_headwords()
        self._link_translations()
        least = self._min_score or 0
        return [each for each in self._matches.values() if self._reaches(each.score, least)]

    def why_no_links(self, name: str, other: str) -> str:
        return why_no_links({name: self._source, other: self._target}, self._best_dropped)

    def _link_declared(self) -> None:
        sides = (Declared(side.root, side.words) for side in (self._source, self._target))
        for ours, theirs, method in identical(*sides):
            self._add(ours, theirs, 1.0, method, "exactMatch")
            self._exactly_linked.update((ours.node, theirs.node))

    def _link_synonyms(self) -> None:
        found = list(senses_by_synonyms(self._source, self._target))
        backwards = senses_by_synonyms(self._target, self._source)
        found += [(ours, theirs, score) for theirs, ours, score in backwards]
        self._add_likely(found, "synonyms")

    def _link_headwords(self) -> None:
        source, target, linked = self._source, self._target, self._exactly_linked
        lemmas = list(
            matched_entries(
                source.words_to_match(target),
                target.words_to_match(source),
                source.parts_of_speech,
                target.parts_of_speech,
            )
        )
        alignments = aligned_senses(lemmas, self._vectorizer, linked, self._model, self._min_score)
        for pairs, aligned in zip(lemmas, alignments, strict=True):
            for ours, theirs, score in aligned:
                self._add(ours, theirs, score, "gloss")
            for ours, theirs, score in only_senses(pairs) if len(aligned) < len(pairs) else ():
                if linked.isdisjoint((ours.node, theirs.node)):
                    self._add(ours, theirs, score, "only-sense")
            for pair in chosen_homographs(pairs, self._matches):
                self._add(pair.source.entry, pair.target.entry, pair.score, "lemma")

    def _link_translations(self) -> None:
        source, target, vectorizer = self._source, self._target, self._vectorizer
        across = self._model.compare_definitions if self._model else None
        found = list(TranslationLinker(source, target, vectorizer, across).links())
        backwards = TranslationLinker(target, source, vectorizer, across).links()
        found += [(ours, theirs, score) for theirs, ours, score in backwards]
        self._add_likely(found, "translation")
        self._add_likely(pivoted_senses(source, target, vectorizer), "pivot")

    def _add_likely(self, found: Iterable[tuple[Item, Item, float]], method: str) -> None:
        least = THRESHOLD if self._min_score is None else self._min_score
        for ours, theirs, score in found:
            is_open = self._exactly_linked.isdisjoint((ours.node, theirs.node))
            if is_open and self._reaches(score, least):
                earlier = self._matches.get((ours.iri, theirs.iri))
                if earlier and earlier.score < score:
                    del self._matches[ours.iri, theirs.iri]
                self._add(ours, theirs, score, method)

    def _reaches(self, score: float, least: float) -> bool:
        if score < least:
            self._best_dropped = max(score, self._best_dropped or 0)
        return score >= least

    def _add(
        self, ours: Item, theirs: Item, score: float, method: str, relation: str = "closeMatch"
    ) -> None:
        # Two lexicons may describe the very same IRI, which needs no link to itself.
        if ours.iri != theirs.iri and (ours.iri, theirs.iri) not in self._matches:
            source, target = self._source.end(ours), self._target.end(theirs)
            self._matches[ours.iri, theirs.iri] = LinkRecord(
                source, relation, target, score, method
            )
