"""The position of work that names none, from where its serial was fitted."""

import polars as pl

from railrams.tables.event_kinds import EventKind

HAS_SERIAL = pl.col("serial_off").is_not_null() | pl.col("serial_on").is_not_null()
_FOLLOWED = ("event", "part", "kind", "serial_off", "serial_on", "offset", "size")


def follow_serials(work: pl.DataFrame, slots: pl.Series) -> pl.DataFrame:
    """The `slot` of each `event` that its serial places, and whether that is only `guessed`.

    Each row of `work` is at one of the `size` `slots` from its `offset`. A serial that was never
    seen to be fitted is a first item. Which of the untouched positions holds it makes no difference
    to any life, so it gets the first, as a guess.
    """
    unsure = HAS_SERIAL & (pl.col("size") > 1)
    work = work.filter(pl.col("part").is_in(work.filter(unsure)["part"].implode()))
    held: dict[int, str | None] = {}
    where: dict[tuple[str, str], int] = {}
    guessed: set[int] = set()
    blurred: set[int] = set()
    found, every = [], slots.to_list() if work.height else []
    for event, part, kind, off, on, offset, size in work.sort("at", "event")[_FOLLOWED].iter_rows():
        among = every[offset : offset + size]
        slot = among[0] if size == 1 else where.get((part, off))
        if size > 1 and (slot not in among or held.get(slot or 0) != off):
            untouched = [each for each in among if each not in held]
            # The serial may be one that was fitted unnamed.
            unnamed = any(each in blurred or held.get(each, "") is None for each in among)
            first = (off and not unnamed) or (on and not off and kind == EventKind.INSTALL)
            if not (first and untouched):
                blurred.update(among)
                continue
            guessed.add(slot := untouched[0])
        assert slot is not None
        held[slot], where[part, on] = on, slot
        if size > 1:
            found.append((event, slot, slot in guessed))
    schema = {"event": pl.Int64, "slot": pl.Int64, "guessed": pl.Boolean}
    return pl.DataFrame(found, schema, orient="row")
