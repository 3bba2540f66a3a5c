"""A sweep from start to finish."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from iec_fmu.catalog import Source
from iec_fmu.errors import ConvergenceWarning, InputError
from iec_fmu.fmi.compiler import usable_cores
from iec_fmu.plants import layout_of
from iec_fmu.progress import Progress
from iec_fmu.studies.sweeping import dispatch, identity
from iec_fmu.studies.sweeping import journal as journals
from iec_fmu.studies.sweeping.case import FAILED, Case, Outcome, Setup, failure
from iec_fmu.studies.sweeping.plan import plan
from iec_fmu.studies.sweeping.pools import Cluster
from iec_fmu.studies.sweeping.table import Sweep, tabulate
from iec_fmu.weather.design_conditions import design_conditions

MOST_WORKERS = 60
"""Windows cannot wait on more processes than about this."""


def sweep(
    subjects: Source | Sequence[Source],
    vary: Mapping[Any, Any] | None = None,
    values: Mapping[str, Any] | None = None,
    *,
    weather: Any = None,
    occupancy: Any = None,
    inputs: Any = None,
    tariff: Any = None,
    design_point: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    resume: bool = True,
    progress: Progress | None = None,
) -> Sweep:
    """Run every combination of the `subjects`, the `weather` and the values in `vary`.

    Devices are evaluated at one operating point. Systems run over each weather, Miami unless
    given, or at their `design_point`. `vary` maps a name to a list, to text such as
    '2mm..9mm:8', or to a dict of labelled values; a tuple of names takes a list of tuples.
    `values`, `occupancy`, `inputs` and `tariff` hold in every case, as for `run`.

    Cases run on `workers` local cores, all unless given, or on the Dask cluster of `scheduler`.
    Finished cases go to a `journal`, in the cache unless given, from which a later call takes
    those that nothing has changed, if `resume` is true. A case that fails gets a row that says why.
    """
    check_workers(workers, scheduler)
    if not isinstance(vary or {}, Mapping):
        raise InputError("vary must be a dict, such as {'gap': [0.003, 0.004]}.")
    laid_out = plan(
        subjects, vary or {}, values or {}, weather, occupancy, inputs, design_point, tariff
    )
    outcomes, reused, unsaved = work_through(
        laid_out.cases, "Sweeping", workers, scheduler, journal, resume, progress
    )
    result = tabulate(replace(laid_out, notes=(*laid_out.notes, *unsaved)), outcomes, reused)
    if any(row["status"].startswith((FAILED, "unconverged")) for row in result.rows):
        warnings.warn(" ".join(result.warnings), ConvergenceWarning, stacklevel=2)
    return result


def check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("A cluster has its own workers. Give either workers or a scheduler.")
    if workers is not None and (isinstance(workers, bool) or workers not in range(1, 1025)):
        raise InputError(f"workers = {workers!r} must be a whole number from 1 to 1024.")


def work_through(
    listed: Sequence[Case],
    task: str,
    workers: int | None,
    scheduler: str | None,
    journal: str | os.PathLike[str] | None,
    resume: bool,
    progress: Progress | None,
) -> tuple[list[Outcome], int, list[str]]:
    """Each case's outcome, how many came from the journal, and a warning if it was not kept.

    `task` names the progress.
    """
    keys = _keys(listed)
    path = journals.default_path(identity.digest(keys)) if journal is None else Path(journal)
    unsaved: list[str] = []

    @contextmanager
    def journal_optional() -> Iterator[None]:
        """The work goes on without a journal, unless the user asked for this one."""
        try:
            yield
        except InputError:
            if journal is not None:
                raise
            unsaved.append(
                f"No journal could be kept in '{path.parent}', so these cases cannot be resumed. "
                "Name a journal elsewhere, or set IEC_FMU_CACHE to a folder you can write to."
            )

    saved: dict[str, Outcome] = {}
    with journal_optional():
        saved = journals.read(path)
    outcomes = {key: saved[key] for key in keys if resume and key in saved}
    reused = sum(key in outcomes for key in keys)
    cases = dict(zip(keys, listed, strict=True))
    outcomes |= {key: failure(case.error) for key, case in cases.items() if case.setup is None}

    def record(finished: Mapping[str, Outcome]) -> None:
        # A failure may have been the machine's, so the next run tries that case again.
        kept = {key: each for key, each in finished.items() if each["status"] != FAILED}
        if kept and not unsaved:
            with journal_optional():
                journals.append(path, kept)
        outcomes.update(finished)
        if progress:
            progress(task, len(outcomes), len(cases))

    record({})
    waiting = dispatch.sharing_work({key: x for key, x in cases.items() if key not in outcomes})
    if scheduler is None:
        cores = min(int(workers or usable_cores()), MOST_WORKERS)
        dispatch.run_locally(waiting, cores, record, while_compiling(progress))
    else:
        with closing(Cluster(scheduler)) as cluster:
            dispatch.run_in_pool(waiting, cluster, record)
    return [outcomes[key] for key in keys], reused, unsaved


def while_compiling(progress: Progress | None) -> Progress:
    """Pass on the progress of compiling, but not that of the steps within each case."""

    def report(task: str, done: int, total: int) -> None:
        if progress and task.startswith("Compiling"):
            progress(task, done, total)

    return report


def _keys(cases: Sequence[Case]) -> list[str]:
    """Cases have the same key only if they must have the same result."""
    of_component = cache(identity.digest)

    @cache
    def shared(setup: Setup | None) -> str:
        parts = setup and (
            of_component(setup.component),
            setup.weather and replace(setup.weather, path=""),  # a file may move
            setup.occupancy,
            setup.inputs,
            _design_conditions(setup),
        )
        return identity.digest(parts)

    library = identity.library_digest()
    return [
        identity.digest([library, shared(case.setup), sorted(case.values.items()), case.error])
        for case in cases
    ]


def _design_conditions(setup: Setup) -> Any:
    """They may come from files that the weather only names."""
    weather, layout = setup.weather, layout_of(setup.component)
    if not (weather and layout and layout.is_sized):
        return None
    return [design_conditions(weather, weather.design, extreme) for extreme in (False, True)]
