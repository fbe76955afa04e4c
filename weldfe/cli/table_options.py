"""The options of every command that reads a table."""

from typing import Annotated

import typer

DecimalMark = Annotated[
    str | None,
    typer.Option("--decimal", metavar="point|comma", help="The decimal mark, where the table does not tell."),
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet, where a workbook has several.")
]
