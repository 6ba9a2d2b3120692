//! Arithmetic modulo an odd number below 2⁶¹, in Montgomery's form, which needs no division.

/// A number x is held as x·2⁶⁴.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Modulus {
    value: u64,
    /// −1/value modulo 2⁶⁴.
    inverse: u64,
}

impl Modulus {
    /// The greatest prime below 2⁶¹ that is 1 more than a multiple of `order`, which is even.
    pub fn prime_with_roots_of(order: u64) -> Self {
        let candidates = (1..(1 << 61) / order).rev().map(|times| Self::new(times * order + 1));
        candidates.into_iter().find(Self::is_prime).expect("one number in about 40 is prime")
    }

    fn new(value: u64) -> Self {
        // Each step of Newton's method doubles the bits that are right.
        let inverse = (0..5).fold(value, |x, _| x.wrapping_mul(2u64.wrapping_sub(value.wrapping_mul(x))));
        Self { value, inverse: inverse.wrapping_neg() }
    }

    pub fn of(&self, number: i64) -> u64 {
        (i128::from(number) << 64).rem_euclid(self.value.into()) as u64
    }

    /// Σ aᵢ·bᵢ, for up to seven terms.
    #[inline]
    pub fn dot<const N: usize>(&self, a: [u64; N], b: [u64; N]) -> u64 {
        let sum: u128 = (0..N).map(|i| u128::from(a[i]) * u128::from(b[i])).sum();
        let multiple = u128::from((sum as u64).wrapping_mul(self.inverse)) * u128::from(self.value);
        let reduced = ((sum + multiple) >> 64) as u64;
        reduced.min(reduced.wrapping_sub(self.value))
    }

    fn power(&self, base: u64, exponent: u64) -> u64 {
        let factor = |bit: u32| if exponent >> bit & 1 == 1 { base } else { self.of(1) };
        (0..64).rev().fold(self.of(1), |x, bit| self.dot([self.dot([x], [x])], [factor(bit)]))
    }

    /// The Miller–Rabin test, which these bases make certain below 3·10¹⁸.
    fn is_prime(&self) -> bool {
        let twos = (self.value - 1).trailing_zeros();
        [2, 3, 5, 7, 11, 13, 17, 19, 23].into_iter().all(|base| {
            let first = self.power(self.of(base), (self.value - 1) >> twos);
            let mut squares =
                std::iter::successors(Some(first), |&x| Some(self.dot([x], [x]))).take(twos as usize);
            first == self.of(1) || squares.any(|x| x == self.of(-1))
        })
    }

    /// What stands for 2·cos(π/n): ζ + 1/ζ, for a ζ whose order is 2n.
    pub fn twice_cosine(&self, n: u64) -> u64 {
        let has_full_order = |&root: &u64| {
            (1..2 * n).filter(|k| (2 * n).is_multiple_of(*k)).all(|k| self.power(root, k) != self.of(1))
        };
        let roots = (2..).map(|base| self.power(self.of(base), (self.value - 1) / (2 * n)));
        let root = roots.into_iter().find(has_full_order).expect("a prime field has a generator");
        self.dot([root, self.power(root, 2 * n - 1)], [self.of(1); 2])
    }
}
