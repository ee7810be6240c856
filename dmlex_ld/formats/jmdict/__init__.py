"""JMdict, the Japanese dictionary of the EDRDG."""

from dmlex_ld.formats.declaration import Format

FORMATS = (
    Format(
        name="jmdict",
        folder=__name__,
        title="JMdict",
        media_type="application/xml",
        rank=90,
        xml_roots=("JMdict",),
        reader="reader:read",
        pointers="jmdict",
    ),
)
