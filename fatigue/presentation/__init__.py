"""Put stored results into words and figures for pages, reports and the API."""
