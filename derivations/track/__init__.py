"""Track and bridges under moving loads

equation      the endless beam on a viscoelastic foundation: read this first
factors       its characteristic quartic as two quadratics, found in `quartic` and `complex_quartic`
residues      the steady response to a moving force, as computed; `critical` has its resonances
kenney        its formula as a reader is shown it, and `by_roots` those of the refinements
moving_load*  the catalogue's entries: the plain beam, and its refinements
beam_green    Green's functions, with `impulse` and `bessel`
span          a force crossing a simple span, by the modes of `span_mode`
named_values  how their definitions are written down; floating_point/ has the stable forms
"""
