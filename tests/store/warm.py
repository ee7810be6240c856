"""Imported by the process that commands are forked from, to import and compile things once.

It must open no store on disk: RocksDB's threads would not survive a fork.
"""

import gc

import tests.store.forked  # noqa: F401
from dmlex_ld import pipeline
from dmlex_ld.derive.quads import derive
from dmlex_ld.formats.files import read_file
from tests.samples import BASE, EXAMPLE

pipeline.validate(pipeline.read(EXAMPLE))
list(derive(read_file(EXAMPLE).dictionaries[0], BASE))
gc.freeze()
