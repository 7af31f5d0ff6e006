"""The corroding four-storey frame of MEDiate D3.1, section 6.2, under two shocks."""
