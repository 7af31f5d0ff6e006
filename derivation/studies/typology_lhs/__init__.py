"""Collapse fragility of a masonry typology by Latin hypercube sampling (Grant et al. 2020)."""
