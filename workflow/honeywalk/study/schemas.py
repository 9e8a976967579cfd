"""Checks values against workflow/schemas, and says in plain words what is wrong."""

import math
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from honeywalk.project import SCHEMAS, walk_kinds
from honeywalk.study.problems import suggest

if TYPE_CHECKING:
    from jsonschema import ValidationError

Schema = dict[str, Any]
KeyPath = tuple[Any, ...]

_TYPES = {
    "number": "a number",
    "integer": "a whole number",
    "string": "text",
    "boolean": "true or false",
    "array": "a list",
    "object": "key: value pairs",
    "null": "null",
}
_BOUNDS = {
    "minimum": "at least {}",
    "maximum": "at most {}",
    "exclusiveMinimum": "more than {}",
    "exclusiveMaximum": "less than {}",
    "minItems": "{} values",
    "maxItems": "{} values",
}


@cache
def load_schema(name: str) -> Schema:
    import yaml

    schema = yaml.safe_load((SCHEMAS / f"{name}.schema.yaml").read_text(encoding="utf-8"))
    if name == "study":
        schema["properties"]["walk"]["enum"] = walk_kinds()
    return schema


def schema_defaults(schema: Schema) -> dict[str, Any]:
    """The `default` of each key that has one, or whose own keys do."""
    found = {}
    for key, part in schema.get("properties", {}).items():
        if "default" in part:
            found[key] = part["default"]
        elif inner := schema_defaults(part):
            found[key] = inner
    return found


def _as_list(types: str | list[str]) -> list[str]:
    return [types] if isinstance(types, str) else types


def typed(value: Any, schema: Schema) -> Any:
    """Convert text to the type that the schema asks for. YAML itself would read 010 as 8 and 1e-3 as text."""
    types = _as_list(schema.get("type", []))
    if isinstance(value, dict):
        known = schema.get("properties", {})
        return {str(key): typed(item, known[key]) if key in known else item for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [typed(item, schema["items"]) if "items" in schema else item for item in value]
    if value is None:
        return None
    text = str(value).strip()
    if "null" in types and text.lower() in ("", "~", "null"):
        return None
    if "boolean" in types:
        return {"true": True, "yes": True, "false": False, "no": False}.get(text.lower(), value)
    if "number" in types or "integer" in types:
        try:
            number = float(text)
        except ValueError:
            return text
        if not math.isfinite(number):
            return text
        return int(number) if "integer" in types and number.is_integer() else number
    return text.lower() if "enum" in schema else text


def faults(value: Any, schema: Schema) -> Iterator[tuple[KeyPath, str]]:
    """For each value that breaks the schema, its path of keys and a message with the cause and remedy."""
    from jsonschema import Draft202012Validator

    seen = set()
    for error in Draft202012Validator(schema).iter_errors(value):
        for path, message in _explain(error):
            if (path, "is missing" in message and message) not in seen:
                seen.add((path, "is missing" in message and message))
                yield path, message


def _explain(error: "ValidationError") -> Iterator[tuple[KeyPath, str]]:
    path = tuple(error.absolute_path)
    value: Any = error.instance
    wanted: Any = error.validator_value
    schema: Any = error.schema
    name = ".".join(map(str, path))
    within = f" in {name}" if name else ""
    if "propertyNames" in error.absolute_schema_path:
        yield (*path, value), f"{value!r} does not apply to this kind of {name}. {suggest(value, wanted)}"
    elif error.validator == "additionalProperties":
        for key in value:
            if key not in schema["properties"]:
                yield (*path, key), f"unknown key {key!r}{within}. {suggest(key, schema['properties'])}"
    elif error.validator in ("required", "dependentRequired"):
        if error.validator == "dependentRequired":
            wanted = [key for present, keys in wanted.items() if present in value for key in keys]
        for key in wanted:
            if key not in value:
                about = schema.get("properties", {}).get(key, {}).get("description", "a value")
                yield path, f"{key} is missing{within}. Give {about}."
    else:
        about = f" ({schema['description']})" if "description" in schema else ""
        shown = f"{value:g}" if isinstance(value, float) else repr(value)[:80]
        yield (
            path,
            f"{name or 'the content'} is {shown}. Give {_wanted(str(error.validator), wanted)}{about}.",
        )


def _wanted(rule: str, wanted: Any) -> str:
    if rule == "type":
        return " or ".join(_TYPES[kind] for kind in _as_list(wanted))
    if rule == "enum":
        return " or ".join(wanted)
    return _BOUNDS.get(rule, "another value").format(wanted)
