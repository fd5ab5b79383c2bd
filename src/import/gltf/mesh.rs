//! Meshes and their primitives.

use super::accessor::group;
use super::{Model, Result, draco, extension, item, valid, within};
use crate::asset::animation::{Influence, MorphTarget, Rig};
use crate::import::assets::Assets;
use crate::raster::{Geometry, MeshData, Topology};
use crate::scene::description::Part;
use crate::world::Material;
use glam::{Vec2, Vec3, Vec4};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

/// A primitive's attributes, compressed or not.
struct Attributes<'a> {
    model: &'a Model<'a>,
    primitive: &'a Primitive,
    draco: Option<draco::Decoded>,
}

impl Attributes<'_> {
    /// An attribute's numbers and how many make one element; none if the primitive lacks it.
    fn numbers(&self, semantic: Semantic) -> Result<Option<(Vec<f32>, usize)>> {
        let name = semantic.to_string();
        let Some(&index) = self.primitive.attributes.get(&Valid(semantic)) else {
            return Ok(None);
        };
        let accessor = item(&self.model.root.accessors, index, "accessors")?;
        match self
            .draco
            .as_ref()
            .map(|draco| draco.attribute(&name, accessor))
            .transpose()?
            .flatten()
        {
            Some(numbers) => Ok(Some((
                numbers,
                valid(&accessor.type_, "type")?.multiplicity(),
            ))),
            None => self.model.floats(index).map(Some),
        }
    }

    fn list<const N: usize, T: From<[f32; N]>>(&self, semantic: Semantic) -> Result<Vec<T>> {
        let name = semantic.to_string();
        self.numbers(semantic)?
            .map_or(Ok(Vec::new()), |(numbers, width)| {
                group(&numbers, width).map_err(|message| format!("{name}: {message}"))
            })
    }

    fn uvs(&self, set: u32) -> Result<Vec<Vec2>> {
        Ok(self
            .list::<2, Vec2>(Semantic::TexCoords(set))?
            .into_iter()
            .map(|uv| Vec2::new(uv.x, 1.0 - uv.y))
            .collect())
    }

    fn colors(&self) -> Result<Vec<Vec4>> {
        match self.numbers(Semantic::Colors(0))? {
            Some((numbers, 3)) => Ok(group::<3, Vec3>(&numbers, 3)?
                .into_iter()
                .map(|color| color.extend(1.0))
                .collect()),
            Some((numbers, width)) => group(&numbers, width),
            None => Ok(Vec::new()),
        }
    }

    fn rig(&self) -> Result<Option<Rig>> {
        let mut rig = Rig::default();
        for set in (0..).take_while(|&set| {
            self.primitive
                .attributes
                .contains_key(&Valid(Semantic::Joints(set)))
        }) {
            let (joints, weights) = (
                self.list::<4, [f32; 4]>(Semantic::Joints(set))?,
                self.list::<4, [f32; 4]>(Semantic::Weights(set))?,
            );
            rig.influences.push(
                joints
                    .into_iter()
                    .zip(weights)
                    .map(|(joints, weights)| Influence {
                        joints: joints.map(|joint| joint as u16),
                        weights,
                    })
                    .collect(),
            );
        }
        for target in self.primitive.targets.iter().flatten() {
            let [positions, normals, tangents] =
                [target.positions, target.normals, target.tangents]
                    .map(|index| index.map_or(Ok(Vec::new()), |index| self.model.vectors(index)));
            rig.targets.push(MorphTarget {
                positions: positions?,
                normals: normals?,
                tangents: tangents?,
            });
        }
        Ok((!rig.influences.is_empty() || !rig.targets.is_empty()).then_some(rig))
    }
}

impl Model<'_> {
    /// The parts of each mesh that the shown nodes use, built on all cores.
    pub(super) fn meshes(
        &self,
        shown: &[(usize, Option<usize>)],
        materials: &[Material],
        assets: &Assets,
    ) -> Result<HashMap<usize, Vec<Part>>> {
        let used: BTreeSet<_> = shown
            .iter()
            .filter_map(|&(node, _)| self.root.nodes[node].mesh)
            .collect();
        let mut jobs = Vec::new();
        for index in used {
            jobs.extend(
                item(&self.root.meshes, index, "meshes")?
                    .primitives
                    .iter()
                    .enumerate()
                    .map(|(place, primitive)| (index.value(), place, primitive)),
            );
        }
        let build = |(mesh, place, primitive): (usize, usize, &Primitive)| {
            self.part(primitive, materials)
                .map(|part| (mesh, part))
                .map_err(within(&format!("meshes[{mesh}].primitives"), place))
        };
        let mut meshes: HashMap<usize, Vec<Part>> = HashMap::new();
        for built in assets.in_parallel(jobs, build) {
            let (mesh, part) = built?;
            meshes.entry(mesh).or_default().extend(part);
        }
        Ok(meshes)
    }

    fn part(&self, primitive: &Primitive, materials: &[Material]) -> Result<Option<Part>> {
        let compressed = extension::<draco::Compressed>(
            primitive.extensions.as_ref().map(|all| &all.others),
            "KHR_draco_mesh_compression",
        )?;
        let attributes = Attributes {
            model: self,
            primitive,
            draco: compressed
                .map(|compressed| compressed.decode(self))
                .transpose()?,
        };
        let positions: Vec<Vec3> = attributes.list(Semantic::Positions)?;
        let (mut mode, mut indices) = (valid(&primitive.mode, "mode")?, Vec::new());
        match (&attributes.draco, primitive.indices) {
            (Some(draco), _) => {
                (mode, indices) = (
                    if mode == Mode::Points {
                        mode
                    } else {
                        Mode::Triangles
                    },
                    draco.indices(),
                )
            }
            (None, Some(index)) => indices = self.indices(index)?,
            (None, None) => indices.extend(0..positions.len() as u32),
        }
        let (topology, group) = match mode {
            Mode::Points => (Topology::Points, 1),
            Mode::Lines => (Topology::Lines, 2),
            Mode::LineLoop | Mode::LineStrip => (Topology::LineStrip, 1),
            Mode::Triangles => (Topology::Triangles, 3),
            Mode::TriangleStrip => (Topology::Strip, 1),
            Mode::TriangleFan => (Topology::Fan, 1),
        };
        indices.extend(indices.first().copied().filter(|_| mode == Mode::LineLoop));
        indices.truncate(indices.len() / group * group);
        if positions.is_empty() || (indices.is_empty() && mode != Mode::Points) {
            return Ok(None);
        }
        let (normals, tangents) = (
            attributes.list(Semantic::Normals)?,
            attributes.list(Semantic::Tangents)?,
        );
        let data = MeshData {
            positions,
            normals,
            tangents,
            uvs: attributes.uvs(0)?,
            second_uvs: attributes.uvs(1)?,
            colors: attributes.colors()?,
            indices,
            topology,
        };
        let rig = attributes.rig()?;
        let geometry = if rig.is_some() {
            Geometry::deformable(data)
        } else {
            Geometry::new(data)
        }
        .map_err(|error| error.to_string())?;
        let material = primitive
            .material
            .map(|index| item(&self.root.materials, index, "materials").map(|_| index.value()))
            .transpose()?;
        Ok(Some(Part {
            mesh: geometry.into(),
            material: materials[material.unwrap_or(materials.len() - 1)].clone(),
            rig: rig.map(Arc::new),
        }))
    }
}
