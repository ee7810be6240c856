"""The commands and their options. Nothing slow is imported here, so help comes at once."""

from argparse import SUPPRESS, Action, ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from collections.abc import Callable, Mapping
from dataclasses import fields
from math import isfinite
from typing import Any, NoReturn

from dmlex_ld.files.database_urls import without_passwords
from dmlex_ld.formats.registry import READABLE, WITH_POINTERS, WRITABLE
from dmlex_ld.recipe import ABOUT
from dmlex_ld.sparql.jobs import Limits
from dmlex_ld.store.names import DEFAULT_BASE_URL, DEFAULT_STORE, GROUPS

_FILE_HELP = (
    "in any format that is read, packed or not, or a postgresql:// URL; - is standard input"
)


def parser(settings: Mapping[str, Any] | None = None) -> ArgumentParser:
    """`settings` come from a project file, and take the place of the defaults."""
    root = _Parser(
        prog="dmlex-ld",
        description="Publish DMLex dictionaries as linked data.",
        epilog="To begin: dmlex-ld serve dictionary.xml",
        allow_abbrev=False,
    )
    root.add_argument("--version", action=_Version, nargs=0, default=SUPPRESS, help="show it")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *groups: Callable[[ArgumentParser], None]) -> None:
        subparser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        for add_options in groups:
            add_options(subparser)
        subparser.set_defaults(**(settings or {}))

    command("serve", "serve a store, after loading any files", _serve, _look, _loading, _project)
    command("static", "write the site as plain files, for any web host", _static, _look, _project)
    command("build", "make a store match its project file", _build, _project)
    command("init", "write a project file for what a store holds", _project)
    command("load", "validate files and publish them in a store", _files, _loading, _store)
    command("validate", "check files and report all that is wrong", _files, _validate, _rules)
    command(
        "proof", "write a page with the source beside what is made of it", _proof, _reading, _store
    )
    command("convert", "write a file in another format", _input, _output, _reading, _store)
    command("pointers", "draft a pointer file for a spreadsheet or any XML", _pointers)
    command("export", "write a dataset as it was loaded", _name, _output, _store)
    command("query", "run a SPARQL query, or a named one", _query, _store)
    command("link", "link the entries and senses of one dataset to another's", _link, _store)
    command("merge", "make a wordnet or a dictionary of two datasets", _merge, _store)
    command("list", "show the datasets of a store", _store)
    command("remove", "take a dataset out of a store", _name, _store)
    command("rollback", "undo the last change to a store", _store)
    command("rebuild", "make a store's RDF files and indexes again", _store)
    command("rebase", "move a store's IRIs to another base URL", _url, _store)
    command("backup", "copy a store, even while it is served", _folder, _store)
    command("history", "start or stop a dataset's history, or erase an entry's past", _history)
    command("user", "add, remove or list those who review suggestions", _user)
    return root


def _history(command: ArgumentParser) -> None:
    actions = _actions(
        command,
        start="keep earlier versions from now on, beginning with what the store holds",
        stop="delete the whole history, and keep none from now on",
        erase="delete the earlier versions of one entry, for good",
    )
    for action in actions.values():
        _name(action)
    actions["erase"].add_argument("entry", metavar="ENTRY", help="its headword or its IRI")


def _user(command: ArgumentParser) -> None:
    actions = _actions(
        command,
        add="make an account; the password is asked for, or read from standard input",
        remove="delete an account",
        list="show the accounts",
    )
    for name in ("add", "remove"):
        actions[name].add_argument("name", metavar="NAME", help="the user's name")
    actions["add"].add_argument(
        "--group", required=True, choices=GROUPS, metavar="G", help=", ".join(GROUPS)
    )


def _actions(command: ArgumentParser, **summaries: str) -> dict[str, ArgumentParser]:
    actions = command.add_subparsers(dest="action", required=True, metavar="ACTION")
    for name, summary in summaries.items():
        _store(actions.add_parser(name, help=summary, description=summary, allow_abbrev=False))
    return actions.choices


def _store(command: ArgumentParser) -> None:
    command.add_argument(
        "--store", metavar="DIR", help=f"default: $DMLEX_LD_STORE, or ./{DEFAULT_STORE}"
    )


def _project(command: ArgumentParser) -> None:
    command.add_argument("--project", metavar="FILE", help="default: ./dmlex.toml")
    _store(command)


def _build(command: ArgumentParser) -> None:
    command.add_argument("--dry-run", action="store_true", help="say what would change")
    command.add_argument(
        "--force", action="store_true", help="remove what the file no longer has, however much"
    )
    command.add_argument("--message", default="", metavar="TEXT", help="for the history")
    command.add_argument("--author", default="", metavar="NAME", help="for the history")


def _merge(command: ArgumentParser) -> None:
    command.add_argument("name", metavar="NAME", help="a dictionary")
    command.add_argument("other", metavar="OTHER", help="a wordnet, or another dictionary")
    command.add_argument("output", metavar="OUT", help="a file, in the format of its extension")
    command.add_argument("--make", required=True, choices=("wordnet", "dictionary", "bilingual"))
    command.add_argument("--min-score", type=float, metavar="S", help="of the links to use, 0 to 1")
    command.add_argument("--overwrite", action="store_true", help="replace an existing file")
    command.add_argument(
        "--to", choices=WRITABLE, metavar="FORMAT", help="default: by the extension"
    )
    command.add_argument(
        "--force", action="store_true", help="go on although the licences seem to forbid it"
    )


def _files(command: ArgumentParser) -> None:
    command.add_argument("files", nargs="+", metavar="FILE", help=_FILE_HELP)


def _name(command: ArgumentParser) -> None:
    command.add_argument("name", metavar="NAME", help="a dataset, as `list` shows it")


def _url(command: ArgumentParser) -> None:
    command.add_argument("url", metavar="URL", help="such as https://example.org/lexicon/")


def _static(command: ArgumentParser) -> None:
    command.add_argument("folder", metavar="DIR", help="a new folder, or that of an earlier copy")
    command.add_argument("--ui", default="en", metavar="TAG", help="the interface's language")


def _look(command: ArgumentParser) -> None:
    command.add_argument(
        "--site-title", metavar="TEXT", help="default: the only dataset's, or Dictionaries"
    )
    command.add_argument(
        "--theme", metavar="DIR", help="templates, static files and translations of your own"
    )


def _folder(command: ArgumentParser) -> None:
    command.add_argument("folder", metavar="DIR", help="a new folder, which becomes a store")


def _input(command: ArgumentParser) -> None:
    command.add_argument("input", metavar="IN", help=_FILE_HELP)


def _output(command: ArgumentParser) -> None:
    command.add_argument(
        "output", metavar="OUT", help="a file or a postgresql:// URL; - is standard output"
    )
    command.add_argument(
        "--overwrite", action="store_true", help="replace a database's DMLex tables"
    )
    command.add_argument(
        "--plain", action="store_true", help="leave out notes, pictures and all other extensions"
    )
    command.add_argument(
        "--to",
        choices=WRITABLE,
        metavar="FORMAT",
        help=f"{', '.join(WRITABLE)}; default: by the extension",
    )


def _reading(command: ArgumentParser) -> None:
    command.add_argument(
        "--from",
        dest="input_format",
        choices=READABLE,
        metavar="FORMAT",
        help=f"{', '.join(READABLE)}; default: by the content",
    )
    command.add_argument("--lang", metavar="TAG", help="the language, where the file names none")
    command.add_argument(
        "--target-lang", metavar="TAG", help="the language of translations that name none"
    )
    command.add_argument("--encoding", metavar="NAME", help="for a file in a legacy code page")
    command.add_argument(
        "--as",
        dest="as_dmlex",
        type=_is_dmlex,
        metavar="dmlex",
        help="map a wordnet or OntoLex lexicon to DMLex",
    )
    command.add_argument(
        "--pointers", metavar="FILE", help="where an entry's parts are: TOML, or a DML volume"
    )
    _columns(command)
    command.add_argument(
        "--ili-map", metavar="FILE", help="the ILI of each synset offset, for a wordnet's tab file"
    )
    command.add_argument(
        "--repair", action=BooleanOptionalAction, help="make safe fixes, and report each"
    )
    command.add_argument(
        "--include-private",
        action=BooleanOptionalAction,
        help="withhold nothing, not even what the file marks as private",
    )
    command.add_argument(
        "--publication", metavar="NAME", help="the FieldWorks publication that is the public one"
    )


def _columns(command: ArgumentParser) -> None:
    command.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="POINTER[:LANG]=COLUMN",
        help="what a column or marker holds, as in headword=Word or translation:ru=Russian",
    )
    command.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook; * is all")


def _proof(command: ArgumentParser) -> None:
    command.add_argument("input", metavar="FILE", help=_FILE_HELP)
    command.add_argument(
        "--output", required=True, metavar="PAGE", help="such as proof.html; - is standard output"
    )
    command.add_argument("--media", metavar="DIR", help="the folder with the pictures and sounds")


def _pointers(command: ArgumentParser) -> None:
    what = command.add_mutually_exclusive_group(required=True)
    what.add_argument("input", nargs="?", metavar="FILE", help="XML, a spreadsheet or Toolbox")
    what.add_argument("--built-in", choices=WITH_POINTERS, help="print one of ours instead")
    command.add_argument("--lang", metavar="TAG", help="the language of a spreadsheet's headwords")
    _columns(command)
    command.add_argument("--encoding", metavar="NAME", help="for a file in a legacy code page")


def _rules(command: ArgumentParser) -> None:
    _reading(command)
    command.add_argument(
        "--shapes", action="append", default=[], metavar="FILE", help="SHACL rules of your own"
    )
    command.add_argument("--strict", action=BooleanOptionalAction, help="fail on warnings too")


def _loading(command: ArgumentParser) -> None:
    command.epilog = "How a dataset is read, checked and described stays with it for later loads."
    command.add_argument("--name", help="the dataset's name in IRIs; default: from the file's")
    command.add_argument(
        "--base-url", metavar="URL", help=f"of a new store; default: {DEFAULT_BASE_URL}"
    )
    command.add_argument(
        "--endpoint",
        nargs=2,
        metavar=("QUERY_URL", "GRAPH_STORE_URL"),
        help="publish to an external SPARQL store and serve from it, from now on",
    )
    command.add_argument(
        "--external-only",
        action=BooleanOptionalAction,
        help="build no graph on this machine, from now on",
    )
    for name in ABOUT:
        command.add_argument(
            f"--{name}", metavar="TEXT", help="of the dataset; default: as before, or the file's"
        )
    command.add_argument("--media", metavar="DIR", help="the folder with sounds and pictures")
    command.add_argument("--alphabet", metavar="LETTERS", help='as in "a b ch d"')
    command.add_argument(
        "--about", dest="front_matter", metavar="FILE", help="front matter in Markdown"
    )
    command.add_argument("--axioms", metavar="FILE", help="OWL-RL axioms to apply")
    command.add_argument(
        "--supplier",
        dest="suppliers",
        action="append",
        default=[],
        metavar="FILE",
        help="other dictionaries to look a word up in",
    )
    command.add_argument(
        "--history", action="store_true", help="keep and show earlier versions, from now on"
    )
    command.add_argument("--message", default="", metavar="TEXT", help="for the history")
    command.add_argument("--author", default="", metavar="NAME", help="for the history")
    command.add_argument(
        "--force",
        action="store_true",
        help="go on although much would be removed, or ids would pass to other words",
    )
    command.add_argument(
        "--reset-options", action="store_true", help="forget the options of earlier loads"
    )
    _rules(command)


def _validate(command: ArgumentParser) -> None:
    command.add_argument(
        "--format",
        choices=("text", "json", "turtle"),
        default="text",
        help="turtle is a SHACL validation report; default: text",
    )


def _add_query_options(command: ArgumentParser) -> None:
    command.add_argument("--queries", metavar="DIR", help="a folder of named queries of your own")
    command.add_argument(
        "--allow-service", action="append", metavar="URL", help="an endpoint that SERVICE may call"
    )


def _serve(command: ArgumentParser) -> None:
    command.add_argument("files", nargs="*", metavar="FILE", help=_FILE_HELP)
    command.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine")
    command.add_argument("--port", type=_port, default=8000, help="default: 8000; 0 picks one")
    _add_query_options(command)
    command.add_argument(
        "--yasgui-url", metavar="URL", help="the folder of the query editor YASGUI; default: none"
    )
    command.add_argument(
        "--suggestions", action="store_true", help="let readers send comments and corrections"
    )
    command.add_argument(
        "--behind-proxy",
        action="store_true",
        help="tell visitors apart by X-Forwarded-For, which your proxy must set",
    )
    command.add_argument(
        "--processes",
        type=_positive(int),
        metavar="N",
        help="processes that answer visitors; default: one for each core, up to 8",
    )
    for limit in fields(Limits):
        command.add_argument(
            f"--{limit.name.replace('_', '-')}",
            type=_positive(float if limit.type in (float, "float") else int),
            default=limit.default,
            metavar="N",
            help=f"{limit.metadata['help']}; default: {limit.default}",
        )


def _query(command: ArgumentParser) -> None:
    what = command.add_mutually_exclusive_group(required=True)
    what.add_argument("text", nargs="?", metavar="TEXT", help="a query; - is standard input")
    what.add_argument("--file", metavar="FILE", help="a file with a query")
    what.add_argument("--name", metavar="QUERY", help="a named query")
    what.add_argument("--list", action="store_true", help="show the named queries")
    _add_query_options(command)
    command.add_argument(
        "--param",
        action="append",
        default=[],
        type=_assignment,
        metavar="K=V",
        help="a value for the named query",
    )
    command.add_argument(
        "--format",
        choices=("table", "json", "csv", "tsv", "turtle"),
        help="default: table, or turtle for a graph",
    )


def _link(command: ArgumentParser) -> None:
    command.add_argument("name", nargs="?", metavar="NAME", help="the dataset that gets the links")
    command.add_argument("other", nargs="?", metavar="OTHER", help="the one that they lead to")
    review = command.add_mutually_exclusive_group()
    review.add_argument("--output", metavar="FILE", help="write a table for review instead")
    review.add_argument("--apply", metavar="FILE", help="publish a reviewed table")
    command.add_argument("--overwrite", action="store_true", help="replace the file of --output")
    command.add_argument("--author", default="", metavar="NAME", help="of the decisions of --apply")
    command.add_argument(
        "--min-score", type=float, metavar="S", help="make only links that score S or more, 0 to 1"
    )
    command.add_argument(
        "--model",
        metavar="NAME_OR_DIR",
        help='also compare meanings, with a sentence-embedding model (needs the extra "semantic")',
    )


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError("expected a name and a value, as in word=bank")
    return name, value


def _is_dmlex(text: str) -> bool:
    if text != "dmlex":
        raise ArgumentTypeError("expected dmlex")
    return True


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError("expected a number from 0 to 65535")
    return int(text)


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        value = kind(text)
        if not (isfinite(value) and value > 0):
            raise ArgumentTypeError("expected a number above 0")
        return value

    return number


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(without_passwords(message))  # It repeats arguments that are out of place.


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_arguments: Any, **_options: Any) -> None:
        from importlib.metadata import version

        print(f"dmlex-ld {version('dmlex-ld')}")
        parser.exit()
