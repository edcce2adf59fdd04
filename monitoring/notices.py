"""The modules that declare the warnings of counting, for a process that has counted nothing."""

from monitoring.counting import histogram_files, recording_files, sample_files

__all__ = ["histogram_files", "recording_files", "sample_files"]
