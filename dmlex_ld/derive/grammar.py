"""What one dictionary's tags say about grammar, as LexInfo properties and values."""

from dmlex_ld.derive import lexinfo
from dmlex_ld.model import Node
from dmlex_ld.model.terms import term

Feature = tuple[str, str]
PROPERTIES = frozenset(term(f"lexinfo:{name}") for name in lexinfo.PROPERTY_OF.values())


class Grammar(dict[tuple[str, str], list[Feature]]):
    """The features of a partOfSpeech, inflectedForm or label, by that type name and its tag."""

    def __init__(self, resource: Node) -> None:
        self._declarations = {
            (type_name, declaration.text("tag")): declaration
            for type_name in ("partOfSpeech", "inflectedForm", "label")
            for declaration in resource.all(f"{type_name}Tag")
        }

    def __missing__(self, key: tuple[str, str]) -> list[Feature]:
        type_name, tag = key
        declaration = self._declarations.get(key) or Node.of(f"{type_name}Tag")
        names = [lexinfo.name_in(same_as.text("uri")) for same_as in declaration.all("sameAs")]
        stated = {lexinfo.PROPERTY_OF[name] for name in names if name}
        # An import keeps a sense's own part of speech as a label.
        is_word_class = (
            type_name == "partOfSpeech" or declaration.text("typeTag") == "part of speech"
        )
        if is_word_class and "partOfSpeech" not in stated:
            names.append(lexinfo.part_of_speech(tag, declaration.text("description")))
        if type_name == "label" and not stated:
            texts = declaration.text("description"), tag
            names.append(lexinfo.gender_or_number(declaration.text("typeTag"), *texts))
        self[key] = [
            (term(f"lexinfo:{lexinfo.PROPERTY_OF[name]}"), term(f"lexinfo:{name}"))
            for name in names
            if name
        ]
        return self[key]
