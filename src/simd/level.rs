//! Choosing an instruction set when the program runs.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use fearless_simd::Level;

/// An instruction set. Every one draws the same picture, bit for bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum SimdLevel {
    /// The widest that this processor has.
    #[default]
    Auto,
    /// AVX-512, as on Ice Lake, Zen 4 and later.
    Avx512,
    /// AVX2.
    Avx2,
    /// NEON, on 64-bit Arm.
    Neon,
    /// What any processor can run.
    Baseline,
}

/// The processor lacks the instruction set that was asked for.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("this processor has no {}; the best that it has is {}", .0.name(), Token::best().level().name())]
pub struct UnsupportedSimd(SimdLevel);

impl SimdLevel {
    const WIDEST_FIRST: [Self; 4] = [Self::Avx512, Self::Avx2, Self::Neon, Self::Baseline];

    /// The levels that this processor can run, widest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::WIDEST_FIRST
            .into_iter()
            .filter(|&level| Token::new(level).is_ok())
    }

    /// The name that `--simd` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Baseline => "baseline",
        }
    }
}

#[cfg(target_arch = "x86_64")]
type Baseline = fearless_simd::Sse2;
#[cfg(not(target_arch = "x86_64"))]
type Baseline = fearless_simd::Fallback;

/// Proof that the processor has an instruction set.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Baseline(Baseline),
}

impl Token {
    pub fn new(level: SimdLevel) -> Result<Self, UnsupportedSimd> {
        let token = match level {
            SimdLevel::Auto => SimdLevel::WIDEST_FIRST
                .into_iter()
                .find_map(|level| Self::new(level).ok()),
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Avx512 => Level::new().as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Avx2 => Level::new().as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            SimdLevel::Neon => Level::new().as_neon().map(Self::Neon),
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Baseline => Level::new().as_sse2().map(Self::Baseline),
            #[cfg(not(target_arch = "x86_64"))]
            SimdLevel::Baseline => Some(Self::Baseline(Baseline::new())),
            _ => None,
        };
        token.ok_or(UnsupportedSimd(level))
    }

    /// A token for each instruction set that this processor has.
    #[cfg(test)]
    pub fn available() -> impl Iterator<Item = Self> {
        SimdLevel::available().flat_map(Self::new)
    }

    pub fn best() -> Self {
        Self::new(SimdLevel::Auto).expect("the baseline runs everywhere")
    }

    pub fn level(self) -> SimdLevel {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => SimdLevel::Avx512,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => SimdLevel::Avx2,
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => SimdLevel::Neon,
            Self::Baseline(_) => SimdLevel::Baseline,
        }
    }
}

/// Evaluates `$body` with `$simd` bound to the instruction set inside a [`Token`].
macro_rules! dispatch {
    ($token:expr, $simd:ident => $body:expr) => {
        match $token {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx512($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx2($simd) => $body,
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Token::Neon($simd) => $body,
            $crate::simd::Token::Baseline($simd) => $body,
        }
    };
}
pub(crate) use dispatch;
