"""The benchmark's work in SymPy and SciPy, timed after import. Usage: peers.py sympy | Radau | LSODA. Prints JSON."""
import json
import sys
from statistics import median
from time import perf_counter


def hermite_block():
    """The weights and R(z) of the block that collocates y' and y'' at 0, 1/3, ..., 2. Nothing is proved."""
    from sympy import Matrix, Rational, Symbol, cancel, eye, ff
    from sympy.core.cache import clear_cache
    from sympy.polys.matrices import DomainMatrix

    def determinant(matrix):
        # Many times faster than Matrix.det.
        polynomials = DomainMatrix.from_Matrix(matrix)
        return polynomials.domain.to_sympy(polynomials.det())

    def work():
        clear_cache()
        z = Symbol("z")
        points = [Rational(k, 3) for k in range(7)]
        degrees = range(1, 15)
        conditions = Matrix([[ff(m, d) * c ** max(m - d, 0) for d in (1, 2) for c in points] for m in degrees])
        weights = conditions.solve(Matrix([[c**m for c in points[1:]] for m in degrees])).T
        coupling = z * weights[:, :7] + z**2 * weights[:, 7:]
        system = eye(6) - coupling[:, 1:]
        cramer = system[:, :5].row_join(coupling[:, 0].applyfunc(lambda entry: 1 + entry))
        return float(cancel(determinant(cramer) / determinant(system)).subs(z, -1))

    return work


def van_der_pol(method):
    from scipy.integrate import solve_ivp

    def slope(_, y):
        return y[1], 1000 * (1 - y[0] * y[0]) * y[1] - y[0]

    def jacobian(_, y):
        return [[0, 1], [-2000 * y[0] * y[1] - 1, 1000 * (1 - y[0] * y[0])]]

    return lambda: solve_ivp(slope, (0, 2000), (2, 0), method=method, jac=jacobian, rtol=1e-10, atol=1e-10).y[0, -1]


name = sys.argv[1]
work = hermite_block() if name == "sympy" else van_der_pol(name)
value = work()
times = []
for _ in range(15 if name == "LSODA" else 5):
    start = perf_counter()
    work()
    times.append(1000 * (perf_counter() - start))
print(json.dumps({"milliseconds": median(times), "value": value, "version": sys.modules["sympy" if name == "sympy" else "scipy"].__version__}))
