//! Extrusion: a cross-section carried along a spine (ISO/IEC 19775-1, 13.3.5).

use super::Result;
use super::fields::{Element, axis_angle};
use crate::import::polygons::{Corner, Polygons};
use crate::raster::MeshData;
use glam::{Mat3, Quat, Vec2, Vec3, vec2};

/// Two short lists multiply, so this is far below the limit on other meshes.
const MAX_VERTICES: usize = 2_000_000;

pub(super) fn extrude(element: Element<'_>) -> Result<MeshData> {
    fn or<T>(list: Vec<T>, default: impl Into<Vec<T>>) -> Vec<T> {
        if list.is_empty() {
            default.into()
        } else {
            list
        }
    }
    let section = or(
        element.list("crossSection")?,
        [
            Vec2::ONE,
            vec2(1.0, -1.0),
            Vec2::NEG_ONE,
            vec2(-1.0, 1.0),
            Vec2::ONE,
        ],
    );
    let (spine, scales) = (
        or(element.list("spine")?, [Vec3::ZERO, Vec3::Y]),
        or(element.list("scale")?, [Vec2::ONE]),
    );
    let turns = or(
        element.list::<4, [f32; 4]>("orientation")?,
        [[0.0, 0.0, 1.0, 0.0]],
    );
    if section.len().saturating_mul(spine.len()) > MAX_VERTICES {
        return Err(element.error(format!(
            "this extrusion has {} by {} vertices; the limit is {MAX_VERTICES}",
            spine.len(),
            section.len()
        )));
    }
    let (frames, us, vs) = (
        frames(&spine),
        shares_of_length(&section, Vec2::distance),
        shares_of_length(&spine, Vec3::distance),
    );
    let (section_period, spine_period) = (period(&section), period(&spine));
    let position = |ring: usize, around: usize| {
        let point = section[around] * scales[ring.min(scales.len() - 1)];
        spine[ring]
            + frames[ring]
                * (axis_angle(turns[ring.min(turns.len() - 1)]) * Vec3::new(point.x, 0.0, point.y))
    };
    let corner = |ring: usize, around: usize, uv: Vec2| {
        // The two ends of a closed spine are smoothed as one only where they really meet.
        let first_ring = if position(ring % spine_period, around) == position(ring, around) {
            ring % spine_period
        } else {
            ring
        };
        Corner {
            position_index: (first_ring * section.len() + around % section_period) as u32,
            position: position(ring, around),
            uv: Some(uv),
            ..Corner::default()
        }
    };

    let (mut polygons, ccw) = (Polygons::default(), element.flag("ccw", true)?);
    let mut push = |mut corners: Vec<Corner>, as_listed: bool| {
        if as_listed != ccw {
            corners.reverse();
        }
        polygons.push(corners, 1);
    };
    for (ring, around) in
        (1..spine.len()).flat_map(|ring| (1..section.len()).map(move |around| (ring, around)))
    {
        let quad = [
            (ring - 1, around - 1),
            (ring - 1, around),
            (ring, around),
            (ring, around - 1),
        ];
        push(
            quad.map(|(ring, around)| corner(ring, around, vec2(us[around], vs[ring])))
                .to_vec(),
            true,
        );
    }
    let (low, high) = section
        .iter()
        .fold((Vec2::MAX, Vec2::MIN), |(low, high), &point| {
            (low.min(point), high.max(point))
        });
    for (field, ring, as_listed) in [("beginCap", 0, false), ("endCap", spine.len() - 1, true)] {
        if element.flag(field, true)? && spine.len() > 1 {
            push(
                (0..section_period)
                    .map(|around| {
                        corner(
                            ring,
                            around,
                            (section[around] - low) / (high - low).max_element(),
                        )
                    })
                    .collect(),
                as_listed,
            );
        }
    }
    polygons
        .into_faces(element.number("creaseAngle", 0.0)?)
        .map_err(|message| element.error(message))
}

/// How many points there are before the list repeats its first.
fn period<T: PartialEq>(points: &[T]) -> usize {
    points.len() - usize::from(points.len() > 2 && points.first() == points.last())
}

fn shares_of_length<T: Copy>(points: &[T], distance: fn(T, T) -> f32) -> Vec<f32> {
    let mut along = vec![0.0];
    points
        .windows(2)
        .for_each(|pair| along.push(along[along.len() - 1] + distance(pair[0], pair[1])));
    along
        .iter()
        .map(|length| length / along[along.len() - 1].max(f32::MIN_POSITIVE))
        .collect()
}

/// The spine-aligned cross-section planes: y along the spine, and z across the plane in which it bends.
fn frames(spine: &[Vec3]) -> Vec<Mat3> {
    // Coincident points share one plane.
    let mut distinct = spine.to_vec();
    distinct.dedup();
    let (count, is_closed) = (period(&distinct), period(&distinct) < distinct.len());
    let neighbours = |index: usize| match is_closed {
        true => (
            distinct[(index + count - 1) % count],
            distinct[(index + 1) % count],
        ),
        false => (
            distinct[index.saturating_sub(1)],
            distinct[(index + 1).min(count - 1)],
        ),
    };
    let bend = |index: usize| {
        let (before, after) = neighbours(index);
        let across = (after - distinct[index])
            .normalize_or_zero()
            .cross((before - distinct[index]).normalize_or_zero());
        (across.length() > 1e-5).then(|| across.normalize())
    };
    let mut z = (0..count).find_map(bend);
    let frame = |index: usize| {
        let (before, after) = neighbours(index);
        let y = (after - before).normalize_or((distinct[index] - before).normalize_or(Vec3::Y));
        z = z.map(|last| bend(index).map_or(last, |z| if z.dot(last) < 0.0 { -z } else { z }));
        let straight = Mat3::from_quat(if y == Vec3::NEG_Y {
            Quat::from_rotation_x(std::f32::consts::PI)
        } else {
            Quat::from_rotation_arc(Vec3::Y, y)
        });
        z.map_or(straight, |z| Mat3::from_cols(y.cross(z), y, z))
    };
    let frames: Vec<Mat3> = (0..count).map(frame).collect();
    spine
        .chunk_by(Vec3::eq)
        .enumerate()
        .flat_map(|(index, same)| std::iter::repeat_n(frames[index % count], same.len()))
        .collect()
}
