"""Results in a form in which those of different systems can be compared."""

from decimal import Decimal, InvalidOperation
from typing import Any

from peers import BLANK

Row = list[tuple[str, str]]
NUMBERS = ("integer", "int", "long", "decimal", "double", "float")


def plain(term: dict[str, str]) -> str:
    """Blank nodes have no lasting names, and a system may respell a number or a second's fraction."""
    value, datatype = term["value"], term.get("datatype", "").rpartition("#")[2]
    if term["type"] == "bnode" or value.startswith(BLANK):
        return "_:"
    try:
        return (
            str(Decimal(value).normalize())
            if datatype in NUMBERS
            else value[: 19 if datatype == "dateTime" else None]
        )
    except InvalidOperation:
        return value


def rows_of(results: Any) -> list[Row]:
    rows = results["results"]["bindings"]
    return sorted(sorted((name, plain(term)) for name, term in row.items()) for row in rows)
