"""Let an engineer look at recordings and decide about them."""
