"""A machine keeps the rules of its matrix's file, its own keys, and those for the whole plant."""

from collections.abc import Mapping
from dataclasses import replace

from pydantic import ValidationError

from changeover._commands.plan.plant_file.sources import Sources
from changeover._core.errors import InputError
from changeover._core.options import RULES, Options
from changeover._core.problem import Problem, folded
from changeover._core.rules.given import rules_given
from changeover._core.rules.stated import Rules
from changeover._read.toml.rules import RuleKeys


def with_own_rules(sources: Sources, machine: str, problem: Problem) -> Problem:
    rules = problem._rules
    for key in RULES:
        try:
            keys = RuleKeys(**{key: sources.sound("machines", machine, key)})
            rules += rules_given(problem.parts, **keys.model_dump())
        except ValidationError:  # the key is missing, or its fault is noted
            continue
        except InputError as error:
            for fault in error.faults:
                sources.fault(("machines", machine, key), fault.partition(": ")[2])
    return replace(problem, _rules=rules)


def with_common_rules(
    problems: Mapping[str, Problem], options: Options
) -> tuple[Rules, dict[str, Problem]]:
    """The options' rules, and each machine's problem with what they imply for its parts."""
    everywhere = list(dict.fromkeys(part for each in problems.values() for part in each.parts))

    def spelt_as(own: tuple[str, ...]) -> Rules:
        seen = set(map(folded, own))
        others = (part for part in everywhere if folded(part) not in seen)
        return rules_given([*own, *others], **options.rules)

    ruled = {
        machine: replace(each, _rules=(each._rules + spelt_as(each.parts)).among(each.parts))
        for machine, each in problems.items()
    }
    return spelt_as(next(iter(problems.values())).parts), ruled
