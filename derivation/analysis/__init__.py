"""The runner and OpenSees."""
