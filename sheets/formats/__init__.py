"""A reader for each workbook format.

They run in the child process of `sheets.workbooks`, which has to start quickly: so they import
nothing from the rest of `sheets`, and leave the wording of faults to the parent.
"""
