"""How often to run each vector, where one shot shows a fault only by chance."""

from revsat.engines.shots.allotment import Shots, fewest_shots, reached
from revsat.engines.shots.search import cheaper

__all__ = ["Shots", "cheaper", "fewest_shots", "reached"]
