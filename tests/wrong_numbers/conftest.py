"""Small, ordinary inputs that can give a wrong number in silence. All their values are invented."""

from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def inputs():
    return Path(__file__).parent / "inputs"
