"""Speed targets and how far they are met. `python -m benchmarks --help` says how to run them."""
