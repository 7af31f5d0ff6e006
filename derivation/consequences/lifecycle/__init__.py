"""Damage, repair and cost over a service life (MEDiate chapter 6)."""
