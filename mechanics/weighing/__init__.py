"""Bridge weigh-in-motion: detect and weigh vehicles from a bridge's strain (Junges 2017, 2)."""
