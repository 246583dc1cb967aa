"""The pipeline: entries, the build and its cache, judging, and the public functions."""
