"""A building as one oscillator, and its class (Crowley and Pinho 2020)."""
