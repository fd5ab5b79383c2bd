//! The list of lobes.

use super::lobe::{Lobe, Needs};
use crate::asset::{Shading, Surface};
use crate::simd::prelude::*;

/// Makes the struct that holds one of each lobe, and two arrays in the same order.
macro_rules! lobes {
    ($($file:ident::$lobe:ident,)*) => {
        /// One thread's lobes, with the values that each keeps for the current batch.
        #[derive(Default)]
        pub(in crate::raster::shade) struct Lobes {
            $($file: super::$file::$lobe,)*
        }

        const COUNT: usize = [$(stringify!($lobe),)*].len();
        const NEEDS: [fn(&Surface, Shading) -> Option<Needs>; COUNT] = [$(super::$file::needs,)*];

        impl Lobes {
            #[inline(always)]
            fn all<S: Lanes>(&mut self) -> [&mut dyn Lobe<S>; COUNT] {
                [$(&mut self.$file,)*]
            }
        }
    };
}

// From the bottom layer to the top. Each sees what those before it reflect, and may dim that.
lobes! {
    lambert::Lambert,
    blinn_phong::BlinnPhong,
    metallic_roughness::MetallicRoughness,
    extended::ExtendedBase,
    sheen::Sheen,
    clearcoat::Clearcoat,
}

/// Some of the lobes, with a bit for each in the order of the list.
#[derive(Clone, Copy)]
pub(in crate::raster::shade) struct LobeSet(u32);

impl LobeSet {
    /// The lobes of a surface, and all that they need.
    #[inline]
    pub fn of(surface: &Surface, shading: Shading) -> (Self, Needs) {
        let mut set = 0;
        let mut all_needs = Needs::default();
        for (index, needs_of) in NEEDS.iter().enumerate() {
            if let Some(needs) = needs_of(surface, shading) {
                set |= 1 << index;
                all_needs.add(needs);
            }
        }
        (Self(set), all_needs)
    }

    /// Lambert's is the first in the list.
    pub fn is_only_lambert(self) -> bool {
        self.0 == 1
    }

    #[inline(always)]
    fn has(self, index: usize) -> bool {
        self.0 & (1 << index) != 0
    }
}

impl Lobes {
    /// Those in a set, from the bottom layer to the top.
    #[inline(always)]
    pub fn iter<S: Lanes>(&mut self, set: LobeSet) -> impl Iterator<Item = &mut dyn Lobe<S>> {
        let numbered = self.all().into_iter().enumerate();
        numbered
            .filter(move |(index, _)| set.has(*index))
            .map(|(_, lobe)| lobe)
    }
}
