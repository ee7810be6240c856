"""Reads JMdict by the pointers in this folder."""

from dmlex_ld.document import Imported
from dmlex_ld.files.source import Source
from dmlex_ld.formats.jmdict import FORMATS
from dmlex_ld.importing.xml_import import Import, built_in_table


def read(source: Source) -> Imported:
    return Imported([Import(source, built_in_table(FORMATS[0].pointer_file)).dictionary()])
