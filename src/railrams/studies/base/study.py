"""What every study is, what it runs in, and what it gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar, Self

from railrams.notes import Note
from railrams.report.render.outputs import Result

if TYPE_CHECKING:
    from railrams.fleet.maintenance.policies import PartPolicy
    from railrams.studies.base.depot import Depot
    from railrams.studies.base.part_lives import PartLives


@dataclass(frozen=True)
class Context:
    """What a front end lends to a study.

    Attributes:
        depot: The workspace, where there is one.
        progress: Called with the untranslated name of each stage as it begins.
        most_groups: How many groups or models a shared server compares at once.
        warnings: What the front end saw in a stated life model, for the report to pass on.
    """

    depot: "Depot | None" = None
    progress: Callable[[str], None] = lambda _stage: None
    most_groups: int | None = None
    warnings: Sequence[Note] = ()


@dataclass
class StudyResult(Result):
    """A study's report, with what a front end may offer beside it.

    Attributes:
        filled_in: The fields that were left empty, with the values that the workspace gave them.
        lives: The lives of the workspace's part that the result rests on.
        policy: What the workspace's part would adopt to follow the result.
        block_parts: The part that each block of a diagram names.
        drawing: Gives the diagram alone, as SVG.
    """

    filled_in: Mapping[str, Any] = field(default_factory=dict)
    lives: "PartLives | None" = None
    policy: "PartPolicy | None" = None
    block_parts: Mapping[str, str] = field(default_factory=dict)
    drawing: Callable[[], str] | None = None


@dataclass(frozen=True, kw_only=True)
class Study:
    """A request for one analysis. Each field is declared with `option`.

    A subclass's docstring is its command's help. With `draws`, its result has a `drawing`.
    """

    draws: ClassVar[bool] = False

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """Make the request from values under the names that the front ends use."""
        attributes = {each.name.rstrip("_"): each.name for each in fields(cls)}
        return cls(**{attributes[name]: value for name, value in values.items()})

    @property
    def source(self) -> str:
        """The kind of data asked about: ``table``, ``workspace``, ``stated`` or ``counts``."""
        if getattr(self, "part", None):
            return "workspace"
        return "table" if getattr(self, "files", None) else "stated"

    def run(self, context: Context) -> StudyResult:
        """Do the analysis. Raises `InputError` if the request or its files cannot be used."""
        raise NotImplementedError

    def blanks_among(self, **known: Any) -> dict[str, Any]:
        """Keep those of `known` whose fields were left empty."""
        return {
            name: value
            for name, value in known.items()
            if getattr(self, name) is None and value is not None
        }
