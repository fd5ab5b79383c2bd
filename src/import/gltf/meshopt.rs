//! EXT_meshopt_compression.

use super::Result;
use super::buffers::slice;
use bytemuck::{cast_slice, pod_collect_to_vec};
use serde::Deserialize;
use std::borrow::Cow;

/// No stream of this format expands by more, so a larger count is a lie.
const MOST_EXPANSION: usize = 4096;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Compressed {
    buffer: usize,
    #[serde(default)]
    byte_offset: u64,
    byte_length: u64,
    byte_stride: usize,
    count: usize,
    mode: String,
    filter: Option<String>,
}

/// The decoder takes the stride as the size of a type, so each stride that the extension allows needs its own.
macro_rules! decode_vertices {
    ($bytes:expr, $count:expr, $stride:expr, $($words:literal)*) => {
        match $stride {
            $(stride if stride == 4 * $words => meshopt::decode_vertex_buffer::<Vertex<$words>>($bytes, $count).map(|list| list.iter().flat_map(|vertex| vertex.0).flatten().collect()),)*
            stride => return Err(format!("a `byteStride` of {stride} is not a multiple of 4 from 4 to 256")),
        }
    };
}

#[derive(Clone)]
#[repr(transparent)]
struct Vertex<const WORDS: usize>([[u8; 4]; WORDS]);

impl<const WORDS: usize> Default for Vertex<WORDS> {
    fn default() -> Self {
        Self([[0; 4]; WORDS])
    }
}

impl Compressed {
    pub fn decode(&self, buffers: &[Cow<'_, [u8]>]) -> Result<Vec<u8>> {
        let (bytes, count, stride) = (
            slice(buffers, self.buffer, self.byte_offset, self.byte_length)?,
            self.count,
            self.byte_stride,
        );
        crate::import::limits::check_mesh_size(count, "elements")?;
        if count.saturating_mul(stride) > bytes.len().saturating_mul(MOST_EXPANSION) {
            return Err(format!(
                "{} compressed bytes cannot hold {count} elements of {stride} bytes",
                bytes.len()
            ));
        }
        let narrow = |indices: Vec<u32>| {
            indices
                .into_iter()
                .flat_map(|index| index.to_le_bytes().into_iter().take(stride))
                .collect()
        };
        let decoded: meshopt::Result<Vec<u8>> = match (self.mode.as_str(), stride) {
            ("ATTRIBUTES", _) => decode_vertices!(bytes, count, stride,
                1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32
                33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64),
            ("TRIANGLES", 2 | 4) if count.is_multiple_of(3) => {
                meshopt::decode_index_buffer(bytes, count).map(narrow)
            }
            ("INDICES", 2 | 4) => meshopt::decode_index_sequence(bytes, count).map(narrow),
            (mode, _) => {
                return Err(format!(
                    "the mode {mode} cannot give {count} elements of {stride} bytes"
                ));
            }
        };
        self.unfilter(decoded.map_err(|_| "the meshopt-compressed data is damaged")?)
    }

    fn unfilter(&self, bytes: Vec<u8>) -> Result<Vec<u8>> {
        fn through<T: bytemuck::Pod>(bytes: &[u8], filter: fn(&mut [T])) -> Result<Vec<u8>> {
            let mut values: Vec<T> = pod_collect_to_vec(bytes);
            filter(&mut values);
            Ok(cast_slice(&values).to_vec())
        }
        match (self.filter.as_deref().unwrap_or("NONE"), self.byte_stride) {
            ("NONE", _) => Ok(bytes),
            ("OCTAHEDRAL", 4) => through(&bytes, meshopt::decode_filter_oct::<i8>),
            ("OCTAHEDRAL", 8) => through(&bytes, meshopt::decode_filter_oct::<i16>),
            ("QUATERNION", 8) => through(&bytes, meshopt::decode_filter_quat),
            ("EXPONENTIAL", 4..) => through(&bytes, meshopt::decode_filter_exp::<1>),
            ("COLOR", 4) => through(&bytes, meshopt::decode_filter_color::<i8>),
            ("COLOR", 8) => through(&bytes, meshopt::decode_filter_color::<i16>),
            (filter, stride) => Err(format!(
                "the filter {filter} does not apply to elements of {stride} bytes"
            )),
        }
    }
}
