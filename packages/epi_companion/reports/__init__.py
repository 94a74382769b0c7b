"""The analysis of a reader's own model, as `analyze` gives it.

report            the whole analysis as data, which `report_text` words
symbolic_report   the same in formulas
"""
