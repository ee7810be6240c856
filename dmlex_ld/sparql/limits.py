"""What visitors may use. Each field is also an option of `serve`."""

from dataclasses import dataclass, field, fields

from dmlex_ld.findings import UsageError

MEGABYTE = 1 << 20


@dataclass(frozen=True, slots=True)
class Limits:
    query_timeout: float = field(default=10, metadata={"help": "seconds that a query may run"})
    query_memory: int = field(default=1024, metadata={"help": "MB that a query process may use"})
    result_size: int = field(default=64, metadata={"help": "MB that a query's result may take"})
    query_length: int = field(default=100_000, metadata={"help": "characters in a query"})
    workers: int = field(default=4, metadata={"help": "queries that run at once"})
    suggestion_rate: int = field(
        default=20, metadata={"help": "suggestions that one visitor may send in an hour"}
    )
    queue_length: int = field(default=2000, metadata={"help": "suggestions that await review"})

    def __post_init__(self) -> None:
        for limit in fields(self):
            if not getattr(self, limit.name) > 0:
                raise UsageError(f"{limit.name} must be above 0")
