"""Vulnerability indices from what a survey sees of each building, and the models they give."""
