"""Alerts, the limits that raise some of them, and the webhooks that pass them on."""
