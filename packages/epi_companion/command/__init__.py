"""The verbs of `epi-companion`. `cli.main` is the way in.

A verb to a file: reproduce, lab, fresh, handout, claims, analyze and export. They share

    arguments    the model that a command line names
    course       the course's files: the originals, and a reader's copy
    edition      the stamp that says which cells and model file a stored notebook ran with
    keeping      the copies that `fresh` keeps
    notebooks    executing a notebook, and reading its scorecard
    sealing      a notebook without a lecturer's working, and without its solutions
    upgrading    a folder of an earlier release, whose notebooks had twins
    writing      files that appear whole or not at all
    terminal     text that any terminal can show
"""
