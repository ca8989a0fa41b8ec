"""Parsing dates, times of day and periods, as people and programs write them.

Each text is parsed under every order of day, month and year. The order that holds for a column is
chosen in `reading.date_and_number_formats`.
"""

from datetime import date, datetime

import polars as pl

from railrams.tables.cells.text import folded

ORDERS = ("dmy", "mdy", "ymd")
_EARLIEST, _LATEST = datetime(1900, 1, 1), datetime(2100, 1, 1)
_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<m>{'|'.join(_MONTH_NAMES)})[a-z]*"
_WEEKDAY = (
    r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?|\(\s*[월화수목금토일]?\s*\)|[월화수목금토일]요일"
)
_CLOCK = (
    r"(?P<before>오전|오후|am|pm)?\s*(?P<h>\d{1,2})"
    r"(?:(?::|시\s*)(?P<m>\d{1,2})(?:(?::|분\s*)(?P<s>\d{1,2})(?:[.,]\d+)?초?)?분?"
    r"|시|(?P<lone>\s*[ap]\.?m\.?))"
    r"\s*(?P<after>[ap]\.?m\.?)?\s*(?:z|utc|gmt|kst|[+-]\d\d:?(?:\d\d)?)?"
)
_OFFSET = r":\d\d(?:[.,]\d+)?\s*(?:[ap]\.?m\.?)?\s*(z|utc|gmt|kst|[+-]\d\d:?(?:\d\d)?)$"
# People write 08:10-09:30 for a span. Programs write offsets after seconds or a T.
_SPAN = r"\s\d{1,2}:\d\d\s*-\d\d:?(?:\d\d)?$"
_GAP = r"[\s./,-]+"
_UNAMBIGUOUS_FORMS = (
    r"^(?P<y>\d{4})[\s./년-]+(?P<m>\d{1,2})[\s./월-]+(?P<d>\d{1,2})\s*[일.]?$",
    r"^(?P<y>\d{2})년\s*(?P<m>\d{1,2})월\s*(?P<d>\d{1,2})일?$",
    r"^(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?:\.0)?$",
    rf"^(?P<d>\d{{1,2}})(?:st|nd|rd|th)?[\s./-]*{_MONTH}[\s./,-]*(?P<y>\d{{4}}|\d\d)$",
    rf"^{_MONTH}{_GAP}(?P<d>\d{{1,2}})(?:st|nd|rd|th)?{_GAP}(?P<y>\d{{4}}|\d\d)$",
    rf"^(?P<y>\d{{4}}){_GAP}{_MONTH}{_GAP}(?P<d>\d{{1,2}})$",
)
_AMBIGUOUS_FORM = r"^(?P<a>\d{1,2})[./-]\s*(?P<b>\d{1,2})[./-]\s*(?P<c>\d{4}|\d{1,2})\.?$"
_MONTH_FORMS = (
    r"^(?P<y>\d{4})[\s./년m-]+(?P<m>\d{1,2})\s*[월.]?$",
    r"^(?P<y>\d{4})(?P<m>\d\d)$",
    r"^(?P<y>\d\d)년\s*(?P<m>\d{1,2})월$",
    r"^(?P<m>\d{1,2})[./-](?P<y>\d{4})$",
    rf"^{_MONTH}[\s./,'-]*(?P<y>\d{{4}}|\d\d)$",
    rf"^(?P<y>\d{{4}}){_GAP}{_MONTH}$",
)
_QUARTER_FORMS = (
    r"^(?P<y>\d{4})[\s./-]*q(?P<q>[1-4])$",
    r"^q(?P<q>[1-4])[\s./-]*(?P<y>\d{4})$",
    r"^(?P<y>\d{4})[\s./년-]*(?P<q>[1-4])\s*분기$",
)
_ISO_FORMATS = {10: "%Y-%m-%d", 16: "%Y-%m-%d %H:%M", 19: "%Y-%m-%d %H:%M:%S"}
_ISO = r"^\d{4}-\d\d-\d\d(?: \d\d:\d\d(?::\d\d)?)?$"


def parse_dates(text: pl.Series) -> pl.DataFrame:
    """Parse each text as a date under each order of day, month and year. Unreadable is null."""
    frame = text.to_frame("text")
    plain = text.str.contains(_ISO)
    iso = pl.coalesce(
        pl.when(pl.col("text").str.len_bytes() == length)
        .then("text")
        .str.to_datetime(form, strict=False, time_unit="us", cache=False)
        for length, form in _ISO_FORMATS.items()
    )
    fast = frame.filter(plain).with_columns(iso.alias("iso"))
    slow = pl.concat([frame.filter(~plain), fast.filter(pl.col("iso").is_null()).select("text")])
    readings = pl.concat(
        [
            fast.drop_nulls("iso").select("text", *(pl.col("iso").alias(o) for o in ORDERS)),
            _parse_any_format(slow),
        ]
    )
    return readings.with_columns(
        pl.when(pl.col(order).is_between(_EARLIEST, _LATEST)).then(order) for order in ORDERS
    )


def _parse_any_format(frame: pl.DataFrame) -> pl.DataFrame:
    text = (
        folded(frame["text"])
        .str.replace_all(_WEEKDAY, "")
        .str.strip_chars()
        .str.replace(r"^(\d{8})[t ]?(\d\d)(\d\d)(\d\d)?$", "${1} ${2}:${3}:0${4}")
        .str.replace(r":0(\d\d)$", ":${1}")
        .str.replace(r"(\d)t(\d)", "${1} ${2}")
    )
    clock = rf"(?:,?\s+at\s+|,?\s+)({_CLOCK})$"
    frame = frame.with_columns(day=text.str.replace(clock, ""), clock=text.str.extract(clock))
    # Far fewer distinct days and clocks than moments.
    days, clocks = frame["day"].unique(), frame["clock"].drop_nulls().unique()
    seconds = pl.when(pl.col("clock").is_null()).then(0).otherwise("seconds")
    return (
        frame.join(_parse_days(days), on="day", how="left")
        .join(pl.DataFrame([clocks, _parse_clock(clocks).alias("seconds")]), on="clock", how="left")
        .select("text", *(pl.col(o) + pl.duration(seconds=seconds, time_unit="us") for o in ORDERS))
    )


def _parse_days(days: pl.Series) -> pl.DataFrame:
    day = pl.col("day")
    serial = pl.when(day.str.contains(r"^\d{5}(?:[.,]\d+)?$")).then(day.str.replace(",", "."))
    seconds = (serial.cast(pl.Float64) * 86400).round().cast(pl.Int64)
    from_serial = pl.lit(datetime(1899, 12, 30)) + pl.duration(seconds=seconds, time_unit="us")
    frame = days.to_frame().with_columns(
        sure=pl.coalesce(*(_parse_form(day, form) for form in _UNAMBIGUOUS_FORMS), from_serial),
        open=day.str.extract_groups(_AMBIGUOUS_FORM),
    )
    a, b, c = (pl.col("open").struct.field(name) for name in "abc")
    year_first = pl.when((a.str.len_bytes() == 2) & (c.str.len_bytes() <= 2)).then(a)
    year_last = pl.when(c.str.len_bytes() > 1).then(c)
    return frame.select(
        "day",
        dmy=pl.coalesce("sure", _to_datetime(year_last, b, a)),
        mdy=pl.coalesce("sure", _to_datetime(year_last, a, b)),
        ymd=pl.coalesce("sure", _to_datetime(year_first, b, c)),
    )


def _parse_form(text: pl.Expr, form: str) -> pl.Expr:
    groups = text.str.extract_groups(form).struct
    month = groups.field("m").replace({name: str(n) for n, name in enumerate(_MONTH_NAMES, 1)})
    return _to_datetime(
        groups.field("y"), month, groups.field("d") if "<d>" in form else pl.lit("1")
    )


def _to_datetime(year: pl.Expr, month: pl.Expr, day: pl.Expr) -> pl.Expr:
    number = year.cast(pl.Int32, strict=False)
    # Two digits mean 1950 up to next year. A year beyond that rules the reading out.
    full = (
        pl.when(year.str.len_bytes() > 2)
        .then(number)
        .when(number >= 50)
        .then(number + 1900)
        .when(number + 2000 <= date.today().year + 1)
        .then(number + 2000)
    )
    text = pl.concat_str(full.cast(pl.String), month, day, separator="-")
    return text.str.to_datetime("%Y-%m-%d", strict=False, time_unit="us")


def _parse_clock(text: pl.Series) -> pl.Series:
    parts = text.str.extract_groups(f"^{_CLOCK}$").struct.unnest()
    hour, minute, second = (pl.col(name).cast(pl.Int64, strict=False) for name in "hms")
    minute, second = minute.fill_null(0), second.fill_null(0)
    half = pl.coalesce("before", "lone", "after")
    afternoon = half.str.contains("p|오후")
    hour = (
        pl.when(half.is_null() | (afternoon & (hour > 12)))
        .then(hour)
        .when(hour <= 12)
        .then(hour % 12 + 12 * afternoon.cast(pl.Int64))
    )
    # Timetables run past midnight to 24:30 and later, on the day before's date.
    valid = (hour < 30) & (minute < 60) & (second < 60)
    return parts.select(pl.when(valid).then(hour * 3600 + minute * 60 + second)).to_series()


def parse_times_of_day(text: pl.Series) -> pl.Series:
    """Parse times of day to seconds: clocks, 1430, a fraction of a day, or a date with its time."""
    text = folded(text)
    clock = (
        text.str.replace(r"^\d{1,4}[./-]\d{1,2}[./-]\d{1,4}[ t]", "")
        .str.replace(r"^(\d{1,2})h?(\d\d)$", "${1}:${2}")
        .str.replace(r"^(\d\d)(\d\d)(\d\d)$", "${1}:${2}:${3}")
    )
    fraction = text.str.extract(r"^(0|0?[.,]\d+)$").str.replace(",", ".").cast(pl.Float64)
    # A workbook gives a time past midnight, such as 24:30, as an hour of its first day.
    next_day = text.str.starts_with("1900-01-01 ").cast(pl.Int64) * 86400
    return (_parse_clock(clock) + next_day).fill_null((fraction * 86400).round().cast(pl.Int64))


def parse_periods(text: pl.Series) -> pl.DataFrame:
    """Parse periods under each order: `2024-03` for a month, `2024-Q1`, or a plain number."""
    plain = pl.col("plain")
    month = pl.coalesce(_parse_form(plain, form) for form in _MONTH_FORMS)
    quarter = pl.coalesce(
        pl.when(plain.str.contains(form)).then(plain.str.replace(form, "${y}-Q${q}"))
        for form in _QUARTER_FORMS
    )
    number = plain.str.extract(r"^(?:month |period |fy ?)?0*(\d{1,4})(?:\.0|년|월)?$")
    readings = parse_dates(text)
    return readings.with_columns(plain=folded(readings["text"])).select(
        "text",
        *(
            pl.coalesce(pl.coalesce(month, order).dt.to_string("%Y-%m"), quarter, number).alias(
                order
            )
            for order in ORDERS
        ),
    )


def as_from_1904(readings: pl.DataFrame) -> pl.DataFrame:
    """Move the dates that were day numbers to where a workbook that counts from 1904 has them."""
    days = 1462 * pl.col("text").str.contains(r"^\d{5}(?:[.,]\d+)?$").cast(pl.Int64)
    return readings.with_columns(pl.col(ORDERS) + pl.duration(days=days, time_unit="us"))


def parse_months(text: pl.Series) -> pl.Series:
    """The first day of each text that names a month and no day. Any other is null."""
    plain = pl.col("plain")
    month = pl.coalesce(_parse_form(plain, form) for form in _MONTH_FORMS)
    month = pl.when(month.is_between(_EARLIEST, _LATEST)).then(month)
    return folded(text).to_frame("plain").select(month).to_series()


def has_swapped_days(readings: pl.DataFrame) -> bool:
    """Whether a spreadsheet seems to have swapped day and month wherever it could.

    Opened under the wrong locale, days up to 12 become (wrong) dates and the rest stay text.
    """
    converted = readings.filter(pl.col("text").str.contains(r"^\d{4}-"))["ymd"]
    left = readings.filter(pl.col("text").str.contains(r"^\d{1,2}[./-]\d{1,2}[./-]\d{4}"))
    if min(converted.len(), left.height) < 5:
        return False
    open_both_ways = left["dmy"].is_not_null() & left["mdy"].is_not_null()
    return bool((converted.dt.day() <= 12).all()) and not open_both_ways.any()


def to_time_zone(readings: pl.DataFrame, zone: str) -> pl.DataFrame:
    """Move the moments whose texts state an offset to the clock of that time zone."""
    if not readings["text"].str.contains(f"(?i){_OFFSET}").any():
        return readings
    text = pl.col("text").str.to_lowercase()
    stated: pl.Expr = pl.when(~text.str.contains(_SPAN)).then(text.str.extract(_OFFSET))
    stated = stated.replace({"z": "+00", "utc": "+00", "gmt": "+00", "kst": "+09"})
    digits = stated.str.replace(":", "").str.pad_end(5, "0").cast(pl.Int64)
    minutes = digits.sign() * (digits.abs() // 100 * 60 + digits.abs() % 100)
    found = readings.with_columns(offset=minutes)
    if not found["offset"].count():
        return readings
    universal = (pl.col(order) - pl.duration(minutes="offset", time_unit="us") for order in ORDERS)
    local = (
        each.dt.replace_time_zone("UTC").dt.convert_time_zone(zone).dt.replace_time_zone(None)
        for each in universal
    )
    return readings.with_columns(
        found.select(pl.coalesce(each, order) for each, order in zip(local, ORDERS, strict=True))
    )
