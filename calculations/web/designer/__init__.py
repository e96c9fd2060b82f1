"""The driveline designer: one component, on the public calculator and on a job's layout page.

It draws and answers the form of `calculations.design.form`. No Django form is involved, so a live
update costs little more than the check itself.
"""
