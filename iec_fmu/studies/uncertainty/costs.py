"""What each plant costs in each case: to run, or in a sized year over its life."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from iec_fmu.core.variables import Array
from iec_fmu.studies import money
from iec_fmu.studies.totals import MOST_UNMET_HOURS
from iec_fmu.studies.uncertainty.cases import Cases, Figure


class Costs:
    """The equipment is that of the `plain` run. Its first plant is the hybrid."""

    def __init__(self, plain: Mapping[str, Any], cases: Cases) -> None:
        self._plain, self._cases, self._plants = plain, cases, plain.get("plants", {})
        self.over_life = plain.get("life_cycle_cost") is not None and "money" in plain

    def capital(self, plant: str) -> Figure:
        return Figure(lambda rows: self._bought(plant, rows, "capital_cost"))

    def total(self, plant: str) -> Figure:
        running = self._cases.figure(lambda each: each["plants"][plant]["cost"], plant)
        return Figure(
            lambda rows: self._total(plant, running.at(rows), rows), self._worth(running.misses)
        )

    def lead(self) -> Figure:
        """What the hybrid saves against the conventional plant that is cheapest in that case."""
        hybrid, *others = self._plants
        short = self._is_short([self._plain])[0] & self.over_life
        rivals = [name for name, out in zip(others, short[1:], strict=True) if not out] or others

        def saved(rival: str) -> Figure:
            return self._cases.figure(
                lambda each: each["against"][rival]["cost_saving"], hybrid, rival
            )

        savings = {rival: saved(rival) for rival in rivals}

        def against_each(rows: Array) -> Array:
            own = self._total(hybrid, np.zeros(len(rows)), rows)
            return np.array([self._total(x, of.at(rows), rows) - own for x, of in savings.items()])

        usual = rivals[int(np.median(against_each(self._cases.many), axis=1).argmin())]
        return Figure(
            lambda rows: against_each(rows).min(axis=0), self._worth(savings[usual].misses)
        )

    def cheapest(self) -> dict[str, float]:
        """Counted on the runs themselves, each with many unit costs. A tie is not the hybrid's."""
        cases = self._cases
        repeats = len(cases.many) // len(cases.runs)
        rows = cases.many[: repeats * len(cases.runs)].copy()
        np.random.default_rng(0).shuffle(rows)  # or each run would meet a like part of the sequence
        rows[:, cases.in_runs] = np.tile(cases.drawn, (repeats, 1))
        totals = np.column_stack(
            [
                self._total(
                    x, np.tile([of["plants"][x]["cost"] for of in cases.runs], repeats), rows
                )
                for x in self._plants
            ]
        )
        totals[:, 0] += 1e-9 * np.abs(totals[:, 0]) + 1e-9
        if self.over_life:  # as for best_life_cycle
            totals[np.tile(self._is_short(cases.runs), (repeats, 1))] = np.inf
        best = totals.argmin(axis=1)
        return {name: float(np.mean(best == place)) for place, name in enumerate(self._plants)}

    def fall_short(self) -> dict[str, int]:
        """In how many runs each plant fails to give the service that it gives in the plain one."""
        if not self._plants:
            return {}
        newly = self._is_short(self._cases.runs) & ~self._is_short([self._plain])
        counts = zip(self._plants, newly.sum(axis=0).tolist(), strict=True)
        return {name: count for name, count in counts if count}

    def _is_short(self, runs: list[Any]) -> Any:
        hours = np.array([[x["unmet_hours"] or 0 for x in of["plants"].values()] for of in runs])
        return hours > hours.min(axis=1, keepdims=True) + MOST_UNMET_HOURS

    def _total(self, plant: str, running: Array, rows: Array) -> Array:
        if not self.over_life:
            return running
        yearly = self._per_year * running + self._bought(plant, rows, "maintenance_cost")
        return self._bought(plant, rows, "capital_cost") + self._annuity(rows) * yearly

    def _worth(self, running: Array) -> Array:
        if not self.over_life:
            return running
        return running * self._per_year * np.median(self._annuity(self._cases.many))

    @property
    def _per_year(self) -> float:
        return money.per_year(1.0, self._plain["hours"]) or 1.0

    def _annuity(self, rows: Array) -> Any:
        places = {each.name: place for place, each in enumerate(self._cases.constants)}
        years, rate = (
            rows[:, places[name]] if name in places else self._plain["money"][key]
            for name, key in (
                ("savings.lifetime", "lifetime_years"),
                ("savings.discount_rate", "discount_rate"),
            )
        )
        return np.vectorize(money.annuity)(years, rate)

    def _bought(self, plant: str, rows: Array, key: str) -> Array:
        places = {each.purchase: place for place, each in enumerate(self._cases.constants)}
        total = np.zeros(len(rows))
        for row in self._plants[plant]["equipment"]:
            is_drawn = row["cost_basis"] == "assumed" and row["name"] in places
            total += row[key] * (rows[:, places[row["name"]]] if is_drawn else 1.0)
        return total
