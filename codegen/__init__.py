"""Formula records in, module text out."""
