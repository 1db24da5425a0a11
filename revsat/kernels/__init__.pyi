from . import branch, disturb, draw, propagator, simd, simulate, swap, vary

__all__ = ["branch", "disturb", "draw", "propagator", "simd", "simulate", "swap", "vary"]
