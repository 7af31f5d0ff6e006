"""What a model says about itself: its origin, its class and its doubts."""

from collections.abc import Iterator

from catalog.checks.finding import Finding, found
from catalog.errors import InvalidInputError
from catalog.model import Model
from catalog.thin import warnings_of


def check_description(model: Model) -> Iterator[Finding]:
    yield from _provenance(model)
    yield from _taxonomy(model)
    for warning in warnings_of(model):
        finding = found(model, "stored_warning", "warning", warning)
        yield finding.replace(explanation=finding.explanation or "Recorded with the model.")


def _provenance(model: Model) -> Iterator[Finding]:
    source = model.source
    if model.run:
        return
    if not (source.citation or source.doi or source.url or source.via):
        text = f"The source {source.name!r} has no citation, DOI or address to trace it by."
        yield found(model, "provenance", "warning", text)
    elif model.curve and not (model.table or model.original_id):
        text = "It does not say which table or entry of its source holds the numbers."
        yield found(model, "provenance", "note", text)


def _taxonomy(model: Model) -> Iterator[Finding]:
    try:
        unrecognised = model.parsed_taxonomy.unrecognised
    except InvalidInputError as error:
        yield found(model, "taxonomy", "error", str(error))
        return
    if unrecognised:
        text = (
            f"The taxonomy holds {', '.join(map(repr, unrecognised))}, which is not recognised "
            "and cannot be matched with a class by its attributes."
        )
        yield found(model, "taxonomy", "note", text)
