"""Frames against straight beam elements with stiffness.

checks     all the findings about a file: read this first
instances  the frames and values that are checked
mesh       a member's axis in floats, and its elements
model      the elements, and their solution
peaks      the table of extremes
pictures   the sketch, with `dimensions`; `diagrams` are the moments and the deflected shape
deck       input for CalculiX

stepped_column and thermal_frame check the entries of those names, with `plane_frame`.
"""
