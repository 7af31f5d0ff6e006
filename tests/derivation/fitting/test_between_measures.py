import numpy as np
import pytest

from fragilis import harmonise, motions
from fragilis.errors import FitError, InvalidInputError


def test_the_regression_is_of_the_models_measure_on_the_one_wanted():
    records = motions.load_records("p695-farfield")
    fit = harmonise.regress_measures(records, "PGV", "PGA")
    pga = [abs(record.acceleration_g).max() for record in records]
    pgv = [motions.compute(record, "PGV") for record in records]
    line, (squares,), *_ = np.polyfit(np.log(pga), np.log(pgv), 1, full=True)
    assert [fit.slope, fit.intercept] == pytest.approx(line)
    assert fit.dispersion == pytest.approx((squares / 42) ** 0.5)
    assert fit.target_range == pytest.approx((min(pga), max(pga)))
    with pytest.raises(FitError, match="at least 10"):
        harmonise.regress_measures(records[:5], "PGV", "PGA")
    with pytest.raises(FitError, match="does not clearly rise"):
        harmonise.regress_measures(records[:1] * 12, "PGV", "PGA")
    with pytest.raises(InvalidInputError, match="--gmice"):
        harmonise.regress_measures(records, "EMS98", "PGA")
