"""A pivot dictionary of three volumes, as the Jibiki platform describes one."""

from tests.samples import saved

NAMESPACES = """xmlns="http://www-clips.imag.fr/geta/services/dml"
    xmlns:d="http://www-clips.imag.fr/geta/services/dml"
    xmlns:xlink="http://www.w3.org/1999/xlink" """
LINK = '<volume xpath="@volume"/><value xpath="@id"/>'
WORDS = f"""<cdm-entry xpath="/volume/article"/><cdm-entry-id xpath="/volume/article/@id"/>
    <cdm-headword xpath="/volume/article/vedette/text()"/><cdm-sense xpath="/volume/article/sens"/>
    <cdm-pos xpath="/volume/article/catégorie/text()"/>
    <links><link name="translation" xpath="/volume/article/sens/lien">{LINK}</link></links>"""
AXIES = f"""<cdm-entry xpath="/volume/axie"/><cdm-entry-id xpath="/volume/axie/@id"/>
    <cdm-headword xpath="/volume/axie/vedette/text()"/>
    <links><link name="translation" xpath="/volume/axie/reflexie">{LINK}</link></links>"""


def article(word, *axies):
    senses = "".join(f'<sens id="{word}.{a}"><lien volume="P_axi" id="{a}"/></sens>' for a in axies)
    head = f"<vedette>{word}</vedette> loose text <catégorie>n</catégorie>"
    return f'<article id="{word}">{head}{senses}</article>'


VOLUMES = {
    "fra": (WORDS, article("oie", "a1") + article("bois", "a2", "a3")),
    "eng": (WORDS, article("goose", "a1") + article("wood", "a2") + article("forest")),
    "axi": (
        AXIES,
        '<axie id="a1"/><axie id="a2"/><axie id="a3"><reflexie volume="P_eng" id="forest"/></axie>',
    ),
}


def pivot_dictionary(folder):
    references = ""
    for language, (pointers, entries) in VOLUMES.items():
        saved(folder, f"<volume>{entries}</volume>", f"{language}.xml")
        description = f"""<volume-metadata {NAMESPACES} name="P_{language}" hw-number="3"
            source-language="{language}"><cdm-elements>{pointers}</cdm-elements>
            <volume-ref xlink:href="{language}.xml"/></volume-metadata>"""
        saved(folder, description, f"{language}-metadata.xml")
        references += f'<volume-metadata-ref xlink:href="{language}-metadata.xml"/>'
    whole = f"""<dictionary-metadata {NAMESPACES} name="P" fullname="Pivot" owner="Us">
        <legal>CC0</legal><volumes>{references}</volumes></dictionary-metadata>"""
    return saved(folder, whole, "pivot.xml")
