"""Liquid calibration by NC 1068:2015 (after ISO 4269) and API 2555."""
