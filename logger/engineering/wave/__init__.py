"""The wave equation: a blow computed forward, and fitted to its trace. See docs/wave.md.

`smith`, `layout`, `mean_trace`, `unknowns` and `matching` need NumPy alone, which keeps the
fitting process small.
"""
