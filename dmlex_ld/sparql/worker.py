"""The program of a query process. It reads pickled requests and writes a pickled reply to each.

A folder or `RemoteGraphs` says what to query from now on, and the reply is the process id.
A `Job` gets an `Answer`. Either may get a `QueryError`.
Keep the imports light: they delay a visitor's first query.
"""

import io
import logging
import os
import pickle
import re
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import pyoxigraph

from dmlex_ld.files.rdf_output import UnwritableError, serialize
from dmlex_ld.findings import DmlexError
from dmlex_ld.sparql.execution import QueryResult, execute
from dmlex_ld.sparql.jobs import GRAPH_FORMATS, MEGABYTE, RESULT_FORMATS, Answer, Job, QueryError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

    from dmlex_ld.sparql.external.graphs import RemoteGraphs

_PARENT_CHECK_SECONDS = 0.25
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
_log = logging.getLogger(__name__)


def main(parent: int, result_size: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which ends us.
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()
    graph: pyoxigraph.Store | RemoteGraphs = pyoxigraph.Store()
    while True:
        request = pickle.load(sys.stdin.buffer)
        reply: int | Answer | QueryError
        try:
            if isinstance(request, Job):
                reply = _answer(graph, request, result_size)
            else:
                graph = _open(request)
                reply = os.getpid()
        except QueryError as error:
            reply = error.with_traceback(None)
        except (OSError, RuntimeError, SyntaxError, DmlexError) as error:
            reply = _failure(request, error, is_remote=not isinstance(graph, pyoxigraph.Store))
        pickle.dump(reply, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        del reply


def _failure(request: object, error: Exception, *, is_remote: bool) -> QueryError:
    if is_remote:
        _log.error("The external store failed: %s", error)
        return QueryError("the triple store gave no answer; the server's log has the cause", 502)
    services = request.context.services if isinstance(request, Job) else ()
    if isinstance(request, Job) and any(f"<{each}>" in request.text for each in services):
        return QueryError(f"a SERVICE gave no answer: {str(error)[:300]}", 502)
    _log.error("The store cannot be read (%s). Run `dmlex-ld rebuild`.", error)
    return QueryError("the store cannot be read; the server's log has the cause", 500)


def _open(graphs: "Path | RemoteGraphs") -> "pyoxigraph.Store | RemoteGraphs":
    if isinstance(graphs, Path):
        return pyoxigraph.Store.read_only(str(graphs))
    return graphs


def _answer(graph: "pyoxigraph.Store | RemoteGraphs", job: Job, result_size: int) -> Answer:
    result: QueryResult | list[pyoxigraph.Quad]
    if not isinstance(graph, pyoxigraph.Store):
        result = graph.answer(job, result_size * MEGABYTE)
    else:
        result = execute(graph, job)
    is_graph = not isinstance(result, pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean)
    offers = GRAPH_FORMATS if is_graph else RESULT_FORMATS
    chosen = job.graph_format if is_graph else job.result_format
    if chosen is None:
        available = ", ".join(f"{name} ({types[0]})" for name, types in offers.items())
        raise QueryError(f"this query's result is available only as {available}", 406)
    # All of it is made before any is sent, so that a failure is an error status, not a cut.
    output = _Bounded(result_size)
    if not isinstance(result, pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean):
        try:
            serialize(result, output, chosen)
        except UnwritableError as error:
            raise QueryError(str(error), 406) from None
    else:
        result.serialize(output, pyoxigraph.QueryResultsFormat.from_extension(chosen))
    media_type, body = offers[chosen][0], output.getvalue()
    if media_type.endswith("+xml") and _NOT_IN_XML.search(body):
        raise QueryError("the result has a character that XML cannot hold; ask for JSON", 406)
    return Answer(media_type, body)


class _Bounded(io.BytesIO):
    def __init__(self, megabytes: int) -> None:
        self._megabytes = megabytes

    def write(self, data: "ReadableBuffer", /) -> int:
        written = super().write(data)
        if self.tell() > self._megabytes * MEGABYTE:
            raise QueryError(
                f"the result is over the size limit of {self._megabytes} MB. "
                "Fetch it in parts with LIMIT and OFFSET, or download the dataset",
                507,
            )
        return written


def _exit_with(parent: int) -> None:
    """End this process, even in mid-query, when the server is gone."""
    if sys.platform == "win32":
        import psutil

        with suppress(psutil.NoSuchProcess):
            psutil.Process(parent).wait()
    else:
        while os.getppid() == parent:
            time.sleep(_PARENT_CHECK_SECONDS)
    os._exit(0)


if __name__ == "__main__":
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        main(int(sys.argv[1]), int(sys.argv[2]))
    os._exit(0)
