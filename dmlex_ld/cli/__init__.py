"""The `dmlex-ld` command: arguments and output only."""

import io
import logging
import os
import sys
from collections.abc import Sequence

from dmlex_ld.capacity import OUT_OF_MEMORY, spare_address_space
from dmlex_ld.cli.arguments import parser
from dmlex_ld.cli.output import print_findings
from dmlex_ld.findings import DmlexError, InvalidDataError, UsageError
from dmlex_ld.progress import progress_bars

_INVALID, _USAGE, _INTERRUPTED = 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Headwords come in every script.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = parser().parse_args(argv)
    logging.basicConfig(format="%(message)s")
    from dmlex_ld.cli.commands import COMMANDS, project_settings

    spare_address_space()
    try:
        if settings := project_settings(arguments):
            arguments = parser(settings).parse_args(argv)
        with progress_bars(sys.stderr.isatty()):
            status = COMMANDS[arguments.command](arguments) or 0
        sys.stdout.flush()
    except InvalidDataError as error:
        print_findings(error.findings, sys.stderr)
        print("Nothing was written.", file=sys.stderr)
        return _INVALID
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python must not flush to it on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except MemoryError:
        pass  # Only outside this block is the memory free again.
    except OSError as error:
        print(f"dmlex-ld: {error.filename or ''}: {error.strerror or error}", file=sys.stderr)
        return _INVALID
    except DmlexError as error:
        print(f"dmlex-ld: {error}", file=sys.stderr)
        return _USAGE if isinstance(error, UsageError) else _INVALID
    except KeyboardInterrupt:
        return _INTERRUPTED
    else:
        return status
    print(f"dmlex-ld: {OUT_OF_MEMORY}", file=sys.stderr)
    return _INVALID
