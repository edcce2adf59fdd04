"""Sensors, recordings, logger readers and counted spectra.

Private, except for what `monitoring.readers` exports.
"""
