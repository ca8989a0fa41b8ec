"""Moments as whole seconds since 1970, which NumPy and Polars handle alike."""

from datetime import datetime, timedelta

import numpy as np
import polars as pl
from numpy.typing import NDArray

Ints = NDArray[np.int64]
DAY = 86_400
YEAR = 365 * DAY
# Beyond every date that the reader accepts.
LONG_AGO, NEVER = -(2**32), 2**32
_EPOCH = datetime(1970, 1, 1)


def seconds(moment: datetime) -> int:
    """Whole seconds since 1970."""
    return (moment - _EPOCH) // timedelta(seconds=1)


def moment(at: int) -> datetime:
    """The date and time that `seconds` turned into a number."""
    return _EPOCH + timedelta(seconds=int(at))


def as_datetime(at: pl.Expr) -> pl.Expr:
    """Turn a column of seconds into dates and times. `LONG_AGO` and `NEVER` become null."""
    return pl.when(at.abs() < NEVER).then(at * 1_000_000).cast(pl.Datetime("us"))


def month_edges(start: int, last: int) -> Ints:
    """The first moment of each month from `start` to `last`, and of the one after."""
    first, final = np.array([start, last], dtype="datetime64[s]").astype("datetime64[M]")
    return np.arange(first, final + 2).astype("datetime64[s]").astype(np.int64)
