"""Apply the methods of the design codes to a detail. One of them governs its assessment."""
