"""Forms of the beam's roots and waves that keep their digits in double precision."""
