"""The warnings of crack growth. The pages word them without loading the numerics."""

from core.notices import NoticeKind, gettext_noop
from core.numbers import percent, significant

TAKEN_ALONE = NoticeKind(
    "crack.taken_alone",
    gettext_noop("Each crack is taken alone. If they may join, record them as one, over both."),
)
VISUAL_WITHOUT_FINDING = NoticeKind(
    "crack.visual_without_finding",
    gettext_noop(
        "A visual inspection earns credit only where it has a finding at this detail. If the "
        "detail was examined closely, record “Nothing found”."
    ),
)
SAMPLING_ERROR = NoticeKind(
    "crack.sampling_error",
    gettext_noop("The update has a sampling error of up to %s on the probability of failure."),
    error=percent,
)
MODEL_ASSUMED = NoticeKind(
    "crack.model_assumed",
    gettext_noop(
        "With no crack model, the update assumes a %(thickness)g mm plate, hard access, and a "
        "crack that starts after %(share)s of the life."
    ),
    share=percent,
)
ONCE_LONGER = NoticeKind(
    "crack.once_longer",
    gettext_noop("It was once measured longer than last time. The longest is used."),
)
UNEXPECTED_GROWTH = NoticeKind(
    "crack.unexpected_growth",
    gettext_noop("It has grown, where the model gives it next to no growth."),
)
FASTER_THAN_MODEL = NoticeKind(
    "crack.faster_than_model",
    gettext_noop("It has grown %s times as fast as the model. The forecast keeps that pace."),
    speed=significant,
)
NO_DEAD_LOAD = NoticeKind(
    "crack.no_dead_load",
    gettext_noop("The dead-load stress is 0. If there is any, the critical size is smaller."),
)
SHEAR_IGNORED = NoticeKind(
    "crack.shear_ignored",
    gettext_noop("Only the direct stress grows the crack here. Shear is left out."),
)
NOMINAL_STRESS = NoticeKind(
    "crack.nominal_stress",
    gettext_noop(
        "The crack grows under the nominal stress, without the factor of the hot spot or of the "
        "weld's throat. The time may be far too long."
    ),
)
LAW_TOO_SLOW = NoticeKind(
    "crack.law_too_slow",
    gettext_noop("A weld needs a growth law for R ≥ 0.5. This one is too slow."),
)
