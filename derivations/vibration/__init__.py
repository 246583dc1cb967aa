"""Natural frequencies"""
