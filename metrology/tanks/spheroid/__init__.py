"""Spheres and spheroids by measurement (API 2552). Inches and barrels, as in the standard."""
