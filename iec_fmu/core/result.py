"""The values that a component holds and returns."""

from collections.abc import Iterator, Mapping
from typing import Any

from iec_fmu.core.air import computed_air
from iec_fmu.core.ports import air_fields
from iec_fmu.errors import unknown_name
from iec_fmu.physics.ops import Real


class ReadOnly(Mapping[str, Real]):
    """Unlike `MappingProxyType`, this can be pickled for a worker process."""

    def __init__(self, values: Mapping[str, Real]) -> None:
        self._values = dict(values)

    def __getitem__(self, name: str) -> Real:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)


class Result(ReadOnly):
    """Outputs by their FMU names: `result["primary_out.forward.T"]`.

    They are attributes too, and a port's name gives its `Air`: `result.primary_out.dry_bulb`.
    """

    def __getitem__(self, name: str) -> Any:
        if name in self._values:
            return self._values[name]
        fields = air_fields(name)
        if fields.keys() <= self._values.keys():
            return computed_air(**{field: self._values[key] for key, field in fields.items()})
        ports = [key.removesuffix(".forward.T") for key in self._values]
        raise KeyError(str(unknown_name("output", name, ports)))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __repr__(self) -> str:
        return f"Result({self._values!r})"
