"""The published JSON Schemas."""

from pathlib import Path

SCHEMAS = ("sheet", "fixture", "answer", "audit")


def schema_path(name: str) -> Path:
    return Path(__file__).parent / "schemas" / f"{name}.schema.json"
