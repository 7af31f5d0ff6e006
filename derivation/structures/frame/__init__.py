"""Regular concrete frames of fibre elements in OpenSees. Units are kN, m, s and tonnes.

Only what decides an analysis belongs here, since an edit to this package repeats saved ones.
"""
