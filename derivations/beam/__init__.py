"""Beams under moving loads"""
