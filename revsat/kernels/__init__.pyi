from . import branch, simd, simulate, swap, vary

__all__ = ["branch", "simd", "simulate", "swap", "vary"]
