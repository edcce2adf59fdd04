"""Model many details at once: bridge types, copying to sisters, and the table of details."""
