"""The reports on a fleet: its analysis, its month, its bill of materials and an import.

It may use the other folders of `report`. The reports are made of the sections in `indices` and
`parts`, and calculate nothing.
"""
