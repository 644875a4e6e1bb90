"""Capacity tables: making, reading and auditing them."""
