"""The one reader of users' tables: tests, histories, profiles, paths and cases."""

from weldfe.files.tables.headings import CYCLES, Column
from weldfe.files.tables.reader import read_table
from weldfe.files.tables.table import Table

__all__ = ["CYCLES", "Column", "Table", "read_table"]
