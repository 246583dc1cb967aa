"""Formula records to the text of a module. No mechanics.

module       the stages in order: read this first. `admission` refuses what cannot be compiled
program      the form in which an expression passes through them
rewriting    stable forms, with `complexes`, `integrands`, `positions` and `cancelling`
stages       parts what finds the constants from the rest; `families` joins sibling functions
derivatives  the chain rule, where the runtime's own would not do
kernels      a program as the statements of `tree`, with `operations` and `naming`
python       prints those; foreign/ prints them in C and JavaScript, for each `function`
docstrings, registry, layout, embedding, files   the rest of a module's text
accuracy/    error bounds and repairs for users' formulas
runtime/     what a module needs when it is called
"""
