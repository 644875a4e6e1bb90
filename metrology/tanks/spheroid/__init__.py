"""Spheres and spheroids by measurement (API 2552). Worked in inches and barrels, as in the
standard, and read or shown in those or in metric."""
