"""Spreadsheets and pasted text, in and out."""
