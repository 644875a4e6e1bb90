"""Calibration runs, capacity tables and their audit."""
