"""Storing the runs that derived models come from."""

import json
from typing import Any

from sqlmodel import Session

from catalog.errors import unknown
from catalog.run import Run
from catalog.store.rows import query
from catalog.store.schema import RunRow, now


def save(opened: Session, run: Run, author: str) -> None:
    """Store a run, unless the same one is there."""
    if opened.get(RunRow, run.id) is None:
        body = run.model_dump_json(exclude={"executed_notebook"})
        fields = run.model_dump(include={"notebook", "executed_notebook"})
        opened.add(RunRow(id=run.id, author=author, time=now(), body=body, **fields))
        opened.flush()


def get(opened: Session, id: str) -> Run:
    if (row := opened.get(RunRow, id.strip())) is None:
        raise unknown("run", id, (summary["run"] for summary in summaries(opened)))
    return Run.from_dict(json.loads(row.body) | {"executed_notebook": row.executed_notebook})


def summaries(opened: Session) -> list[dict[str, Any]]:
    """Each run's id, notebook, author, time, parameters and models, oldest first."""
    rows = query(
        opened, "SELECT id AS run, notebook, author, time, body FROM run ORDER BY time, id"
    )
    for row in rows:
        body = json.loads(row.pop("body"))
        row.update(parameters=body["parameters"], models=list(body["models"]))
    return rows
