"""The verbs of `epi-companion`. `cli.main` is the way in.

A verb to a file: reproduce, lab, fresh, handout, claims, analyze and export. They share

    arguments    the model that a command line names, and the new files that it asks for
    course       the course's files: the originals, and a reader's copy
    notebooks    executing a notebook, and reading its scorecard
    terminal     text that any terminal can show
"""
