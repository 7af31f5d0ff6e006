"""Mechanics only: what is analysed, and how it responds."""
