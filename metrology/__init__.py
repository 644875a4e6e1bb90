"""The standards' arithmetic: pure functions on frozen dataclasses."""
