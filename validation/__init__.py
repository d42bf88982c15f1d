"""Runs the validation studies and writes docs/validation.md."""
