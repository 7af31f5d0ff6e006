"""Damage, loss and casualties from catalogue models, in a scenario or per year."""
