"""Joints and members: exact statics, and the force method for every n.

`member` says what a kind of member supplies. An instance is the structure for one n.

One instance:  space, equilibrium, self_stress, statics, samples
Every n:       regularity and open_m (where the layout changes), extent, induction; or `single`
Formulas:      notation and draft, repeats, bar_classes, flexibility, mohr, force_method with gauss
Redundants that grow in number with n:
               cells, chain_equations, chain, chain_steps; in closed form by stretches,
               three_term and short_chains
"""
