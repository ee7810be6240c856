"""Why a query got no answer."""

from dmlex_ld.findings import DmlexError


class QueryError(DmlexError):
    """A query is wrong, or is of a kind that is not run. `status` is its HTTP status."""

    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status
