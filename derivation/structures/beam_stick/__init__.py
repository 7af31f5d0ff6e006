"""A building as one line of beam-columns, under earthquake and flood. Units: kN, m, s."""
