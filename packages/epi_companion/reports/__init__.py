"""The analysis of a reader's own model, as `analyze` gives it.

report            the whole analysis as data, which `report_text` words
symbolic_report   the same in formulas
global_verdict    the verdict; `endemic_proof` and `disease_free_proof` write it out, on `global_proof`
chapter           a stability paper's outline, as sections of `blocks`, with `model_section` and `numerical_sections`
printed_results   a paper's R0 and Lyapunov function against ours
plain_text        blocks for a terminal, `markdown` for a notebook, and `latex` (with `latex_text`) for a document
typesetting       formulas that fit a page
"""
