"""Programs that the benchmarks time from outside, each as a process of its own."""
