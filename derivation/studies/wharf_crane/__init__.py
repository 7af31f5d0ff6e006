"""Fragility of a piled wharf and its crane (TURNkey D4.2, section 3.5.1)."""
