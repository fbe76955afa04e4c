"""The [joint.profile] table."""

from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import BeforeValidator, Field, SerializerFunctionWrapHandler, model_serializer

from weldfe.errors import InputError
from weldfe.parameters import AnyCase, Length, Parameters, Switch

FEWEST_POINTS, MOST_POINTS = 30, 200_000


def _pairs(given: Any) -> Any:
    try:
        points = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        points = np.zeros(1)
    if points.size and (points.shape[1:] != (2,) or not (np.abs(points) < 1e9).all()):
        raise ValueError("is not a list of finite [x, y] pairs. Give one, or give a file")
    return tuple(map(tuple, points.tolist()))


class Profile(Parameters):
    """Points along the surface across a weld's toe, in mm. docs/profiles.md describes the keys."""

    table: ClassVar[str] = "joint.profile"

    file: str | None = None
    folder: str | None = None  # that `file` is relative to
    digest: str | None = None  # of the points read, so that a stored result is known by them
    x: str | None = None
    y: str | None = None
    unit: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    points: Annotated[tuple[Any, ...], BeforeValidator(_pairs)] = Field(default=(), repr=False)
    plate: Annotated[Literal["left", "right"] | None, AnyCase] = None
    upside_down: Switch = False
    smoothing: Length | None = None
    reach: Length | None = None

    @property
    def _name(self) -> str:
        return self.file or "joint.profile.points"

    def _check(self) -> None:
        if not self.points:
            raise InputError(
                'joint.profile has no points. Give file = "scan.csv", or points = [[x, y], ...].'
            )
        if not FEWEST_POINTS <= len(self.points) <= MOST_POINTS:
            raise InputError(
                f"{self._name} has {len(self.points)} points. Give {FEWEST_POINTS} to {MOST_POINTS}."
            )
        if self.smoothing is not None:
            self._within("smoothing", 1e-4, 1, "mm", "the scatter that is taken for noise")
        if self.reach is not None:
            self._within("reach", 0.05, 1000, "mm")

    @model_serializer(mode="wrap")
    def _without_what_the_file_holds(self, dump: SerializerFunctionWrapHandler) -> Any:
        return {key: value for key, value in dump(self).items() if key != "points" or not self.file}
