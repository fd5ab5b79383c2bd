//! The node tree, with its cameras, lights, skins and instancing.

use super::{Model, Result, extension, item, valid, within};
use crate::asset::animation::{Joint, Skin};
use crate::import::limits::MAX_ENTITIES;
use crate::raster::{LightKind, LightSource};
use crate::scene::description::{Description, Node, Part};
use crate::view::Lens;
use crate::world::{Camera, Light};
use bevy_transform::components::Transform;
use glam::{Affine3A, Mat4, Quat, Vec3, Vec4};
use gltf_json::extensions::scene::khr_lights_punctual as punctual;
use gltf_json::{Accessor, Index};
use serde::Deserialize;
use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

#[derive(Deserialize)]
struct Instancing {
    attributes: HashMap<String, Index<Accessor>>,
}

/// For each of the file's nodes that is shown, its index in the description.
pub(super) type Places = HashMap<usize, usize>;

impl Model<'_> {
    /// The nodes of the scene to show, parents first, each with its parent's place in the list.
    pub(super) fn shown_nodes(&self) -> Result<Vec<(usize, Option<usize>)>> {
        let nodes = &self.root.nodes;
        let children = |node: usize| nodes[node].children.iter().flatten().map(Index::value);
        let roots: Vec<usize> = match self
            .root
            .scene
            .or((!self.root.scenes.is_empty()).then(|| Index::new(0)))
        {
            Some(scene) => item(&self.root.scenes, scene, "scenes")?
                .nodes
                .iter()
                .map(Index::value)
                .collect(),
            None => {
                let has_parent: std::collections::HashSet<usize> =
                    (0..nodes.len()).flat_map(children).collect();
                (0..nodes.len())
                    .filter(|node| !has_parent.contains(node))
                    .collect()
            }
        };
        let (mut shown, mut seen) = (Vec::new(), vec![false; nodes.len()]);
        let mut waiting: Vec<(usize, Option<usize>)> =
            roots.into_iter().rev().map(|root| (root, None)).collect();
        while let Some((node, parent)) = waiting.pop() {
            if std::mem::replace(
                seen.get_mut(node).ok_or_else(|| {
                    format!("nodes[{node}] does not exist: there are {}", nodes.len())
                })?,
                true,
            ) {
                return Err(format!(
                    "nodes[{node}] is reached twice: it has two parents, or is part of a cycle"
                ));
            }
            waiting.extend(children(node).rev().map(|child| (child, Some(shown.len()))));
            shown.push((node, parent));
        }
        Ok(shown)
    }

    pub(super) fn describe(
        &self,
        shown: &[(usize, Option<usize>)],
        meshes: &HashMap<usize, Vec<Part>>,
    ) -> Result<(Description, Places)> {
        let places: Places = shown
            .iter()
            .enumerate()
            .map(|(place, &(node, _))| (node, place))
            .collect();
        let (mut nodes, mut copies, mut skins) = (Vec::new(), Vec::new(), HashMap::new());
        for (place, &(index, parent)) in shown.iter().enumerate() {
            let source = &self.root.nodes[index];
            let mut node = Node {
                parent,
                ..self
                    .node(source, meshes, &places, &mut skins)
                    .map_err(within("nodes", index))?
            };
            if let Some(transforms) = self
                .instances(source, copies.len())
                .map_err(within("nodes", index))?
            {
                let parts = std::mem::take(&mut node.parts);
                let copy = |transform: Transform| Node {
                    parent: Some(place),
                    transform,
                    parts: parts.clone(),
                    ..Node::default()
                };
                copies.extend(transforms.into_iter().map(copy));
            }
            nodes.push(node);
        }
        nodes.append(&mut copies);
        Ok((
            Description::new(nodes).map_err(|flaw| flaw.explain(|node| node.to_string()).1)?,
            places,
        ))
    }

    fn node(
        &self,
        source: &gltf_json::Node,
        meshes: &HashMap<usize, Vec<Part>>,
        places: &Places,
        skins: &mut HashMap<usize, Arc<Skin>>,
    ) -> Result<Node> {
        let mut node = Node {
            name: source.name.clone(),
            transform: transform(source),
            ..Node::default()
        };
        if let Some(mesh) = source.mesh {
            node.parts = meshes.get(&mesh.value()).cloned().unwrap_or_default();
            if let Some(targets) = node
                .parts
                .iter()
                .filter_map(|part| Some(part.rig.as_ref()?.targets.len()))
                .max()
            {
                node.extras().morph_weights = source
                    .weights
                    .clone()
                    .or(self.root.meshes[mesh.value()].weights.clone())
                    .unwrap_or_default();
                node.extras().morph_weights.resize(targets, 0.0);
            }
        }
        if let Some(index) = source.skin {
            if let Entry::Vacant(place) = skins.entry(index.value()) {
                let skin = self.skin(item(&self.root.skins, index, "skins")?, places);
                place.insert(Arc::new(skin.map_err(within("skins", index))?));
            }
            node.extras().skin = skins.get(&index.value()).cloned();
        }
        if let Some(index) = source.camera {
            let camera = item(&self.root.cameras, index, "cameras")?;
            node.name = node
                .name
                .or_else(|| camera.name.clone())
                .or_else(|| Some(format!("camera {index}")));
            node.extras().camera =
                Some(Camera::new(lens(camera).map_err(within("cameras", index))?));
        }
        if let Some(reference) = source
            .extensions
            .as_ref()
            .and_then(|all| all.khr_lights_punctual.as_ref())
        {
            let lights = self
                .root
                .extensions
                .iter()
                .find_map(|all| all.khr_lights_punctual.as_ref())
                .map_or(&[][..], |all| &all.lights);
            node.extras().light = Some(light(item(lights, reference.light, "lights")?)?);
        }
        Ok(node)
    }

    fn skin(&self, skin: &gltf_json::Skin, places: &Places) -> Result<Skin> {
        let binds: Vec<[f32; 16]> = skin
            .inverse_bind_matrices
            .map_or(Ok(Vec::new()), |index| self.vectors(index))?;
        let joint = |(index, joint): (usize, &Index<gltf_json::Node>)| {
            let place = places
                .get(&joint.value())
                .ok_or_else(|| format!("its joint nodes[{joint}] is not in the scene"))?;
            Ok(Joint {
                node: *place,
                joint_from_bind: binds.get(index).map_or(Affine3A::IDENTITY, |bind| {
                    Affine3A::from_mat4(Mat4::from_cols_array(bind))
                }),
            })
        };
        let joints = skin
            .joints
            .iter()
            .enumerate()
            .map(joint)
            .collect::<Result<_>>()?;
        Ok(Skin { joints })
    }

    /// The transforms of EXT_mesh_gpu_instancing.
    fn instances(&self, node: &gltf_json::Node, so_far: usize) -> Result<Option<Vec<Transform>>> {
        let others = node.extensions.as_ref().map(|all| &all.others);
        let Some(Instancing { attributes }) = extension(others, "EXT_mesh_gpu_instancing")? else {
            return Ok(None);
        };
        let count = attributes
            .values()
            .filter_map(|index| self.root.accessors.get(index.value()))
            .map(|accessor| accessor.count.0)
            .max()
            .unwrap_or(0);
        if count.saturating_add(so_far as u64) > MAX_ENTITIES {
            return Err(format!(
                "its {count} instances pass the limit of {MAX_ENTITIES} entities"
            ));
        }
        let points = |name: &str| {
            attributes
                .get(name)
                .map_or(Ok(Vec::new()), |&index| self.vectors::<3, Vec3>(index))
        };
        let rotations: Vec<Vec4> = attributes
            .get("ROTATION")
            .map_or(Ok(Vec::new()), |&index| self.vectors(index))?;
        let (translations, scales) = (points("TRANSLATION")?, points("SCALE")?);
        let instance = |index: usize| Transform {
            translation: translations.get(index).copied().unwrap_or(Vec3::ZERO),
            rotation: rotations
                .get(index)
                .map_or(Quat::IDENTITY, |&rotation| unit_rotation(rotation)),
            scale: scales.get(index).copied().unwrap_or(Vec3::ONE),
        };
        Ok(Some((0..count as usize).map(instance).collect()))
    }
}

fn unit_rotation(quaternion: Vec4) -> Quat {
    Quat::from_vec4(quaternion.normalize_or(Vec4::W))
}

fn transform(node: &gltf_json::Node) -> Transform {
    if let Some(matrix) = &node.matrix {
        // A flattened axis has no direction of its own, so it borrows the one square to the other two.
        let mut matrix = Mat4::from_cols_array(matrix);
        let axes = [0, 1, 2].map(|axis| matrix.col(axis).truncate());
        let kept = Vec3::from(axes.map(|axis| f32::from(axis != Vec3::ZERO)));
        for axis in (0..3).filter(|&axis| kept[axis] == 0.0) {
            *matrix.col_mut(axis) = axes[(axis + 1) % 3]
                .cross(axes[(axis + 2) % 3])
                .normalize_or(Vec3::AXES[axis])
                .extend(0.0);
        }
        let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
        return Transform {
            translation,
            rotation: unit_rotation(rotation.into()),
            scale: scale * kept,
        };
    }
    Transform {
        translation: node.translation.map_or(Vec3::ZERO, Vec3::from),
        rotation: node
            .rotation
            .map_or(Quat::IDENTITY, |rotation| unit_rotation(rotation.0.into())),
        scale: node.scale.map_or(Vec3::ONE, Vec3::from),
    }
}

fn lens(camera: &gltf_json::Camera) -> Result<Lens> {
    match (&camera.perspective, &camera.orthographic) {
        // With reversed depth, a far plane this distant costs no precision.
        (Some(it), _) => Ok(Lens::Perspective {
            fov: it.yfov.to_degrees(),
            near: it.znear,
            far: it.zfar.unwrap_or(it.znear * 1e9),
        }),
        (None, Some(it)) => Ok(Lens::Orthographic {
            height: 2.0 * it.ymag.abs(),
            near: it.znear,
            far: it.zfar,
        }),
        (None, None) => Err("it has neither `perspective` nor `orthographic`".to_owned()),
    }
}

fn light(light: &punctual::Light) -> Result<Light> {
    let base = LightSource::default();
    Ok(Light(LightSource {
        kind: match valid(&light.type_, "type")? {
            punctual::Type::Directional => LightKind::Directional,
            punctual::Type::Point => LightKind::Point,
            punctual::Type::Spot => LightKind::Spot,
        },
        color: light.color.into(),
        // In glTF, π lux make a white surface white; here, an intensity of 1 does.
        intensity: light.intensity / std::f32::consts::PI,
        range: light.range.filter(|&range| range > 0.0),
        inner_angle: light
            .spot
            .as_ref()
            .map_or(base.inner_angle, |spot| spot.inner_cone_angle.to_degrees()),
        outer_angle: light
            .spot
            .as_ref()
            .map_or(base.outer_angle, |spot| spot.outer_cone_angle.to_degrees()),
        ..base
    }))
}
