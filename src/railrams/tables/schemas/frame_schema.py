"""The declared columns of a frame that one module makes and another reads."""

from types import NoneType

import polars as pl

from railrams.tables.schemas.schema import Table


class FrameSchema:
    """Names, types and meanings of a frame's columns, which `check` holds the frame to.

    Each part is an input table, another schema, or `(names, type, meaning)`, with the names
    separated by spaces and the type as Python's. A name that ends in `?` may be absent. A frame
    that is built on a whole input table may carry further columns of the user's own.
    """

    def __init__(self, *parts: "Table | FrameSchema | tuple[str, type, str]") -> None:
        self.columns: dict[str, tuple[type, str]] = {}
        self._carries_others = False
        for part in parts:
            if isinstance(part, FrameSchema):
                self.columns |= part.columns
                self._carries_others |= part._carries_others
            elif isinstance(part, Table):
                origin = f"as in the {part.name} table"
                self.columns |= {name: (t.to_python(), origin) for name, t in part.schema.items()}
                self._carries_others = True
            else:
                self.columns |= dict.fromkeys(part[0].split(), part[1:])

    @property
    def names(self) -> list[str]:
        """The columns, in the order of their declaration."""
        return [name.removesuffix("?") for name in self.columns]

    def pick(self, names: str) -> "FrameSchema":
        """A schema of these columns alone, in this order."""
        return FrameSchema(*((name, *self.columns[name]) for name in names.split()))

    def check(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Return `frame`, or raise a `TypeError` if its columns are not those declared."""
        found = {name: dtype.to_python() for name, dtype in frame.schema.items()}
        for name, (kind, meaning) in self.columns.items():
            given = found.pop(name.removesuffix("?"), kind if name.endswith("?") else None)
            # A column that holds nothing may have no type.
            if given not in (kind, NoneType):
                raise TypeError(f"column {name} ({meaning}) should be {kind}, but is {given}")
        if found and not self._carries_others:
            raise TypeError(f"undeclared columns: {', '.join(found)}")
        return frame
