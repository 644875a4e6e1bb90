"""From a volume as observed to a volume at standard conditions."""
