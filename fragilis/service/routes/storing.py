"""Storing models, given as JSON or as files to import."""

import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter, Form, UploadFile
from pydantic import BaseModel

from catalog.errors import FragilisError
from catalog.model import Model
from catalog.rating import Rating
from catalog.run import Run
from catalog.testbed import Testbed
from catalog.vocabulary import Status
from fragilis._frames import records
from fragilis.service.access import AsContributor
from fragilis.service.problems import collected_warnings
from fragilis.service.shapes import Body, Summary

router = APIRouter(tags=["storing"])


class Contribution(Body):
    """An edited model keeps the `version` that it was read as; a stale one is a conflict.

    `override` is a curator's reason to publish despite the checks. `replace` allows a new
    definition of a testbed. The models whose ids are in `drafts` are drafts, whatever `status` is.
    """

    models: list[Model] = []
    ratings: list[Rating] = []
    runs: list[Run] = []
    testbeds: list[Testbed] = []
    status: Literal["draft", "submitted", "published"] = "submitted"
    comment: str = ""
    override: str = ""
    drafts: list[str] = []
    replace: bool = False
    dry_run: bool = False


class StoredVersion(BaseModel):
    id: str
    version: int
    status: Status
    run: str | None
    bundled: bool
    changed: bool


class Stored(BaseModel):
    models: list[StoredVersion]
    warnings: list[str]


class Upload(Body):
    """The options are those of `fragilis import`."""

    files: list[UploadFile]
    hazard: str | None = None
    unit: str | None = None
    percent: bool = False
    source: str | None = None
    licence: str | None = None
    method: str | None = None
    countries: list[str] = []
    asset_type: str | None = None
    update: bool = False
    override: str = ""
    dry_run: bool = False
    im: str | None = None
    ratio_of: str | None = None


class ImportedModel(Summary):
    new: bool
    warnings: list[str]


class Imported(BaseModel):
    models: list[ImportedModel]
    warnings: list[str]


@router.post("/models")
def store_models(cat: AsContributor, given: Contribution) -> Stored:
    """Store models with their ratings and runs, all or none. For contributors.

    What a contributor asks to publish is submitted: read each `status` in the answer.
    """
    with collected_warnings() as warnings:
        saved = cat._store.save(
            given.models,
            author=cat.author,
            new_ratings=given.ratings,
            new_runs=given.runs,
            new_testbeds=given.testbeds,
            drafts=given.drafts,
            **given.model_dump(include={"status", "comment", "override", "replace", "dry_run"}),
        )
    rows = [StoredVersion(**dict(item.model), changed=item.changed) for item in saved]
    return Stored(models=rows, warnings=warnings)


@router.post("/imports")
def import_files(
    cat: AsContributor, upload: Annotated[Upload, Form(media_type="multipart/form-data")]
) -> Imported:
    """Import uploaded files in any format that Fragilis reads. A contributor's are submitted."""
    with tempfile.TemporaryDirectory(prefix="fragilis-") as folder:
        paths = [_keep(file, Path(folder) / str(n)) for n, file in enumerate(upload.files)]
        scratch = re.compile(re.escape(f"{folder}{os.sep}") + r"\d+.")
        try:
            with collected_warnings() as warnings:
                table = cat.import_files(paths, **upload.model_dump(exclude={"files"}))
        except FragilisError as error:
            error.args = (scratch.sub("", str(error)),)
            raise
    return Imported(models=records(table), warnings=[scratch.sub("", w) for w in warnings])


def _keep(file: UploadFile, folder: Path) -> Path:
    """The name labels the models, and has no say in where the file goes."""
    last = re.split(r"[/\\]", file.filename or "")[-1]
    name = re.sub(r"[^\w .,()+-]", "_", last)[-60:].strip(". ") or "upload"
    folder.mkdir()
    with (folder / name).open("xb") as kept:
        shutil.copyfileobj(file.file, kept)
    return folder / name
