"""Terraced masonry houses as storey springs, and their random realisations. Units: kN, m, s."""
