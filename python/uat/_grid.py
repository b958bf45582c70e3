"""The instants in each UTC second at which a transmission may start (Doc 9861, Part I, 3.1.2.2 and 3.2.2)."""

MSO_NS = 250_000
MSOS_PER_SLOT = 22


def mso_time_ns(mso: int) -> int:
    """How long after the UTC second a message start opportunity comes."""
    return 6_000_000 + MSO_NS * mso
