"""Stop a chapter at a bad or misspelt parameter, of which papermill only warns; list the rest."""

from collections.abc import Mapping, MutableMapping
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

import numpy as np

from beepaper import checks
from beepaper.chapter.prose import literal, say
from beepaper.seasons import check_season

_PATHS = "PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH"  # from its option --inject-paths
_PLAIN = bool, int, float, str, list, dict, type(None)  # what papermill can pass
_MOST_LISTED = 24  # of a list's values; a season may have one for each day

# Parameters that mean the same in every chapter.
USUAL: dict[str, Any] = {
    "eggs": (1.0, 20_000.0),
    "figure_dir": str,
    "gap_chances": [(0.0, 1.0)],
    "hatch": (0.05, 1.0),
    "location": (1.0, 400.0),
    "peak_rate": (0.0, 20_000.0),
    "rel_error": (0.005, 0.5),
    "runs": (500, 200_000),
    "scale": (0.0, 60.0),
    "season": check_season,
    "seed": (0, 2**63),
    "slant": (-50.0, 50.0),
    "threshold": (1, 1_000_000),
    "winter_rate": (1.0, 20_000.0),
}


def check_against(rules: Mapping[str, Any], namespace: MutableMapping[str, Any]) -> None:
    """Check a notebook's globals. A whole number written like 6e4 is turned into one."""
    for name in _passed_in(namespace):
        if name not in (*rules, *_PATHS):
            closest = get_close_matches(name, rules, 1)
            hint = f" Did you mean {closest[0]!r}?" if closest else ""
            raise ValueError(
                f"unknown parameter {name!r}.{hint} This chapter has: {', '.join(sorted(rules))}"
            )
    for name, rule in rules.items():
        if name not in namespace:
            raise ValueError(f"parameter {name} has no value; set it in the parameters' cell")
        namespace[name] = _checked(f"parameter {name}", namespace[name], rule)
    if "gap_chances" in rules and abs(sum(namespace["gap_chances"]) - 1) > 1e-9:
        raise ValueError(f"parameter gap_chances must sum to 1, got {namespace['gap_chances']}")
    for winter_rate in "winter_rate", "winter_rates":
        if {"season", "peak_rate", winter_rate} <= rules.keys():
            _check_that_bees_hatch(namespace, winter_rate)


def list_values(values: Mapping[str, Any]) -> None:
    listed = ", ".join(f"`{name}`\u00a0=\u00a0{_shown(value)}" for name, value in values.items())
    say(f"""
        **This run** has {listed}. Its outputs follow these values, but the fixed text describes
        the defaults.
    """)


def _check_that_bees_hatch(values: Mapping[str, Any], winter_rate: str) -> None:
    """With a season of the reader's own, the winter rate may be 0."""
    summer = values["peak_rate"] * max(values["season"], default=1)
    if np.min(values[winter_rate]) + summer < 1:
        raise ValueError(
            f"parameter {winter_rate} must be higher, got {values[winter_rate]}: with this "
            "peak_rate and season, the colony never hatches even one bee a day"
        )


def _shown(value: Any) -> str:
    if isinstance(value, list) and len(value) > _MOST_LISTED:
        return f"a list of {len(value)} values"
    return literal(repr(value)) if isinstance(value, str | dict) else str(value)


def _passed_in(namespace: Mapping[str, Any]) -> list[str]:
    """The names with plain values. This early in a run, those can only be meant as parameters.

    A person at a keyboard is not asked, since their kernel holds the variables of earlier runs.
    """
    shell = namespace.get("get_ipython", lambda: None)()
    kernel = getattr(shell, "kernel", None)
    if kernel and kernel.get_parent().get("content", {}).get("allow_stdin"):
        return []
    ipythons_own = getattr(shell, "user_ns_hidden", {})
    return [
        name
        for name, value in namespace.items()
        if isinstance(value, _PLAIN) and not name.startswith("_") and name not in ipythons_own
    ]


def _checked(name: str, value: Any, rule: Any) -> Any:
    if rule is str and not isinstance(value, str):
        raise TypeError(f"{name} must be text, got {value!r}; papermill's -r passes text as it is")
    if isinstance(rule, set) and not (isinstance(value, str) and value in rule):
        raise ValueError(f"{name} must be one of {sorted(rule)}, got {value!r}")
    by_yaml = f'pass it as -y "{name.split()[-1]}: ..."'
    if rule is dict and not isinstance(value, dict):
        raise TypeError(f"{name} must be like {{option: value}}, got {value!r}; {by_yaml}")
    if rule is check_season:
        if not isinstance(value, list):
            raise TypeError(f"{name} must be a list of shares, got {value!r}; {by_yaml}")
        check_season(name, value)
    if isinstance(rule, list):
        if not isinstance(value, list) or not 1 <= len(value) <= 8:
            raise TypeError(f"{name} must be a list of 1 to 8 numbers, got {value!r}; {by_yaml}")
        return [_checked(name, item, rule[0]) for item in value]
    if isinstance(rule, tuple):
        if isinstance(value, str):  # YAML takes 6e4 for text
            with suppress(ValueError):
                value = float(value)
        if isinstance(rule[0], int):
            return checks.whole(name, value, *rule)
        checks.number(name, value, *rule)
    return value
