"""Measures what the shipped cases cost."""
