"""Reading an exposure file, whose format is told from its content."""

from pathlib import Path

from catalog.exposure.inventory import Exposure
from catalog.exposure.nrml import read_nrml_exposure
from catalog.exposure.tables import read_assets
from catalog.files import read_bytes

# Byte-order marks, the zero bytes of UTF-16 and UTF-32, and white space.
_BEFORE_TEXT = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"


def read_exposure(path: str | Path) -> Exposure:
    """Read ESRM20, GEM or OpenQuake exposure: a table (CSV or workbook) or an NRML model."""
    if read_bytes(path)[:4096].lstrip(_BEFORE_TEXT).startswith(b"<"):
        return read_nrml_exposure(Path(path))
    return read_assets(path)
