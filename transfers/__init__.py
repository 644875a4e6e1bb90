"""Applying the VEF to a transfer, and the figures that terminals send."""
