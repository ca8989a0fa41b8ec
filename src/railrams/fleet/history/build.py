"""The tables joined into one consistent history."""

from dataclasses import dataclass, replace

import polars as pl

from railrams.fleet.history.events.counting import classify, dated_events, dated_readings
from railrams.fleet.history.events.event_warnings import warn_about_events
from railrams.fleet.history.events.exclusions import check_excluded, marked_excluded
from railrams.fleet.history.events.failure_codes import decoded
from railrams.fleet.history.events.failure_modes import gravest_modes, listed_modes, with_modes
from railrams.fleet.history.events.placement import place_events
from railrams.fleet.history.meters.meter import Meter, build_meters, mean_pace
from railrams.fleet.history.meters.meter_names import METERS, meter_name
from railrams.fleet.history.observation import Observation, observe
from railrams.fleet.history.positions import fitted_positions, slot_holders, with_later_names
from railrams.fleet.history.register import Register, build_register
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.tables import Tables
from railrams.tables.bom.bills import charged_to_lrus, opened_bill
from railrams.tables.inputs.fmea_worksheet import scored_worksheet
from railrams.tables.inputs.hourly_rates import without_other_units
from railrams.tables.table_set import places


@dataclass(frozen=True)
class History:
    """`placed` links rows of `events` to `positions`. `parts` has each part's meter and costs.

    `holders` pairs each slot with its part and with each assembly above it. `codes` holds the
    segments of the log's codes, and `code_list` what they mean.
    """

    register: Register
    observation: Observation
    meters: dict[str, Meter]
    events: pl.DataFrame
    bill: pl.DataFrame
    positions: pl.DataFrame
    holders: pl.DataFrame
    placed: pl.DataFrame
    parts: pl.DataFrame
    modes: pl.DataFrame
    codes: pl.DataFrame
    code_list: pl.DataFrame

    def pace(self, part: str, meter: str, per: str) -> float | None:
        """What the part's items run on one meter for each unit of another."""
        if meter not in self.meters or per not in self.meters:
            return None
        assets = self.positions.filter("selected", part=part)["id"].to_numpy()
        return mean_pace(self.meters[meter], self.meters[per], assets)


def build_history(tables: Tables, settings: Settings, notes: list[Note]) -> History:
    bill = opened_bill(tables["bom"], notes)
    tables, codes, code_list = decoded(without_other_units(tables, notes), notes)
    events = charged_to_lrus(tables["events"], bill, notes)
    tables = replace(tables, frames={**tables.frames, "events": events})
    worksheet = scored_worksheet(tables["fmea"], settings.scales, settings.mission_hours, notes)
    modes = listed_modes(worksheet, bill)
    register = build_register(tables, notes)
    events = dated_events(tables, register, notes)
    usage = dated_readings(tables, register, notes)
    observation = observe(events, usage["at"].to_numpy(), register, settings, notes)
    meters = build_meters(usage, register, observation, settings.speed, notes)
    events = classify(events, tables, register, observation, settings, notes)
    positions = fitted_positions(bill, events, register, notes)
    events = with_later_names(events, positions, bill, register)
    holders = slot_holders(positions, bill)
    placed = place_events(events, positions, holders, register, notes)
    events = with_structure(events, tables["codes"], bill, register, positions, placed)
    # Only now, since a position can tell the subsystem, and that the mode.
    events = with_modes(events, modes, bill)
    warn_about_events(events.filter("observed"), tables, register, notes)
    check_excluded(settings.excluded, events, positions)
    events, positions = (marked_excluded(each, settings.excluded) for each in (events, positions))
    parts = _parts(tables, events, positions, gravest_modes(modes, bill), meters, notes)
    failures = events.select("root", "at", "date", "source", "row").filter(events["failure"])
    _note_unmetered(failures, register, meters, notes)
    frames = events, bill, positions, holders, placed, parts, modes, codes, code_list
    return History(register, observation, meters, *frames)


def with_structure(
    events: pl.DataFrame,
    codes: pl.DataFrame,
    bill: pl.DataFrame,
    register: Register,
    positions: pl.DataFrame,
    placed: pl.DataFrame,
) -> pl.DataFrame:
    """Give each event its top-level asset, line, subsystem, unit and, where certain, its `slot`."""
    certain = placed.filter(~pl.col("guessed"), pl.col("event").is_unique())
    slot = pl.Series("slot", dtype=pl.Int64).extend_constant(None, events.height)
    slot = slot.scatter(certain["event"], certain["slot"]) if certain.height else slot
    at_slot = (
        positions.select(pl.col("subsystem", "unit").gather(slot)) if positions.height else None
    )
    roots = register.frame.select("id", "line", "type")[register.frame["root"].gather(events["id"])]

    def from_bom(name: str) -> pl.Expr:
        sole = bill.select("part", name).drop_nulls().unique().filter(pl.col("part").is_unique())
        by_part = pl.col("part").replace_strict(
            sole["part"], sole[name], default=None, return_dtype=pl.String
        )
        if at_slot is None:
            return by_part
        if sole.height == bill.drop_nulls(name)["part"].n_unique():
            return pl.coalesce(at_slot[name], by_part)
        # A name that several items share may still tell where they are.
        on = ["part", "position"]
        told = bill.select(*on, name).unique().filter(pl.struct(on).is_unique())
        by_label = events.select(on).join(told, on=on, how="left", maintain_order="left")[name]
        return pl.coalesce(at_slot[name], by_part, by_label)

    by_code = pl.col("code").replace_strict(
        codes["code"], codes["subsystem"], default=None, return_dtype=pl.String
    )
    return events.with_columns(
        slot,
        root=roots["id"],
        type=roots["type"],
        line=pl.coalesce(roots["line"], "line"),
        subsystem=pl.coalesce("subsystem", from_bom("subsystem"), by_code),
        unit=from_bom("unit"),
    )


def _parts(
    tables: Tables,
    events: pl.DataFrame,
    positions: pl.DataFrame,
    worst: pl.DataFrame,
    meters: dict[str, Meter],
    notes: list[Note],
) -> pl.DataFrame:
    logged = (
        events.select("part", "subsystem").filter(events["observed"]).drop_nulls("part").unique()
    )
    fitted = positions.filter("selected")
    parts = (
        pl.concat([fitted.select("part", "subsystem").unique(), logged], how="vertical")
        .group_by("part", maintain_order=True)
        .agg(pl.col("subsystem").drop_nulls().unique().sort().str.join(", ").replace("", None))
        .sort("part")
    )
    catalogue = tables["parts"]
    unused = catalogue.filter("selected").join(parts, on="part", how="anti")
    unused = unused.join(
        tables["bom"].filter(tables["bom"]["part_of"].count() > 0), on="part", how="anti"
    )
    if unused.height and not tables.only:
        template = N_("In the parts table, but not in the log or the bill of materials: {names}.")
        notes.append(
            info(
                "parts-unused",
                template,
                places(unused, "part"),
                names=unused["part"].sort().to_list(),
            )
        )
    # The meter that most of the part's positions have; the calendar only where none has any.
    assets = positions["id"].to_numpy()
    having = (
        positions.select("part", **{name: meter.known[assets] for name, meter in meters.items()})
        .group_by("part")
        .sum()
        .unpivot(index="part", variable_name="meter", value_name="positions")
        .filter(pl.col("positions") > 0)
    )
    usual = having.sort(
        pl.col("meter") == "days",
        -pl.col("positions").cast(pl.Int64),
        pl.col("meter").cast(pl.Enum(METERS)),
    ).unique("part", keep="first")
    wanted = (
        catalogue.drop_nulls("meter")
        .join(having, on=["part", "meter"], how="anti")
        .join(usual, on="part", how="semi")
    )
    if wanted.height:
        template = N_(
            "These parts ask for a meter that their assets lack, and use another: {names}."
        )
        notes.append(
            warning(
                "meter-missing",
                template,
                places(wanted, "meter"),
                names=wanted["part"].sort().to_list(),
            )
        )
    asked = pl.when(
        ~pl.col("part").is_in(wanted["part"].implode()), pl.col("meter").is_in(list(meters))
    ).then("meter")
    return (
        parts.join(
            catalogue.drop("source", "row", "selected"),
            on="part",
            how="left",
            maintain_order="left",
        )
        .join(usual.select("part", usual="meter"), on="part", how="left", maintain_order="left")
        .join(worst, on="part", how="left", maintain_order="left")
        .with_columns(
            pl.col("repairable").fill_null(False), meter=pl.coalesce(asked, "usual", pl.lit("days"))
        )
        .drop("usual")
    )


def _note_unmetered(
    failures: pl.DataFrame, register: Register, meters: dict[str, Meter], notes: list[Note]
) -> None:
    roots, at = failures["root"].to_numpy(), failures["at"].to_numpy()
    listed = register["listed"][roots] | (roots == register.nameless)
    indices = {"distance": "MDBF", "hours": "MTBF", "cycles": "MCBF"}
    running = {name: meter for name, meter in meters.items() if name in indices}
    for name, meter in running.items():
        outside = failures.filter(meter.known[roots] & ~meter.covers(roots, at))
        if outside.height:
            template = N_(
                "{count:failure lies|failures lie} outside the span of the asset's readings: "
                "counted, but left out of {index}."
            )
            notes.append(
                warning(
                    "outside-readings",
                    template,
                    places(outside, "date"),
                    count=outside.height,
                    index=indices[name],
                )
            )
    if not running:
        return
    name, meter = next(iter(running.items()))
    top = register.top_level
    bare = top.filter(
        ~meter.known[top["id"].to_numpy()] & meters["days"].known[top["id"].to_numpy()]
    )
    if bare.height:
        # A point machine has no odometer, and needs none. A train without one is a gap.
        metered = top.filter(meter.known[top["id"].to_numpy()])["type"]
        gap = bare["type"].fill_null("").is_in(metered.fill_null("").implode()).any()
        template = N_(
            "{assets:asset has|assets have} no {meter} readings: {names}. Their {count:failure "
            "is|failures are} counted, but left out of {index}."
        )
        values = {
            "assets": bare.height,
            "names": bare["asset"].to_list(),
            "meter": meter_name(name),
            "index": indices[name],
        }
        count = int((listed & ~meter.known[roots]).sum())
        notes.append(
            (warning if gap else info)("assets-without-readings", template, count=count, **values)
        )
