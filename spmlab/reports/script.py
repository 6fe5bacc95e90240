"""The lines of Python that repeat a fit, a posterior or an assessment."""

from collections.abc import Callable, Mapping
from typing import Any

from spmlab.assessment.assess import Assessment, assess
from spmlab.bayes.machinery.distributions import Prior
from spmlab.bayes.posterior import Posterior
from spmlab.bayes.sampling import sample
from spmlab.fitting import Fit
from spmlab.fitting.machinery.options import Options


def lines_for(source: Fit | Posterior | Assessment) -> tuple[str, str]:
    """The name of a variable, and the lines that make it from `stock`."""
    if isinstance(source, Fit):
        usual = vars(Options())
        options = {key: _plain(value) for key, value in source.options.items()}
        chosen = {k: v for k, v in options.items() if v != usual[k]}
        if "n" not in {*(options["fixed"] or ()), *(options["bounds"] or ())}:
            chosen = {"shape": options["shape"], **chosen}  # named even where it is the default
        return "fit", f"fit = spm.fit(stock, {keywords(chosen)})"
    if isinstance(source, Assessment):
        return "result", _sampling(assess, "result", source.options)
    note = "# Add the seed, chains and draws that you gave, or the numbers will differ slightly."
    return "post", f"{note}\n{_sampling(sample, 'post', source.options)}"


def keywords(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={_plain(value)!r}" for key, value in values.items())


def _sampling(function: Callable[..., Any], variable: str, options: Mapping[str, Any]) -> str:
    # A default that is written out could contradict a prior, so those are left to the function.
    usual = function.__kwdefaults__ or {}
    chosen = {
        key: value
        for key, value in options.items()
        if value != {} and not (type(value) is type(usual.get(key)) and value == usual[key])
    }
    priors = chosen.pop("priors", {})
    lines, arguments = [], "stock"
    if priors:
        entries = (
            f"    {name!r}: {prior.code if isinstance(prior, Prior) else _plain(prior)},"
            for name, prior in priors.items()
        )
        lines = ["priors = {", *entries, "}"]
        arguments += ", priors=priors"
    if chosen:
        arguments += f", {keywords(chosen)}"
    return "\n".join([*lines, f"{variable} = spm.{function.__name__}({arguments})"])


def _plain(value: Any) -> Any:
    """`value` with no NumPy or pandas in it, so that its repr is Python that runs."""
    if isinstance(value, Mapping):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_plain(entry) for entry in value]
    if isinstance(value, tuple):
        return tuple(_plain(entry) for entry in value)
    return value.tolist() if hasattr(value, "tolist") else value
