"""Whole trains on a track or a span: their response at any place and time, and its envelope.

Track:   superposition, extremes, study
Bridge:  bridge, from `spans` or from `beams` by `dynamic_stiffness`; crossing; bridge_study, with
         bridge_result and bridge_plot
At rest: static_study, by influence_lines
Both:    crest_search, refusals, output
"""

from ...problems.trains import Train, hslm, read_axles
from .extremes import envelope
from .spans import span_envelope, span_response
from .superposition import response

__all__ = ["Train", "envelope", "hslm", "read_axles", "response", "span_envelope", "span_response"]
