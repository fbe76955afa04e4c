"""The options of the commands that solve many cases."""

from typing import Annotated

import typer

Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="Cases at once. By default, one a core.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Solve on this Dask scheduler's workers.")
]
Timeout = Annotated[
    float | None,
    typer.Option("--timeout", metavar="SECONDS", help="For one case. By default 300, and 3600 in 3-D."),
]
