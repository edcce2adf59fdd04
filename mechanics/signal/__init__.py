"""Convert a sensor's readings to counted cycles. The size of the blocks changes no result."""
