"""The choice between the fast route and the plain one."""

from dataclasses import dataclass

from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._solvers import milp
from changeover._stage_one.best import Engine
from changeover._stage_one.fast import FastEngine
from changeover._stage_one.plain import PlainEngine


@dataclass(frozen=True)
class BackEnd:
    """Naming a formulation or a solver chooses the plain route."""

    formulation: str | None = None
    solver: str | None = None

    def __post_init__(self) -> None:
        milp.require(self.milp_solver)

    @property
    def plain(self) -> bool:
        return bool(self.formulation or self.solver)

    @property
    def milp_solver(self) -> str:
        return self.solver or milp.HIGHS

    def engine(self, costs: Matrix, rules: Sequencing | None, *, dummy: bool) -> Engine:
        if not self.plain:
            return FastEngine(costs, dummy=dummy, rules=rules)
        how = {"formulation": self.formulation or "dfj", "solver": self.milp_solver}
        return PlainEngine(costs, dummy=dummy, rules=rules, **how)
