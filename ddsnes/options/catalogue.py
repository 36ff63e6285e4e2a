"""Every option of ours, by topic. `-help` and docs/options.md show this list."""

from .topics.geometry import GEOMETRY
from .topics.heat import HEAT
from .topics.problem import PAPER, PROBLEM
from .topics.results import RESULTS
from .topics.soil import SOIL
from .topics.steps import SOLVER, STEPS
from .topics.tables import TABLES
from .values import Option

TOPICS: dict[str, dict[str, Option]] = {
    "Problem": PROBLEM,
    "Geometry": GEOMETRY,
    "Time steps": STEPS,
    "Solver": SOLVER,
    "Results and batch jobs": RESULTS,
    "The paper's models, and tabulated": PAPER,
    "stefan, in SI units": HEAT,
    "soil": SOIL,
    "Weather and tables": TABLES,
}
OPTIONS = {name: option for topic in TOPICS.values() for name, option in topic.items()}

# What a restart may change, and what applies to a problem of any kind.
_FIXED = {"cells", "domain", "table_decimal", "output_fields", "output_compression", "observe"}
_FIXED |= {*GEOMETRY, "steady"}
RUN = {*STEPS, *SOLVER, *RESULTS, *_FIXED}
ADJUSTABLE = (RUN - _FIXED) | {"weather_end"}
