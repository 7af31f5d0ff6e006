"""One set of models for a whole stock: what an export writes, and a scenario evaluates."""
