"""Frames"""
