"""Many oscillators under many records. A package of its own, since an edit repeats its analyses."""
