"""Reading and appending rows in a session."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import text
from sqlmodel import Session


def query(opened: Session, sql: str, **values: Any) -> list[dict[str, Any]]:
    """The rows of a query whose `:name` marks stand for `values`."""
    result = opened.connection().execute(text(sql), values)
    names = list(result.keys())
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def append(opened: Session, table: type[Any], rows: Sequence[Mapping[str, Any]]) -> None:
    """Insert rows through DuckDB's DataFrame path, which is far quicker than the ORM's."""
    if not rows:
        return
    import pandas as pd

    connection = opened.connection()
    driver: Any = connection.connection.driver_connection
    driver.register("incoming", pd.DataFrame(rows, dtype=object))
    # Column types are inferred from a sample, in which an optional column may be all null.
    connection.exec_driver_sql(f"SET pandas_analyze_sample = {len(rows)}")
    connection.exec_driver_sql(f'INSERT INTO "{table.__tablename__}" BY NAME FROM incoming')
    driver.unregister("incoming")
