"""The pipeline: entries, the build and its cache, judging, and the public functions.

deriving  a user's problem through every stage: read this first, with `kinds`, `scripts`, `proving`
entries   the catalogue; `building` runs each through `worker`, in `pool` and `forking`
cache     what a build may keep; `modules` installs them, and `manual` gathers their pages
judging/  findings to verdicts, and `verdicts` to an error
functions, drawing, meshing, exporting, trains   the other public functions
"""
