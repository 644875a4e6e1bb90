"""What every app shares: form fields, page helpers, the queue, append-only records."""
