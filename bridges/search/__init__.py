"""One search for lines, bridges and details."""
