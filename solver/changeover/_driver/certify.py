"""Prove the plans of a solve once more, for the checker, and keep what the checker accepts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from changeover import checker
from changeover._certificate.document import Document, opening, write
from changeover._certificate.modes import prove
from changeover._core.clock import Clock, Stopped
from changeover._core.errors import CrossCheckError, notice
from changeover._core.options import Options
from changeover._core.result import Plan
from changeover._core.task import Incumbent, Task
from changeover._core.ticks import Ticks
from changeover._driver.known import starting_orders
from changeover._driver.modes import solve_task
from changeover._driver.progress import reporting
from changeover._solvers.highs import one_thread

Searched = tuple[str, Ticks, Incumbent]


@dataclass
class Certifier:
    """Writes a certificate to `path`. `show` hears what is being proved or checked."""

    path: Path
    show: Callable[[str], None] | None = None
    _doing: str = ""

    def certify(
        self,
        task: Task,
        unit: str | None,
        plans: Mapping[str, Plan],
        constraints: Mapping[str, Any],
        searched: Sequence[Searched],
        clock: Clock,
    ) -> dict[str, Plan]:
        """The plans, with those marked that the file covers. A notice tells of each other one."""
        clock = reporting(clock, self.show, lambda: f"certificate: {self._doing}")
        reasons = dict.fromkeys(plans, "its search was stopped")
        best = {mode: (ticks, found) for mode, ticks, found in sorted(searched, key=_bound)}
        if "cycle" in plans and "series" in constraints:
            reasons["cycle"] = "no proof is known for a fixed --series; --max-series has one"
            best.pop("cycle", None)
        covered: dict[str, Plan] = {}
        if best:
            document = opening(task, unit, constraints, {ticks for ticks, _ in best.values()})
            for mode in [mode for mode in plans if mode in best]:
                try:
                    covered[mode] = self._add(document, task, plans[mode], *best[mode], clock)
                except Stopped:
                    reasons[mode] = "its proof was stopped"
            if covered and not write(document, self.path):
                too_long = f"the proofs take more than {checker.MOST_BYTES:,} bytes"
                reasons, covered = reasons | dict.fromkeys(covered, too_long), {}
        for mode in [mode for mode in plans if mode not in covered]:
            notice(f"The {mode} is not certified: {reasons[mode]}.")
        if not covered:
            notice(f"Nothing is certified, so {self.path} was not written.")
        return {**plans, **covered}

    def _add(
        self,
        document: Document,
        task: Task,
        plan: Plan,
        ticks: Ticks,
        found: Incumbent,
        clock: Clock,
    ) -> Plan:
        def tell(place: str) -> None:
            self._doing = f"checking the {place}"
            clock.check()

        mode, line = plan.mode, checker.Line(document | {"claims": {plan.mode: None}})
        self._doing = f"proving the {mode}"
        with one_thread():
            proof = prove(ticks.counted(task), mode, found, line, clock)
        proof["lemmas"] = [
            {"grain": int(ticks.step / line.step)} | each for each in proof["lemmas"]
        ]
        series = [list(order) for order in plan.series]
        claim: dict[str, Any] = {"series": series, "per_series": None, "bound": None}
        try:
            if series:
                total = checker.plan_time(line, mode, [*map(line.parts, series)], len(series))
                claim["per_series"] = str(total * line.step / len(series))
                claim["bound"] = str(Fraction(found.bound) * ticks.step)
            [*checker.check(line, {"claims": {mode: claim}, "proof": {mode: proof}}, tell)]
        except checker.Fault as fault:
            raise CrossCheckError(f"The checker refuses the certificate: {fault}.") from None
        document["claims"][mode], document["proof"][mode] = claim, proof
        return replace(plan, check="certificate")


def searches_for(task: Task, plans: Mapping[str, Plan], clock: Clock) -> list[Searched]:
    """Search from the plans of the DP, which leaves nothing to build a proof on."""
    searched: list[Searched] = []
    known = starting_orders(task, {mode: plan.series for mode, plan in plans.items()})
    solve_task(task, Options(check="off"), clock, known=known, proved=searched)
    return searched


def _bound(searched: Searched) -> float:
    return searched[1].time(searched[2].bound)
