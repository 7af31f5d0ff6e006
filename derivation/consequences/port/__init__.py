"""A port as a system of components that depend on each other (TURNkey D4.2, section 3.5.2)."""
