"""`python -m dmlex_ld` is the `dmlex-ld` command."""

import sys

from dmlex_ld.cli import main

sys.exit(main())
