"""Small types that all parts of `fatigue` share."""
