from fatigue.reports.pdf import kept


def periodic() -> None:
    kept.sweep()
