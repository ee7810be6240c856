"""One entry of our own in every format.

`python -m tests.format_samples FOLDER` writes them all, for an installed copy to read.
"""

import sys
from pathlib import Path

import dmlex_ld
from dmlex_ld.formats.registry import READABLE, WRITABLE
from tests.records.workbooks import excel, open_document
from tests.samples import saved

MEANING = "a shallow basket"
PLIM = {
    "langCode": "en",
    "entries": [
        {
            "id": "plim",
            "headword": "plim",
            "partsOfSpeech": ["noun"],
            "pronunciations": [{"soundFile": "plim.mp3"}],
            "senses": [{"id": "plim-1", "definitions": [{"text": MEANING}]}],
        }
    ],
}
# The same entry in each format that we do not write.
SAMPLES = {
    "lift": f"""<lift version="0.13"><entry id="plim">
        <lexical-unit><form lang="en"><text>plim</text></form></lexical-unit>
        <sense><definition><form lang="en"><text>{MEANING}</text></form></definition></sense>
        </entry></lift>""",
    "jmdict": f"""<JMdict><entry><ent_seq>1</ent_seq><r_ele><reb>plim</reb></r_ele>
        <sense><gloss>{MEANING}</gloss></sense></entry></JMdict>""",
    "dml": """<volume-metadata xmlns="http://www-clips.imag.fr/geta/services/dml"
        xmlns:xlink="http://www.w3.org/1999/xlink" name="Plim" source-language="eng">
        <cdm-elements><cdm-volume xpath="/words"/><cdm-entry xpath="/words/word"/>
        <cdm-headword xpath="/words/word/spelling/text()"/>
        <cdm-definition xpath="/words/word/meaning/text()"/></cdm-elements>
        <volume-ref xlink:href="words.xml" source-language="eng"/></volume-metadata>""",
    "csv": f"word,definition\nplim,{MEANING}\n",
    "sfm": f"\\lx plim\n\\dv {MEANING}\n",
    "cldf": """{"dc:conformsTo": "http://cldf.clld.org/v1.0/terms.rdf#Dictionary",
        "tables": [{"url": "entries.csv"}, {"url": "senses.csv"}]}""",
    "wiktextract": {
        "word": "plim",
        "lang_code": "en",
        "lang": "English",
        "senses": [{"glosses": [MEANING]}],
    },
    "wikibase": {"lemmas": {"en": "plim"}, "senses": [{"glosses": {"en": MEANING}}]},
    "tabfile": f"##sourceLang\tEnglish\nplim\t{MEANING}\n",
    "omw-tab": f"00000001-n\teng:lemma\tplim\n00000001-n\teng:def\t0\t{MEANING}\n",
}
WORKBOOKS = {"xlsx": excel, "ods": open_document}
WORDS = f"<words><word><spelling>plim</spelling><meaning>{MEANING}</meaning></word></words>"


def write_sample(folder, format_name):
    """Return the file `sample` in the folder. A format that has none raises KeyError."""
    path = folder / "sample"
    if format_name in WRITABLE:
        dmlex_ld.write(dmlex_ld.read(saved(folder, PLIM)), path, format=format_name)
    elif format_name in WORKBOOKS:
        rows = [["word", "definition"], ["plim", MEANING]]
        WORKBOOKS[format_name](folder / "sample.ods", {"Words": rows}).rename(path)
    else:
        saved(folder, WORDS, "words.xml")
        saved(folder, "ID,Headword\n1,plim\n", "entries.csv")
        saved(folder, f"ID,Entry_ID,Description\n1,1,{MEANING}\n", "senses.csv")
        saved(folder, SAMPLES[format_name], path.name)
    return path


if __name__ == "__main__":
    for name in READABLE:
        own_folder = Path(sys.argv[1], name)
        own_folder.mkdir(parents=True)
        write_sample(own_folder, name)
