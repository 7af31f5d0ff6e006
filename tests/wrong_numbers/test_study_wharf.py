"""The wharf's strains depended on its mesh: by a third between the default and a finer one."""

import numpy as np
import pytest

from derivation.analysis.runner import run_tasks
from derivation.structures.wharf.analyses import Pushing, push
from fragilis.studies import wharf_crane as study


@pytest.mark.slow
def test_the_default_mesh_gives_the_strains_of_a_finer_one():
    default = study.pushover(study.Wharf())
    (finer,) = run_tasks(push, [Pushing(study.Wharf(mesh_m=3), steps=7)], workers=1)
    for demand in ("concrete", "steel_above", "force_kn"):
        ours, theirs = (
            np.interp(0.15, one["deck_m"], one[demand]) for one in (default, finer.values)
        )
        assert ours == pytest.approx(theirs, rel=0.1)
