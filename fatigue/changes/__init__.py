"""What has changed in the network since a date."""
