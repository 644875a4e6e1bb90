"""Vessels, their tanks, dry docks and changes, and who may see which."""
