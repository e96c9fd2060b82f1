"""The rules of code C1, for an engineer to audit: numbers go in and a ruling comes out.

Each function stands under its clause, formula and source. VSB6's own figures come from
`c1/editions.py`. The constants here are Tailshaft's bounds, which apply under both editions.
The modules beside this package gather the numbers from a layout and word the findings.
"""
