"""Pages in, the manual and reports out.

entry_page  one module's page: read this first. Its parts are `formulas`, `main_formulas`,
            `notation`, `example`, `calculator`, `proof_section` and `results`
clipboard   what the buttons beside a formula copy, with `sympy_script`
verdict     what the judge found
page        a page as blocks; `rendering`, `latex_text` and `pictures` print them
manual      all pages by Sphinx, with the `gallery`

In a browser, page.js serves every page, and calculator.js with curve.js a module's.
"""
