"""A dictionary's tags and codes, spelt out as its declarations say."""

from collections.abc import Sequence

from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE


class Terms:
    def __init__(self, declarations: Dictionary) -> None:
        self.language = declarations.language
        self._languages = declarations.translation_languages
        self._root = declarations.root
        self._declared: dict[str, dict[str, Node]] = {}

    def declaration(self, type_name: str, tag: str) -> Node | None:
        """Return the labelTag, relationType or the like that declares a tag."""
        if type_name not in self._declared:
            nodes = self._root.all(type_name)
            self._declared[type_name] = {node.text(node.type.key[0]): node for node in nodes}
        return self._declared[type_name].get(tag)

    def spelt_out(self, type_name: str, tag: str) -> str:
        node = self.declaration(type_name, tag)
        return (node and (node.text("description") or node.text("displayName"))) or tag

    def language_of(self, translation: Node) -> str:
        only = self._languages[0] if len(self._languages) == 1 else UNDETERMINED_LANGUAGE
        return translation.text("langCode") or only

    def by_language(self, translations: Sequence[Node]) -> list[tuple[str, list[Node]]]:
        """Group translations, with the languages in their declared order."""
        groups: dict[str, list[Node]] = {language: [] for language in self._languages}
        for translation in translations:
            groups.setdefault(self.language_of(translation), []).append(translation)
        return [(language, nodes) for language, nodes in groups.items() if nodes]
