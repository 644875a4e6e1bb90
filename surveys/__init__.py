"""Gauging: from the readings on deck, through the tables in force, to the log entry."""
