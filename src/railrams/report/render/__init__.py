"""The blocks that every report is made of, and their output as HTML, workbook, JSON and CSV.

It may use nothing else of `report`.
"""
