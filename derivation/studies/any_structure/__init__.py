"""Cloud, stripe and incremental analysis of any structure, and the fragility from them."""
