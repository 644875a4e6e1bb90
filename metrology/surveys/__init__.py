"""From what was read on deck to standard quantities."""
