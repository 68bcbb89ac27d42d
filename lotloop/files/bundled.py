"""The scenarios and dashboards that come with Lotloop."""

from __future__ import annotations

from pathlib import Path


def folder(name: str) -> Path:
    """A wheel holds the data inside the package; a checkout holds it beside the package."""
    package = Path(__file__).resolve().parents[1]
    return packed if (packed := package / "data" / name).is_dir() else package.parent / name


def scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder("scenarios").glob("*.yaml"), key=lambda path: path.stem)}
