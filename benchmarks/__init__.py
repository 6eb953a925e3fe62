"""Each figure beside its peer or baseline, measured in the same run: `python -m benchmarks`."""
