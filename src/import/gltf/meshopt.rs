//! EXT_meshopt_compression: buffer views that meshoptimizer has compressed.
//!
//! A view is decoded by its mode, and then a filter may unpack each element further.

use super::json::{self, Json};
use crate::import::limits::check_mesh_size;
use bytemuck::{cast_slice, pod_collect_to_vec};

type Result<T> = std::result::Result<T, String>;

/// No stream of this format expands by more, so a larger count is a lie.
const MOST_EXPANSION: usize = 4096;

pub(super) struct CompressedView<'a> {
    byte_stride: usize,
    count: usize,
    mode: &'a str,
    filter: &'a str,
}

impl<'a> CompressedView<'a> {
    pub fn read(extension: &'a Json) -> json::Result<Self> {
        Ok(Self {
            byte_stride: extension.required("byteStride")?,
            count: extension.required("count")?,
            mode: extension.required("mode")?,
            filter: extension.or("filter", "NONE")?,
        })
    }

    pub fn decode(&self, bytes: &[u8]) -> Result<Vec<u8>> {
        let count = self.count;
        let stride = self.byte_stride;
        check_mesh_size(count, "elements")?;
        if count.saturating_mul(stride) > bytes.len().saturating_mul(MOST_EXPANSION) {
            return Err(format!(
                "{} compressed bytes cannot hold {count} elements of {stride} bytes",
                bytes.len()
            ));
        }
        let decoded = match (self.mode, stride) {
            ("ATTRIBUTES", _) => vertex_decoder(stride)?(bytes, count),
            ("TRIANGLES", 2 | 4) if count.is_multiple_of(3) => {
                meshopt::decode_index_buffer(bytes, count).map(|list| index_bytes(list, stride))
            }
            ("INDICES", 2 | 4) => {
                meshopt::decode_index_sequence(bytes, count).map(|list| index_bytes(list, stride))
            }
            (mode, _) => {
                return Err(format!(
                    "the mode {mode} cannot give {count} elements of {stride} bytes"
                ));
            }
        };
        let decoded = decoded.map_err(|_| "the meshopt-compressed data is damaged")?;
        self.undo_filter(decoded)
    }

    fn undo_filter(&self, bytes: Vec<u8>) -> Result<Vec<u8>> {
        let filter = self.filter;
        let stride = self.byte_stride;
        Ok(match (filter, stride) {
            ("NONE", _) => bytes,
            ("OCTAHEDRAL", 4) => run_filter(&bytes, meshopt::decode_filter_oct::<i8>),
            ("OCTAHEDRAL", 8) => run_filter(&bytes, meshopt::decode_filter_oct::<i16>),
            ("QUATERNION", 8) => run_filter(&bytes, meshopt::decode_filter_quat),
            ("EXPONENTIAL", 4..) => run_filter(&bytes, meshopt::decode_filter_exp::<1>),
            ("COLOR", 4) => run_filter(&bytes, meshopt::decode_filter_color::<i8>),
            ("COLOR", 8) => run_filter(&bytes, meshopt::decode_filter_color::<i16>),
            _ => {
                return Err(format!(
                    "the filter {filter} does not apply to elements of {stride} bytes"
                ));
            }
        })
    }
}

/// The bytes are copied into elements, because they may not be aligned as those must be.
fn run_filter<T: bytemuck::Pod>(bytes: &[u8], filter: fn(&mut [T])) -> Vec<u8> {
    let mut elements: Vec<T> = pod_collect_to_vec(bytes);
    filter(&mut elements);
    cast_slice(&elements).to_vec()
}

/// Each index as `stride` little-endian bytes.
fn index_bytes(indices: Vec<u32>, stride: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(indices.len() * stride);
    for index in indices {
        bytes.extend(&index.to_le_bytes()[..stride]);
    }
    bytes
}

/// Takes compressed bytes and a number of vertices.
type VertexDecoder = fn(&[u8], usize) -> meshopt::Result<Vec<u8>>;

/// The meshopt crate takes the stride as the size of a type, so each stride needs its own decoder.
fn vertex_decoder(stride: usize) -> Result<VertexDecoder> {
    macro_rules! decoders {
        ($($words:literal)*) => { [$(decode_vertices::<$words>),*] };
    }
    const BY_WORDS: [VertexDecoder; 64] = decoders!(
        1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33
        34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64
    );
    if !(4..=256).contains(&stride) || !stride.is_multiple_of(4) {
        return Err(format!(
            "a `byteStride` of {stride} is not a multiple of 4 from 4 to 256"
        ));
    }
    Ok(BY_WORDS[stride / 4 - 1])
}

fn decode_vertices<const WORDS: usize>(bytes: &[u8], count: usize) -> meshopt::Result<Vec<u8>> {
    let vertices = meshopt::decode_vertex_buffer::<Vertex<WORDS>>(bytes, count)?;
    Ok(vertices
        .iter()
        .flat_map(|vertex| vertex.0)
        .flatten()
        .collect())
}

/// Arrays of more than 32 have no `Default`, which the decoder demands.
#[derive(Clone)]
#[repr(transparent)]
struct Vertex<const WORDS: usize>([[u8; 4]; WORDS]);

impl<const WORDS: usize> Default for Vertex<WORDS> {
    fn default() -> Self {
        Self([[0; 4]; WORDS])
    }
}
