"""What each command does: call the Python API, and say what came of it."""

import gc
import os
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from dataclasses import fields
from getpass import getpass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dmlex_ld import exporting, pipeline
from dmlex_ld.capacity import collection_paused
from dmlex_ld.cli.output import findings_as_json, print_findings, print_result, print_table
from dmlex_ld.document import Document
from dmlex_ld.files.codes import COVERAGE
from dmlex_ld.findings import (
    DmlexError,
    Finding,
    InvalidDataError,
    UsageError,
    conforms,
    counted,
    quoted,
    summary,
)
from dmlex_ld.formats.files import draft_pointers
from dmlex_ld.formats.registry import WITH_POINTERS, output_format
from dmlex_ld.pipeline import Occasion
from dmlex_ld.recipe import ABOUT, OPTIONS, Recipe
from dmlex_ld.sparql.external.endpoint import Endpoint
from dmlex_ld.sparql.jobs import Limits
from dmlex_ld.sparql.named import named_queries, named_query
from dmlex_ld.store.disk.manifest import StoreError
from dmlex_ld.store.disk.metadata import checked_about
from dmlex_ld.store.master_files import check_output
from dmlex_ld.store.names import LEXICOLOGISTS
from dmlex_ld.store.store import Store, open_store, store_folder
from dmlex_ld.store.suggestions.database import SuggestionsDatabase

if TYPE_CHECKING:
    from dmlex_ld.store.suggestions.accounts import Accounts


def project_settings(arguments: Namespace) -> dict[str, Any]:
    """Return what a project file says for a command. Those without --project take its store."""
    given = getattr(arguments, "project", None)
    if arguments.command in ("build", "init") or not (given or Path("dmlex.toml").is_file()):
        return {}
    from dmlex_ld.project.file import read_project

    settings = read_project(given).settings
    if not given and (getattr(arguments, "store", None) or os.environ.get("DMLEX_LD_STORE")):
        return {}  # That is another site.
    wanted = settings.keys() & (
        vars(arguments) if "project" in arguments else ("store", "base_url")
    )
    return {name: settings[name] for name in wanted}


def build(arguments: Namespace) -> None:
    from dmlex_ld.project import building

    options = {name: getattr(arguments, name) for name in ("dry_run", "force", "message", "author")}
    with collection_paused():
        built = building.build(arguments.project, store=arguments.store, **options)
    print_findings(built.findings, sys.stderr)
    print("\n".join(built.steps) or "Nothing has changed.")
    if arguments.dry_run:
        print("This was a dry run, so the store is as it was.")


def init(arguments: Namespace) -> None:
    from dmlex_ld.project import building

    file = building.init(arguments.project, store=arguments.store)
    print(f"Wrote {file.name}. From now on, `dmlex-ld build` keeps the store up to date.")


def merge(arguments: Namespace) -> None:
    from dmlex_ld.merging import job

    options = {
        name: getattr(arguments, name) for name in ("make", "min_score", "overwrite", "force")
    }
    names = arguments.name, arguments.other, arguments.output
    print_findings(
        job.merge(open_store(arguments.store), *names, format=arguments.to, **options), sys.stderr
    )


def store_to_load(arguments: Namespace) -> Store:
    endpoint = Endpoint(*arguments.endpoint) if arguments.endpoint else None
    return open_store(
        arguments.store,
        base_url=arguments.base_url,
        endpoint=endpoint,
        external_only=arguments.external_only,
    )


def recipe_of(arguments: Namespace) -> Recipe:
    given = {name: value for name, value in vars(arguments).items() if name in OPTIONS}
    given["format"] = getattr(arguments, "input_format", None)  # --format is that of the output.
    about = {name: text for name in ABOUT if (text := given.get(name)) is not None}
    return Recipe.of(given | checked_about(about))


@collection_paused()
def read_document(file: str, arguments: Namespace) -> Document:
    document = pipeline.read_by_recipe(file, recipe_of(arguments))
    gc.freeze()  # Spares the collector millions of nodes, which have no cycles.
    return document


def read_all(arguments: Namespace) -> tuple[list[Document], list[Finding]]:
    """Return the files that can be read, and the findings of those that cannot."""
    documents, findings = [], []
    for file in arguments.files:
        try:
            documents.append(read_document(file, arguments))
        except InvalidDataError as error:
            findings += error.findings
    return documents, findings


@collection_paused()
def load_files(store: Store, arguments: Namespace) -> None:
    before = {dataset.name for dataset in store.datasets()}
    replaced = store.generation().name if before else None
    occasion = pipeline.Occasion(*(getattr(arguments, name) for name in pipeline.Occasion._fields))
    loaded = pipeline.load_by_recipe(store, arguments.files, recipe_of(arguments), occasion)
    generation = store.generation()
    print_findings(loaded.findings, sys.stderr)
    for dataset in loaded.datasets:
        size = f"{counted(dataset.entries, 'entry', 'entries')}, {dataset.triples:,} triples"
        print(f"Loaded {dataset.name}: {size}")
        if changes := loaded.changes.get(dataset.name):
            print(f"Changes: {changes}")
        if dataset.name in before and generation.manifest.previous == replaced:
            print("It replaced the dataset of that name; `rollback` undoes this.", file=sys.stderr)
    for name in sorted(before - generation.datasets.keys()):
        print(f"Removed {name}, which the file no longer holds.")


def user(arguments: Namespace) -> None:
    store = open_store(arguments.store)
    store.generation()  # A slip in the folder's name should not make a second store.
    accounts = _accounts(store)
    if arguments.action == "add":
        accounts.check_new_name(arguments.name)
        accounts.add(arguments.name, arguments.group, _password())
        print(f"Added {arguments.name} to {arguments.group}. Sign in at {store.base_url}-/sign-in")
    elif arguments.action == "remove":
        accounts.remove(arguments.name)
        print(f"Removed {arguments.name}.")
    elif rows := [(each.name, each.group) for each in accounts.all()]:
        print_table(("name", "group"), rows)
    else:
        print(f"There are no users in {store.folder}.", file=sys.stderr)


def prepare_for_suggestions(store: Store) -> None:
    store.catch_up_with_decisions()
    if not any(each.is_in(LEXICOLOGISTS) for each in _accounts(store).all()):
        advice = f"Run `dmlex-ld user add NAME --group {LEXICOLOGISTS}`"
        print(f"Nobody can review suggestions yet. {advice}.", file=sys.stderr)


def _accounts(store: Store) -> "Accounts":
    from dmlex_ld.store.suggestions.accounts import Accounts  # Werkzeug is slow to import.

    return Accounts(SuggestionsDatabase(store.folder))


def _password() -> str:
    """It is never an argument, which other users and the shell's history would see."""
    try:
        if not sys.stdin.isatty():
            return sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
        password = getpass("Password: ")
        if getpass("The same again: ") != password:
            raise UsageError("the two passwords differ")
    except (EOFError, UnicodeError):
        raise UsageError("no password was given as UTF-8 text") from None
    return password


def serve(arguments: Namespace) -> None:
    from dmlex_ld.web.server import Settings, claim_port, serve_on, url_of

    if not arguments.files:
        flags = [OPTIONS[name]["flag"] for name in recipe_of(arguments).given()]
        flags += [f"--{n.replace('_', '-')}" for n in Occasion._fields if getattr(arguments, n)]
        if flags:
            raise UsageError(f"{flags[0]} is part of loading, so give the dictionary's file too")
    given: dict[str, Any] = vars(arguments) | {"store": str(store_folder(arguments.store))}
    given["limits"] = {limit.name: given[limit.name] for limit in fields(Limits)}
    settings = Settings(**{setting.name: given[setting.name] for setting in fields(Settings)})

    # The port and the options come first: learning of a slip should not cost a whole load.
    with claim_port(arguments.host, arguments.port) as port:
        store = store_to_load(arguments)
        settings.app()
        if arguments.files:
            load_files(store, arguments)
        store.bring_endpoint_up_to_date()
        store.generation().check()
        if arguments.suggestions:
            prepare_for_suggestions(store)
        if store.base_url != url_of(port):
            print(f"The store's IRIs begin with {store.base_url}", file=sys.stderr)
        serve_on(port, settings)


def static(arguments: Namespace) -> None:
    from dmlex_ld.web.static_copy.job import Look, write_static_copy

    store = open_store(arguments.store)
    look = Look(arguments.site_title, arguments.theme, arguments.ui)
    counts = write_static_copy(store, Path(arguments.folder), look)
    print(
        f"{arguments.folder} has {counted(counts.files, 'file')}: "
        f"{counts.written:,} written, {counts.removed:,} removed."
    )
    for limit in counts.limits:
        print(f"It is too large for some hosts: {limit}.", file=sys.stderr)
    print(f"Its IRIs resolve if it is published at {store.base_url}", file=sys.stderr)


@collection_paused()
def load(arguments: Namespace) -> None:
    load_files(store_to_load(arguments), arguments)
    gc.freeze()  # The process is about to end, which frees the tree sooner than a collection.


def validate(arguments: Namespace) -> int:
    documents, findings = read_all(arguments)
    for document in documents:
        findings += pipeline.validate(document, shapes=arguments.shapes).findings
    passed = conforms(findings, strict=bool(arguments.strict))
    if arguments.format == "json":
        print(findings_as_json(passed, findings))
    elif arguments.format == "turtle":
        from dmlex_ld.validation.messages import as_turtle

        print(as_turtle(findings))
    else:
        print_findings(findings, sys.stdout)
        print("Valid." if passed else "Not valid.")
    return 0 if passed else 1


def proof(arguments: Namespace) -> int:
    output = Path(arguments.output)
    _check_output(arguments)
    source: Document | InvalidDataError
    try:
        source = read_document(arguments.input, arguments)
    except InvalidDataError as error:
        if arguments.input != "-" and not Path(arguments.input).exists():
            raise  # A slip in the name should not cost the last proof.
        print_findings(error.findings, sys.stderr)
        source = error
    verdict = exporting.write_proof(source, arguments.output, media=arguments.media)
    if arguments.output != "-":
        found = summary(verdict.findings) or "no findings"
        print(f"Wrote {output}, with {found}. Open it in a browser.", file=sys.stderr)
    if not verdict.conforms:
        print("The file cannot be published as it is.", file=sys.stderr)
    return 0 if verdict.conforms else 1


def convert(arguments: Namespace) -> None:
    output_format(arguments.to, arguments.output)
    _check_output(arguments)
    document = read_document(arguments.input, arguments)
    verdict = pipeline.validate(document)
    if not verdict.conforms:
        raise InvalidDataError(verdict.findings)
    left_out = exporting.write(
        document,
        arguments.output,
        format=arguments.to,
        overwrite=arguments.overwrite,
        plain=arguments.plain,
    )
    # A companion that was mapped to DMLex has a newer account than the one of its own pages.
    renewed = {finding.code for finding in left_out} & {COVERAGE.name}
    findings = [finding for finding in verdict.findings if finding.code not in renewed]
    print_findings([each for each in findings if each not in left_out] + left_out, sys.stderr)


def pointers(arguments: Namespace) -> None:
    if arguments.built_in:
        print(WITH_POINTERS[arguments.built_in].pointer_file.read_text("utf-8"), end="")
    else:
        print(draft_pointers(arguments.input, recipe_of(arguments)), end="")


def export(arguments: Namespace) -> None:
    store = open_store(arguments.store)
    left_out = exporting.export(
        store,
        arguments.name,
        arguments.output,
        format=arguments.to,
        overwrite=arguments.overwrite,
        plain=arguments.plain,
    )
    print_findings(left_out, sys.stderr)


def query(arguments: Namespace) -> None:
    if arguments.param and not arguments.name:
        raise UsageError("--param goes with --name")
    folder = None if arguments.queries is None else Path(arguments.queries)
    if arguments.list:
        rows = [
            (each.name, " ".join(p.name for p in each.parameters), each.description)
            for each in named_queries(folder).values()
        ]
        print_table(("name", "parameters", "description"), rows)
        return
    store, services = open_store(arguments.store), arguments.allow_service or ()
    if arguments.name:
        result = store.run_named(
            named_query(arguments.name, folder), dict(arguments.param), services
        )
    else:
        result = store.query(_query_text(arguments), allow_service=services)
    try:
        print_result(result, arguments.format)
    except (OSError, RuntimeError, SyntaxError) as error:  # Results are read as they are printed.
        if services and not isinstance(error, BrokenPipeError):
            raise DmlexError(f"a SERVICE gave no answer: {error}") from None
        if not isinstance(error, RuntimeError):
            raise
        raise StoreError(f"the store is damaged ({error}). Run `dmlex-ld rebuild`") from None


def link(arguments: Namespace) -> None:
    from dmlex_ld.linking import job

    if bool(arguments.apply) == bool(arguments.name) or bool(arguments.name) != bool(
        arguments.other
    ):
        raise UsageError("give two datasets, as in `link NAME OTHER`, or --apply FILE alone")
    if arguments.apply and arguments.min_score is not None:
        raise UsageError("--min-score goes with `link NAME OTHER`; --apply publishes every row")
    if arguments.apply and arguments.model is not None:
        raise UsageError("--model goes with `link NAME OTHER`; --apply compares no senses")
    store = open_store(arguments.store)
    if arguments.apply:
        links = job.apply_links(store, arguments.apply, author=arguments.author)
    else:
        links = job.link(
            store,
            arguments.name,
            arguments.other,
            output=arguments.output,
            min_score=arguments.min_score,
            model=arguments.model,
            overwrite=arguments.overwrite,
        )
    methods = Counter(each.method for each in links).most_common(6)
    size = counted(len(links), "link") + "".join(f", {n:,} by {quoted(m)}" for m, n in methods)
    if arguments.output:
        print(f"Wrote {size}. Publish them with `link --apply`.", file=sys.stderr)
    else:
        print(f"Published {size}.")


def list_datasets(arguments: Namespace) -> None:
    store = open_store(arguments.store)
    rows = [
        (d.name, d.kind, d.language, str(d.entries), str(d.triples), d.title, d.iri)
        for d in store.datasets()
    ]
    if rows:
        print_table(("name", "kind", "language", "entries", "triples", "title", "IRI"), rows)
    else:
        print(f"There are no datasets in {store.folder}.", file=sys.stderr)


def remove(arguments: Namespace) -> None:
    open_store(arguments.store).remove(arguments.name)
    print(f"Removed {arguments.name}. `dmlex-ld rollback` brings it back.")


def rollback(arguments: Namespace) -> None:
    store = open_store(arguments.store)
    store.rollback()
    print(f"Rolled back. The store has: {', '.join(d.name for d in store.datasets()) or 'nothing'}")


def rebuild(arguments: Namespace) -> None:
    store = open_store(arguments.store)
    store.rebuild()
    print(f"Rebuilt {counted(len(store.datasets()), 'dataset')}.")


def rebase(arguments: Namespace) -> None:
    store = open_store(arguments.store)
    store.rebase(arguments.url)
    print(f"The store's IRIs now begin with {store.base_url}")


def backup(arguments: Namespace) -> None:
    open_store(arguments.store).backup(arguments.folder)
    print(f"Copied the store to {arguments.folder}. To restore it, use that folder as --store.")


def history(arguments: Namespace) -> None:
    store, name = open_store(arguments.store), arguments.name
    if arguments.action == "erase":
        store.erase_history(name, arguments.entry)
        print(f"Erased the past of {quoted(arguments.entry)}. No rollback can bring it back.")
        print(
            "Backups, replicas and static copies that you made still have it. "
            "So does a project's folder, until the next build.",
            file=sys.stderr,
        )
    elif arguments.action == "start":
        store.switch_history(name, on=True)
        print(f"Each load of {name} is now recorded at {store.base_url}{name}/changes")
    else:
        store.switch_history(name, on=False)
        print(f"Deleted the history of {name}. `dmlex-ld rollback` brings it back.")


def _check_output(arguments: Namespace) -> None:
    """Learning of a slip should not cost a whole reading."""
    inputs = [arguments.input, *recipe_of(arguments).paths()]
    check_output(arguments.output, store_folder(arguments.store), inputs)


def _query_text(arguments: Namespace) -> str:
    if arguments.text not in (None, "-"):
        return str(arguments.text)
    from_input = "-" in (arguments.text, arguments.file)
    try:
        content = sys.stdin.buffer.read() if from_input else Path(arguments.file).read_bytes()
        return content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        raise UsageError("the query is not UTF-8 text") from None


COMMANDS: dict[str, Callable[[Namespace], int | None]] = {
    "serve": serve,
    "static": static,
    "build": build,
    "init": init,
    "merge": merge,
    "load": load,
    "validate": validate,
    "proof": proof,
    "convert": convert,
    "pointers": pointers,
    "export": export,
    "query": query,
    "link": link,
    "list": list_datasets,
    "remove": remove,
    "rollback": rollback,
    "rebuild": rebuild,
    "rebase": rebase,
    "backup": backup,
    "history": history,
    "user": user,
}
