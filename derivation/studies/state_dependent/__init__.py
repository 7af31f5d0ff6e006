"""State-dependent fragility under chains of earthquake and flood (MEDiate D3.1, chapter 5)."""
