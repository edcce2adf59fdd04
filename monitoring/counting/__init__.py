"""Count the stress cycles of recordings."""
