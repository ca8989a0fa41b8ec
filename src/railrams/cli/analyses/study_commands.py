"""The command of each study, such as `railrams fit`, built from its request."""

from collections.abc import Callable
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any

from railrams.cli.command import Result, analysis_command
from railrams.cli.options import output_option
from railrams.cli.parameters import parameter, take_values, with_parameters
from railrams.cli.running import Stage, check_output, writing
from railrams.studies.base.options import fields_of
from railrams.studies.base.study import Context, Study

_STAGE = Parameter("stage", Parameter.KEYWORD_ONLY)
_SVG = Parameter(
    "svg",
    Parameter.KEYWORD_ONLY,
    default=None,
    annotation=Annotated[
        Path | None, output_option("--svg", metavar="FILE.svg", help="Write the drawing alone.")
    ],
)


def study_command(study: type[Study]) -> Callable[..., None]:
    fields = fields_of(study, "command")

    def run(stage: Stage, svg: Path | None = None, **given: Any) -> Result:
        result = study.of(take_values(fields, given)).run(Context(progress=stage))
        if svg and result.drawing:
            check_output(svg, (".svg",))
            drawing, result.written = result.drawing(), [svg]
            with writing(svg) as stream:
                stream.write(drawing.encode(errors="replace"))
        return result

    run.__doc__ = study.__doc__
    parameters = [*map(parameter, fields), _STAGE, *[_SVG] * study.draws]
    return analysis_command(with_parameters(run, parameters))
