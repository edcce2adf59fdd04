from fatigue.reports.pdf import file_cache


def periodic() -> None:
    file_cache.sweep()
