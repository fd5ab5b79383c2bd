//! MTL materials, as exporters really write them.

use crate::obj::{TEXTURED, assert_warns};
use crate::support::*;
use veduta::image::{Rgb, RgbImage, Rgba, RgbaImage};
use veduta::prelude::*;

/// A square with the material, and a picture of quarters as `t.png`.
fn card(statements: &str) -> Folder {
    let folder = Folder::with("m.obj", TEXTURED);
    folder
        .write("m.mtl", format!("newmtl card\n{statements}"))
        .paint_quarters("t.png");
    folder
}

fn surface(folder: &Folder) -> Surface {
    let mut app = folder.load("m.obj", &[]);
    let mut materials = app.world_mut().query::<&Material>();
    Surface::clone(materials.single(app.world()).unwrap())
}

fn drawn(folder: &Folder) -> [[u8; 3]; 4] {
    quarters(&folder.draw_model("m.obj", None))
}

#[test]
fn exporters_usual_statements_show_the_map_and_earn_no_warning() {
    let libraries = [
        "# Blender MTL File\nnewmtl card\nNs 250\nKa 1 1 1\nKs 0.5 0.5 0.5\nKe 0 0 0\nNi 1.45\nd 1\nillum 3\nmap_Kd t.png",
        "newmtl card\nPr 0.5\nPm 0\nPs 0\nPc 0\nPcr 0.03\naniso 0\nanisor 0\nNi 1.5\nmap_Kd t.png",
        "newmtl card\nillum 4\nKd 0.00 0.00 0.00\nKa 0 0 0\nTf 1.00 1.00 1.00\nmap_Kd t.png\nNi 1.00",
        "newmtl card\n\tNi 1.5\n\td 1\n\tTr 0\n\tTf 1 1 1\n\tKd 0 0 0\n\tmap_Ka t.png\n\tmap_Kd t.png",
        "newmtl card\nKa 0.2 0.2 0.2\nKd 1 1 1\nKs 1 1 1\nTr 1.000000\nillum 2\nNs 0\nmap_Kd t.png",
        "newmtl card\nKd 1 1 1\nTf 0 0 0\nd 1\nNs 0\nmap_Kd -blendu on -mm 0 1 -t 0 0 0 t.png\nmap_Ks",
        "#\n## Exported from SketchUp\n\nnewmtl card\nKd 0.5 0.5 0.5\nmap_Kd t.png",
        "newmtl unused\nmap_Ks gone.png\nnewmtl card\nmap_Kd t.png",
    ];
    for library in libraries {
        let folder = card("");
        folder.write("m.mtl", library);
        assert_eq!(drawn(&folder), [RED, GREEN, BLUE, WHITE], "{library}");
        assert_warns(&folder, "m.obj", &[]);
    }
}

#[test]
fn any_other_colour_tints_the_map() {
    assert_eq!(
        drawn(&card("Kd 1 0 1\nmap_Kd t.png")),
        [RED, BLACK, BLUE, [255, 0, 255]]
    );
}

#[test]
fn a_map_with_no_file_is_no_map() {
    let folder = card("Kd 0 1 0\nmap_Kd\nmap_d .");
    assert_eq!(drawn(&folder), [GREEN; 4]);
    assert_warns(&folder, "m.obj", &[]);
}

#[test]
fn mayas_transmission_filter_is_its_opacity() {
    assert_eq!(surface(&card("illum 4\nTf 0.25 0.25 0.25")).opacity, 0.25);
    assert_eq!(
        surface(&card("illum 4\nd 0.5\nTf 0.25 0.25 0.25")).opacity,
        0.5
    );
}

#[test]
fn whatever_would_change_the_look_and_is_not_honoured_is_warned_of() {
    for (statements, warning) in [
        ("map_Ks t.png", "2: `map_Ks` is skipped"),
        ("map_Ns t.png", "2: `map_Ns` is skipped"),
        ("map_Ka t.png", "2: `map_Ka` is skipped"),
        ("disp t.png", "2: `disp` is skipped"),
        ("refl -type sphere t.png", "2: `refl` is skipped"),
        ("Pc 0.5", "2: `Pc` is skipped"),
        ("Tf 1 0 0", "2: `Tf` is skipped"),
        ("d 0.5\nNi 2.4", "3: `Ni` is skipped"),
        ("Kd spectral a.rfl", "2: `Kd` is skipped"),
        ("Kd 255 0 0", "2: colours run from 0 to 1"),
        ("Ks 1 1 1\nillum 5", "3: this `illum` model"),
        ("d -halo 0.5", "2: the option `-halo`"),
        ("Kq 1\nKq 2", "2: `Kq` statements"),
        ("map_Kd -t 1 1 t.png", "2: the option `-t`"),
        ("map_Kd -mm 0.5 2 t.png", "2: the option `-mm`"),
        ("map_Kd -rot 90 t.png", "2: the option `-rot`"),
        ("map_Kd t.png\nmap_d -s 2 2 t.png", "3: `map_d` is merged"),
        ("norm t.png\nbump other.png", "3: `bump` is skipped"),
        ("bump gone.png", "2: cannot read the texture `gone.png`"),
        ("map_Kd T.PNG", "2: `T.PNG` does not exist"),
        (
            "Kd 1 0 0\nnewmtl card\nKd 0 1 0",
            "3: this material has been defined",
        ),
    ] {
        // Only a file system that heeds letter case needs to guess.
        let folder = card(statements);
        if !(statements.contains("T.PNG") && folder.path("T.PNG").exists()) {
            assert_warns(&folder, "m.obj", &[warning]);
        }
    }
}

#[test]
fn a_map_on_faces_without_uvs_is_warned_of() {
    let folder = card("map_Kd t.png");
    folder.write("m.obj", TEXTURED.replace("vt", "#"));
    assert_warns(
        &folder,
        "m.obj",
        &["12: faces with this material have no texture coordinates"],
    );
}

#[test]
fn a_mask_that_is_the_colour_map_means_its_alpha_even_if_opaque() {
    let folder = card("map_Kd t.png\nmap_d t.png");
    assert_eq!(drawn(&folder), [RED, GREEN, BLUE, WHITE]);
    assert!(!surface(&folder).blend);

    RgbImage::from_pixel(2, 2, Rgb(GREEN))
        .save(folder.path("t.png"))
        .unwrap();
    assert_eq!(drawn(&folder), [GREEN; 4]);

    RgbaImage::from_pixel(2, 2, Rgba([0, 255, 0, 51]))
        .save(folder.path("t.png"))
        .unwrap();
    assert_color(drawn(&folder)[0], [0.0, 0.2, 0.0]);
}

#[test]
fn a_mask_may_name_its_channel() {
    assert_eq!(
        drawn(&card("Kd 1 1 1\nmap_d -imfchan b t.png")),
        [BLACK, BLACK, WHITE, WHITE]
    );
}

#[test]
fn a_missing_map_neither_blends_nor_glows() {
    let surface = surface(&card("map_d gone.png\nKe 1 1 1\nmap_Ke gone.png"));
    assert_eq!((surface.blend, surface.emissive), (false, Vec3::ZERO));
}

#[test]
fn a_bump_map_that_holds_normals_is_a_normal_map() {
    for statement in [
        "map_Bump -bm 0.5 n.png",
        "bump n.png -bm 0.5",
        "norm -bm 0.5 n.png",
    ] {
        let folder = card(statement);
        folder.paint("n.png", 4, 4, |_, _| [204, 128, 230]);
        let surface = surface(&folder);
        assert_eq!(
            rgb(&surface.normal_map.unwrap().texture.to_image(), 1, 1),
            [204, 128, 230]
        );
        assert_eq!(
            (surface.normal_scale, surface.shading),
            (0.5, Shading::Phong)
        );
    }
}

#[test]
fn a_grey_bump_map_holds_heights() {
    let normal = |height: fn(u32, u32) -> u32| {
        let folder = card("bump h.png");
        folder.paint("h.png", 6, 6, |x, y| [height(x, y) as u8; 3]);
        let codes = rgb(
            &surface(&folder).normal_map.unwrap().texture.to_image(),
            2,
            2,
        );
        Vec3::from(codes.map(f32::from)) / 127.5 - 1.0
    };
    // A rise of 51 levels is a fifth of the six texels that white stands above black: a slope of 1.2.
    assert_near(normal(|_, _| 200), [0.0, 0.0, 1.0], 0.01);
    assert_near(normal(|x, _| 51 * x), [-0.768, 0.0, 0.640], 0.01);
    assert_near(normal(|_, y| 51 * y), [0.0, 0.768, 0.640], 0.01);
}

#[test]
fn roughness_and_metalness_maps_become_one() {
    let folder = card("Pm 0\nmap_Pr r.png\nmap_Pm -imfchan r t.png");
    folder.paint("r.png", 2, 2, |_, _| [60; 3]);
    let surface = surface(&folder);
    assert_eq!(
        (surface.shading, surface.roughness, surface.metallic),
        (Shading::Pbr, 1.0, 1.0)
    );
    let merged = quarters(&surface.metallic_roughness_map.unwrap().texture.to_image());
    assert_eq!(
        merged.map(|[_, green, blue]| (green, blue)),
        [(60, 255), (60, 0), (60, 0), (60, 255)]
    );
}
