"""Formula records to the text of a module. No mechanics.

module       the stages in order: read this first. `admission` refuses what cannot be compiled
program      the form in which an expression passes through them
rewriting    stable forms, with `complexes`, `integrands`, `positions` and `cancelling`
derivatives  the chain rule; `hoisting` and `chains` find work that is shared
kernels      a program as the statements of `tree`, with `operations` and `naming`
python       prints those; foreign/ prints them in C and JavaScript, for each `function`
docstrings, layout, embedding, files   the rest of a module's text
accuracy/    error bounds and repairs for users' formulas
runtime/     what a module needs when it is called
"""
