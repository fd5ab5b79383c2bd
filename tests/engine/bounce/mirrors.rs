//! Metal and gloss show what is around them.

use super::*;

#[test]
fn a_mirror_ball_shows_each_wall_on_its_own_side() {
    let ball = "[[entity]]\nmesh = { shape = 'sphere', radius = 0.15 }\nmaterial = { shading = 'pbr', metallic = 1, roughness = 0 }";
    let mut app = load(&(coloured_room() + ball), &["ambient=[0,0,9]"]);
    // Half way round, it mirrors the middle of a side wall.
    for x in [-0.5, 0.5] {
        let on_ball = [x * 0.212, 0.0, 0.106];
        let mirrored = look(&mut app, [on_ball[0], 0.0, 0.45], on_ball);
        let wall = look(&mut app, [x * 0.8, 0.0, 0.1], [x, 0.0, 0.1]);
        assert!(wall.max_element() > 0.15, "{wall}");
        assert_near(mirrored, wall.into(), 0.05);
    }
}

#[test]
fn a_polished_floor_mirrors_a_wall_where_it_stands() {
    let black = "color = [0, 0, 0]";
    let mirror = "shading = 'pbr', metallic = 1, roughness = 0";
    let red = "color = [0, 0, 0], emissive = [1, 0, 0]";
    let green = "color = [0, 0, 0], emissive = [0, 1, 0]";
    let mut app = load(
        &format!("{START}{}", room([mirror, black, red, black, green, black])),
        &[],
    );
    // Both rays leave in one direction, so only their places can tell the walls apart.
    for (x, z, expected) in [(-0.3, 0.2, [1.0, 0.0, 0.0]), (0.2, -0.3, [0.0, 1.0, 0.0])] {
        assert_near(
            look(&mut app, [x + 0.1, -0.4, z + 0.1], [x, -0.5, z]),
            expected,
            0.1,
        );
    }
}

#[test]
fn each_of_two_rooms_mirrors_itself_and_not_the_other() {
    let slab = |position: [f32; 3], scale: [f32; 3], material: &str| {
        format!(
            "[[entity]]\nmesh = 'cube'\ntransform = {{ position = {position:?}, scale = {scale:?} }}\nmaterial = {{ {material} }}\n"
        )
    };
    let mut scene = START.to_owned()
        + &square(
            6.0,
            0.0,
            true,
            "shading = 'pbr', metallic = 1, roughness = 0",
        );
    for (x, glow) in [(-1.5, "[1, 0, 0]"), (1.5, "[0, 1, 0]")] {
        let walls = format!("color = 0, emissive = {glow}, double_sided = true");
        scene += &slab([x, 2.0, 0.0], [3.0, 0.01, 3.0], &walls);
        scene += &slab([x * 2.0, 1.0, 0.0], [0.01, 2.0, 3.0], &walls);
        for z in [-1.0, 1.0] {
            scene += &slab([x, 1.0, z * 1.5], [3.0, 2.0, 0.01], &walls);
            scene += &slab([x / 60.0, 1.0, z], [0.05, 2.0, 1.1], &walls);
        }
    }
    let mut app = load(&scene, &[]);
    // Each ray is mirrored on to the partition, beside its door.
    for (x, expected) in [(-1.0, [1.0, 0.0, 0.0]), (1.0, [0.0, 1.0, 0.0])] {
        assert_near(
            look(&mut app, [x * 1.5, 0.5, 1.0], [x * 0.8, 0.0, 1.0]),
            expected,
            0.15,
        );
    }
}
