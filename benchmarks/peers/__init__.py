"""Measures zerovar beside the tools that people would use instead; see benchmarks/README.md."""
