"""Background jobs.

The kind "fatigue.assess" is the function `assess` in `fatigue/jobs.py`, marked with `@job`. It gets
a `Run` and the job's arguments, may return a JSON-able result, and must be safe to run twice.
A `jobs.py` may also define `periodic()`, `complete_assessment(assessment, case)` and
`after_assessment(assessment, details, case)`.
"""
