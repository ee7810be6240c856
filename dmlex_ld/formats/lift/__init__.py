"""LIFT, as FieldWorks and WeSay write it."""

from dmlex_ld.formats.declaration import Format

FORMATS = (
    Format(
        name="lift",
        folder=__name__,
        title="LIFT",
        media_type="application/xml",
        rank=80,
        xml_roots=("lift",),
        reader="reader:read",
        pointers="lift",
        choices=("publication",),
        leads_folder=True,
        media_folders=("audio", "pictures", "others"),
    ),
)
