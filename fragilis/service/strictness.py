"""No parameter of an address is passed over: FastAPI alone would ignore a misspelt one."""

from typing import get_args, get_origin

from fastapi import Request, params
from fastapi.dependencies.utils import get_flat_params

from catalog.errors import InvalidInputError, unknown


async def refuse_stray_parameters(request: Request) -> None:
    """A name that starts with `_` is the client's own, such as one that defeats a cache."""
    if not (query := request.query_params):
        return
    fields = get_flat_params(request.scope["route"].dependant)
    kinds = {
        field.alias: field.field_info.annotation
        for field in fields
        if isinstance(field.field_info, params.Query)
        or not isinstance(field.field_info, params.Param)
    }
    for name in (name for name in query if not name.startswith("_")):
        if name not in kinds:
            raise InvalidInputError(str(unknown("parameter", name, kinds)))
        repeats = any(get_origin(kind) is list for kind in (kinds[name], *get_args(kinds[name])))
        if len(set(query.getlist(name))) > 1 and not repeats:
            raise InvalidInputError(f"The parameter {name} takes one value. Keep one.")
