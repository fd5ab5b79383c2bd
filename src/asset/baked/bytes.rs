//! Baked light as bytes, for a cache: a row of lists, each after its length, and then a checksum.
//!
//! The numbers are in this machine's byte order. It is no format to exchange, and what another
//! version wrote is never asked for.

use super::{BakedLight, Detail, Lightmap, ProbeTree, ReflectionProbe, Room};
use bytemuck::Pod;
use xxhash_rust::xxh3::xxh3_64_with_seed;

#[derive(Default)]
struct Writer(Vec<u8>);

impl Writer {
    fn list<T: Pod>(&mut self, values: &[T]) {
        self.0.extend((values.len() as u64).to_ne_bytes());
        self.0.extend_from_slice(bytemuck::cast_slice(values));
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn list<T: Pod>(&mut self) -> Option<Vec<T>> {
        let (count, rest) = self.0.split_first_chunk()?;
        let count = usize::try_from(u64::from_ne_bytes(*count)).ok()?;
        let (bytes, rest) = rest.split_at_checked(count.checked_mul(size_of::<T>())?)?;
        self.0 = rest;
        Some(bytemuck::pod_collect_to_vec(bytes))
    }

    fn one<T: Pod>(&mut self) -> Option<T> {
        self.list()?.pop()
    }
}

impl BakedLight {
    /// The checksum depends on the key, so bytes that were kept under another are refused too.
    pub fn to_bytes(&self, key: u128) -> Vec<u8> {
        let mut out = Writer::default();
        out.list(&[self.detail]);

        out.list(&self.lightmap.placements);
        out.list(&self.lightmap.charts);
        out.list(&self.lightmap.pages);
        out.list(&self.lightmap.light);
        out.list(&self.lightmap.slopes);

        out.list(&[self.probes.corner]);
        out.list(&[self.probes.spacing]);
        out.list(&[self.probes.depth]);
        out.list(&self.probes.nodes);
        out.list(&self.probes.corners);
        out.list(&self.probes.probes);

        let rooms: Vec<Room> = self.reflections.iter().map(|probe| probe.room).collect();
        out.list(&rooms);
        for probe in self.reflections.iter() {
            out.list(&probe.light.reflections.texels);
        }
        let checksum = xxh3_64_with_seed(&out.0, key as u64);
        out.0.extend(checksum.to_ne_bytes());
        out.0
    }

    /// `None` if the bytes are damaged.
    pub fn from_bytes(bytes: &[u8], key: u128) -> Option<Self> {
        let (bytes, checksum) = bytes.split_last_chunk()?;
        if xxh3_64_with_seed(bytes, key as u64) != u64::from_ne_bytes(*checksum) {
            return None;
        }
        let mut reader = Reader(bytes);
        let detail: Detail = reader.one()?;
        let lightmap = Lightmap {
            placements: reader.list()?,
            charts: reader.list()?,
            pages: reader.list()?,
            light: reader.list()?,
            slopes: reader.list()?,
        };
        let probes = ProbeTree {
            corner: reader.one()?,
            spacing: reader.one()?,
            depth: reader.one()?,
            nodes: reader.list()?,
            corners: reader.list()?,
            probes: reader.list()?,
        };
        let mut reflections = Vec::new();
        for room in reader.list::<Room>()? {
            reflections.push(ReflectionProbe::from_texels(room, reader.list()?)?);
        }
        Some(Self {
            lightmap,
            probes,
            reflections: reflections.into(),
            detail,
        })
    }
}
