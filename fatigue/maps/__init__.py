"""The map of the network, its towns and its tile server."""
