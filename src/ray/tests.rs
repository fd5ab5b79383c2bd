use super::*;
use crate::simd::{Aabb, Token};
use glam::{Vec3, Vec3A};

fn point(random: &mut fastrand::Rng) -> Vec3 {
    Vec3::new(random.f32(), random.f32(), random.f32()) * 2.0 - 1.0
}

fn tree_of(token: Token, triangles: &[[Vec3; 3]]) -> TriangleTree {
    TriangleTree::new(token, triangles.len(), |index| {
        (triangles[index as usize], index % 2 == 0)
    })
}

/// By the plane and three signed volumes, in double precision.
fn distance_to(triangle: [Vec3; 3], ray: &Ray) -> Option<f64> {
    let [a, b, c] = triangle.map(|corner| corner.as_dvec3() - ray.origin.as_dvec3());
    let direction = ray.direction.as_dvec3();
    let sides = [a.cross(b), b.cross(c), c.cross(a)].map(|side| side.dot(direction) > 0.0);
    let normal = (b - a).cross(c - a);
    let distance = a.dot(normal) / direction.dot(normal);
    (sides == [sides[0]; 3] && distance > 0.0).then_some(distance)
}

#[test]
fn the_tree_finds_what_trying_every_triangle_finds() {
    let mut random = fastrand::Rng::with_seed(1);
    let triangles: Vec<_> = (0..3000)
        .map(|_| {
            let center = point(&mut random) * 5.0;
            [(); 3].map(|()| center + point(&mut random) * 0.4)
        })
        .collect();
    let trees: Vec<_> = Token::available()
        .map(|token| tree_of(token, &triangles))
        .collect();
    let mut hits = 0;
    for round in 0..500 {
        let mut direction = point(&mut random).normalize();
        if round % 10 == 0 {
            direction = -Vec3::AXES[round % 3];
        }
        let ray = Ray::endless((point(&mut random) * 5.0).into(), direction.into());
        let mut met: Vec<(f64, u32)> = (0..)
            .zip(&triangles)
            .filter_map(|(index, &triangle)| Some((distance_to(triangle, &ray)?, index)))
            .collect();
        met.sort_by(|a, b| a.0.total_cmp(&b.0));
        hits += usize::from(!met.is_empty());

        for tree in &trees {
            let hit = tree.first_hit(&ray);
            assert_eq!(hit, trees[0].first_hit(&ray));
            assert_eq!(hit.map(|hit| hit.triangle), met.first().map(|met| met.1));
            let mut passed = 0;
            let is_blocked = tree.is_blocked(&ray, &mut |_| passed += 1);
            assert_eq!(is_blocked, met.iter().any(|met| met.1 % 2 == 0));
            assert!(is_blocked || passed == met.len());
        }
    }
    assert!((200..480).contains(&hits), "{hits}");
}

#[test]
fn of_two_faces_back_to_back_a_ray_meets_the_one_that_faces_it() {
    let [a, b, c] = [Vec3::NEG_ONE.with_z(0.0), Vec3::X, Vec3::Y];
    let tree = tree_of(Token::best(), &[[a, b, c], [a, c, b]]);
    for (side, triangle) in [(1.0, 0), (-1.0, 1)] {
        let ray = Ray::endless(Vec3A::Z * side, Vec3A::NEG_Z * side);
        let hit = tree.first_hit(&ray).unwrap();
        assert_eq!((hit.triangle, hit.is_clockwise), (triangle, false));
    }
}

#[test]
fn no_triangles_and_heaps_of_equal_or_ever_larger_ones_make_a_tree() {
    let ray = Ray::endless(Vec3A::new(0.1, 0.1, -1.0), Vec3A::Z);
    assert_eq!(tree_of(Token::best(), &[]).first_hit(&ray), None);

    let unit = [Vec3::ZERO, Vec3::X, Vec3::Y];
    let growing = (0..3000).map(|k| unit.map(|corner| (corner + Vec3::Z) * 1.007f32.powi(k)));
    let mut triangles: Vec<_> = growing.collect();
    triangles.extend([unit; 5000]);
    triangles.push([Vec3::NAN, Vec3::X, Vec3::Y]);
    let hit = tree_of(Token::best(), &triangles).first_hit(&ray).unwrap();
    assert_eq!(hit.distance, 1.0);
}

#[test]
fn clearance_counts_walls_and_ceilings_but_not_more_floor() {
    let level = |y: f32| {
        [
            Vec3::new(-9., y, -9.),
            Vec3::new(0., y, 9.),
            Vec3::new(9., y, -9.),
        ]
    };
    let wall = [
        Vec3::new(2., 0., -1.),
        Vec3::new(2., 0., 1.),
        Vec3::new(2., 1., 0.),
    ];
    let ground = Ground {
        point: Vec3::Y * 0.01,
        up: Vec3::Y,
    };
    let clearance = |triangles: &[_]| tree_of(Token::best(), triangles).clearance(ground, 5.0);
    assert_eq!(clearance(&[level(0.0), level(-1.0)]), 5.0);
    assert_eq!(clearance(&[level(0.0), wall]), 2.0);
    assert!((clearance(&[level(0.0), wall, level(1.0)]) - 0.99).abs() < 1e-5);
}

#[test]
fn a_region_finds_every_box_that_touches_it() {
    let mut random = fastrand::Rng::with_seed(2);
    let boxes: Vec<_> = (0..2000)
        .map(|_| Aabb::around([point(&mut random)]).widened(0.02))
        .collect();
    let tree = Bvh::new(boxes.iter().copied());
    let region = Aabb::around([Vec3::ZERO]).widened(0.3);
    let mut found = Vec::new();
    tree.find_near(Token::best(), region, &mut found);
    for (index, bounds) in (0..).zip(&boxes) {
        let touches = bounds.center().abs().max_element() <= 0.32;
        assert!(!touches || found.contains(&index));
    }
    assert!(found.len() < 500);
}
