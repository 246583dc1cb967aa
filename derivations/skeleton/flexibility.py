"""A Maxwell-Mohr sum of one instance, or a product of such sums, by classes of bars."""

from ..algebra.field import ONE, ZERO, Value


class Flexibility(dict[tuple[int, ...], Value]):
    """A polynomial in the classes' flexibilities: a coefficient for each product of classes."""

    def add_product(self, first: "Flexibility", second: "Flexibility", scale: Value = ONE) -> None:
        for key, value in first.items():
            for other_key, other in second.items():
                both = tuple(sorted(key + other_key))
                self[both] = self.get(both, ZERO) + scale * value * other


UNITY = Flexibility({(): ONE})
