"""Numbers as a reader wants them: no more digits than the data support."""

from math import ceil, floor, log10


def significant(value: float, digits: int = 3) -> str:
    """Round to significant digits, with thousands separators: 104,873.2 gives ``105,000``."""
    if value == 0:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    exponent = floor(log10(abs(rounded)))
    if not -7 < exponent < 15:
        return f"{rounded:.{digits - 1}e}"
    return f"{rounded:,.{max(0, digits - 1 - exponent)}f}"


def percent(share: float) -> str:
    """Write a share as a percentage, never rounded to a misleading 0% or 100%."""
    if not abs(share) < 100:
        return "> 10,000%"
    distance = min(abs(share), abs(1 - share))
    if distance == 0 or distance >= 0.0995:
        return f"{share:.0%}"
    return f"{share:.{min(6, max(1, -floor(log10(distance)) - 1))}%}"


def rounded_down(value: float, digits: int = 2) -> float:
    """Round a limit to significant digits, never upwards."""
    step = 10.0 ** (floor(log10(value)) - digits + 1)
    return float(f"{floor(value / step + 1e-9) * step:.{digits}g}")


def rounded_up(value: float, digits: int = 2) -> float:
    """Round a risk to significant digits, never downwards."""
    step = 10.0 ** (floor(log10(value)) - digits + 1)
    return float(f"{ceil(value / step - 1e-9) * step:.{digits}g}")
