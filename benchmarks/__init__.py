"""Speed, as ratios measured in one run. Run `make bench`."""
