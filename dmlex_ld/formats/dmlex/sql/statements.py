"""SQL that SQLite and PostgreSQL both run, and the rule on replacing tables."""

from collections.abc import Iterable

from dmlex_ld.findings import DmlexError, quoted
from dmlex_ld.formats.dmlex.sql.rows import Sheet
from dmlex_ld.formats.dmlex.sql.tables import (
    MEMBER_TARGETS,
    RESOURCE_COLUMN,
    TABLES,
    SqlTable,
    table_named,
)
from dmlex_ld.model import Kind

_RESERVED = ("for", "when")
_SQL_TYPES = {Kind.INTEGER: "BIGINT", Kind.BOOLEAN: "BOOLEAN"}
_NAMES_LISTED = 3


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def column_names(sheet: Sheet) -> list[str]:
    """The standard's names go unquoted, so that queries can spell them in any letter case."""
    own = [identifier(name) if name in _RESERVED else name for name in sheet.table.columns]
    return [*own, *map(identifier, sheet.extensions)]


def create_table(sheet: Sheet, keys: Iterable[str]) -> str:
    table = sheet.table
    types = [_column_type(table, column) for column in table.columns]
    types += [_extension_type(values.values()) for values in sheet.extensions.values()]
    parts = [f"{name} {type_}" for name, type_ in zip(column_names(sheet), types, strict=True)]
    parts += keys
    if len(table.parents) > 1:
        parts.append(f"CHECK ({_count(table.parents)} = 1)")
    if table.type.name == "member":
        targets = _count(MEMBER_TARGETS)
        parts.append(f"CHECK ({targets} = 1 OR {targets} = 0 AND ref IS NOT NULL)")
    return f"CREATE TABLE {table.name} (\n  " + ",\n  ".join(parts) + "\n)"


def key_constraints(sheets: dict[str, Sheet]) -> dict[str, list[str]]:
    """Return each table's primary and foreign keys, by type name."""
    # The standard's keys leave no room for two resources that declare the same tag.
    shared = {
        name
        for name, sheet in sheets.items()
        if sheet.table.declares and len(set(sheet.column(sheet.table.key))) < len(sheet.rows)
    }
    scope = {name: f"{RESOURCE_COLUMN}, " if name in shared else "" for name in sheets}
    references = {name: dict(table.parents) for name, table in TABLES.items()}
    references["member"] |= MEMBER_TARGETS
    # Required by the standard, although a valid dictionary may use an undeclared language.
    declared = {None, *sheets["translationLanguage"].column("langCode")}
    used = sheets["exampleTranslation"].column("langCode")
    if "translationLanguage" not in shared and declared.issuperset(used):
        references["exampleTranslation"]["langCode"] = "translationLanguage"
    return {
        name: [f"PRIMARY KEY ({scope[name]}{table.key})"]
        + [
            f"FOREIGN KEY ({scope[other]}{column}) "
            f"REFERENCES {TABLES[other].name} ({scope[other]}{TABLES[other].key})"
            for column, other in references[name].items()
        ]
        for name, table in TABLES.items()
    }


def tables_to_replace(existing: Iterable[str], database: str, overwrite: bool) -> list[str]:
    """Return the existing tables that are in the way. Refuse if there are any, unless asked."""
    in_the_way = sorted(name for name in existing if table_named(name))
    if in_the_way and not overwrite:
        listed = ", ".join(map(quoted, in_the_way[:_NAMES_LISTED]))
        more = len(in_the_way) - _NAMES_LISTED
        raise DmlexError(
            f"{database} already has tables with DMLex's names: {listed}"
            + (f" and {more} more" if more > 0 else "")
            + ". Give --overwrite to replace them; other tables stay as they are"
        )
    return in_the_way


def _column_type(table: SqlTable, column: str) -> str:
    if column in table.values:
        return _SQL_TYPES.get(table.values[column].kind, "TEXT")
    parent = table.parents.get(column)
    sql_type = "TEXT" if parent and TABLES[parent].declares else "INTEGER"
    required = parent and len(table.parents) == 1 and column != RESOURCE_COLUMN
    return f"{sql_type} NOT NULL" if required else sql_type


def _extension_type(values: Iterable[object]) -> str:
    types = set(map(type, values))
    if types == {bool}:
        return "BOOLEAN"
    if types == {int}:
        return "BIGINT"
    return "DOUBLE PRECISION" if types <= {int, float} else "TEXT"


def _count(columns: Iterable[str]) -> str:
    return "\n    + ".join(f"CAST({column} IS NOT NULL AS INTEGER)" for column in columns)
