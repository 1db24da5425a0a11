from . import branch, draw, follower, simd, simulate, swap, vary

__all__ = ["branch", "draw", "follower", "simd", "simulate", "swap", "vary"]
