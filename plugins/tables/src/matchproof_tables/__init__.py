"""Spreadsheets in and out. Plugins with problems of their own reuse the table reading."""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING

import matchproof as mp

if TYPE_CHECKING:
    from matchproof_tables.attributes import read_attributes
    from matchproof_tables.cells import NOTHING, Directory
    from matchproof_tables.entries import resolve
    from matchproof_tables.limits import side_limits
    from matchproof_tables.market import by_master_list
    from matchproof_tables.options import Options
    from matchproof_tables.parts import Part, read_part, read_parts, read_people
    from matchproof_tables.rankings import split_cell
    from matchproof_tables.roles import peek, sheets_by_role
    from matchproof_tables.sheets import Sheet, read_sheets
    from matchproof_tables.table import Table
else:

    def __getattr__(name: str) -> object:
        """Import the exports when one is first wanted, since every command imports this module."""
        homes = "attributes cells entries limits market options parts rankings roles sheets table"
        for home in homes.split() if name in __all__ else ():
            if hasattr(module := importlib.import_module(f"{__name__}.{home}"), name):
                return getattr(module, name)
        raise AttributeError(name)


__all__ = [
    "NOTHING",
    "Directory",
    "Options",
    "Part",
    "Sheet",
    "Table",
    "by_master_list",
    "peek",
    "read_attributes",
    "read_part",
    "read_parts",
    "read_people",
    "read_sheets",
    "resolve",
    "sheets_by_role",
    "side_limits",
    "split_cell",
]


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the formats."""
    from matchproof_tables import audit, market, options, plain_json, roles, writing

    return [
        mp.Format(
            name="tables",
            summary="Reads CSV, TSV, xlsx, xls, ods and DataFrames.",
            extensions=[".csv", ".tsv", ".xlsx", ".xls", ".ods", ".txt"],
            recognises=roles.recognises,
            read=market.read_market,
            options=options.Options,
            read_matching=audit.read_matching,
        ),
        mp.Format(
            name="spreadsheet",
            summary="Writes instances and results as CSV, TSV or xlsx.",
            extensions=[".csv", ".tsv", ".xlsx"],
            write_instance=writing.write_instance,
            write_result=writing.write_result,
        ),
        mp.Format(
            name="plain-json",
            summary="A {name: [names]} file for each role, as the matching library's users keep.",
            recognises=plain_json.recognises,
            read=plain_json.read,
        ),
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="halls",
            summary="A made-up housing round: 240 students chose among 8 halls on a form, and the "
            "halls scored them.",
            folder=Path(__file__).parent / "examples",
            inputs=["left=students.csv", "right=hall-scores.csv", "capacities=halls.csv"],
            priority=10,
        )
    ]
