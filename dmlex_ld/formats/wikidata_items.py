"""The commonest Wikidata items in lexemes, which name them by number alone."""

import re

_ITEM = re.compile(r"<https?://www\.wikidata\.org/entity/(Q[0-9]+)>")


def _table(pairs: str) -> dict[str, str]:
    words = pairs.split()
    return dict(zip(words[::2], words[1::2], strict=True))


GRAMMAR = _table("""
    Q1084 noun  Q24905 verb  Q34698 adjective  Q380057 adverb  Q147276 properNoun  Q36224 pronoun
    Q4833830 preposition  Q161873 postposition  Q36484 conjunction  Q83034 interjection
    Q63116 numeral  Q576271 determiner  Q103184 article  Q184943 particle
    Q134830 prefix  Q102047 suffix  Q62155 affix
    Q110786 singular  Q146786 plural  Q110022 dual
    Q499327 masculine  Q1775415 feminine  Q1775461 neuter  Q1305037 commonGender
    Q131105 nominativeCase  Q146233 genitiveCase  Q145599 dativeCase  Q146078 accusativeCase
    Q192997 instrumentalCase  Q202142 locativeCase  Q185077 vocativeCase  Q156986 ablativeCase
    Q21714344 firstPerson  Q51929049 secondPerson  Q51929074 thirdPerson
    Q192613 present  Q1994301 past  Q501405 future  Q442485 preterite
    Q682111 indicative  Q473746 subjunctive  Q22716 imperative  Q179230 infinitive
    Q814722 participle  Q1317831 activeVoice  Q1194697 passiveVoice
    Q3482678 positive  Q14169499 comparative  Q1817208 superlative
    Q53997851 definite  Q53997857 indefinite
""")
"""Each item's name in LexInfo."""
FORM_NAMES = _table("""
    Q3910936 simplePresent  Q1392475 simplePast  Q10345583 presentParticiple
    Q1230649 pastParticiple  Q12717679 pastParticiple
""")
"""Those of verbs' forms that LexInfo has no one name for."""
LANGUAGES = _table("""
    Q1860 en  Q188 de  Q150 fr  Q1321 es  Q652 it  Q5146 pt  Q7411 nl  Q7737 ru  Q809 pl  Q9056 cs
    Q9027 sv  Q9035 da  Q1412 fi  Q9072 et  Q397 la  Q13955 ar  Q9288 he  Q5287 ja  Q8752 eu
""")


def item_of(term: str) -> str:
    found = _ITEM.fullmatch(term)
    return found[1] if found else ""
