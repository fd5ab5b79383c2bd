//! Formats that people bring and the engine does not read, each with a way to convert it.

use std::path::Path;

pub(crate) struct UnsupportedFormat {
    name: &'static str,
    extension: String,
    converter: Converter,
}

#[derive(Clone, Copy)]
enum Converter {
    Assimp,
    Blender,
    FreeCad,
    IfcConvert,
    CloudCompare,
    XIte,
    /// Only the program that made the file reads it well.
    Export(&'static str),
    Unpack,
}

const FORMATS: &[(&[&str], &str, Converter)] = &[
    (&["fbx"], "FBX", Converter::Assimp),
    (&["dae", "zae"], "COLLADA", Converter::Assimp),
    (&["3ds", "ase"], "3D Studio", Converter::Assimp),
    (&["3mf"], "3MF", Converter::Assimp),
    (&["amf"], "AMF", Converter::Assimp),
    (&["off"], "OFF", Converter::Assimp),
    (&["dxf"], "DXF", Converter::Assimp),
    (&["lwo", "lws"], "LightWave", Converter::Assimp),
    (&["x"], "DirectX", Converter::Assimp),
    (&["md2", "md3", "md5mesh"], "id Tech", Converter::Assimp),
    (&["usd", "usda", "usdc", "usdz"], "USD", Converter::Blender),
    (&["x3dj"], "X3D's JSON encoding", Converter::XIte),
    (
        &["x3db"],
        "X3D's binary encoding",
        Converter::Export("the program that made it"),
    ),
    (&["abc"], "Alembic", Converter::Blender),
    (&["blend"], "Blender", Converter::Export("Blender")),
    (&["max"], "3ds Max", Converter::Export("3ds Max")),
    (&["ma", "mb"], "Maya", Converter::Export("Maya")),
    (&["c4d"], "Cinema 4D", Converter::Export("Cinema 4D")),
    (&["skp"], "SketchUp", Converter::Export("SketchUp")),
    (&["3dm"], "Rhino", Converter::Export("Rhino")),
    (&["dwg"], "DWG", Converter::Export("a CAD program")),
    (
        &["sldprt", "sldasm"],
        "SolidWorks",
        Converter::Export("SolidWorks"),
    ),
    (&["vox"], "MagicaVoxel", Converter::Export("MagicaVoxel")),
    (&["vtk", "vtp", "vtu"], "VTK", Converter::Export("ParaView")),
    (&["step", "stp"], "STEP", Converter::FreeCad),
    (&["iges", "igs"], "IGES", Converter::FreeCad),
    (&["fcstd", "brep"], "FreeCAD", Converter::FreeCad),
    (&["ifc"], "IFC", Converter::IfcConvert),
    (&["las", "laz"], "LAS", Converter::CloudCompare),
    (&["e57"], "E57", Converter::CloudCompare),
    (&["pcd"], "PCD", Converter::CloudCompare),
    (
        &["xyz", "pts", "ptx"],
        "point list",
        Converter::CloudCompare,
    ),
    (
        &["zip", "7z", "rar", "tar", "gz", "tgz", "kmz"],
        "archive",
        Converter::Unpack,
    ),
];

impl UnsupportedFormat {
    /// Goes by the file's extension.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        let &(_, name, converter) = FORMATS
            .iter()
            .find(|(extensions, ..)| extensions.contains(&extension.as_str()))?;
        Some(Self {
            name,
            extension,
            converter,
        })
    }

    pub fn message(&self) -> String {
        format!(
            "Veduta does not read `.{}` files ({})",
            self.extension, self.name
        )
    }

    pub fn advice(&self, path: &Path) -> String {
        let input = quoted(path);
        let glb = quoted(&path.with_extension("glb"));
        match self.converter {
            Converter::Assimp => {
                format!("convert it to glTF with assimp: `assimp export {input} {glb}`")
            }
            Converter::Blender => {
                "convert it to glTF in Blender: File > Import, then File > Export > glTF 2.0"
                    .to_owned()
            }
            Converter::FreeCad => {
                "convert it to glTF, OBJ or STL in FreeCAD: open it, then File > Export".to_owned()
            }
            Converter::IfcConvert => {
                format!("convert it to glTF with IfcOpenShell: `IfcConvert {input} {glb}`")
            }
            Converter::CloudCompare => {
                "convert it to PLY in CloudCompare: open it, then File > Save".to_owned()
            }
            Converter::XIte => {
                let xml = quoted(&path.with_extension("x3d"));
                format!("convert it to XML with X_ITE: `npx x3d-tidy -i {input} -o {xml}`")
            }
            Converter::Export(program) => format!(
                "convert it: open it in {program}, and export it as glTF (.glb), OBJ, PLY or STL"
            ),
            Converter::Unpack => "unpack it, and open the model that is inside".to_owned(),
        }
    }
}

/// A path as a shell takes it.
fn quoted(path: &Path) -> String {
    let text = path.display().to_string();
    if text
        .chars()
        .all(|character| character.is_alphanumeric() || "/._-".contains(character))
    {
        text
    } else {
        format!("'{}'", text.replace('\'', "'\\''"))
    }
}
