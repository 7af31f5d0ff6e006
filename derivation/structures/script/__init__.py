"""A user's own OpenSeesPy script as a structure to analyse."""
