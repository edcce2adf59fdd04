"""The daily peaks, the daily damage and the largest events of details and sensors."""
