"""Obstacle and terrain sources.

`reader` gives each file to the package for its format. All of those hand their rows to a `collector`, which makes
`records`; `placed` puts these in the local plane.
"""
