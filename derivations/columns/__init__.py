"""Columns and bars"""
