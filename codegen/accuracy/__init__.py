"""Makes a formula that was typed with no thought of rounding right over its whole range."""
