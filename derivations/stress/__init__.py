"""Pipes, residual stress and forming"""
