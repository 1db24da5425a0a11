from . import branch, disturb, draw, follower, simd, simulate, swap, vary

__all__ = ["branch", "disturb", "draw", "follower", "simd", "simulate", "swap", "vary"]
