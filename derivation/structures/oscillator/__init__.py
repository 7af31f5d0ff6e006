"""A building as one nonlinear oscillator, shaken in OpenSees."""
