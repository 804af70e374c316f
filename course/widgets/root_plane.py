"""Where a dragged root may go: conjugates move together, and roots snap to telling places."""

from dataclasses import dataclass
from typing import Literal

from course.theory.model import ARMA

Part = Literal["ar", "ma"]

SMALLEST = 0.05
"""No point comes nearer to 0: φ(0) = θ(0) = 1, and an inverse root at 0 is a root at infinity."""


@dataclass(eq=False)
class Root:
    """One root of φ(z) or θ(z). A complex one knows its `mate`, the conjugate."""

    part: Part
    z: complex
    mate: "Root | None" = None


class RootPlane:
    """The roots of a model as movable points. With `inverse`, a root z is the point 1/z."""

    def __init__(self, model: ARMA, inverse: bool = False) -> None:
        self.model, self.inverse = model, inverse
        self.roots: list[Root] = []
        for z in model.ar_roots[model.ar_roots.imag >= 0]:
            self._append("ar", complex(z))
        for z in model.ma_roots[model.ma_roots.imag >= 0]:
            self._append("ma", complex(z))

    def of(self, part: Part) -> list[Root]:
        """The AR or the MA roots."""
        return [root for root in self.roots if root.part == part]

    def named(self) -> dict[str, Root]:
        """The roots under the names ar1, ar2, …, ma1, ma2, …."""
        parts = self.of("ar"), self.of("ma")
        return {f"{root.part}{k}": root for roots in parts for k, root in enumerate(roots, 1)}

    def point(self, root: Root) -> complex:
        """Where the root is drawn."""
        return 1 / root.z if self.inverse else root.z

    def add(self, part: Part, z: complex) -> Root:
        """Add a real root, or a complex one with its conjugate."""
        root = self._append(part, z)
        self._update()
        return root

    def remove(self, root: Root) -> None:
        """Remove a root, with its conjugate."""
        self.roots = [other for other in self.roots if other not in (root, root.mate)]
        self._update()

    def move(self, root: Root, to: complex, reach: float, circle_reach: float) -> None:
        """Move a root's point towards `to`.

        Within `reach` it snaps to the real axis and to other roots, and within `circle_reach` to
        the unit circle. A real root stays real, unless it is half of a double root: the two then
        leave the axis as a conjugate pair.
        """
        on_axis = abs(to.imag) <= reach
        if root.mate is None and not on_axis:
            doubles = (r for r in self.of(root.part) if r.z == root.z and r.mate is None)
            if mate := next((r for r in doubles if r is not root), None):
                root.mate, mate.mate = mate, root
        real = on_axis or root.mate is None
        others = [r for r in self.roots if r not in (root, root.mate) and real == (not r.z.imag)]
        aim = complex(to.real) if on_axis else to
        nearest = min(others, key=lambda other: abs(self.point(other) - aim), default=None)
        if nearest and abs(self.point(nearest) - aim) <= reach:
            root.z = nearest.z
        else:
            point = complex(round(to.real, 2), 0 if real else round(to.imag, 2))
            if abs(abs(point) - 1) <= circle_reach:
                point /= abs(point)
            elif abs(point) < SMALLEST:
                point = SMALLEST * (point / abs(point) if point else 1 + 0j)
            root.z = 1 / point if self.inverse else point
        if root.mate:
            root.mate.z = root.z.conjugate()
        self._update()

    def drop(self, root: Root) -> None:
        """Let go of a root. A pair left on the real axis becomes two real roots."""
        if root.mate and not root.z.imag:
            root.mate.mate = None
            root.mate = None

    def _append(self, part: Part, z: complex) -> Root:
        self.roots.append(root := Root(part, z))
        if z.imag:
            root.mate = Root(part, z.conjugate(), root)
            self.roots.append(root.mate)
        return root

    def _update(self) -> None:
        ar, ma = [root.z for root in self.of("ar")], [root.z for root in self.of("ma")]
        self.model = ARMA.from_roots(ar, ma, self.model.sigma2, self.model.mean)
