"""Responses in, figures and verdicts out: the same for simulated and measured data."""
