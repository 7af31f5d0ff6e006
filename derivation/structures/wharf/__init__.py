"""A piled wharf with its soil and a crane. Units: kN, m, t and s."""
