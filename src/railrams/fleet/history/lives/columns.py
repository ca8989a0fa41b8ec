"""The columns of the lives, and the words for what they hold."""

from datetime import datetime

from railrams.fleet.history.events.counting import DATED_EVENTS
from railrams.language import N_
from railrams.tables.schemas.frame_schema import FrameSchema

ENDINGS = {
    "failure": N_("failure"),
    "not-chargeable": N_("failure, not chargeable"),
    "not-selected": N_("failure, outside the filter"),
    "preventive": N_("preventive replacement"),
    "overhaul": N_("overhaul"),
    "install": N_("another was fitted"),
    "overhaul-unknown": N_("overhaul of unknown scope"),
    "moved": N_("asset moved"),
    "unplaced": N_("a removal that names no position"),
    "retired": N_("asset retired"),
    "readings-end": N_("readings end"),
    "running": N_("still fitted"),
}
REASONS = {
    "fitting-date-unknown": N_("fitting date unknown"),
    "no-readings": N_("no meter readings"),
    "no-running": N_("no running observed"),
    "scope-unknown": N_("an overhaul may have renewed it"),
    "cycle-unknown": N_("an overhaul before the log may have renewed it"),
}
HIDDEN = {
    "fitting-date-unknown": REASONS["fitting-date-unknown"],
    "position-unknown": N_("removals name no position"),
}
LIVES = FrameSchema(
    ("part asset position line", str, "what was fitted, and where"),
    ("fitted ended", datetime, "when the item was fitted, if that is known, and the row ended"),
    ("ended_by meter", str, "a key of ENDINGS, and the meter that the ages are on"),
    ("entry age", float, "the age at which observation began, and at which the row ended"),
    ("failed used", bool, "it ended in a chargeable failure; it is a life of known age to fit"),
    ("left_out", str, "why no fit can use it: a key of REASONS"),
    ("position_drawn", bool, "the event that ended it does not tell the position"),
    DATED_EVENTS.pick("source row"),
    ("serial", str, "the item's, where the log gives it"),
    ("age_hidden", str, "why the fit has to allow for each age that it may have: a key of HIDDEN"),
    ("last_working", float, "the age at which it was last seen to work, if failures lie hidden"),
)
SPELLS = FrameSchema(
    ("pool", int, "the positions that an unplaced removal may have been at; null if of no use"),
    ("clock_from clock_working clock_to", float, "the pool's meter: entered, last working, ended"),
    ("unseen", float, "how long its position had been renewing unseen when the log began"),
    ("seen_before", float, "the usage since then, or since the item was new, as the row enters"),
    ("since_new", float, "the position's usage at its end, since all its asset's were last new"),
    ("undated", bool, "no date tells when that was, so these two count from a guess"),
    ("first_day last_day", float, "when the row entered and ended, in days since 1970"),
)
LINKED_LIVES = FrameSchema(
    LIVES,
    ("slot id event", int, "its position, its asset, and the event that ended it"),
    ("life", int, "the same for the rows of one item's life, in which ages go on"),
    ("current", bool, "the item is fitted now"),
    ("as_of", datetime, "the moment that `age` is for"),
    ("run", float, "the least usage since the row began, known even where the age is not"),
    ("planned_alone", bool, "it ended in a planned replacement of this item, and not of all"),
    ("estimated", bool, "some of its usage lies outside the readings, and is by the asset's pace"),
    ("examined", str, "stated or suspected, if the failure was found at an examination"),
    ("examination_days", float, "the usual gap, if most of the part's failures are found so"),
    (
        "renewed_every",
        float,
        "the days between the overhauls or blocks that renew all, if they recur",
    ),
    ("cycle_days", float, "the same, where one was taken to lie before the log"),
    SPELLS,
)
