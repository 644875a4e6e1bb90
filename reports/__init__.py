"""Frozen documents: rendering, signing and verification."""
