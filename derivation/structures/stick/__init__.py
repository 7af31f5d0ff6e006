"""A shear model of several storeys, calibrated to a capacity curve."""
