"""The findings about an OntoLex lexicon."""

from dmlex_ld.findings import Code, Severity
from dmlex_ld.formats.declaration import ExtrasSupport, Format

FORMATS = (
    Format(
        name="ontolex",
        folder=__name__,
        title="OntoLex",
        media_type="text/turtle",
        rank=60,
        reader="reader:read",
        memory_per_byte=2,
        companion=("ontolex", "companion:LexiconCompanion"),
        writer="writer:write",
        serialization="rdf",
        writes_in_one_pass=True,
        extras=ExtrasSupport.WRITTEN,
        takes=("wordnet", "ontolex"),
        downloads={"dictionary": "ontolex.ttl"},
    ),
)
NO_WRITTEN_FORM = Code("no-written-form", Severity.WARNING)
ODD_LANGUAGE = Code("odd-language", Severity.WARNING)
