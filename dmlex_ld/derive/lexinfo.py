"""From a dictionary's own tags to the names of LexInfo 3.0."""

import re

from dmlex_ld.model.terms import PREFIXES, current

_VALUES = {
    "partOfSpeech": """
        adjective adjective-i adjective-na adposition adverb adverbialPronoun affirmativeParticle
        affixedPersonalPronoun allusivePronoun article auxiliary bullet cardinalNumeral
        circumposition closeParenthesis collectivePronoun colon comma commonNoun comparativeParticle
        compoundPreposition conditionalParticle conditionalPronoun conjunction
        coordinatingConjunction coordinationParticle copula deficientVerb definiteArticle
        demonstrativeDeterminer demonstrativePronoun determiner diminutiveNoun distinctiveParticle
        emphaticPronoun exclamativeDeterminer exclamativePoint exclamativePronoun existentialPronoun
        fusedPreposition fusedPrepositionDeterminer fusedPrepositionPronoun fusedPronounAuxiliary
        futureParticle generalAdverb generalizationWord genericNumeral impersonalPronoun
        indefiniteArticle indefiniteCardinalNumeral indefiniteDeterminer
        indefiniteMultiplicativeNumeral indefiniteOrdinalNumeral indefinitePronoun
        infinitiveParticle interjection interrogativeCardinalNumeral interrogativeDeterminer
        interrogativeMultiplicativeNumeral interrogativeOrdinalNumeral interrogativeParticle
        interrogativePronoun interrogativeRelativePronoun invertedComma irreflexivePersonalPronoun
        letter lightVerb mainVerb modal multiplicativeNumeral negativeParticle negativePronoun noun
        numeral numeralFraction openParenthesis ordinalAdjective participleAdjective particle
        partitiveArticle pastParticipleAdjective personalPronoun plainVerb point possessiveAdjective
        possessiveDeterminer possessiveParticle possessivePronoun possessiveRelativePronoun
        postposition preposition prepositionalAdverb presentParticipleAdjective presentativePronoun
        pronominalAdverb pronoun properNoun punctuation qualifierAdjective questionMark
        reciprocalPronoun reflexiveDeterminer reflexivePersonalPronoun reflexivePossessivePronoun
        relationNoun relativeDeterminer relativeParticle relativePronoun semiColon slash
        strongPersonalPronoun subordinatingConjunction superlativeParticle suspensionPoints symbol
        unclassifiedParticle verb weakPersonalPronoun""",
    "animacy": "animate inanimate otherAnimacy",
    "aspect": "cessative imperfective inchoative perfective unaccomplished",
    "case": """
        abessiveCase ablativeCase absolutiveCase accusativeCase adessiveCase aditiveCase
        allativeCase benefactiveCase causativeCase comitativeCase dativeCase delativeCase directCase
        elativeCase equativeCase ergativeCase essiveCase genitiveCase illativeCase inessiveCase
        instrumentalCase lativeCase locativeCase nominativeCase obliqueCase partitiveCase
        prolativeCase sociativeCase sublativeCase superessiveCase terminativeCase translativeCase
        vocativeCase""",
    "definiteness": "definite fullArticle indefinite shortArticle",
    "degree": "comparative positive superlative",
    "finiteness": "finite nonFinite",
    "gender": "commonGender feminine masculine neuter otherGender",
    "mood": "imperative indicative subjunctive",
    "number": "collective dual massNoun otherNumber paucal plural quadrial singular trial",
    "person": "firstPerson secondPerson thirdPerson",
    "tense": "future imperfect past present preterite",
    "termElement": "affix infix prefix radical suffix",
    "termType": "abbreviation acronym compound contraction idiom initialism proverb setPhrase",
    "verbFormMood": "conditional gerundive infinitive participle",
    "voice": "activeVoice middleVoice passiveVoice",
}
PROPERTY_OF = {value: name for name, values in _VALUES.items() for value in values.split()}
"""The LexInfo property that takes each value, such as `gender` for `feminine`."""

_SPELLINGS = {
    "noun": "n nn nm nf subst substantif substantive substantiv sustantivo sostantivo nom nomen",
    "properNoun": "propn nprop",
    "verb": "v vb vt vi vtr vintr verbe verbo verbum",
    "adjective": "adj agg adjectif adjektiv adjetivo aggettivo",
    "adverb": "adv avv adverbe adverbio avverbio",
    "pronoun": "pron pronom pronomen pronombre pronome",
    "preposition": "prep praep prép präp préposition präposition preposición preposizione",
    "postposition": "postp",
    "adposition": "adp",
    "conjunction": "conj konj conjonction konjunktion conjunción congiunzione",
    "coordinatingConjunction": "cconj",
    "subordinatingConjunction": "sconj",
    "interjection": "interj intj excl exclamation",
    "determiner": "det",
    "article": "art",
    "numeral": "num",
    "particle": "ptcl",
    "auxiliary": "aux",
    "punctuation": "punct",
    "symbol": "sym",
}
_BY_WORD = {
    **{name.lower(): name for name in _VALUES["partOfSpeech"].split()},
    **{word: name for name, words in _SPELLINGS.items() for word in words.split()},
}
# Inside a longer tag these mean other things: "a kind of verb", "past part."
_BY_WHOLE_TAG = {
    **_BY_WORD,
    "a": "adjective",
    "r": "adverb",
    "part": "particle",
    "propername": "properNoun",
    "auxiliaryverb": "auxiliary",
    "modalverb": "modal",
}
_GENDERS = {"masculine": "m masc", "feminine": "f fem", "neuter": "n nt neut"}
_NUMBERS = {"singular": "sg sing", "plural": "pl plur", "dual": "du"}
_BY_LABEL_TYPE = {
    type_name: {word: name for name, words in values.items() for word in (name, *words.split())}
    for type_names, values in (("gen gender genus", _GENDERS), ("num number", _NUMBERS))
    for type_name in type_names.split()
}
_NOT_A_WORD = {"phrase", "phr", "prefix", "suffix", "affix", "ending"}
_words = re.compile(r"[^\W\d_]+").findall
_CAPITAL_IN_WORD = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LEXINFO = PREFIXES["lexinfo"]


def name_in(iri: str) -> str | None:
    """Return the LexInfo 3.0 name of a grammatical value of LexInfo 2.0 or 3.0."""
    name = current(iri).removeprefix(_LEXINFO)
    return name if name != iri and name in PROPERTY_OF else None


def part_of_speech(tag: str, description: str = "") -> str | None:
    """Return the LexInfo name for a tag such as `n.` or `ADJ`, or None where it is unclear.

    A description that is just the name of a part of speech outranks the tag.
    """
    return _whole(description) or _whole(tag) or _within(tag) or _within(description)


def gender_or_number(type_tag: str, *texts: str) -> str | None:
    """Return the LexInfo name for a label such as `f.`, if its type says what it is about."""
    known = _BY_LABEL_TYPE.get(type_tag.lower(), {})
    names = (known.get(text.lower().rstrip(".")) for text in texts)
    return next(filter(None, names), None)


def _whole(text: str) -> str | None:
    return _BY_WHOLE_TAG.get("".join(_words(text.lower())))


def _within(text: str) -> str | None:
    words = _words(_CAPITAL_IN_WORD.sub(" ", text).lower())
    names = {_BY_WORD[word] for word in words if word in _BY_WORD}
    return names.pop() if len(names) == 1 and _NOT_A_WORD.isdisjoint(words) else None
