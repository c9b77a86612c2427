"""The figures that the papers argue from, redrawn from our own results."""

from foundsym.report.figures import embedment, footings, plates, sliding
from foundsym.report.figures.drawing import Figure
from foundsym.support.errors import InternalError
from foundsym.support.progress import say as say
from foundsym.support.progress import warn
from foundsym.verify.run import Verification

_DRAWERS = {
    "sliding": (sliding.by_pressure, sliding.by_poisson, sliding.rounding_errors, embedment.trench),
    "charts": (footings.charts, embedment.embedded),
    "rocking": (footings.wall_factors, footings.damping_by_depth, footings.damping_by_contact),
    "plate": (plates.convergence, plates.vertical, plates.rocking, plates.stress_model_a, plates.stress_model_b),
}


def figures_of(run: Verification) -> list[Figure]:
    """Those of a built-in topic. A broken kernel costs its figure, but not the report that shows it broken."""
    figures = []
    for draw in _DRAWERS.get(run.topic.name, ()):
        try:
            figures.append(draw(run))
        except Exception as error:
            if isinstance(error, InternalError) or all(result.as_expected for result in run.results):
                raise
            warn(f"a figure of {run.topic.name} is left out: {type(error).__name__}: {error}")
    return figures
