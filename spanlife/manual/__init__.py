"""The manual in docs/, served as pages, and the Help link that leads to it."""
