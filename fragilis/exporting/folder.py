"""Putting a set into a folder without harming what else is there."""

import hashlib
import json
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from catalog.errors import ConflictError, InvalidInputError
from catalog.scratch import holding, refused_write, scratch_folder, write_to_disk
from fragilis.exporting.manifest import FILE, GENERATOR

# Present only while files are being replaced. It says which are ours if that is interrupted.
_JOURNAL = "export-incomplete.json"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write_folder(files: Mapping[str, bytes], folder: Path) -> None:
    """Write the files, and remove those of an earlier export that this one lacks.

    The manifest goes first and comes back last, so a folder that has one is complete. A file
    that no export wrote, or that was edited since, is never replaced or removed.
    """
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with holding(folder):
            _replace(files, folder, _replaceable(files, folder))


def require_writable(files: Mapping[str, bytes], folder: Path) -> None:
    """Refuse what `write_folder` would, and leave nothing behind."""
    with _writing(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        tempfile.TemporaryFile(dir=nearest).close()
        _replaceable(files, folder)


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        other = f"({error.strerror}). Give a folder that you can write to."
        refusal = refused_write(str(error)) or other
        raise InvalidInputError(f"Cannot write the set to {folder} {refusal}") from None


def _replaceable(files: Mapping[str, bytes], folder: Path) -> set[tuple[str, str]]:
    """The name and digest of each file that is to be replaced, removed or written."""
    ours = _earlier(folder)
    present = {
        name: digest((folder / name).read_bytes())
        for name in sorted({*files, *(name for name, _ in ours)})
        if (folder / name).exists()
    }
    new = {(name, digest(content)) for name, content in files.items()}
    if foreign := [name for name, own in present.items() if (name, own) not in ours | new]:
        raise ConflictError(
            f"{folder / foreign[0]} was not written by an export, or was edited since, and "
            "this export would destroy it. Move it, or give another folder. Nothing changed."
        )
    return set(present.items()) | new


def _earlier(folder: Path) -> set[tuple[str, str]]:
    """The name and digest of each file that an export put here."""
    ours = set()
    for record in (FILE, _JOURNAL):
        try:
            content = (folder / record).read_bytes()
            listing = json.loads(content)
            if listing["generator"] == GENERATOR:
                ours |= {(str(file["name"]), str(file["sha256"])) for file in listing["files"]}
                ours.add((record, digest(content)))
        except (FileNotFoundError, ValueError, LookupError, TypeError):
            continue
    return {(name, own) for name, own in ours if name == Path(name).name and name.strip(".")}


def _replace(files: Mapping[str, bytes], folder: Path, ours: set[tuple[str, str]]) -> None:
    listed = [{"name": name, "sha256": own} for name, own in sorted(ours)]
    journal = json.dumps({"generator": GENERATOR, "files": listed}).encode()
    with scratch_folder(folder) as staging:
        # Under other names, so that what a killed process leaves is not taken for a set.
        for name, content in {**files, _JOURNAL: journal}.items():
            (part := staging / f"{name}.part").write_bytes(content)
            write_to_disk(part)
        (staging / f"{_JOURNAL}.part").replace(folder / _JOURNAL)
        (folder / FILE).unlink(missing_ok=True)
        for name in {name for name, _ in ours} - {*files, _JOURNAL}:
            (folder / name).unlink(missing_ok=True)
        for name in sorted(files, key=lambda name: name == FILE):
            (staging / f"{name}.part").replace(folder / name)
    (folder / _JOURNAL).unlink()
