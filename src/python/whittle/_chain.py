"""Markov chains whose acceptance rate does not fall as the mesh is refined."""
from dataclasses import dataclass
from typing import Any, Callable, overload

from numpy.typing import ArrayLike

from . import _core
from ._collective import collective
from ._errors import InputError
from ._gaussian import LAST_SEED, Gaussian, Out, require_gaussian
from ._laplace import Laplace
from ._layout import Layout
from ._misfit import Callbacks, Misfit, VecMisfit
from ._values import Array, whole_number

AnyMisfit = Misfit | VecMisfit | Callable[[Array], float]
Quantities = Callable[[Any], ArrayLike]

_MOST_STEPS = 2**62


@dataclass(frozen=True)
class Trace:
    """One number's value at each step of a chain."""
    values: Array  #: In the order of the steps.
    mean: float  #: Their average.
    variance: float  #: Their variance.
    effective_sample_size: float  #: How many independent samples they are worth.
    standard_error: float  #: Of the mean. Trust it when the effective size is above about 100.


class Chain:
    """What `pcn()` and `generalised_pcn()` give. Its statistics leave out the burn-in."""

    def __init__(self, core: Any, layout: Layout) -> None:
        self._core = core
        self._layout = layout
        self._whittle_comm = layout.comm

    @collective()
    def run(self, steps: int) -> "Chain":
        """Finishes the burn-in, takes this many further steps, and returns the chain itself."""
        self._core.run(whole_number(steps, "steps", most=_MOST_STEPS))
        return self

    @property
    def steps(self) -> int:
        """The number of steps so far."""
        return int(self._core.steps())

    @property
    def failures(self) -> int:
        """The number of proposals at which the model failed."""
        return int(self._core.failures())

    @property
    def acceptance_rate(self) -> float:
        """The share of the proposals that were accepted."""
        return float(self._core.acceptance_rate())

    @property
    def step_size(self) -> float:
        """The step size, as given or as tuned."""
        return float(self._core.step_size())

    @property
    def position(self) -> int:
        """The place in the seed's stream, from which a chain in another program can go on."""
        return int(self._core.position())

    @property
    def misfits(self) -> Trace:
        """The misfit's value at each step."""
        return Trace(*self._core.misfits())

    @property
    def quantities(self) -> list[Trace]:
        """One for each number that the function `quantities` gives."""
        return [Trace(*summary) for summary in self._core.quantities()]

    @property
    def mean(self) -> Array:
        """The pointwise mean of the fields so far."""
        return self._layout.whole(self._core.mean().entries())

    @property
    def field(self) -> Array:
        """The latest field."""
        return self._layout.whole(self._core.field().entries())

    @collective()
    def copy_mean(self, out: Out) -> Out:
        """Fills a Vec or a Function with `mean`, and returns it."""
        self._layout.fill(out, self._core.mean().entries())
        return out

    @collective()
    def copy_field(self, out: Out) -> Out:
        """Fills a Vec or a Function with `field`, and returns it."""
        self._layout.fill(out, self._core.field().entries())
        return out

    @overload
    def variance(self) -> Array: ...

    @overload
    def variance(self, *, out: Out) -> Out: ...

    @collective()
    def variance(self, *, out: Any = None) -> Any:
        """The pointwise variance of the fields so far, as an array or in `out`."""
        return self._layout.result(lambda: self._core.variance().entries(), out)


def _chain(make: Any, reference: Gaussian, misfit: AnyMisfit, seed: int, burn_in: int,
           step_size: float | None, target_acceptance: float, quantities: Quantities | None,
           start: Any, position: int) -> Chain:
    if quantities is not None and not callable(quantities):
        raise InputError("quantities must be one function of the field, which gives numbers")
    callbacks = Callbacks(misfit, reference._layout)
    options = _core.ChainOptions(
        whole_number(seed, "seed", most=LAST_SEED),
        whole_number(burn_in, "burn_in", most=_MOST_STEPS), step_size, target_acceptance,
        None if quantities is None else callbacks.quantities(quantities),
        reference._vector_from(start, "start"), whole_number(position, "position", most=LAST_SEED))
    return Chain(make(reference._core, callbacks.core(), options), reference._layout)


@collective()
def pcn(prior: Gaussian, misfit: AnyMisfit, *, seed: int = 0, burn_in: int = 1000,
        step_size: float | None = None, target_acceptance: float = 0.25,
        quantities: Quantities | None = None, start: Any = None, position: int = 0) -> Chain:
    """A preconditioned Crank-Nicolson chain, ready to `run()`. Its proposals come from the prior.

    The misfit may be just a function that gives its value. The burn-in tunes the step size, unless
    that is given. `quantities(field)` gives numbers to trace; it is called straight after the
    misfit for each field that the chain moves to, and gets a Vec if the misfit does. To go on with
    a chain in another program, give its `seed`, `step_size`, `position`, its field as `start`, and
    no burn-in.
    """
    require_gaussian(prior, "prior")
    return _chain(_core.Chain.pcn, prior, misfit, seed, burn_in, step_size, target_acceptance,
                  quantities, start, position)


@collective()
def generalised_pcn(laplace: Laplace, misfit: AnyMisfit, *, seed: int = 0, burn_in: int = 1000,
                    step_size: float | None = None, target_acceptance: float = 0.25,
                    quantities: Quantities | None = None, start: Any = None,
                    position: int = 0) -> Chain:
    """As `pcn()`, with proposals from a Laplace approximation, which allows much longer steps.

    It samples the posterior of this misfit and the approximation's prior.
    """
    if not isinstance(laplace, Laplace):
        raise InputError("generalised_pcn takes what whittle.laplace() gives, and not a prior")
    return _chain(_core.Chain.generalised_pcn, laplace, misfit, seed, burn_in, step_size,
                  target_acceptance, quantities, start, position)
