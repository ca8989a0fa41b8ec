"""Where the script that draws the charts is installed."""

from importlib.util import find_spec
from pathlib import Path


def plotly_folder() -> Path:
    # Found without importing Plotly, of which only the script is needed.
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("plotly")
    return Path(spec.origin).with_name("package_data")
