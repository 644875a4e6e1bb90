"""Applying the VEF to a transfer (API MPMS 17.9 §10)."""
