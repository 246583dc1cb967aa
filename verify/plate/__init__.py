"""Independent models of plates.

rectangles   Bogner, Fox and Schmit's conforming element
decks        input decks for Abaqus and CalculiX
rings        ring elements, for one wave around a round plate
triangles    Morley's element, from scikit-fem
round_checks what the two round plates share
counting, sketches

Each other file checks the entry of its name.
"""
