"""Many fits at once, and the simulated stocks to try them on."""

from spmlab.studies.community import combined_msy
from spmlab.studies.management import Game
from spmlab.studies.profit import Economics
from spmlab.studies.simulated import observe, simulated_assessment
from spmlab.studies.simulation import simulation_test
from spmlab.studies.sweep import shape_sweep
from spmlab.studies.swordfish import swordfish_model, swordfish_study
from spmlab.studies.windows import funnel

__all__ = [
    "Economics",
    "Game",
    "combined_msy",
    "funnel",
    "observe",
    "shape_sweep",
    "simulated_assessment",
    "simulation_test",
    "swordfish_model",
    "swordfish_study",
]
