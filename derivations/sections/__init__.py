"""Cross-sections"""
