"""A file checked against its model, with the faults gathered by key."""

import re
from pathlib import Path
from typing import Any, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import ErrorDetails

from changeover._core.errors import InputError, did_you_mean
from changeover._core.files import PathLike
from changeover._read.files.content import rewording
from changeover._read.toml.spelling import respelt
from changeover._read.toml.syntax import parse
from changeover._read.toml.wording import dotted, shown, value_fault

Keys = tuple[str | int, ...]


class Table(BaseModel):
    """Base of every table: no unknown key, no NaN, and no true in place of a number."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _remember_keys(cls, given: Any, info: ValidationInfo) -> Any:
        if isinstance(info.context, TomlFile):
            names = [field.alias or name for name, field in cls.model_fields.items()]
            info.context.known_keys[id(given)] = names
        return given


Model = TypeVar("Model", bound=Table)


class TomlFile:
    """A parsed file, and the faults found in it so far, so that they can be raised together."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self.called = f"{self.path}: "
        self.faults: list[tuple[Keys, str]] = []
        self.known_keys: dict[int, list[str]] = {}
        with rewording(lambda fault: self.called + fault):
            self.document = parse(self.path)

    def resolve(self, name: str) -> Path:
        """A path as written in the file, where either slash separates folders."""
        return self.path.parent / name.replace("\\", "/")

    def named(self, name: str) -> Path:
        """The same for a file to be read, whose name may have suffered from TOML's escapes."""
        if re.search("[\x00-\x1f]", name):
            raise InputError(f"{shown(name)} holds a control character. In a path, write / for \\.")
        return self.resolve(name)

    def validate(self, model: type[Model]) -> Model | None:
        """The document as the model, or None with its faults noted.

        Other spellings are mended in the document itself, so that no reader of it meets them.
        """
        try:
            return model.model_validate(self.document, context=self)
        except ValidationError as error:
            at: dict[Keys, list[ErrorDetails]] = {}
            for each in error.errors():
                at.setdefault(self._keys(each), []).append(each)
        if sum(self._respell(keys, errors) for keys, errors in at.items()):
            return self.validate(model)
        # A value that may be of several kinds fails once for each; the nearest miss is the fault.
        holders = {keys[:n] for keys in at for n in range(len(keys))}
        for keys, errors in at.items():
            near = [each for each in errors if not each["type"].endswith("_type")]
            if near or keys not in holders:
                self.faults.append((keys, self._cause(keys, near[:1] or errors)))
        return None

    def raise_faults(self) -> None:
        if self.faults:
            lines = [f"{dotted(*keys)}: {cause}" if keys else cause for keys, cause in self.faults]
            raise InputError(*(self.called + line for line in lines))

    def _respell(self, keys: Keys, errors: list[ErrorDetails]) -> bool:
        for error in errors:
            if (value := respelt(error)) is not error["input"] and value != error["input"]:
                holder = self._holder(keys)
                if holder[keys[-1]] == error["input"]:
                    holder[keys[-1]] = value
                    return True
        return False

    def _holder(self, keys: Keys) -> Any:
        """The table or list in which the last key stands."""
        holder: Any = self.document
        for step in keys[:-1]:
            holder = holder[step]
        return holder

    def _keys(self, error: ErrorDetails) -> Keys:
        """The error's place, without the names that pydantic gives the branches of a union."""
        keys: list[str | int] = []
        value: Any = self.document
        for step in error["loc"]:
            if isinstance(value, dict | list) and step in (
                value if isinstance(value, dict) else range(len(value))
            ):
                keys.append(step)
                value = value[step]  # type: ignore[index]
        return (*keys, *error["loc"][-1:]) if error["type"] == "missing" else tuple(keys)

    def _cause(self, keys: Keys, errors: list[ErrorDetails]) -> str:
        first = errors[0]
        if first["type"] == "missing":
            return "this key is required."
        if first["type"] == "extra_forbidden":
            known = self.known_keys.get(id(self._holder(keys)), [])
            hint = did_you_mean(str(keys[-1]), known) or f" The keys here are {', '.join(known)}."
            return f"unknown key.{hint if known else ''}"
        return value_fault(errors)
