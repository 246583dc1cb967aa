"""Makes a formula that was typed with no thought of rounding right over its whole range.

plan       decides, for a value and its gradient: read this first. `writing` writes the kernels
bounds     running error analysis, on `enclosure`, `arithmetic`, `functions` and `markers`
repair     searches other forms: `identities`, `algebra`, `asymptotic`, `double_double`
sampling   the points of that search, with the truth from `oracle` and trials by `interpreter`
slow_path  the same program in many digits
"""
