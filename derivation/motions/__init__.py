"""Records, their intensity measures, and their selection for analyses."""
