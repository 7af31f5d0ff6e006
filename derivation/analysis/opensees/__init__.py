"""OpenSeesPy for studies. Call it only inside the runner's worker processes, which are quiet."""

from derivation.analysis.opensees.loading import load_opensees, new_model
from derivation.analysis.opensees.solving import (
    Solver,
    displacement_step,
    load_step,
    run_transient,
    start_static,
)

__all__ = [
    "Solver",
    "displacement_step",
    "load_opensees",
    "load_step",
    "new_model",
    "run_transient",
    "start_static",
]
